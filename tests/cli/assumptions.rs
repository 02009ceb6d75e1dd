//! Every output names the axioms that were assumed, and no violation rests on one.

use std::fs;

use rstest::rstest;

use crate::support::{Answer, Bench, column};

/// Only an infinite set has `next`, and there `spare` is true.
const MODEL: &str = "
context c sets ID constants first next axioms @first first ∈ ID @next next ∈ ID ↣ ID ∖ {first} end
machine m0 sees c variables a b d invariants
  @type a ∈ ID ∧ b ∈ ID ∧ d ∈ ID
  @spare ∃z·z ≠ a ∧ z ≠ b ∧ z ≠ d
events event INITIALISATION then @a a :∈ ID @b b :∈ ID @d d :∈ ID end end
machine m1 refines m0 sees c variables a b d events
  event INITIALISATION extends INITIALISATION end event loop end
end";

#[rstest]
#[case::explicit(&["modelcheck"])]
#[case::symbolic(&["modelcheck", "--engine", "symbolic"])]
#[case::temporal(&["modelcheck", "--ltl", "G {a = b}"])]
#[case::refinement(&["modelcheck", "--refines", "failures"])]
#[case::probability(&["probability", "--reach", "a = b"])]
#[case::simulation(&["simulate", "--reach", "a = b"])]
fn the_verdict_is_incomplete_and_names_the_axiom(#[case] words: &[&str]) {
    let (bench, words) = (Bench::new(MODEL), [words, &["model"]].concat());
    let (status, object) = bench.json(&words);
    assert_eq!((status, object["verdict"].as_str()), (3, Some("incomplete")), "{object}");
    assert!(object["assumed"][0].as_str().unwrap().starts_with("the axiom `next` of `c`"));
    assert!(bench.run(&words).out.contains("assumed      `next` of `c`"));
}

#[test]
fn the_report_and_the_graph_name_it() {
    let bench = Bench::new(MODEL);
    let (_, object) = bench.json(&["report", "model", "--machine", "m1", "-o", "r.html"]);
    assert_eq!(column(&object["runs"], "verdict"), ["incomplete"]);
    assert!(fs::read_to_string(bench.path("r.html")).unwrap().contains("<dt>assumed</dt>"));
    bench.run(&["modelcheck", "model", "--graph", "g.svg"]);
    assert!(fs::read_to_string(bench.path("g.svg")).unwrap().contains("assumed: `next` of `c`"));
}

#[test]
fn another_instance_may_confirm_the_violation() {
    let bench = Bench::new(
        "context c sets S constants f axioms @f f ∈ S → ℕ ∧ finite(S) ∧ 2 ^ card(f) > 20000 end
         machine m sees c variables x y invariants @same x ∈ S ∧ x = y events
           event INITIALISATION then @x x :∈ S @y y :∈ S end
         end",
    );
    let (status, object) = bench.json(&["modelcheck", "model"]);
    assert_eq!((status, &object["assumed"]), (1, &serde_json::json!([])), "{object}");
    assert!(object["sizes"]["S"].as_u64().unwrap() >= 15);
}

#[test]
fn the_animator_shows_the_violation_and_leaves_it_undecided() {
    let bench = Bench::new(MODEL);
    fs::write(bench.path("script"), "init a'=ID1 b'=ID2 d'=ID3\nsave t.json\n").unwrap();
    let script = fs::File::open(bench.path("script")).unwrap();
    let answer = Answer::from(bench.command(&["animate", "model"]).stdin(script).output().unwrap());
    assert_eq!((answer.status, answer.out.contains("`spare`")), (3, true), "{}", answer.out);
    assert!(fs::read_to_string(bench.path("t.json")).unwrap().contains("the axiom `next` of `c`"));
}
