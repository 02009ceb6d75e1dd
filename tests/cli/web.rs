//! `ebrust animate --web` over plain HTTP, and the commands that came with it. tests/browser has the page.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{Bench, column, eventually};

const COUNTER: &str = "machine m variables n invariants @n n ∈ ℕ events
  event INITIALISATION then @n n ≔ 0 end
  event up then @n n ≔ n + 1 end
  event jump any k where @far k ∈ 1‥3 ∧ k < n ∧ n < 9 then @n n ≔ n + k end
end";

struct Served {
    child: Child,
    host: String,
    token: String,
    revision: Value,
}

impl Served {
    fn new(bench: &Bench, words: &[&str]) -> Served {
        let mut command = bench.command(&[&["animate", ".", "--web"], words].concat());
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let address = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let parts = Vec::from_iter(address.split('/'));
        assert!(parts[2].starts_with("127.0.0.1:"), "{address}");
        let mut own =
            Served { child, host: parts[2].into(), token: parts[3].into(), revision: json!(-1) };
        own.next_view();
        own
    }

    /// `HOST` and `TOKEN` in the head stand for the right ones.
    fn ask(&self, head: &str, body: &str) -> (u16, String) {
        let head = head.replace("HOST", &self.host).replace("TOKEN", &self.token);
        let (mut stream, mut answer) = (TcpStream::connect(&self.host).unwrap(), String::new());
        write!(
            stream,
            "{head}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        )
        .unwrap();
        stream.read_to_string(&mut answer).unwrap();
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn seen(&mut self, view: &str) -> Value {
        let view: Value = serde_json::from_str(view).expect(view);
        self.revision = view["revision"].clone();
        view
    }

    fn next_view(&mut self) -> Value {
        let head = format!("GET /TOKEN/view/{} HTTP/1.1\r\nHost: HOST", self.revision);
        let view =
            eventually("a new view", || Some(self.ask(&head, "")).filter(|own| own.0 == 200));
        self.seen(&view.1)
    }

    fn post(&self, revision: &Value, order: Value) -> (u16, String) {
        self.ask(
            "POST /TOKEN/order HTTP/1.1\r\nHost: HOST",
            &json!({"revision": revision, "order": order}).to_string(),
        )
    }

    fn order(&mut self, order: Value) -> Value {
        let view = self.post(&self.revision, order).1;
        self.seen(&view)
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn only_the_printed_address_gets_in() {
    let bench = Bench::new(COUNTER);
    let mut served = Served::new(&bench, &[]);
    let cases = [
        ("GET /TOKEN/ HTTP/1.1\r\nHost: HOST\r\nOrigin: http://HOST", 200),
        ("GET / HTTP/1.1\r\nHost: HOST", 403),
        ("GET //trace HTTP/1.1\r\nHost: HOST", 403),
        ("GET /00000000000000000000000000000000/ HTTP/1.1\r\nHost: HOST", 403),
        ("GET /TOKEN/ HTTP/1.1\r\nHost: other.example", 403),
        ("POST /TOKEN/cancel HTTP/1.1\r\nHost: HOST\r\nOrigin: http://other.example", 403),
        ("POST /TOKEN/cancel HTTP/1.1\r\nHost: HOST\r\nOrigin: null", 403),
        ("GET /TOKEN/../m.eventb HTTP/1.1\r\nHost: HOST", 404),
        ("POST /TOKEN/order HTTP/1.1\r\nHost: HOST", 400),
    ];
    for (head, status) in cases {
        assert_eq!(served.ask(head, "").0, status, "{head}");
    }
    let view = served.order(json!({"line": ":save out.json"}));
    assert!(view["reply"][0][0] == "bad" && !bench.path("out.json").exists(), "{view}");
}

#[test]
fn an_order_from_an_older_view_is_refused() {
    let bench = Bench::new(COUNTER);
    let mut served = Served::new(&bench, &[]);
    let old = served.revision.clone();
    served.order(json!({"pick": 0}));
    assert_eq!(served.post(&old, json!({"pick": 0})).0, 409);
    assert_eq!(served.order(json!({"line": "state"}))["variables"][0]["text"], "1");
}

#[test]
fn a_slow_search_is_cancelled() {
    let bench = Bench::new(&COUNTER.replace(
        "event up then",
        "event up any k where @slow k = card({x·x ∈ 1‥3000 ∣ x ∗ n}) then",
    ));
    let served = Served::new(&bench, &["--timeout", "100000"]);
    std::thread::scope(|scope| {
        let search = scope.spawn(|| served.post(&served.revision, json!({"line": "find n < 0"})).1);
        eventually("the end of the search", || {
            served.ask("POST /TOKEN/cancel HTTP/1.1\r\nHost: HOST", "");
            search.is_finished().then_some(())
        });
        assert!(search.join().unwrap().contains("interrupted"));
    });
}

#[test]
fn an_edited_model_is_replayed_as_far_as_it_goes() {
    let bench = Bench::new(COUNTER);
    let mut served = Served::new(&bench, &[]);
    assert_eq!(served.order(json!({"line": "find n = 2"}))["step"], 2);
    bench.save("machine m variables");
    let view = served.next_view();
    assert!(view["step"] == 2 && view["notices"][0].as_str().unwrap().contains("error"), "{view}");
    bench.save(&COUNTER.replace("event up then", "event up where @once n < 1 then"));
    let view = served.next_view();
    assert_eq!((&view["step"], &view["notices"]), (&json!(1), &json!([])));
}

#[rstest]
#[case("up\nup\nup\ngoto 1\ngoto 2\neval n ∗ 7", "\n14\n")]
#[case("watch n ∗ 7\nup", "n ∗ 7 = 7\n")]
#[case("up\nreload\neval n ∗ 7", "\n7\n")]
#[case("why jump", "k < n")]
fn a_script_has_the_commands_of_the_page(#[case] script: &str, #[case] said: &str) {
    let bench = Bench::new(COUNTER);
    fs::write(bench.path("script"), script).unwrap();
    let output = bench
        .command(&["animate", "."])
        .stdin(fs::File::open(bench.path("script")).unwrap())
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && text.contains(said), "{text}");
}

#[test]
fn an_event_keeps_its_name_from_a_newer_command() {
    let bench = Bench::new(&COUNTER.replace("event up", "event reload"));
    let view = Served::new(&bench, &[]).order(json!({"line": "reload"}));
    assert_eq!(column(&view["history"], "label"), ["INITIALISATION", "reload"]);
}
