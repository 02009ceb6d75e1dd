//! `--ints`, `--range` and `--final`.

use std::fs;

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{Answer, Bench};

fn model(event: &str) -> Bench {
    Bench::new(&format!(
        "machine m variables x invariants @x x ∈ ℤ events
         event INITIALISATION then @x x ≔ 0 end event put {event} end end"
    ))
}

fn checked(event: &str, flags: &[&str]) -> (i32, Value) {
    model(event).json(&[&["modelcheck", "model"], flags].concat())
}

const CLIMB: &str = "any n where @g n > x then @x x ≔ n";

#[rstest]
#[case::natural("any n where @g n ∈ ℕ then @x x ≔ n", 4, &["put.n ∈ −1 ‥ 3"])]
#[case::disabled_only_by_the_cut(CLIMB, 4, &["put.n ∈ −1 ‥ 3"])]
#[case::after_value("then @x x :∈ ℤ", 5, &["put.x' ∈ −1 ‥ 3"])]
#[case::no_after_value_within("then @x x :∣ x' > x", 4, &["put.x' ∈ −1 ‥ 3"])]
#[case::function("any f where @g f ∈ BOOL → ℕ then @x x ≔ f(TRUE) + f(FALSE)", 7, &["put.f ∈ BOOL → −1 ‥ 3"])]
#[case::only_the_endless_one("any n k where @g n ∈ ℕ ∧ k = n + 50 then @x x ≔ k", 5, &["put.n ∈ −1 ‥ 3"])]
#[case::limited_by_a_range("any n where @g n ∈ 0‥9 then @x x ≔ n", 10, &[])]
#[case::limited_by_another("any n k where @g n ∈ ℕ ∧ k ∈ ℕ ∧ n + k = 9 then @x x ≔ n", 10, &[])]
#[case::limited_by_cases("any n where @g (x = 0 ⇒ n = 70) ∧ (x ≠ 0 ⇒ n = 0) then @x x ≔ n", 2, &[])]
fn only_what_is_endless_is_cut(
    #[case] event: &str,
    #[case] states: u64,
    #[case] within: &[&str],
    #[values("explicit", "symbolic")] engine: &str,
) {
    let (status, object) = checked(event, &["--ints", "-1..3", "--engine", engine]);
    // Diagrams take a state without an after-state for a fault, which the evaluator then denies.
    if engine == "symbolic" && event.contains(":∣") {
        return assert_eq!(status, 3, "{object}");
    }
    assert_eq!(
        (status, &object["states"], &object["within"]),
        (0, &json!(states), &json!(within)),
        "{object}"
    );
}

#[test]
fn a_range_that_leaves_nothing_out_is_not_mentioned() {
    let event = "any n where @g n ∈ 0‥2 then @x x ≔ n";
    let text = |range| model(event).run(&["modelcheck", "model", "--range", range]).out;
    assert!(text("put.n=0..5").contains("\nholds\n"));
    assert!(text("put.n={0, 1}").contains("\nholds within put.n ∈ {0, 1}\n"));
}

#[test]
fn a_deadlock_that_no_value_would_mend_is_still_found() {
    let (status, object) =
        checked("any n where @g n > x ∧ x < 2 then @x x ≔ n", &["--ints", "0..3"]);
    assert_eq!((status, &object["violation"]["kind"]), (1, &json!("deadlock")), "{object}");
}

#[rstest]
#[case::safety_holds(&["--ltl", "G {x ≥ 0}"], 0)]
#[case::safety_fails(&["--ltl", "G {x < 3}"], 1)]
#[case::stops_only_by_the_cut(&["--ltl", "F {x > 3}"], 3)]
#[case::enabled_beyond(&["--ltl", "G e(put)"], 3)]
#[case::reachable_beyond(&["--ctl", "EF {x = 9}"], 3)]
fn no_counterexample_rests_on_a_cut(#[case] property: &[&str], #[case] expected: i32) {
    let (status, object) = checked(CLIMB, &[&["--ints", "0..3"], property].concat());
    assert_eq!(status, expected, "{object}");
}

#[test]
fn a_search_that_a_choice_stops_names_it_and_the_flag() {
    let (status, object) =
        checked("any b n where @g b ∈ BOOL ∧ n ∈ ℕ then @x x ≔ n", &["--depth", "1"]);
    let reason = object["reason"].as_str().unwrap();
    assert!(
        status == 3
            && reason.contains("of `n` were")
            && reason.contains("`--ints LOW..HIGH` or `--range put.n=SET`"),
        "{reason}"
    );
}

#[rstest]
#[case::empty(&["--ints", "3..1"], "the range is empty")]
#[case::no_such_choice(&["--range", "put.m=0..3"], "did you mean `put.n`?")]
#[case::wrong_type(&["--range", "put.n=BOOL"], "BOOL")]
#[case::no_set(&["--range", "put.n"], "EVENT.PARAMETER=SET")]
#[case::final_expression(&["--final", "x + 1"], "a final state is a predicate")]
fn a_mistake_is_named(#[case] flags: &[&str], #[case] message: &str) {
    let answer = model(CLIMB).run(&[&["modelcheck", "model"], flags].concat());
    assert!(answer.status == 2 && answer.err.contains(message), "{}", answer.err);
}

#[test]
fn a_scenario_serves_the_search_and_the_animator() {
    let bench = model(CLIMB);
    let settings = "default-scenario = 's'\n[scenarios.s]\nints = '0..1'\nranges.put.n = '1‥2'";
    fs::write(bench.path("model/ebrust.toml"), settings).unwrap();
    assert_eq!(bench.json(&["modelcheck", "model"]).1["within"], json!(["put.n ∈ 1 ‥ 2"]));
    fs::write(bench.path("script"), "put n=2\nput n=50\n").unwrap();
    let script = fs::File::open(bench.path("script")).unwrap();
    let answer = Answer::from(bench.command(&["animate", "model"]).stdin(script).output().unwrap());
    assert!(
        answer.status == 0 && answer.out.contains("within the ranges") && answer.out.contains("50"),
        "{}",
        answer.out
    );
}

#[rstest]
fn only_a_final_state_may_stop(
    #[values(&["modelcheck"][..], &["modelcheck", "--symmetry"], &["modelcheck", "--engine", "symbolic"],
             &["modelcheck", "--engine", "bounded"], &["prove", "--deadlock-freedom"])]
    command: &[&str],
) {
    let bench = Bench::new(
        "machine m variables x invariants @x x ∈ 0‥3 events
         event INITIALISATION then @x x ≔ 0 end event up where @g x < 3 then @x x ≔ x + 1 end end",
    );
    let status = |predicate| bench.json(&[command, &["model", "--final", predicate]].concat()).0;
    assert_eq!([status("x = 3"), status("x = 2"), status("y = 2")], [0, 1, 2]);
    assert_ne!(status("1 ÷ (x − 3) = 0"), 0);
}

#[test]
fn a_violation_too_deep_for_the_time_is_found_by_a_random_run() {
    let bench = Bench::new(
        "machine m variables s invariants @s s ⊆ 1‥60 @few card(s) < 40 events
         event INITIALISATION then @s s ≔ ∅ end event add any n where @g n ∈ 1‥60 ∖ s then @s s ≔ s ∪ {n} end end",
    );
    let (status, object) = bench.json(&["modelcheck", "model", "--memory", "8"]);
    assert_eq!(
        (status, object["trace"].as_array().map(Vec::len)),
        (1, Some(41)),
        "{}",
        object["reason"]
    );
    assert!(object["notes"].to_string().contains("a shorter one has not been ruled out"));
}
