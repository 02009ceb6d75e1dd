//! `ebrust diff`.

use std::fs;

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{Bench, column};

const OLD: &str = "\
context c constants top axioms @top top ∈ ℕ1 end
machine m sees c variables n lamp
invariants
  @low n ≥ 0
  @high ∀k·k > top ⇒ n < k
  @lamp lamp ∈ BOOL
events
  event INITIALISATION then @n n ≔ 0 @lamp lamp ≔ TRUE end
  event up where @room n + 1 + 1 ≤ top then @n n ≔ n + 1 end
  event down where @some n > 0 then @n n ≔ n − 1 end
end
";

fn edited(edits: &[(&str, &str)]) -> Bench {
    let bench = Bench::new(OLD);
    let edit = |text: String, (from, to): &(&str, &str)| {
        assert!(text.contains(from), "{from}");
        text.replace(from, to)
    };
    fs::create_dir(bench.path("new")).unwrap();
    fs::write(bench.path("new/other.eventb"), edits.iter().fold(OLD.into(), edit)).unwrap();
    bench
}

fn diff(edits: &[(&str, &str)]) -> Value {
    let (status, answer) = edited(edits).json(&["diff", "model", "new"]);
    assert_eq!(status, 0, "{answer}");
    answer
}

/// The fields of each member of a list, in one line.
fn lines(list: &Value, fields: &[&str]) -> Vec<String> {
    let columns: Vec<_> = fields.iter().map(|field| column(list, field)).collect();
    let line = |at: usize| columns.iter().map(|c| c[at].as_str()).collect::<Vec<_>>().join(" ");
    (0..columns[0].len()).map(line).collect()
}

#[rstest]
#[case::comments_and_lines(" then ", " // why\n\n then\t")]
#[case::ascii("n ≥ 0", "n>=0")]
#[case::parentheses("n + 1 + 1 ≤ top", "((n + 1) + (1) ≤ top)")]
#[case::bound_names("∀k·k > top ⇒ n < k", "∀j·j > top ⇒ n < j")]
#[case::order_of_variables("variables n lamp", "variables lamp n")]
#[case::order_of_actions("@n n ≔ 0 @lamp lamp ≔ TRUE", "@lamp lamp ≔ TRUE @n n ≔ 0")]
fn layout_is_no_difference(#[case] from: &str, #[case] to: &str) {
    let (status, answer) = edited(&[(from, to)]).json(&["diff", "model", "new", "--check"]);
    assert_eq!((status, &answer["changes"], &answer["obligations"]), (0, &json!([]), &json!([])));
    assert_eq!((&answer["same"], &answer["unchanged"]), (&json!(true), &json!(6)));
}

#[rstest]
#[case::guard("n > 0", "n > 1", "changed guard some", &["changed down/low/INV", "changed down/high/INV"])]
#[case::action("n − 1", "n − 2", "changed action n", &["changed down/low/INV", "changed down/high/INV"])]
#[case::label("@some", "@any", "renamed guard any", &[])]
#[case::no_obligation_sees_it("lamp ≔ TRUE", "lamp ≔ FALSE", "changed action lamp", &[])]
#[case::theorem("@some n > 0", "theorem @some n > 0", "changed guard some", &["new down/some/THM"])]
#[case::invariant("@low n ≥ 0\n  @high ∀k·k > top ⇒ n < k", "@low n ≥ 0", "removed invariant high", &[
    "changed up/low/INV", "changed down/low/INV",
    "gone INITIALISATION/high/INV", "gone up/high/INV", "gone down/high/INV",
])]
#[case::component("context c ", "context d sets S end context c ", "added context d", &[])]
fn an_edit_is_shown_with_its_obligations(
    #[case] from: &str,
    #[case] to: &str,
    #[case] change: &str,
    #[case] obligations: &[&str],
) {
    let answer = diff(&[(from, to)]);
    assert_eq!(lines(&answer["changes"], &["change", "kind", "label"]), [change]);
    assert_eq!(lines(&answer["obligations"], &["change", "name"]), obligations);
    assert_eq!(answer["same"], false);
}

#[test]
fn an_axiom_changes_the_obligations_of_the_machines_that_see_it() {
    let answer = diff(&[("ℕ1", "ℕ")]);
    assert_eq!(lines(&answer["changes"], &["old", "new"]), ["top ∈ ℕ1 top ∈ ℕ"]);
    assert_eq!(column(&answer["obligations"], "lost"), [r#"["c/top"]"#; 6]);
}

#[test]
fn the_text_shows_both_versions_and_check_fails() {
    let answer = edited(&[("n > 0", "n > 1")]).run(&["diff", "model", "new", "--check"]);
    assert!(
        answer.out.starts_with("changed guard m/down/some\n  - n > 0\n  + n > 1\n"),
        "{}",
        answer.out
    );
    assert!(answer.out.ends_with("1 change; obligations: 0 new, 2 changed, 0 gone, 4 the same\n"));
    assert_eq!(answer.status, 1);
}

#[test]
fn a_component_with_errors_is_neither_removed_nor_the_same() {
    let (status, answer) = edited(&[("n > 0", "n > ")]).json(&["diff", "model", "new"]);
    assert_eq!(
        (status, &answer["same"], &answer["not_compared"]),
        (2, &json!(false), &json!(["m"]))
    );
    assert_eq!((&answer["changes"], &answer["obligations"]), (&json!([]), &json!([])));
    assert_eq!(answer["diagnostics"][0]["file"], "new/other.eventb");
}

#[test]
fn a_missing_version_is_an_error_and_no_removal() {
    let (status, answer) = Bench::new(OLD).json(&["diff", "model", "nowhere"]);
    assert_eq!((status, &answer["changes"]), (2, &Value::Null));
}
