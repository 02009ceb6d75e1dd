//! ProB's traces, and the JUnit file of a search.

use std::fs;

use serde_json::{Value, json};

use crate::support::Bench;

const MODEL: &str = "
context c sets S constants top axioms @top top ∈ ℕ end
machine m sees c variables f n invariants @f f ∈ S ⇸ ℤ @n n ∈ ℕ @few n < 2 events
  event INITIALISATION then @f f ≔ ∅ @n n ≔ 0 end
  event put any s q where @g s ∈ S ∧ q = {1 ↦ −top} then @f f(s) ≔ q(1) end
  event count where @g f ≠ ∅ then @n n ≔ n + 1 end
end";

fn replayed(bench: &Bench, transitions: Value) -> (i32, Value) {
    let file =
        json!({"transitionList": transitions, "metadata": {"modelName": "m", "formatVersion": 5}});
    fs::write(bench.path("t.prob2trace"), file.to_string()).unwrap();
    bench.json(&["animate", "model", "--replay", "t.prob2trace"])
}

#[test]
fn a_trace_of_prob_is_replayed_with_its_constants_and_elements() {
    let bench = Bench::new(MODEL);
    let mut transitions = json!([
        {"name": "$setup_constants", "destState": {"top": "7"}},
        {"name": "$initialise_machine", "params": null, "destState": {"f": "{}", "n": "0"}},
        {"name": "put", "params": {"s": "S4", "q": "[-7]"}, "destState": {"f": "{(S4|->-7)}"}, "destStateNotChanged": ["n"]},
    ]);
    let (status, object) = replayed(&bench, transitions.clone());
    assert_eq!((status, &object["state"]), (0, &json!({"f": "{S4 ↦ −7}", "n": "0"})), "{object}");
    transitions[2]["destStateNotChanged"] = json!(["n", "f"]);
    assert_eq!(replayed(&bench, transitions).0, 2);
    assert_eq!(replayed(&bench, json!([{"params": {}}])).0, 2);
}

#[test]
fn a_violation_is_written_for_prob_and_read_back() {
    let bench = Bench::new(MODEL);
    let flags = ["--size", "S=1", "--const", "top=3", "--save-trace", "t.prob2trace"];
    let (_, found) = bench.json(&[&["modelcheck", "model"], &flags[..]].concat());
    let file: Value =
        serde_json::from_slice(&fs::read(bench.path("t.prob2trace")).unwrap()).unwrap();
    let put = &file["transitionList"][2];
    assert_eq!(
        (&put["destState"], &put["destStateNotChanged"]),
        (&json!({"f": "{(S1|->-3)}"}), &json!(["n"]))
    );
    let (status, object) = bench.json(&["animate", "model", "--replay", "t.prob2trace"]);
    assert_eq!((status, &object["trace"], &object["sizes"]), (1, &found["trace"], &found["sizes"]));
}

#[test]
fn a_search_that_does_not_hold_is_no_green_test() {
    let bench = Bench::new(MODEL);
    let totals = |flags: &[&str]| {
        bench.run(
            &[&["modelcheck", "model", "--junit", "j.xml", "--force", "--setups", "1"], flags]
                .concat(),
        );
        let text = fs::read_to_string(bench.path("j.xml")).unwrap();
        let document = roxmltree::Document::parse(&text).unwrap();
        ["tests", "failures", "errors"]
            .map(|key| document.root_element().attribute(key).unwrap().to_string())
            .join(" ")
    };
    assert_eq!(totals(&[]), "1 1 0");
    assert_eq!(totals(&["--depth", "1"]), "1 0 1");
    assert_eq!(totals(&["--bound", "n < 1"]), "1 0 0");
    assert_eq!(totals(&["--ltl", "G {n < 1}", "--bound", "n < 3"]), "2 2 0");
    assert_eq!(totals(&["--machine", "other"]), "1 0 1");
}
