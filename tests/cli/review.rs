//! `report` and `prove --junit`. The `browser` target tests the page at work.

use std::fs;
use std::process::{Command, Stdio};

use roxmltree::{Document, Node};
use rstest::rstest;
use serde_json::Value;

use crate::support::{Bench, COUNTER, codes, column, eventually};

/// `up` breaks `top` at n = 3, and nothing else is wrong.
const FAULTY: &str = "\
machine m variables n
invariants
  @low n ≥ 0
  @top n ≤ 3  // the shaft has four floors
events
  event INITIALISATION then @zero n ≔ 0 end
  event up
  where
    @always n ≥ 0
  then
    @step n ≔ n + 1
  end
end
";

/// The least solution is beyond any search.
const PELL: &str = "context c axioms\n theorem @t ∃x,y·y > 0 ∧ x ∗ x − 61 ∗ y ∗ y = 1\nend";
const BROKEN: &str = "context bad axioms\n @a 1 = TRUE\nend\n";

fn read(bench: &Bench, name: &str) -> String {
    fs::read_to_string(bench.path(name)).unwrap()
}

fn report(bench: &Bench, flags: &[&str]) -> (i32, Value, String) {
    let call = [&["report", "model", "-o", "r.html", "--force"], flags].concat();
    let (status, object) = bench.json(&call);
    (status, object, read(bench, "r.html"))
}

/// Without its tags.
fn words(html: &str) -> String {
    html.split('<').map(|part| part.split_once('>').map_or(part, |(_, text)| text)).collect()
}

/// The text from the tag with `start` in it to `end`.
fn between(page: &str, start: &str, end: &str) -> String {
    let rest = page.split_once(start).unwrap_or_else(|| panic!("no {start}")).1;
    words(rest.split_once(end).unwrap().0)
}

fn status_of(page: &str, label: &str) -> String {
    let text = between(page, &format!("data-label=\"{label}\""), "</span></span>");
    text.split_once(['✓', '✗', '?', '!', '–']).unwrap().1.trim().into()
}

#[test]
fn each_label_has_the_status_of_its_obligations() {
    let (status, _, page) = report(&Bench::new(FAULTY), &[]);
    let statuses = ["low", "top", "always", "up"].map(|label| status_of(&page, label));
    assert_eq!(statuses, ["2 of 2 proved", "1 of 2 refuted", "no obligations", "1 of 2 refuted"]);
    let finding = between(&page, "id=\"findings\"", "</section>");
    assert!(finding.contains("m/up/top/INV") && finding.contains("beforen = 3"), "{finding}");
    assert!(page.contains("the shaft has four floors"));
    assert_eq!(status, 1);
}

#[rstest]
#[case::proved(COUNTER, &[], 0, "Every obligation is proved")]
#[case::refuted(FAULTY, &[], 1, "Not verified: an obligation is refuted")]
#[case::unknown(PELL, &["--timeout", "0.3"], 3, "Undecided: not every")]
#[case::only(FAULTY, &["--only", "*/low/*"], 0, "2 obligations left out")]
#[case::errors(&format!("{BROKEN}{COUNTER}"), &[], 2, "1 component not checked")]
#[case::nothing("context c end", &[], 0, "Nothing is proved")]
#[case::vacuous("context c axioms @a 1 = 2 theorem @t 3 = 4 end", &[], 0, "In doubt")]
#[case::endless_choice(COUNTER, &["--no-scenario"], 3, "a search is incomplete")]
fn the_verdict_is_no_better_than_the_truth(
    #[case] model: &str,
    #[case] flags: &[&str],
    #[case] expected: i32,
    #[case] says: &str,
) {
    let (status, _, page) = report(&Bench::new(model), flags);
    let verdict = between(&page, "id=\"verdict\"", "</header>");
    assert!(verdict.contains(says) && status == expected, "{status}: {verdict}");
    assert_eq!(verdict.contains('✓'), says.starts_with("Every"), "{verdict}");
}

#[test]
fn a_report_of_one_file_owns_up_to_what_it_has_not_read() {
    let bench = Bench::new(COUNTER);
    fs::write(bench.path("model/other.eventb"), FAULTY.replace("machine m", "machine o")).unwrap();
    fs::write(bench.path("model/ebrust.toml"), "format = 1\n[scenarios.s]\nmachine = 'o'").unwrap();
    let (status, object) = bench.json(&["report", "model/m.eventb", "-o", "r.html"]);
    assert_eq!((status, column(&object["runs"], "verdict")), (0, vec!["left out".into()]));
    let verdict = between(&read(&bench, "r.html"), "id=\"verdict\"", "</header>");
    assert!(verdict.contains("Partial") && verdict.contains("Only the file"), "{verdict}");
}

#[test]
fn an_interrupted_run_says_so_in_both_files() {
    let bench = Bench::new(PELL);
    let call = "report model -o r.html --junit j.xml --smt queries --timeout 600";
    let mut command = bench.command(&Vec::from_iter(call.split(' ')));
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    eventually("the proving begins", || bench.path("queries").exists().then_some(()));
    Command::new("/bin/sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(3));
    let page = read(&bench, "r.html");
    assert!(between(&page, "id=\"verdict\"", "</strong>").ends_with("the run was interrupted"));
    assert!(read(&bench, "j.xml").contains(r#"type="interrupted""#));
}

#[test]
fn a_refinement_of_a_refuted_machine_is_conditional_and_keeps_its_own_failures() {
    let refinement = |name: &str, guard: &str| {
        format!(
            "machine {name} refines m variables n invariants\n @more n ≥ −1\n events
             event INITIALISATION extends INITIALISATION end
             event {name}_up refines up\n where @own {guard} then @step n ≔ n + 1 end end\n"
        )
    };
    let guarded = FAULTY.replace("@always n ≥ 0", "@always n ≥ 1");
    let model = guarded + &refinement("fine", "n ≥ 2") + &refinement("weak", "n ≥ 0");
    let (_, _, page) = report(&Bench::new(&model), &[]);
    assert_eq!(status_of(&page, "fine"), "conditional");
    assert!(status_of(&page, "weak_up").ends_with("refuted"));
    assert_eq!(status_of(&page, "always"), "no obligations");
}

#[test]
fn the_inputs_are_hashed_as_they_are_on_disk_and_the_hint_is_shown() {
    use sha2::{Digest, Sha256};
    let bench = Bench::new(&format!("\u{FEFF}{}", PELL.replace('\n', "\r\n")));
    let hint = "proof c/t/THM\n  witness x, y ≔ 1766319049, 226153980";
    fs::write(bench.path("model/m.hints"), hint).unwrap();
    fs::write(bench.path("model/ebrust.toml"), "format = 1\n").unwrap();
    let (status, object, page) = report(&bench, &["--timeout", "2"]);
    let files = column(&object["inputs"], "file");
    assert_eq!(files, ["model/ebrust.toml", "model/m.eventb", "model/m.hints"]);
    for file in files {
        let hash = Sha256::digest(fs::read(bench.path(&file)).unwrap());
        let hash: String = hash.iter().map(|byte| format!("{byte:02x}")).collect();
        assert!(words(&page).contains(&format!("{file}{hash}")), "{file}");
    }
    assert!(words(&page).contains(&format!("Hint used: model/m.hints:1:1{hint}")));
    assert!(status == 0 && page.contains(ebrust_prover::z3_version()));
}

#[test]
fn every_scenario_is_searched_and_says_its_bound() {
    let bench = Bench::new(FAULTY);
    let settings = "format = 1\n[scenarios.near]\nbound = 'n ≤ 1'\n[scenarios.far]\n\
        [scenarios.chance]\nreach = 'n = 2'\n";
    fs::write(bench.path("model/ebrust.toml"), settings).unwrap();
    let (_, object, page) = report(&bench, &[]);
    assert_eq!(column(&object["runs"], "verdict"), ["holds within bound", "violated"]);
    assert!(between(&page, "id=\"r0\"", "</article>").contains("boundn ≤ 1"));
    assert!(between(&page, "id=\"r1\"", "</article>").contains("4up n = 4"));
}

#[rstest]
#[case::deadlock("where @once n = 0", &[], 1)]
#[case::asked_for_and_endless("", &["--scenario", "only"], 3)]
#[case::endless("", &[], 0)]
fn a_search_counts_in_the_status(#[case] guard: &str, #[case] flags: &[&str], #[case] status: i32) {
    let bench = Bench::new(&format!(
        "machine m variables n invariants @low n ≥ 0 events
           event INITIALISATION then @a n ≔ 0 end
           event up {guard} then @a n ≔ n + 1 end
         end"
    ));
    fs::write(bench.path("model/ebrust.toml"), "format = 1\n[scenarios.only]\n").unwrap();
    assert_eq!(report(&bench, &[&["--search-timeout", "2"], flags].concat()).0, status);
}

#[test]
fn a_saved_trace_is_replayed_and_not_believed() {
    let bench = Bench::new(FAULTY);
    assert_eq!(bench.json(&["modelcheck", "model", "--save-trace", "t.json"]).0, 1);
    let (_, object, _) = report(&bench, &["--trace", "t.json"]);
    assert_eq!(column(&object["runs"], "verdict"), ["violated"]);
    assert!(column(&object["inputs"], "file").contains(&"t.json".into()));

    bench.save(&FAULTY.replace("@always n ≥ 0", "@always n < 3"));
    let (status, object, page) = report(&bench, &["--trace", "t.json"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0804".into()]));
    let run = between(&page, "id=\"r0\"", "</article>");
    assert!(run.contains("does not follow step 4") && !run.contains("n = 4"), "{run}");
}

#[test]
fn a_rodin_file_is_shown_as_text_with_its_comments() {
    let bench = Bench::new("");
    fs::remove_file(bench.path("model/m.eventb")).unwrap();
    let context = r#"<org.eventb.core.contextFile version="3">
        <org.eventb.core.constant name="a" org.eventb.core.identifier="k"/>
        <org.eventb.core.axiom name="b" org.eventb.core.label="given"
            org.eventb.core.predicate="k &gt; 1" org.eventb.core.comment="from &lt;ENV-1&gt;"/>
        <org.eventb.core.axiom name="c" org.eventb.core.label="so"
            org.eventb.core.predicate="k &gt; 0" org.eventb.core.theorem="true"/>
        </org.eventb.core.contextFile>"#;
    fs::write(bench.path("model/c.buc"), context).unwrap();
    let (_, _, page) = report(&bench, &[]);
    assert!(words(&page).contains("@given k &gt; 1  // from &lt;ENV-1&gt;"));
    assert_eq!(["given", "so"].map(|label| status_of(&page, label)), ["assumed", "1 of 1 proved"]);
}

#[rstest]
#[case::page(&["report", "model", "-o"], "out")]
#[case::junit(&["prove", "model", "--junit"], "out")]
#[case::queries(&["prove", "model", "--smt"], "out/m-up-top-INV.smt2")]
#[case::trace(&["modelcheck", "model", "--save-trace"], "out")]
#[case::graph(&["modelcheck", "model", "--bound", "n < 5", "--graph"], "out")]
#[case::chance(&["probability", "model", "--reach", "n = 9", "--save-trace"], "out")]
fn a_file_is_replaced_only_when_asked(#[case] call: &[&str], #[case] file: &str) {
    let (bench, call) = (Bench::new(FAULTY), [call, &["out"]].concat());
    assert_eq!(bench.json(&call).0, 1);
    let marked = read(&bench, file) + "\n\n\n";
    fs::write(bench.path(file), &marked).unwrap();
    let (status, object) = bench.json(&call);
    assert_eq!((status, codes(&object)), (2, vec!["E0707".into()]));
    assert_eq!(read(&bench, file), marked);
    assert_eq!(bench.json(&[&call[..], &["--force"]].concat()).0, 1);
    assert_ne!(read(&bench, file), marked);
}

/// Each case as `suite/name`, then its child if it has one.
fn junit(model: &str, flags: &[&str]) -> (Vec<String>, String) {
    let bench = Bench::new(model);
    bench.run(&[&["prove", "model", "--junit", "j.xml"], flags].concat());
    let xml = read(&bench, "j.xml");
    let document = Document::parse(&xml).unwrap();
    let totals = [("tests", "testcase"), ("failures", "failure"), ("errors", "error")];
    for suite in document.descendants().filter(|node| node.has_attribute("tests")) {
        for (total, tag) in totals {
            let count = suite.descendants().filter(|node| node.has_tag_name(tag)).count();
            assert_eq!(suite.attribute(total).unwrap(), count.to_string());
        }
    }
    let case = |case: Node| {
        let [suite, name] = [case.parent().unwrap(), case].map(|n| n.attribute("name").unwrap());
        let child = case.first_element_child().map(|own| format!(" {}", own.tag_name().name()));
        format!("{suite}/{name}{}", child.unwrap_or_default())
    };
    let cases = document.descendants().filter(|node| node.has_tag_name("testcase"));
    (cases.map(case).collect(), xml.clone())
}

#[test]
fn junit_has_a_case_for_each_obligation() {
    let (cases, xml) = junit(FAULTY, &["--only", "m/up/*"]);
    let skipped = ["m/INITIALISATION/low/INV skipped", "m/INITIALISATION/top/INV skipped"];
    assert_eq!(cases, [["m/up/low/INV", "m/up/top/INV failure"], skipped].concat());
    assert!(xml.contains("before         n = 3"), "{xml}");
}

#[test]
fn in_junit_nothing_open_or_broken_is_green() {
    let (cases, _) = junit(&format!("{BROKEN}{PELL}"), &["--timeout", "0.3"]);
    assert_eq!(cases[..2], ["c/t/THM error", "bad/(static checks) error"]);
    assert!(cases[2].starts_with("(ebrust)/E02") && cases[2].ends_with(" error"), "{cases:?}");
}

const HOSTILE: &str = "@\"]]></a><script>'\\\"&\u{1}\u{FFFF}\u{202E}\"";

#[test]
fn any_label_stays_text_in_junit() {
    let (cases, _) = junit(&FAULTY.replace("@top", HOSTILE), &[]);
    assert_eq!(cases[3], "m/up/]]></a><script>'\"&\\u{1}\u{FFFD}\\u{202e}/INV failure");
}

#[test]
fn any_label_stays_text_in_the_page() {
    let (_, _, page) = report(&Bench::new(&FAULTY.replace("@top", HOSTILE)), &["--no-scenario"]);
    assert!(page.contains("]]&gt;&lt;/a&gt;&lt;script&gt;'&quot;&amp;\\u{1}"));
    assert_eq!(page.matches("<script").count(), 1);
    assert!(!page.contains(['\u{1}', '\u{202E}']));
}

#[rstest]
fn any_name_stays_text_in_a_picture(#[values("--graph", "--chart")] flag: &str) {
    let name = "\"<b>&\u{1}\u{202E}\"";
    let model = FAULTY.replace("event up", &format!("event {name}")).replace("@top", HOSTILE);
    let bench = Bench::new(&model.replace("machine m", "machine \"</title><b>\""));
    let settings = "format = 1\n[chart]\nactors = [{ events = '*', name = 'all' }]";
    fs::write(bench.path("model/ebrust.toml"), settings).unwrap();
    let (status, object) = bench.json(&["modelcheck", "model", "--bound", "n < 5", flag, "p.svg"]);
    assert_eq!(status, 1, "{object}");
    let svg = read(&bench, "p.svg");
    let picture = Document::parse(&svg).unwrap();
    assert!(picture.descendants().any(|node| node.text() == Some("<b>&\u{FFFD}\u{FFFD}")), "{svg}");
    assert!(
        !picture.descendants().any(|node| node.has_tag_name("b") || node.has_tag_name("script"))
    );
}

#[test]
fn a_workspace_has_one_junit_file_and_no_one_report() {
    let bench = Bench::new(FAULTY);
    fs::create_dir(bench.path("other")).unwrap();
    fs::write(bench.path("other/m.eventb"), COUNTER).unwrap();
    assert_eq!(bench.json(&["prove", ".", "--junit", "j.xml"]).0, 1);
    let xml = read(&bench, "j.xml");
    assert!(xml.contains(r#"name="model/m" tests="4" failures="1""#), "{xml}");
    assert!(xml.contains(r#"name="other/m" tests="2" failures="0""#), "{xml}");
    let (status, object) = bench.json(&["report", ".", "-o", "r.html"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0003".into()]));
    assert!(!bench.path("r.html").exists());
}

#[rstest]
#[case::no_model(&["elsewhere"], "E0001")]
#[case::one_file_for_two(&["model", "--junit", "./r.html", "--force"], "E0707")]
fn a_wrong_call_gets_no_page(#[case] words: &[&str], #[case] code: &str) {
    let bench = Bench::new(COUNTER);
    let (status, object) = bench.json(&[&["report", "-o", "r.html"], words].concat());
    assert_eq!((status, codes(&object)), (2, vec![code.into()]));
    assert!(!bench.path("r.html").exists());
}

#[test]
fn scripts_get_the_verdict_and_the_files() {
    let (_, object, _) = report(&Bench::new(FAULTY), &["--junit", "j.xml"]);
    assert_eq!(object["verdict"], "refuted");
    assert_eq!(object["written"], serde_json::json!(["r.html", "j.xml"]));
}

#[test]
fn a_report_of_a_context_leaves_the_scenarios_out() {
    let bench = Bench::new("context c end");
    fs::write(bench.path("model/ebrust.toml"), "format = 1\n[scenarios.s]").unwrap();
    let (status, object) = bench.json(&["report", "model/m.eventb", "-o", "r.html"]);
    assert_eq!((status, column(&object["runs"], "verdict")), (0, vec!["left out".into()]));
}

const VACUOUS: &str = "context c constants k axioms @a k > 0 @b k < 0 theorem @t k = 7 end";

#[test]
fn junit_shows_vacuity() {
    let (cases, _) = junit(VACUOUS, &[]);
    assert_eq!((cases.len(), &*cases[0]), (2, "c/t/THM"));
    assert!(cases[1].starts_with("(ebrust)/W0501") && cases[1].ends_with(" skipped"), "{cases:?}");
}

#[rstest]
#[case::vacuous(VACUOUS, &[], "; some hypotheses contradict each other\n")]
#[case::partial(FAULTY, &["--only", "m/up/low/INV"], "; 3 left out\n")]
fn the_totals_own_up(#[case] model: &str, #[case] flags: &[&str], #[case] end: &str) {
    let answer = Bench::new(model).run(&[&["prove", "model"], flags].concat());
    assert!(answer.out.ends_with(end), "{}", answer.out);
}

#[test]
fn overriding_is_in_ascii_for_people_and_in_unicode_for_scripts() {
    let bench =
        Bench::new("context c constants f axioms @a f ∈ ℕ → ℕ theorem @t f <+ {1 ↦ 2} = f end");
    let text = bench.run(&["obligations", "model", "--show"]).out;
    let (_, object, page) = report(&bench, &["--junit", "j.xml", "--timeout", "0.3"]);
    assert_eq!(object["obligations"][0]["goal"], "f \u{E103} {1 ↦ 2} = f");
    for (shown, symbol) in [(text, "<+"), (page, "&lt;+"), (read(&bench, "j.xml"), "&lt;+")] {
        assert!(shown.contains(symbol) && !shown.contains('\u{E103}'), "{shown}");
    }
}
