//! What `prove` reports.

use serde_json::json;

use crate::support::{Bench, COUNTER, column};

/// Only `n = 3` and `by = 1` break `up/room/INV`.
const OVERFLOW: &str = "\
context c constants top axioms @top top = 3 end
machine m sees c variables n lamp
invariants
  @room n ≥ 0 ∧ n ≤ top
  @lamp lamp = TRUE
events
  event INITIALISATION then @a n, lamp ≔ 0, TRUE end
  event up any by where @one by = 1 then @a n ≔ n + by end
end
";

#[test]
fn a_correct_model_is_proved() {
    let bench = Bench::new(COUNTER);
    let answer = bench.run(&["prove", "model"]);
    let expected = "\
component  obligations  proved  refuted  unknown
m                    2       2        0        0

2 of 2 obligations proved (";
    assert_eq!((answer.status, &*answer.err), (0, ""));
    assert!(answer.out.starts_with(expected), "{}", answer.out);

    let obligation = &bench.json(&["prove", "model"]).1["obligations"][1];
    assert_eq!((&obligation["status"], &obligation["line"]), (&json!("proved"), &json!(3)));
    assert!(obligation["method"].is_string() && obligation["seconds"].is_f64());
}

#[test]
fn a_refutation_tells_the_story_of_the_step() {
    let bench = Bench::new(OVERFLOW);
    let answer = bench.run(&["prove", "model"]);
    let expected = "\
refuted: m/up/room/INV
  model/m.eventb:4:3
  │ @room n ≥ 0 ∧ n ≤ top
  constants      top = 3
  before         n = 3
                 lamp = TRUE
  parameters     by = 1
  after          n' = 4
  false          n + by ≤ top
  A run breaks `room` after ";
    assert_eq!(answer.status, 1);
    assert!(answer.out.contains(expected), "{}", answer.out);

    let (status, object) = bench.json(&["prove", "model", "--only", "m/up/room/INV"]);
    let obligation = &object["obligations"][0];
    assert_eq!((status, &obligation["status"]), (1, &json!("refuted")));
    assert_eq!(
        obligation["counterexample"],
        json!({"top": "3", "n": "3", "by": "1", "lamp": "TRUE"})
    );
    assert_eq!(obligation["after"], json!({"n'": "4"}));
}

#[test]
fn after_values_are_worked_out_over_carrier_sets_and_through_a_refinement() {
    let bench = Bench::new(
        "context c sets SIDE constants left right axioms @sides partition(SIDE, {left}, {right}) end
         machine m0 sees c variables moves invariants @moves moves ∈ ℕ events
           event INITIALISATION then @a moves ≔ 0 end
           event go any by where @by by ∈ ℕ then @a moves ≔ moves + by end
         end
         machine m1 refines m0 sees c variables seen invariants
           @seen seen ⊆ SIDE
           @glue moves = 0 ⇔ (∀side·side ∈ seen ⇒ side = right)
           @small moves ≤ 1
         events
           event INITIALISATION then @a seen ≔ ∅ end
           event go refines go any from where @from from = left ∧ seen = {left}
             with @by by = 2 then @a seen ≔ seen ∪ {right} end
         end",
    );
    let (_, object) = bench.json(&["prove", "model", "--only", "m1/go/small/INV"]);
    assert_eq!(object["obligations"][0]["after"], json!({"moves'": "3", "seen'": "{left, right}"}));
    let text = bench.run(&["prove", "model", "--only", "m1/go/small/INV"]).out;
    assert!(text.contains("by = 2\n  after          moves' = 3\n"), "{text}");
}

#[test]
fn the_value_that_breaks_a_quantifier_is_no_parameter() {
    let bench = Bench::new("context c axioms theorem @t ∀i·i ∈ 1‥3 ⇒ i ≠ 2 end");
    let text = bench.run(&["prove", "model"]).out;
    assert!(text.contains("  false          i ≠ 2\n  for            i = 2\n"), "{text}");
}

#[test]
fn a_bad_initial_state_is_not_called_unreachable() {
    let answer = Bench::new(&COUNTER.replace("n ≔ 0", "n ≔ −1")).run(&["prove", "model"]);
    assert!(answer.out.contains("after          n' = −1\n"), "{}", answer.out);
    assert!(!answer.out.contains("unreachable"), "{}", answer.out);
}

#[test]
fn an_unknown_says_what_is_left_and_why() {
    let fermat = "∀x,y,z,n·x > 0 ∧ y > 0 ∧ z > 0 ∧ n > 2 ⇒ x^n + y^n ≠ z^n";
    let bench = Bench::new(&format!("context c axioms theorem @fermat {fermat} end"));
    let words = ["prove", "model", "--only", "*THM", "--timeout", "0.2"];
    let answer = bench.run(&words);
    assert_eq!(answer.status, 3);
    for part in ["unknown: c/fermat/THM\n", "\n  left to prove  ", "\n  stopped        "] {
        assert!(answer.out.contains(part), "{}", answer.out);
    }
    let obligation = &bench.json(&words).1["obligations"][0];
    assert!(obligation["status"] == "unknown" && obligation["reason"].is_string(), "{obligation}");
}

#[test]
fn proofs_that_rest_on_open_lemmas_are_marked() {
    let bench = Bench::new(&format!(
        "context c constants d axioms @d d ∈ ℕ @ratio 6 ÷ d > 0 theorem @big d > 5 end
         context apart axioms theorem @t 1 < 2 end
         {}",
        COUNTER.replace("machine m", "machine m sees c")
    ));
    let rests_on = |flags: &[&str], name: &str| {
        let (_, object) = bench.json(&[&["prove", "model"], flags].concat());
        let mut components = object["components"].as_array().unwrap().iter();
        components.find(|component| component["name"] == name).unwrap()["rests_on"].clone()
    };
    assert_eq!(rests_on(&[], "m"), json!(["c/ratio/WD", "c/big/THM"]));
    assert_eq!(rests_on(&["--only", "m/*"], "m"), json!(["c/ratio/WD", "c/big/THM"]));
    assert_eq!(rests_on(&[], "apart"), json!([]));
    let text = bench.run(&["prove", "model"]).out;
    assert!(
        text.contains("* m's proofs rest on c/ratio/WD, c/big/THM, not proved here."),
        "{text}"
    );
}

#[test]
fn deadlock_freedom_is_proved_only_when_asked_for() {
    let bench = Bench::new(&COUNTER.replace("step ≤ n", "step = 1 ∧ step ≤ n"));
    assert_eq!(bench.json(&["prove", "model"]).0, 0);
    let (status, object) = bench.json(&["prove", "model", "--deadlock-freedom"]);
    assert_eq!((status, &object["obligations"][2]["counterexample"]), (1, &json!({"n": "0"})));
}

#[test]
fn verdicts_do_not_depend_on_the_number_of_jobs() {
    let bench = Bench::new(OVERFLOW);
    let verdicts = |jobs| {
        let (_, object) = bench.json(&["prove", "model", "--no-cache", "--jobs", jobs]);
        ["name", "status", "method", "counterexample"].map(|f| column(&object["obligations"], f))
    };
    assert_eq!(verdicts("1"), verdicts("4"));
}
