//! Saving traces and replaying them.

use std::fs;

use rstest::rstest;
use serde_json::{Value, json};

use crate::animate::{HASTY, STAIRS, result};
use crate::support::{Bench, codes, files_under};

/// Users have such files: it must load in every release, and is never to be edited.
const FORMAT_1: &str = include_str!("fixtures/trace-format-1.json");

fn with_trace(model: &str, trace: &str) -> Bench {
    let bench = Bench::new(model);
    fs::write(bench.path("t.json"), trace).unwrap();
    bench
}

#[rstest]
#[case::flag(&["--replay", "t.json"], "")]
#[case::command(&["--const", "top=9"], "up\nload t.json")]
fn format_1_replays_with_its_own_instance(#[case] flags: &[&str], #[case] lines: &str) {
    let (status, object) = result(&with_trace(STAIRS, FORMAT_1), flags, lines);
    let saved: Value = serde_json::from_str(FORMAT_1).unwrap();
    assert_eq!(status, 1);
    for field in ["machine", "sizes", "constants", "trace", "violation"] {
        assert_eq!(object[field], saved[field]);
    }
}

#[rstest]
#[case::plain(STAIRS)]
#[case::without_its_abstraction(HASTY)]
#[case::odd_values(
    "context c sets S C constants S1 red green f k axioms
       @a S1 ⊆ S ∧ S1 ≠ ∅ @b partition(C, {red}, {green}) @f f = (λx·x∈ℕ ∣ x+1) @k k ∈ S → C end
     machine m sees c variables s c n big invariants @i s ∈ S ∧ c ∈ C ∧ n ∈ ℤ ∧ big ⊆ ℤ
     events
       event INITIALISATION then @s s :∈ S1 @c c ≔ red @n n ≔ −1 @big big ≔ ℕ end
       event e any t x where @t t ∈ S ∧ x ∈ ℕ
       then @s s ≔ t @c c ≔ k(t) @n n ≔ −f(x) @big big ≔ big ∖ {x} end
     end"
)]
fn what_is_saved_replays(#[case] model: &str) {
    let bench = Bench::new(model);
    let first = result(&bench, &[], "random 12 5\nsave \"a trace.json\"");
    let again = result(&bench, &["--replay", "a trace.json"], "");
    assert_eq!(first.1["trace"].as_array().unwrap().len(), 13);
    assert_eq!(again.0, first.0, "{}", again.1);
    for field in ["sizes", "constants", "trace", "violation", "assumed"] {
        assert_eq!(again.1[field], first.1[field]);
    }
    assert_eq!(files_under(&bench.path("model")).len(), 1);
}

#[rstest]
#[case::invariant(STAIRS)]
#[case::refinement(HASTY)]
#[case::beyond_the_list(
    "machine m variables n invariants @n n ∈ ℤ events event INITIALISATION then @a n ≔ 0 end
     event e any p where @p p ∈ 1‥50 then @a n ≔ 1 ÷ (p − 40) end end"
)]
fn the_model_checker_s_json_replays(#[case] model: &str) {
    let bench = Bench::new(model);
    let (_, found) = bench.json(&["modelcheck", "model"]);
    fs::write(bench.path("t.json"), found.to_string()).unwrap();
    let (status, again) = result(&bench, &["--replay", "t.json"], "");
    assert_eq!((status, &again["trace"]), (1, &found["trace"]));
    assert_eq!(again["violation"]["kind"], found["violation"]["kind"]);
}

#[rstest]
#[case::guard("n < top", "n < 1", 3, "step 3, `up`: the guard `below`, n < 1, is false")]
#[case::action("n + by", "n + 1", 2, "step 2, `up`: `n` becomes 1 where the trace has 2")]
#[case::event("event meet", "event meets", 1, "no such event, but it has `meets`")]
#[case::parameter("by", "step", 2, "no parameter `by`")]
#[case::axiom("3‥9", "4‥9", 0, "does not allow the trace's instance")]
fn an_edited_model_says_where_it_leaves_the_trace(
    #[case] old: &str,
    #[case] new: &str,
    #[case] followed: usize,
    #[case] text: &str,
) {
    let bench = with_trace(&STAIRS.replace(old, new), FORMAT_1);
    let (status, object) = result(&bench, &["--replay", "t.json"], "");
    assert_eq!((status, codes(&object)), (2, vec!["E0804".to_string()]));
    assert!(object["diagnostics"][0]["message"].as_str().unwrap().contains(text), "{object}");
    assert_eq!(object["trace"].as_array().map_or(0, Vec::len), followed);
}

#[test]
fn a_saved_violation_is_not_taken_on_trust() {
    let bench = with_trace(&STAIRS.replace("n ≤ top", "n ≤ top + 1"), FORMAT_1);
    let (status, object) = result(&bench, &["--replay", "t.json"], "");
    assert_eq!((status, &object["violation"]), (0, &Value::Null));
}

#[rstest]
#[case::later(r#"{"format": 2, "steps": 1}"#, "has format 2, from a later release")]
#[case::cut_short(&FORMAT_1[..60], "not JSON")]
#[case::other_json("[1]", "not a trace")]
#[case::nothing_found(r#"{"format": 1, "verdict": "holds"}"#, "holds no trace")]
#[case::damaged(r#"{"format": 1, "trace": [{}]}"#, "missing field `event`")]
fn what_is_no_trace_is_neither_loaded_nor_replaced(#[case] text: &str, #[case] why: &str) {
    let bench = with_trace(STAIRS, text);
    let (status, object) = result(&bench, &[], "up\nload t.json\nsave t.json\nchart t.json");
    assert_eq!((status, codes(&object)), (2, vec!["E0803".to_string(); 3]));
    assert!(object["diagnostics"][0]["message"].as_str().unwrap().contains(why), "{object}");
    assert_eq!(object["state"]["n"], "1");
    assert_eq!(fs::read_to_string(bench.path("t.json")).unwrap(), text);
}

#[test]
fn a_file_is_replaced_only_on_request() {
    let bench = with_trace(STAIRS, "notes");
    let lines = "save --force t.json\nchart c.svg\nup\nsave --force t.json\nchart --force c.svg";
    assert_eq!(result(&bench, &[], lines).0, 0);
    assert_eq!(codes(&result(&bench, &[], "save t.json\nchart c.svg").1), ["E0803"; 2]);
    let saved: Value = serde_json::from_slice(&fs::read(bench.path("t.json")).unwrap()).unwrap();
    assert_eq!((&saved["format"], &saved["trace"][1]["event"]), (&json!(1), &json!("up")));
    let chart = fs::read_to_string(bench.path("c.svg")).unwrap();
    assert!(roxmltree::Document::parse(&chart).is_ok() && chart.contains("up(1)"));
}
