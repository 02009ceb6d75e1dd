//! The pages of `ebrust report` and `animate`, in Chromium. Run it with `cargo test --test browser`.

mod animator;
mod chromium;

use std::fs;
use std::process::Command;

use chromium::Browser;
use serde_json::json;
use tempfile::TempDir;

/// `up` breaks `top` at n = 3, and nothing else is wrong.
const LIFT: &str = "\
context c end
machine m sees c
variables n
invariants
  @low n ≥ 0
  @top n ≤ 3 // COMMENT
events
  event INITIALISATION then @zero n ≔ 0 end
  event up
  then
    @step n ≔ n + 1
  end
end
";
const SETTINGS: &str = "format = 1
[scenarios.all]
description = '''COMMENT'''
[chart]
actors = [{ events = '*', name = '''COMMENT''' }]";
const NAMES: &str = ".obligation td:nth-child(2)";

/// The folder has `r.html`.
fn report(model: &str, comment: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("m.eventb", model), ("ebrust.toml", SETTINGS)] {
        fs::write(folder.path().join(name), text.replace("COMMENT", comment)).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_ebrust"));
    command.args(["report", ".", "-o", "r.html", "--no-cache"]).current_dir(folder.path());
    let output = command.output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{}", String::from_utf8_lossy(&output.stderr));
    folder
}

fn filter(browser: &mut Browser, field: &str, value: &str) {
    let event = "new Event('input', {bubbles: true})";
    let own = format!("document.getElementById('{field}')");
    browser.eval(&format!("{own}.value = '{value}'; {own}.dispatchEvent({event})"));
}

#[test]
fn the_page_stands_alone_and_filters() {
    let (folder, mut browser) = (report(LIFT, "the shaft"), Browser::start());
    browser.open(&folder.path().join("r.html"));
    assert_eq!(browser.seen("#verdict strong"), ["✗ Not verified: an obligation is refuted"]);
    assert_eq!(browser.seen("#chain .name"), ["c", "m"]);
    assert_eq!(browser.seen(".trace tbody td:last-child").last().unwrap(), "n = 4");
    let dangling = "[...document.querySelectorAll('a')].map(a => a.getAttribute('href'))
        .filter(target => !document.querySelector(target))";
    assert_eq!(browser.eval(dangling), json!([]));
    assert_eq!(browser.told("Network.requestWillBeSent").len(), 1);
    // A style or a script that the policy refuses is logged.
    assert!(browser.told("Log.entryAdded").is_empty(), "{:?}", browser.told("Log.entryAdded"));

    let rows = browser.seen(".row").len();
    filter(&mut browser, "status", "bad");
    assert_eq!(browser.seen(NAMES), ["m/up/top/INV"]);
    filter(&mut browser, "status", "");
    filter(&mut browser, "text", "UP/LOW");
    assert_eq!(browser.seen(".row > code"), ["@low n ≥ 0"]);
    assert_eq!(browser.seen(NAMES), ["m/up/low/INV"]);
    assert!(browser.seen("#hiding")[0].starts_with("Filtered: 1 of"));
    assert_eq!(browser.seen("#verdict").len(), 1);
    filter(&mut browser, "text", "");
    assert_eq!((browser.seen(".row").len(), browser.seen("#hiding").len()), (rows, 0));
}

#[test]
fn every_obligation_is_printed_without_a_script() {
    let (folder, mut browser) = (report(LIFT, "the shaft"), Browser::start());
    browser.call("Emulation.setScriptExecutionDisabled", json!({"value": true}));
    browser.open(&folder.path().join("r.html"));
    assert_eq!(browser.seen(NAMES), ["m/INITIALISATION/top/INV", "m/up/top/INV"]);
    assert!(browser.seen("#filter").is_empty());
    browser.call("Emulation.setEmulatedMedia", json!({"media": "print"}));
    assert_eq!(browser.seen(NAMES).len(), 4);
}

#[test]
fn hostile_text_runs_no_script_even_without_the_policy() {
    let attack = "\"'></title></text></svg><script>ran=1</script><img src=x onerror=ran=1>";
    let quoted = format!("\"{}\"", attack.replace('"', "\\\""));
    let model = LIFT
        .replace("@top", &format!("@\"top{}", &quoted[1..]))
        .replace("event up", &format!("event {quoted}"))
        .replace("machine m", &format!("machine {quoted}"));
    let (folder, mut browser) = (report(&model, attack), Browser::start());
    let page = fs::read_to_string(folder.path().join("r.html")).unwrap();
    let bare = page.replace("Content-Security-Policy", "none");
    let planted = |page: &str| page.replace("<main>", &format!("<main>{attack}"));
    // The two pages with the attack planted show that it would work, and that the policy stops it.
    let pages = [(planted(&bare), true), (planted(&page), false), (bare, false), (page, false)];
    for (number, (text, runs)) in pages.into_iter().enumerate() {
        let path = folder.path().join(format!("{number}.html"));
        fs::write(&path, text).unwrap();
        browser.open(&path);
        assert_eq!(browser.eval("'ran' in window"), runs, "page {number}");
    }
    assert_eq!(browser.eval("document.querySelectorAll('script, img').length"), 1);
    assert!(browser.seen(NAMES).contains(&format!("{attack}/{attack}/top{attack}/INV")));
    assert!(browser.seen(".row > code").iter().any(|row| row.ends_with(&format!("// {attack}"))));
    assert_eq!(browser.seen(".chart svg").len(), 1);
}
