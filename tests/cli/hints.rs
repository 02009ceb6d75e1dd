//! Hints, and the queries that `--smt` writes.

use std::fs;

use rstest::rstest;
use serde_json::Value;

use crate::support::{Bench, COUNTER, codes, column, files_under};

/// The least solution is beyond any search.
const PELL: &str = "context c axioms theorem @t ∃x,y·y > 0 ∧ x ∗ x − 61 ∗ y ∗ y = 1 end";
const SOLVED: &str = "proof c/t/THM\n  witness x, y ≔ 1766319049, 226153980";

/// Each case needs its own solution of Pell's equation.
const TWO_PELLS: &str = "context c axioms
  theorem @t ∀d·d ∈ {61, 109} ⇒ (∃x,y·y > 0 ∧ x ∗ x − d ∗ y ∗ y = 1)
end";

/// The induction goes through only for a stronger claim than the goal.
const INDUCTIVE: &str = "context c constants f axioms
  @type f ∈ ℕ → ℤ
  @base f(0) = 0
  @step ∀k·k ∈ ℕ ⇒ f(k + 1) = f(k) + 2
  @induction ∀s·0 ∈ s ∧ (∀k·k ∈ ℕ ∧ k ∈ s ⇒ k + 1 ∈ s) ⇒ ℕ ⊆ s
  theorem @t ∀n·n ∈ ℕ ⇒ f(n) ≠ 1
end";

/// False, but only for numbers that neither the prover nor the search for counterexamples finds.
const NO_PELL: &str = "context c constants x y axioms
  @pell y > 0 ∧ x ∗ x − 61 ∗ y ∗ y = 1
  @all ∀k·k ∈ ℕ ⇒ k + y > 0
  theorem @t y < 0
end";

fn with_hints(model: &str, hints: &str) -> Bench {
    let bench = Bench::new(model);
    fs::write(bench.path("model/m.hints"), hints).unwrap();
    bench
}

/// The exit status, the theorem `c/t/THM`, and the codes of the diagnostics.
fn theorem(bench: &Bench) -> (i32, Value, Vec<String>) {
    let (status, object) = bench.json(&["prove", "model", "--only", "c/t/THM", "--timeout", "3"]);
    (status, object["obligations"][0].clone(), codes(&object))
}

#[rstest]
#[case::witness(PELL, SOLVED)]
#[case::witnesses_in_turn(PELL, "proof c/*\n witness y := 226153980\n witness x := 1766319049")]
#[case::instance(
    INDUCTIVE,
    "proof c/t/THM\n  instantiate @induction with s ≔ {k·k ∈ ℕ ∧ f(k) = 2 ∗ k ∣ k}"
)]
#[case::cut_from_few_hypotheses(
    INDUCTIVE,
    "proof c/t/THM
  cut ℕ ⊆ {k·k ∈ ℕ ∧ f(k) = 2 ∗ k ∣ k}
    instantiate @c/induction with s ≔ {k·k ∈ ℕ ∧ f(k) = 2 ∗ k ∣ k}
  use only @type"
)]
#[case::cases(
    TWO_PELLS,
    "proof c/t/THM
  case d = 61
    witness x, y ≔ 1766319049, 226153980
  witness x, y ≔ 158070671986249, 15140424455100"
)]
fn a_hint_proves_what_the_prover_alone_does_not(#[case] model: &str, #[case] hints: &str) {
    let (status, found, codes) = theorem(&with_hints(model, hints));
    assert_eq!((status, &codes[..]), (0, &[][..]), "{found}");
    assert!(found["method"].as_str().unwrap().starts_with("hints+"), "{found}");
}

#[rstest]
#[case::false_cut(NO_PELL, "cut y < 0", "the cut")]
#[case::ill_defined_cut(NO_PELL, "cut min(∅ ∩ ℕ) ∈ ∅", "well-definedness")]
#[case::ill_defined_case(NO_PELL, "case 1 ÷ 0 = 1", "well-definedness")]
#[case::ill_defined_instance(NO_PELL, "instantiate @all with k ≔ min(∅ ∩ ℕ)", "well-definedness")]
#[case::instance_keeps_its_guard(NO_PELL, "instantiate @all with k ≔ −y", "the last step")]
#[case::other_case_is_left(NO_PELL, "case y < 0", "the last step")]
#[case::own_case_is_left(NO_PELL, "case y > 0", "this case")]
#[case::wrong_witness(PELL, "witness x, y ≔ 1, 1", "the last step")]
#[case::too_few_hypotheses(INDUCTIVE, "use only @type", "the last step")]
fn a_wrong_hint_neither_proves_nor_refutes(
    #[case] model: &str,
    #[case] step: &str,
    #[case] culprit: &str,
) {
    let (status, found, _) = theorem(&with_hints(model, &format!("proof c/t/THM\n  {step}")));
    assert_eq!((status, found["status"].as_str()), (3, Some("unknown")), "{found}");
    let reason = found["reason"].as_str().unwrap();
    assert!(reason.contains("m.hints:") && reason.contains(culprit), "{reason}");
}

#[test]
fn a_false_step_is_shown_with_its_place_and_values() {
    let (_, found, _) = theorem(&with_hints(TWO_PELLS, "proof c/t/THM\n  cut d < 100"));
    let expected = "the hint at model/m.hints:2:3 fails, as the cut is false for d = 109";
    assert_eq!((found["reason"].as_str(), found.get("counterexample")), (Some(expected), None));
}

#[test]
fn a_hint_does_not_hide_a_counterexample() {
    let model = "context c constants n axioms @a n > 0 theorem @t n > 1 end";
    let (status, found, _) = theorem(&with_hints(model, "proof c/t/THM\n  cut n > 2"));
    assert_eq!((status, found["counterexample"]["n"].as_str()), (1, Some("1")));
}

#[rstest]
#[case::no_obligation("proof m/up/low/INV\n  time 20", "W0601", 1)]
#[case::no_label("proof m/down/low/INV\n  time 20\n  use only @gone", "W0602", 3)]
#[case::no_name("proof m/down/low/INV\n  case count > 0", "W0602", 2)]
#[case::other_type("proof m/down/low/INV\n  cut step = TRUE", "W0602", 2)]
#[case::no_predicate("proof m/down/low/INV\n  cut step", "W0602", 2)]
#[case::no_quantifier("proof m/*\n  instantiate @low with x ≔ 1", "W0602", 2)]
#[case::needless("proof m/down/low/INV\n  cut ⊥", "W0603", 1)]
#[case::glob_that_fits_some("proof m/*\n  case step > 0", "W0603", 1)]
fn a_stale_or_needless_hint_is_a_warning(
    #[case] hints: &str,
    #[case] code: &str,
    #[case] line: u8,
) {
    let (status, object) = with_hints(COUNTER, hints).json(&["prove", "model"]);
    assert_eq!((status, codes(&object)), (0, vec![code.to_owned()]));
    assert_eq!(object["diagnostics"][0]["line"], line);
}

#[rstest]
#[case::in_a_predicate("case limit > 0")]
#[case::in_a_value("instantiate @two with i ≔ limit")]
fn an_undeclared_name_is_given_as_the_cause(#[case] step: &str) {
    let model = "context c axioms @two (∀i·i + 1 > i) ∧ (∀j·j − 1 < j) theorem @t 1 > 0 end";
    let bench = with_hints(model, &format!("proof c/t/THM\n  {step}"));
    assert_eq!(
        bench.json(&["prove", "model"]).1["diagnostics"][0]["message"],
        "`limit` is not declared, so this hint does not fit `c/t/THM`"
    );
}

#[test]
fn a_lemma_that_is_left_out_is_not_open_if_the_cache_has_its_proof() {
    let model = PELL.replace(" end", " theorem @easy 1 < 2 theorem @last 2 < 3 end");
    let bench = with_hints(&model, SOLVED);
    let open = |flags: &[&str]| {
        let (_, object) = bench.json(&[&["prove", "model", "--only", "c/last/*"], flags].concat());
        object["components"][0]["rests_on"].clone()
    };
    let both = serde_json::json!(["c/t/THM", "c/easy/THM"]);
    assert_eq!(open(&[]), both);
    assert_eq!(bench.json(&["prove", "model", "--timeout", "1"]).0, 0);
    assert_eq!(open(&[]), serde_json::json!([]));
    assert_eq!(open(&["--no-cache"]), both);
    fs::write(bench.path("model/m.hints"), "proof c/t/THM\n  witness x, y ≔ 1, 1").unwrap();
    assert_eq!(open(&[]), serde_json::json!(["c/t/THM"]));
}

#[test]
fn a_malformed_entry_is_an_error_and_the_others_still_count() {
    let bench = with_hints(PELL, &format!("proof c/t/THM\n  guess\n{SOLVED}"));
    let (status, found, codes) = theorem(&bench);
    assert_eq!((status, found["status"].as_str()), (2, Some("proved")));
    assert_eq!(codes, ["E0602"]);
}

#[test]
fn hints_survive_an_edit_elsewhere_and_leave_no_proof_behind() {
    let bench = with_hints(PELL, SOLVED);
    assert_eq!(theorem(&bench).0, 0);
    bench.save(&PELL.replace("axioms", "constants k axioms @new k > 0"));
    assert_eq!(theorem(&bench).0, 0);
    let (_, found, codes) = theorem(&bench);
    assert!(codes.is_empty() && found["status"] == "proved", "{found}");
    fs::remove_file(bench.path("model/m.hints")).unwrap();
    assert_eq!(theorem(&bench).0, 3);
}

/// Were the proof stored as the obligation's own, the second run would call the hint needless.
#[test]
fn more_time_is_granted_and_stays_needed() {
    // Each conjunct is a query of its own, and no machine answers them all in a millisecond.
    let goal = Vec::from_iter((2..30).map(|n| format!("a ∗ {n} ≠ b ∗ {n} + 1"))).join(" ∧ ");
    let goal = format!("{goal} ∧ a ∗ b ≠ 7 ∧ a ∗ b ≠ 11 ∧ a ∗ b ≠ 13");
    let model = format!("context c constants a b axioms @a a > 1 @b b > 1 theorem @t {goal} end");
    let bench = with_hints(&model, "proof c/t/THM\n  time 100");
    for _ in 0..2 {
        let (status, object) = bench.json(&["prove", "model", "--timeout", "0.001"]);
        assert_eq!((status, codes(&object)), (0, vec![]), "{object}");
        assert_eq!(object["obligations"][0]["method"], "hints+z3");
    }
}

#[test]
fn one_file_gets_the_hints_beside_it_and_no_warning_for_other_components() {
    let bench = with_hints(PELL, &format!("{SOLVED}\nproof other/t/THM\n  time 20"));
    let (status, object) = bench.json(&["prove", "model/m.eventb", "--timeout", "3"]);
    assert_eq!((status, codes(&object)), (0, vec![]));
}

#[test]
fn queries_get_plain_and_distinct_names_whatever_the_labels() {
    let long = "x".repeat(400);
    let labels = ["../../up", "a b", "a_b", "A_B", "a&#10;(assert false)", &long];
    let axiom = |label| {
        format!(
            r#"<org.eventb.core.axiom name="{label}" org.eventb.core.label="{label}"
                org.eventb.core.predicate="1 &lt; 2" org.eventb.core.theorem="true"/>"#
        )
    };
    let axioms = labels.map(axiom).concat();
    let context = format!(
        r#"<org.eventb.core.contextFile version="3">{axioms}</org.eventb.core.contextFile>"#
    );
    let bench = Bench::new(COUNTER);
    fs::write(bench.path("model/c.buc"), context).unwrap();
    let (status, object) = bench.json(&["prove", "model", "--only", "c/*", "--smt", "out/smt"]);
    assert_eq!(status, 0, "{object}");
    let files = column(&object["queries"], "file");
    assert_eq!(files[1..4], ["c-a_b-THM", "c-a_b-THM.2", "c-A_B-THM.3"].map(in_output));
    assert_eq!(files_under(&bench.path("out/smt")).len(), labels.len());
    for file in files {
        let text = fs::read_to_string(bench.path(&file)).unwrap();
        let lines: Vec<&str> = text.lines().collect();
        assert!(lines[0].starts_with("; c/") && lines[0].ends_with("/THM"), "{text}");
        assert_eq!((lines[2], lines[lines.len() - 1]), ("(set-logic ALL)", "(check-sat)"));
    }
}

fn in_output(stem: &str) -> String {
    format!("out/smt/{stem}.smt2")
}

#[test]
fn a_folder_for_queries_that_cannot_be_made_is_an_error() {
    let (status, object) = Bench::new(COUNTER).json(&["prove", "model", "--smt", "model/m.eventb"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0707".to_owned()]));
}

#[test]
fn check_finds_a_malformed_hint() {
    let bench = Bench::new(COUNTER);
    fs::write(bench.path("model/m.hints"), "proof m/down/low/INV\n  cutt n = 1\n").unwrap();
    let (status, object) = bench.json(&["check", "model"]);
    assert_eq!((status, codes(&object)), (2, vec!["E0602".to_owned()]));
}
