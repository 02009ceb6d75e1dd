//! `check` and `obligations`.

use rstest::rstest;
use serde_json::json;

use crate::support::{Bench, COUNTER, codes, column};

const BROKEN: &str = "context c constants k axioms\n  @a k ∈ ℕ\n  @b k = TRUE\nend\n";

#[test]
fn a_sound_model_passes() {
    let answer = Bench::new(COUNTER).run(&["check", "model"]);
    assert_eq!((answer.status, &*answer.err), (0, ""));
    assert_eq!(answer.out, "0 contexts and 1 machine pass; 0 errors, 0 warnings\n");
}

#[test]
fn an_error_has_a_code_and_a_place() {
    let bench = Bench::new(BROKEN);
    let (status, object) = bench.json(&["check", "model"]);
    let error = &object["diagnostics"][0];
    assert_eq!((status, &error["severity"], &error["line"]), (2, &json!("error"), &json!(3)));
    assert!(error["file"].as_str().unwrap().ends_with("m.eventb") && error["column"].is_u64());
    let text = bench.run(&["check", "model"]).err;
    assert!(text.contains(&codes(&object)[0]) && text.contains("@b k = TRUE"), "{text}");
}

#[rstest]
fn sound_components_survive_errors_in_others(#[values("obligations", "prove")] command: &str) {
    let (status, object) = Bench::new(&format!("{BROKEN}{COUNTER}")).json(&[command, "model"]);
    assert_eq!(status, 2);
    assert_eq!(column(&object["obligations"], "name"), ["INITIALISATION/low/INV", "down/low/INV"]);
    assert_eq!(object["obligations"][1]["status"] == "proved", command == "prove");
}

#[rstest]
#[case::all(&[], "m/INITIALISATION/low/INV\nm/down/low/INV\n")]
#[case::a_name(&["--only", "m/down/low/INV"], "m/down/low/INV\n")]
#[case::a_star_crosses_slashes(&["--only", "*down*"], "m/down/low/INV\n")]
#[case::in_their_own_order(
    &["--only", "m/d*", "--only", "m/I*"],
    "m/INITIALISATION/low/INV\nm/down/low/INV\n"
)]
#[case::deadlock_freedom(&["--deadlock-freedom", "--only", "*DLF"], "m/DLF\n")]
fn obligations_are_selected(#[case] flags: &[&str], #[case] listed: &str) {
    let answer = Bench::new(COUNTER).run(&[&["obligations", "model"], flags].concat());
    assert_eq!((answer.status, &*answer.out), (0, listed));
}

#[rstest]
fn selecting_nothing_is_an_error(#[values("obligations", "prove")] command: &str) {
    let (status, object) = Bench::new(COUNTER).json(&[command, "model", "--only", "down/*"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0502".into()]));
}

#[test]
fn show_gives_whole_sequents() {
    let (bench, words) = (Bench::new(COUNTER), ["obligations", "model", "--show", "--only=m/d*"]);
    let expected = "\
m/down/low/INV
  m/low          n ≥ 0
  m/down/enough  step ≤ n
              ⊢  n − step ≥ 0

";
    assert_eq!(bench.run(&words).out, expected);
    let obligation = &bench.json(&words).1["obligations"][0];
    assert_eq!(obligation["goal"], "n − step ≥ 0");
    assert_eq!(column(&obligation["hypotheses"], "predicate"), ["n ≥ 0", "step ≤ n"]);
}
