//! Definitions, types and completion.

use serde_json::json;

use super::client::{C0, Client, M1};
use crate::support::column;

const FILE: &str = "m1.eventb";

#[test]
fn definitions_are_found_across_the_chain_even_with_errors() {
    let mut client = Client::start();
    client.open(FILE, &M1.replace("@any été > 0", "@any été >"));
    for (from, file, to) in [
        ("refines $m0", "m0.eventb", "machine $m0"),
        ("sees c0$", "c0.eventb", "context $c0"),
        ("⊆ TR$AIN", "c0.eventb", "sets $TRAIN"),
        ("@small $𝑘", "c0.eventb", "constants $𝑘"),
        ("@none $seen", FILE, "été $seen"),
        ("≔ $été − 1", FILE, "variables $été"),
        ("variables $été", "m0.eventb", "variables $été"),
        ("·$t ∈", FILE, "∀$t"),
        ("extends $arrive", "m0.eventb", "event $arrive"),
        ("event $enter", "m0.eventb", "event $arrive"),
        ("≥ $group", "m0.eventb", "*/ $group"),
        ("$leaving = 1", "m0.eventb", "any $leaving"),
        ("@$leaving", "m0.eventb", "any $leaving"),
    ] {
        let found = &client.ask("definition", FILE, from)[0];
        assert_eq!(client.file(&found["uri"]), file, "{from}");
        assert_eq!(found["range"]["start"], client.position(file, to), "{from}");
    }
    assert_eq!(client.ask("definition", FILE, "leaving = $1"), json!([]));
}

#[test]
fn a_definition_may_lie_in_a_rodin_file() {
    let mut client = Client::start();
    let context = "<org.eventb.core.contextFile version=\"3\">\r\n\
        <org.eventb.core.carrierSet name=\"🚂\" org.eventb.core.identifier=\"S\"/>\r\n\
        </org.eventb.core.contextFile>";
    client.write("old.buc", context);
    client.open("new.eventb", "context new extends old axioms @a finite(S) end");
    let found = &client.ask("definition", "new.eventb", "($S)")[0];
    assert_eq!(client.file(&found["uri"]), "old.buc");
    assert_eq!(found["range"]["start"], client.position("old.buc", "=\"$S\""));
}

#[test]
fn hovering_gives_types() {
    let mut client = Client::start();
    client.open(FILE, M1);
    client.open("c0.eventb", C0);
    for (at, expected) in [
        ("@known $seen", "seen ⦂ ℙ(TRAIN)\nvariable of m1"),
        ("⊆ $TRAIN", "TRAIN ⦂ ℙ(TRAIN)\nset of c0"),
        ("⇒ $𝑘", "𝑘 ⦂ ℤ\nconstant of c0"),
        ("≥ $group", "group ⦂ ℤ\nparameter of m0/arrive"),
        ("∀$t", "t ⦂ TRAIN\nbound variable"),
        ("·$t ∈", "t ⦂ TRAIN\nbound variable"),
        ("été $− 1", "été − 1 ⦂ ℤ"),
        ("seen $⊆", ""),
    ] {
        assert_eq!(client.hover(FILE, at), expected, "{at}");
    }
    client.edit(FILE, &M1.replace("@leave été ≔ été − 1", "@leave été :∣ été' <"));
    assert_eq!(client.hover(FILE, "@any $été"), "été ⦂ ℤ\nvariable of m1");
    client.edit(FILE, &M1.replace("@leave été ≔ été − 1", "@leave été :∣ été' < été"));
    assert_eq!(client.hover(FILE, "$été' <"), "été' ⦂ ℤ\nvariable of m1");
}

/// What is offered after `typed` in a guard, the best first, and the column where it would start.
fn offers(client: &mut Client, typed: &str) -> (Vec<String>, Option<u64>) {
    client.edit(FILE, &M1.replace("𝑘 ≥ group", &format!("𝑘 {typed}")));
    let list = client.ask("completion", FILE, &format!("@small 𝑘 {typed}$"));
    let edits = list["items"].as_array().unwrap().iter().map(|item| item["textEdit"].clone());
    let start = list["items"][0]["textEdit"]["range"]["start"]["character"].as_u64();
    (column(&edits.collect(), "newText"), start)
}

#[test]
fn completion_turns_each_ascii_spelling_into_its_symbol() {
    let mut client = Client::start();
    client.open(FILE, M1);
    let column = client.position(FILE, "$≥ group")["character"].as_u64();
    for (ascii, symbol) in ebrust_notation::symbols() {
        let (offers, start) = offers(&mut client, ascii);
        assert_eq!((&*offers[0], start), (symbol, column), "{ascii}");
    }
    for (typed, expected) in [
        ("=x|-", &["↦"][..]),
        ("∈ NA", &["ℕ", "ℕ1"]),
        ("> gr", &["group"]),
        ("∈ TR", &["TRAIN"]),
        ("> é", &["été"]),
        ("> leav", &[]),
        ("<<->", &[]),
        ("//", &[]),
        ("/* NAT", &[]),
        ("= 1 @next:", &[]),
    ] {
        assert_eq!(offers(&mut client, typed).0, expected, "{typed}");
    }
}
