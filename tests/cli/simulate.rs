//! `ebrust simulate`: figures, statuses and flags.

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{Bench, codes};

const DIE: &str = "\
machine m variables n
invariants @face n ∈ 0‥6
events
  event INITIALISATION then @a n ≔ 0 end
  event throw where @fresh n = 0 then @a n :∈ 1‥6 end
end
";

fn simulate(model: &str, flags: &[&str]) -> (i32, Value) {
    let bench = Bench::new(model);
    let root = bench.path("die.eventb");
    std::fs::write(&root, model).unwrap();
    bench.json(&[&["simulate", root.to_str().unwrap(), "--reach", "n = 6"], flags].concat())
}

#[test]
fn a_die_shows_six_once_in_six_throws() {
    let (status, found) = simulate(DIE, &["--seed", "7", "--confidence", "0.9999"]);
    assert_eq!((status, &found["runs"], &found["seed"]), (0, &json!(10_000), &json!(7)));
    let [low, high] = [0, 1].map(|end| found["interval"][end].as_f64().unwrap());
    assert!(low < 1.0 / 6.0 && 1.0 / 6.0 < high && high - low < 0.04, "{found}");
    assert_eq!(found["costs"]["mean"], 1.0);
    assert_eq!(found["verdict"], "estimated");
}

#[test]
fn runs_that_are_cut_off_decide_nothing() {
    let (status, found) = simulate(DIE, &["--steps", "0", "--runs", "50"]);
    assert_eq!(
        (status, &found["cut_off"], &found["interval"]),
        (3, &json!(50), &json!([0.0, 1.0]))
    );
}

#[test]
fn a_violation_has_its_trace() {
    let (status, found) = simulate(&DIE.replace("0‥6", "0‥5"), &[]);
    assert_eq!((status, &found["trace"][1]["event"]), (1, &json!("throw")));
}

#[test]
fn a_confidence_of_1_is_refused() {
    assert_eq!(simulate(DIE, &["--confidence", "1"]).0, 2);
}

#[rstest]
fn a_trace_that_is_not_saved_is_missed(#[values("simulate", "probability", "prism")] verb: &str) {
    let (status, found) =
        Bench::new(DIE).json(&[verb, "model", "--reach", "n = 6", "--save-trace", "t.json"]);
    assert_eq!((status, codes(&found)), (0, vec!["W0703".into()]));
}

#[rstest]
fn what_is_exact_takes_no_seed(#[values("probability", "prism")] verb: &str) {
    assert_eq!(Bench::new(DIE).json(&[verb, "model", "--reach", "n = 6", "--seed", "1"]).0, 2);
}
