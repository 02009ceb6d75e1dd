//! The language server, at the level of its protocol. tests/neovim drives it with a real client.

mod client;
mod grammar;
mod names;
mod verdicts;

use std::io::Write;

use rstest::rstest;
use serde_json::json;

use crate::support::{Bench, column};
use client::{C0, Client, M0, M1};

#[rstest]
#[case::unix("", "\n")]
#[case::windows("\u{FEFF}", "\r\n")]
fn an_unsaved_edit_is_checked_across_the_project(#[case] mark: &str, #[case] end: &str) {
    let spelt = |text: &str| format!("{mark}{}", text.replace('\n', end));
    let mut client = Client::start();
    client.write("m1.eventb", &M1.replace('\n', end));
    client.open("c0.eventb", &spelt(C0));
    client.edit("c0.eventb", &spelt(&C0.replace("TRAIN", "TRAINS")));
    let error = &client.gets("m1.eventb", "E0201")[0];
    let [start, end] = ["⊆ $TRAIN", "⊆ TRAIN$"].map(|at| client.position("m1.eventb", at));
    assert_eq!(error["range"], json!({"start": start, "end": end}));
    assert_eq!(error["message"], "`TRAIN` is not declared\nhelp: did you mean `TRAINS`?");

    client.edit("c0.eventb", &spelt(&C0.replace("context c0", "context c0 axioms @𝑎 x = 1")));
    let error = &client.gets("c0.eventb", "E0201")[0];
    assert_eq!(error["range"]["start"], client.position("c0.eventb", "$x = 1"));

    client.notify("textDocument/didClose", json!({"textDocument": client.document("c0.eventb")}));
    client.loses("c0.eventb", "E0201");
    client.loses("m1.eventb", "E0201");
}

#[rstest]
fn a_text_that_is_not_on_disk_is_checked(
    #[values("new.eventb", "untitled:Untitled-1", "no/folder.eventb")] file: &str,
) {
    let mut client = Client::start();
    client.open(file, "context new axioms @a x = 1 end");
    assert_eq!(client.gets(file, "E0201")[0]["range"]["start"], client.position(file, "$x ="));
}

#[test]
fn the_outline_nests_as_the_text_does() {
    let mut client = Client::start();
    client.open("m1.eventb", M1);
    let machine = &client.ask("documentSymbol", "m1.eventb", "$")[0];
    let parts = ["été", "seen", "known", "INITIALISATION", "enter", "depart"];
    assert_eq!(column(&machine["children"], "name"), parts);
    let event = &machine["children"][5];
    assert_eq!(column(&event["children"], "detail"), ["guard", "witness", "action"]);
    assert_eq!(event["selectionRange"]["start"], client.position("m1.eventb", "event $depart"));
    assert_eq!(machine["range"]["end"], client.position("m1.eventb", "été − 1$"));
}

#[rstest]
fn formatting_is_that_of_fmt_with_the_line_ends_kept(#[values("\n", "\r\n")] end: &str) {
    let (mut client, file) = (Client::start(), "m0.eventb");
    let tidy = ebrust_notation::format(M0, None).unwrap().replace('\n', end);
    client.open(file, &M0.replace('\n', end));
    let whole = json!({"start": client.position(file, "$"), "end": {"line": 14, "character": 0}});
    assert_eq!(client.ask("formatting", file, "$"), json!([{"range": whole, "newText": tidy}]));
    client.edit(file, &tidy);
    assert_eq!(client.ask("formatting", file, "$"), json!([]));
    client.edit(file, &M0.replace("0‥𝑘", "(0‥"));
    let params = json!({"textDocument": client.document(file)});
    let error = &client.request("textDocument/formatting", params)["error"];
    assert!(error["message"].as_str().unwrap().contains("line 4"), "{error}");
}

#[test]
fn bad_requests_get_errors_and_the_server_goes_on() {
    let mut client = Client::spawn(Bench::new(""), &[]);
    let code = |client: &mut Client, method, params| {
        client.request(method, params)["error"]["code"].clone()
    };
    let (document, hover) = (client.document("m0.eventb"), "textDocument/hover");
    let at =
        |line: i64| json!({"textDocument": document, "position": {"line": line, "character": 999}});
    assert_eq!(code(&mut client, hover, at(0)), -32002);
    let mut client = client.initialized(json!(null));
    assert_eq!(code(&mut client, "initialize", json!({})), -32600);
    assert_eq!(code(&mut client, "textDocument/moniker", at(0)), -32601);
    assert_eq!(code(&mut client, hover, at(0)), -32602, "it is not open");
    client.send("{\"id\": ");
    assert_eq!(client.receive()["error"]["code"], -32700);
    client.notify("textDocument/didOpen", json!(7));
    assert_eq!(client.receive()["method"], "window/logMessage");
    client.open("m0.eventb", M0);
    for params in [at(-1), json!([]), json!({"textDocument": document})] {
        assert_eq!(code(&mut client, hover, params), -32602);
    }
    assert_eq!(client.request(hover, at(999)).get("result"), Some(&json!(null)));
    assert_eq!(client.hover("m0.eventb", "@room $été"), "été ⦂ ℤ\nvariable of m0");
    assert_eq!(client.request("shutdown", json!(null)).get("result"), Some(&json!(null)));
    assert_eq!(code(&mut client, hover, at(0)), -32600);
    client.notify("exit", json!(null));
    assert_eq!(client.exit_status(), Some(0));
}

#[test]
fn exit_before_shutdown_has_the_status_that_the_protocol_asks_for() {
    let mut client = Client::start();
    client.notify("exit", json!(null));
    assert_eq!(client.exit_status(), Some(1));
}

#[test]
fn input_in_another_protocol_ends_the_server() {
    let mut client = Client::start();
    client.server.stdin.as_mut().unwrap().write_all(b"help\n").unwrap();
    assert_eq!(client.exit_status(), Some(2));
}

#[test]
fn every_request_is_answered_at_every_stage_of_typing() {
    let (mut client, file) = (Client::start(), "m1.eventb");
    client.open(file, "");
    for (end, _) in M1.char_indices().step_by(3) {
        client.edit(file, &M1[..end]);
        for what in ["hover", "definition", "completion", "documentSymbol"] {
            client.ask(what, file, &format!("{}$", &M1[..end]));
        }
    }
    client
        .edit(file, "machine m1 refines m1 sees c events event e extends e where @g x = 1 end end");
    assert_eq!(client.hover(file, "@g $"), "", "a cycle is no trouble");
}

#[test]
fn a_refuted_step_offers_the_invariant_that_it_lacks() {
    let text = "machine n variables x y\ninvariants\n  @t x ∈ ℕ ∧ y ∈ ℕ\n  @small y ≤ 5\nevents
  event INITIALISATION then @a x, y ≔ 0, 0 end
  event up where @g x < 5 then @a x ≔ x + 1 end
  event copy then @a y ≔ x end\nend\n";
    let mut client = Client::start();
    client.write("n.eventb", text);
    client.open("n.eventb", text);
    let (range, document) =
        (client.gets("n.eventb", "refuted")[0]["range"].clone(), client.document("n.eventb"));
    let top = json!({"start": {"line": 0, "character": 0}, "end": {"line": 0, "character": 0}});
    let mut actions = |range| {
        let params =
            json!({"textDocument": document, "range": range, "context": {"diagnostics": []}});
        client.request("textDocument/codeAction", params)["result"].clone()
    };
    assert_eq!(actions(top), json!([]));
    let command = actions(range)[0]["command"].clone();
    assert!(client.request("workspace/executeCommand", command)["error"].is_null());
    let mut messages = std::iter::repeat_with(|| client.receive());
    let request = messages.find(|own| own["method"] == "workspace/applyEdit").unwrap();
    let edit =
        &request["params"]["edit"]["changes"].as_object().unwrap().values().next().unwrap()[0];
    assert_eq!(edit["newText"], "\n  @inferred1 x ≤ 5");
    assert_eq!(edit["range"]["start"], client.position("n.eventb", "y ≤ 5$"));
}
