//! The page of `ebrust animate`, clicked as a user would.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::json;

use crate::chromium::Browser;

struct Page {
    browser: Browser,
    server: Child,
}

fn ebrust(words: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ebrust"));
    command.args(words).current_dir(env!("CARGO_MANIFEST_DIR")).stdin(Stdio::null());
    command
}

impl Page {
    fn new(model: &str) -> Page {
        let mut server =
            ebrust(&["animate", model, "--web"]).stdout(Stdio::piped()).spawn().unwrap();
        let address =
            BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let mut page = Page { browser: Browser::start(), server };
        page.browser.visit(&address);
        page.until("document.title.includes('step')");
        page
    }

    fn until(&mut self, script: &str) {
        for _ in 0..3000 {
            if self.browser.eval(&format!("!document.body.ariaBusy && !!({script})")) == true {
                return;
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        panic!("never {script}: {}", self.browser.eval("document.body.innerText"));
    }

    /// With the mouse, in the middle of the element that the script gives.
    fn click(&mut self, element: &str) {
        let place = "e.scrollIntoView({block: 'center', inline: 'center'}); const r = e.getBoundingClientRect();";
        let at = self.browser.eval(&format!(
            "(e => {{ {place} return [r.x + r.width / 2, r.y + r.height / 2] }})({element})"
        ));
        for kind in ["mousePressed", "mouseReleased"] {
            let event =
                json!({"type": kind, "x": at[0], "y": at[1], "button": "left", "clickCount": 1});
            self.browser.call("Input.dispatchMouseEvent", event);
        }
        self.until("true");
    }

    fn press(&mut self, label: &str) {
        self.click(&format!(
            "[...document.querySelectorAll('button')].find(e => e.textContent.includes({}))",
            json!(label)
        ));
    }

    fn key(&mut self, key: &str) {
        self.browser.call("Input.dispatchKeyEvent", json!({"type": "keyDown", "key": key}));
        self.until("true");
    }

    fn attribute(&mut self, id: &str, name: &str) -> serde_json::Value {
        self.browser.eval(&format!("{}.getAttribute('{name}')", drawn(id)))
    }
}

impl Drop for Page {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn drawn(id: &str) -> String {
    format!("document.getElementById('picture').shadowRoot.getElementById('{id}')")
}

#[test]
fn the_flagship_is_stepped_by_picture_list_and_keyboard_in_a_narrow_window() {
    let mut page = Page::new("models/reservation");
    let window = json!({"width": 380, "height": 700, "deviceScaleFactor": 1, "mobile": false});
    page.browser.call("Emulation.setDeviceMetricsOverride", window);
    page.click(&drawn("agent1"));
    assert_eq!(page.browser.eval(&format!("{}.textContent", drawn("message1_2"))), "→ request ");
    assert_eq!(page.browser.seen("#variables .new"), ["AGENT1RESOURCE1", "AGENT1RESOURCE2"]);
    page.press("resource_reply_general a=AGENT1 r=RESOURCE2");
    assert_eq!(page.browser.seen("#variables tr.gone"), ["RESOURCE20", "AGENT1RESOURCE2"]);
    page.press("agent_use: why?");
    assert!(page.browser.seen("#reply")[0].contains("fails"));
    page.key("ArrowLeft");
    page.key("/");
    page.browser.call("Input.insertText", json!({"text": "card(request) * 21"}));
    page.key("Enter");
    assert_eq!(page.browser.seen("#reply"), ["42"]);
    assert_eq!(page.browser.seen("#history li").len(), 3);
    page.click("document.querySelector('#charted summary')");
    page.until("document.getElementById('chart').shadowRoot?.textContent.includes('AGENT1')");
    assert_eq!(page.browser.eval("document.documentElement.scrollWidth <= innerWidth"), true);
    assert_eq!(page.browser.seen("#alerts p"), [""; 0]);
}

#[test]
fn a_signal_sets_a_route_and_a_train_passes_it() {
    let mut page = Page::new("models/double-junction");
    let danger = page.attribute("signal S1", "fill");
    page.click(&drawn("signal S1"));
    assert_ne!(page.attribute("signal S1", "fill"), danger);
    page.click(&drawn("track Entry1"));
    page.click(&drawn("track Entry1"));
    assert_eq!(
        (page.attribute("signal S1", "fill"), page.attribute("train AA", "visibility")),
        (danger, json!("visible"))
    );
    let mut page = Page::new("models/double-junction/faults/missing-clear-track");
    assert!(page.browser.seen("#alerts .bad")[0].contains("no_collision"));
}

#[test]
fn what_a_picture_or_a_model_holds_never_runs() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("m.eventb", "machine m events event INITIALISATION end event go end end");
    write(
        "m.svg",
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="200" height="99" onload="alert(1)"><script>alert(2)</script>
        <a href="javascript:alert(3)"><rect id="box" width="99" height="99" onclick="alert(4)"/></a>
        <image id="image" href="outside.png"/><text id="words" x="99" y="50"/></svg>"#,
    );
    let markup = "</script><img src=x onerror=alert(5)>";
    let item =
        |id, name, value: &str| json!({"id": id, "attr": name, "value": json!(value).to_string()});
    let items = [
        item("box", "onmouseover", "alert(6)"),
        item("image", "href", "outside.png"),
        item("words", "text", markup),
    ];
    let events = [
        json!({"id": "box", "event": "go", "hovers": [{"attr": "fill", "enter": "red", "leave": "blue"}]}),
    ];
    write("m.visb.json", &json!({"svg": "m.svg", "items": items, "events": events}).to_string());
    let (model, file) = (folder.path().to_str().unwrap(), folder.path().join("run.html"));
    let mut page = Page::new(model);
    page.click(&drawn("box"));
    assert_eq!(
        (page.attribute("box", "fill"), page.browser.seen("#history li").len()),
        (json!("red"), 2)
    );
    assert!(!json!(page.browser.told("Network.requestWillBeSent")).to_string().contains("outside"));
    assert!(
        ebrust(&["animate", model, "--html", file.to_str().unwrap()])
            .output()
            .unwrap()
            .status
            .success()
    );
    page.browser.open(&file);
    assert_eq!(page.browser.eval(&format!("{}.textContent", drawn("words"))), markup);
}

#[test]
fn a_counterexample_is_sent_as_one_file() {
    let folder = tempfile::tempdir().unwrap();
    let [trace, file] =
        ["t.json", "t.html"].map(|name| folder.path().join(name).display().to_string());
    fs::write(
        &trace,
        ebrust(&["modelcheck", "models/reservation-naive", "--json"]).output().unwrap().stdout,
    )
    .unwrap();
    ebrust(&["animate", "models/reservation-naive", "--replay", &trace, "--html", &file])
        .output()
        .unwrap();
    let mut page = Page::new("models/reservation-naive");
    page.browser.open(Path::new(&file));
    let waiting = |page: &mut Page| {
        let links = ["1_1", "1_2", "2_1", "2_2"]
            .map(|own| page.attribute(&format!("link{own}"), "stroke-dasharray"));
        links.iter().filter(|own| *own != "none").count()
    };
    assert_eq!((waiting(&mut page), page.browser.seen("#alerts .bad").len()), (2, 1));
    page.press("INITIALISATION");
    assert_eq!((waiting(&mut page), page.browser.seen("#alerts .bad").len()), (0, 0));
    assert_eq!(
        page.browser
            .told("Network.requestWillBeSent")
            .iter()
            .filter(|own| own.to_string().contains("\"url\":\"http"))
            .count(),
        0
    );
}
