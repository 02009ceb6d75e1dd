//! Proof status, which must never be stale.

use rstest::rstest;
use serde_json::{Value, json};

use super::client::{C0, Client, M0, M1};
use crate::support::Bench;

fn starts(diagnostics: &[Value]) -> Vec<Value> {
    diagnostics.iter().map(|diagnostic| diagnostic["range"]["start"].clone()).collect()
}

#[test]
fn a_save_brings_a_counterexample_to_its_label() {
    let (mut client, file) = (Client::start(), "m0.eventb");
    client.open(file, M0);
    let all = ["machine $m0", "$@room", "$INITIALISATION", "$arrive", "$depart"];
    assert_eq!(
        starts(&client.gets_all(file, "proved", 5)),
        all.map(|at| client.position(file, at))
    );

    // Only 𝑘 = 1, été = 1 and group = 1 break the invariant.
    client.save(file, &M0.replace("group ∈ 1‥𝑘 − été", "group = 1 ∧ 𝑘 = 1"));
    let [refuted] = &client.gets(file, "refuted")[..] else { panic!() };
    assert_eq!(refuted["range"]["start"], client.position(file, "$@room"));
    let message = refuted["message"].as_str().unwrap();
    assert!(
        message.starts_with("refuted: arrive/room/INV, for group = 1, été = 1, 𝑘 = 1\n"),
        "{message}"
    );
    assert!(message.contains("after: été' = 2"), "{message}");
    let event = &refuted["relatedInformation"][0]["location"]["range"]["start"];
    assert_eq!(*event, client.position(file, "$arrive"));
    let left = ["$INITIALISATION", "$depart"].map(|at| client.position(file, at));
    assert_eq!(starts(&client.gets_all(file, "proved", 2)), left);
    assert!(client.settled(file, "@$room").starts_with(&format!("2 proved, 1 refuted\n{message}")));
    assert_eq!(client.hover(file, "@$fits"), "no obligation");
}

#[test]
fn what_a_refinement_owes_is_shown_at_its_event() {
    let (mut client, file) = (Client::start(), "m1.eventb");
    client.open(file, M1);
    client.save(file, &M1.replace("été > 0", "été ≥ 0"));
    let [refuted] = &client.gets(file, "refuted")[..] else { panic!() };
    assert_eq!(refuted["range"]["start"], client.position(file, "event $depart"));
    let guard = &refuted["relatedInformation"][0]["location"];
    assert_eq!(client.file(&guard["uri"]), "m0.eventb");
    assert_eq!(guard["range"]["start"], client.position("m0.eventb", "$@some"));
    assert!(client.shown("m0.eventb", "refuted").is_empty());
}

#[rstest]
fn an_edit_takes_away_the_verdicts_that_rest_on_it(#[values(true, false)] on_disk: bool) {
    let mut client = Client::start();
    client.open("m0.eventb", M0);
    client.open("m1.eventb", M1);
    client.open("c0.eventb", C0);
    client.settled("m1.eventb", "machine $m1");
    client.gets("m1.eventb", "proved");
    let change = if on_disk { Client::write } else { Client::edit };
    let unsaved = "no verdict: the editor's text is not what is saved";

    change(&mut client, "m1.eventb", &M1.replace("> 0)", "< 0)"));
    assert_eq!(client.hover("m1.eventb", "@$known"), unsaved);
    assert!(client.hover("m0.eventb", "@$room").starts_with("3 proved\n"));
    client.loses("m1.eventb", "proved");

    change(&mut client, "c0.eventb", &C0.replace("ℕ1", "ℤ"));
    client.loses("m0.eventb", "proved");
    assert_eq!(client.hover("m0.eventb", "@$room"), unsaved);

    change(&mut client, "c0.eventb", C0);
    client.gets("m0.eventb", "proved");
}

#[test]
fn a_file_that_is_not_open_is_watched() {
    let mut client = Client::start();
    client.open("m0.eventb", M0);
    client.gets("m0.eventb", "proved");
    client.write("c0.eventb", &C0.replace("ℕ1", "ℤ"));
    assert!(!client.hover("m0.eventb", "@$room").starts_with("3 proved"));
    client.gets("m0.eventb", "refuted");
}

#[test]
fn open_lemmas_and_vacuity_are_shown_with_the_proofs() {
    let (mut client, file) = (Client::start(), "m0.eventb");
    client.write("c0.eventb", &C0.replace("@few", "theorem @few"));
    client.open(file, M0);
    client.save(file, &M0.replace("leaving ∈ 1‥été", "leaving ∈ 1‥0"));
    assert_eq!(starts(&client.gets(file, "W0503")), [client.position(file, "$depart")]);
    assert_eq!(client.gets(file, "proved")[0]["message"], "3 proved*");
    assert!(client.hover(file, "@$room").contains("what is not proved: c0/few/THM"));
    client.edit(file, M0);
    client.loses(file, "W0503");
}

#[test]
fn an_unknown_says_what_is_left() {
    let client = Client::spawn(Bench::new(""), &["--timeout", "0.2"]);
    let mut client = client.initialized(json!({}));
    let text = "context hard axioms theorem @t ∀x,y,z·x>0 ∧ y>0 ∧ z>0 ⇒ x^5 + y^5 ≠ z^5 end";
    client.write("hard.eventb", text);
    client.open("hard.eventb", text);
    let unknown = client.gets("hard.eventb", "unknown").pop().unwrap();
    assert_eq!(unknown["severity"], 2);
    assert!(unknown["message"].as_str().unwrap().starts_with("unknown: t/THM\n  left to prove: "));
}

#[test]
fn inlay_hints_stand_in_for_the_diagnostics_if_they_can_be_taken_back() {
    let start = |refresh: bool| {
        let mut client = Client::spawn(Bench::new(""), &[]).initialized(json!({
            "initializationOptions": {"inlayHints": true},
            "capabilities": {"workspace": {"inlayHint": {"refreshSupport": refresh}}},
        }));
        client.open("m0.eventb", M0);
        client
    };
    start(false).gets("m0.eventb", "proved");

    let (mut client, file) = (start(true), "m0.eventb");
    let hints_after_refresh = |client: &mut Client, seen: usize| {
        while client.refreshes == seen {
            client.receive();
        }
        (client.refreshes, client.ask("inlayHint", file, "$"))
    };
    let (mut seen, mut hints) = (0, json!([]));
    while hints == json!([]) || hints.to_string().contains("pending") {
        (seen, hints) = hints_after_refresh(&mut client, seen);
    }
    assert_eq!(hints[1]["position"], client.position(file, "@room$"));
    assert_eq!(hints[1]["label"], "3 proved");
    assert!(client.shown(file, "proved").is_empty());
    client.open("c0.eventb", &C0.replace("ℕ1", "ℤ"));
    let seen = client.refreshes;
    assert_eq!(hints_after_refresh(&mut client, seen).1, json!([]));
}

#[cfg(target_os = "linux")]
#[rstest]
fn the_prover_blocks_nothing_and_ends_when_it_is_of_no_use(
    #[values("edit", "save", "close", "shutdown", "hang up", "kill")] how: &str,
) {
    use crate::signals::{children_of, endless, parent_of};
    use crate::support::{COUNTER, eventually};

    let mut client = Client::spawn(endless(), &["--timeout", "1000"]).initialized(json!({}));
    let path = client.bench.path("model/m.eventb");
    let (file, text) = (format!("file://{}", path.display()), std::fs::read_to_string(&path));
    client.open(&file, &text.unwrap());
    let prover = eventually("a prover", || children_of(client.server.id()).pop());
    let worker = eventually("a worker", || children_of(prover).pop());
    // The run has no end, so this verdict has come by itself.
    let easy = eventually("a verdict", || {
        Some(client.hover(&file, "context $easy")).filter(|own| own.starts_with("1 proved"))
    });
    assert_eq!(easy, "1 proved\nproved: t/THM\nthe prover is at work");
    assert!(client.hover(&file, "context $f59").starts_with("1 pending\npending: t/THM"));
    match how {
        "edit" => client.edit(&file, COUNTER),
        "save" => client.bench.save(COUNTER),
        "close" => {
            client.notify("textDocument/didClose", json!({"textDocument": client.document(&file)}));
        }
        "shutdown" => drop(client.request("shutdown", json!(null))),
        "hang up" => drop(client.server.stdin.take()),
        _ => client.server.kill().unwrap(),
    }
    eventually("both end", || parent_of(prover).or(parent_of(worker)).is_none().then_some(()));
}
