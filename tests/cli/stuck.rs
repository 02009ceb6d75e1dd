//! The steps that use definitions and theorems, open subgoals, and accepted unknowns.

use std::fs;

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{Bench, codes, column};

/// No search finds its least solution, so only a hint proves a goal with this conjunct.
const PELL: &str = "(∃u,v·v > 0 ∧ u ∗ u − 61 ∗ v ∗ v = 1)";
/// It has no solution, which is beyond the prover to show.
const CATALAN: &str = "v > 2 ∧ u > 2 ∧ 2 ^ u + 1 = 3 ^ v";
const SOLVED: &str = "witness u, v ≔ 1766319049, 226153980";

const AXIOMS: &str = "context c sets LIST constants f g even big top nil cons len sum axioms
  @ft f ∈ ℕ → ℤ
  @base f(0) = 0
  @step ∀k·k ∈ ℕ ⇒ f(k + 1) = f(k) + 2
  @gt g ∈ ℤ → ℤ
  @onto ∀y·y > 0 ⇒ (∃x·g(x) = y)
  @grows ∀a,b·a < b ⇒ g(a) < g(b)
  @even ∀x·x ∈ even ⇔ (∃h·x = 2 ∗ h)
  @big big = {x·x > 9 ∣ x}
  @top top ∈ ℕ
  @nil nil ∈ LIST
  @cons cons ∈ ℤ × LIST → LIST
  @lt len ∈ LIST → ℤ
  @len len(nil) = 0 ∧ (∀h,t·len(cons(h ↦ t)) = len(t) + 1)
  @list_induction ∀P·nil ∈ P ∧ (∀h,t·t ∈ P ⇒ cons(h ↦ t) ∈ P) ⇒ (∀l·l ∈ P)
  @st sum ∈ ℙ(ℕ) → ℤ
  @sum sum(∅) = 0 ∧ (∀s,x·s ⊆ ℕ ∧ x ∈ ℕ ∧ x ∉ s ⇒ sum(s ∪ {x}) = sum(s) + x)";

/// Each claim, and its steps with `;` for the end of a line.
const PROOFS: [(&str, &str); 15] = [
    ("∀n·n ∈ even ∧ (∀j·j > 0 ⇒ f(j + 1) ∈ even) ⇒ n ∈ even", "unfold f in @goal;unfold even"),
    ("∃z·g(z) > 4", "instantiate @onto with y ≔ 5;obtain w from @instance;witness z ≔ w"),
    ("g(1) < g(g(2)) ∨ g(2) ≤ 1", "case g(2) ≤ 1;cut g(g(2)) > g(1);  apply @grows"),
    ("f(0) = 0 ∧ g(f(0)) < g(3)", "apply grows"),
    ("6 ∈ even", "apply @even;witness h ≔ 3"),
    (
        "∀n·n ∈ even ⇒ n + 2 ∈ even",
        "unfold even in @goal;obtain m from @goal;unfold even;witness h ≔ m + 1",
    ),
    ("∀n·n > 0 ⇒ f(n + 1) > f(n)", "unfold f"),
    ("∃n·n > 0 ∧ f(n + 1) > f(n)", "unfold f;witness n ≔ 1"),
    ("{n·n > 0 ∧ n + 9 ∈ big ∣ n} = ℕ1", "unfold big"),
    ("∀n·n ∈ ℕ ⇒ f(n) = 2 ∗ n", "induct n;  step;    unfold f;    cut f(n) = 2 ∗ n"),
    ("f(top) ≥ 0", "induct top"),
    ("∀m,n·m ∈ ℕ ∧ m ≤ n ⇒ f(m) ≤ f(n)", "induct n from m"),
    (
        "∀n,a·n ∈ ℕ ∧ a > 0 ⇒ f(n) + a > 0",
        "induct n for any a;  step;    instantiate @ih with a ≔ a + 2",
    ),
    ("∀s·s ⊆ ℕ ∧ finite(s) ⇒ sum(s) ≥ 0", "induct s;  step;    unfold sum"),
    ("∀l·len(l) ≥ 0", "induct l;  base;    unfold len;  step;    unfold len"),
];

/// A theorem `c/tN/THM` for each claim, in a context of its own so that none assumes another.
fn hinted(proofs: &[(&str, &str)]) -> Bench {
    let (mut model, mut hints) = (format!("{AXIOMS} end\n"), String::new());
    for (at, (claim, steps)) in proofs.iter().enumerate() {
        model += &format!("context c{at} extends c axioms theorem @t ({claim}) ∧ {PELL} end\n");
        let steps = steps.replace(';', "\n    ");
        hints += &format!("proof c{at}/t/THM\n  time 10\n  cut {claim}\n    {steps}\n");
        hints += &format!("  use only @top\n  {SOLVED}\n");
    }
    let bench = Bench::new(&model);
    fs::write(bench.path("model/m.hints"), hints).unwrap();
    bench
}

fn theorems(bench: &Bench, flags: &[&str]) -> (i32, Value) {
    bench.json(&[&["prove", "model", "--only", "*/THM", "--timeout", "0.05"], flags].concat())
}

#[test]
fn each_kind_of_step_proves_and_is_certified() {
    let (status, object) = theorems(&hinted(&PROOFS), &["--certify", "proofs"]);
    let others = Vec::from_iter(codes(&object).into_iter().filter(|code| code != "W0605"));
    assert_eq!((status, others), (0, vec![]), "{object}");
    assert!(column(&object["obligations"], "method").iter().all(|own| own.starts_with("hints+")));
}

#[rstest]
#[case::name_in_use("∀n·(∃x·x > n) ⇒ n > 0", "obtain top from @goal", "the name `top` is in use")]
#[case::under_forall("top > 0", "obtain x from @onto", "gives an `∃` of 1 variable outside")]
#[case::no_equation("top > 0", "unfold top", "no hypothesis is an `=` or an `⇔` for `top`")]
#[case::no_occurrence("f(top) > 0", "unfold f", "nothing matches `f(0)` or `f(k + 1)`")]
#[case::other_conclusion("top > 0", "apply @grows", "nothing matches `g(a) < g(b)`")]
#[case::no_variable("top > 0", "induct n", "`n` is no variable or constant here")]
#[case::no_principle("∀b·b = TRUE", "induct b", "principle of induction for `b`, of type BOOL")]
#[case::moving_start("top > 0", "induct top from top − 1", "a start that does not vary")]
#[case::spare_case("top > 0", "induct top;  base;  base", "leaves nothing for this to prove")]
fn a_step_that_does_not_fit_says_why(#[case] claim: &str, #[case] steps: &str, #[case] why: &str) {
    let (_, object) = hinted(&[(claim, steps)]).json(&["prove", "model", "--only", "c/base/WD"]);
    assert_eq!(codes(&object), ["W0602"]);
    assert!(object["diagnostics"][0]["message"].as_str().unwrap().contains(why), "{object}");
}

#[test]
fn show_lists_each_subgoal_that_a_hint_leaves_with_what_it_has_added() {
    let bench = Bench::new(&format!("context c axioms theorem @t {PELL} end"));
    let steps = "time 10\n  cut ∀n·n > 2 ⇒ n ≥ 4 ∧ n < 9\n    induct n from 5";
    fs::write(bench.path("model/m.hints"), format!("proof *\n  {steps}\n  {SOLVED}")).unwrap();
    let (status, object) = theorems(&bench, &["--show"]);
    let subgoals = &object["obligations"][0]["subgoals"];
    assert_eq!((status, column(subgoals, "goal")), (3, vec!["n + 1 < 9".into(), "n ≥ 4".into()]));
    let what = ["the inductive step", "the case that the induction does not reach"];
    assert_eq!(column(subgoals, "what"), what);
    assert_eq!(column(&subgoals[0]["hypotheses"], "label"), ["case", "ih", "goal"]);
    assert_eq!(column(subgoals, "reason"), ["it is false for n = 8", "it is false for n = 3"]);
    let out = bench.run(&["prove", "model", "--timeout", "0.05", "--show"]).out;
    let expected = "  subgoal 1 of 2: the inductive step, at model/m.hints:4:5
    @case        5 ≤ n
    @ih          n > 2 ⇒ n ≥ 4 ∧ n < 9
    @goal        n + 1 > 2
              ⊢  n + 1 < 9
    It is false for n = 8.\n";
    assert!(out.contains(expected), "{out}");
}

#[test]
fn the_steps_take_what_a_theory_defines() {
    let bench = Bench::new(&format!(
        "theory T parameters A datatype List(A) case nil case cons(head ∈ A, rest ∈ List(A))
           operator size(l ∈ List(A)) match l case nil ≔ 0 case cons(x, r) ≔ 1 + size(r)
           predicate small(n ∈ ℤ) ≔ n < 0
         end
         context c extends T axioms @a size(cons(TRUE, nil)) > 0 theorem @t {PELL} end"
    ));
    let steps = "cut ∀l·l ∈ List(BOOL) ⇒ small(size(l))\n    induct l\n      base\n        \
                 unfold small\n        unfold size";
    fs::write(bench.path("model/m.hints"), format!("proof c/*\n  {steps}\n  {SOLVED}")).unwrap();
    let (_, object) = theorems(&bench, &["--show"]);
    assert_eq!(object["obligations"][0]["subgoals"][0]["goal"], "0 < 0", "{object}");
}

#[test]
fn show_lists_every_conjunct_that_stays_open_without_a_hint() {
    let model = format!("context c axioms theorem @t ∀u,v·{CATALAN} ⇒ u = 5 ∧ u > 1 ∧ v = 5 end");
    let (_, object) = Bench::new(&model).json(&["prove", "model", "--only", "*THM", "--show"]);
    assert_eq!(column(&object["obligations"][0]["subgoals"], "goal"), ["u = 5", "v = 5"]);
}

#[test]
fn falsity_names_what_has_to_be_contradicted() {
    let event = format!("event e any u v where @g {CATALAN} then @a b ≔ FALSE end");
    let bench = Bench::new(&format!(
        "machine m variables b invariants @i b = TRUE
         events event INITIALISATION then @a b ≔ TRUE end {event} end"
    ));
    let (_, object) = bench.json(&["prove", "model", "--only", "m/e/i/*"]);
    assert_eq!(object["obligations"][0]["contradict"], format!("{CATALAN} (@m/e/g)"));

    fs::write(bench.path("model/m.hints"), "proof m/e/i/*\n  case u > 7").unwrap();
    let out = bench.run(&["prove", "model", "--only", "m/e/i/*"]).out;
    assert!(out.contains("\n  so contradict  u > 7 (@case)\n"), "{out}");
}

/// The run of two unknown theorems and a proved one, with this list.
fn accepting(list: &str, more: &str, flags: &[&str]) -> (Bench, i32, Value) {
    let hard = |name| format!("context {name} axioms theorem @t ¬(∃u,v·{CATALAN}) end\n");
    let easy = "context easy axioms theorem @t 1 < 2 end";
    let bench = Bench::new(&format!("{}{}{easy} {more}", hard("a"), hard("b")));
    fs::write(bench.path("open.toml"), list).unwrap();
    let call = ["prove", "model", "--timeout", "0.2", "--only", "*THM", "--accept", "open.toml"];
    let (status, object) = bench.json(&[&call, flags].concat());
    (bench, status, object)
}

const BOTH: &str = "format = 1\n[unknown]\n'a/t/THM' = 'by hand'\n'b/t/THM' = 'the same'\n";

#[test]
fn accepted_unknowns_stay_visible_and_fail_nothing() {
    let (bench, status, object) = accepting(BOTH, "", &["--junit", "junit.xml"]);
    assert_eq!((status, codes(&object)), (0, vec![]));
    assert_eq!(column(&object["obligations"], "status"), ["unknown", "unknown", "proved"]);
    assert_eq!(object["obligations"][0]["accepted"], "by hand");
    let junit = fs::read_to_string(bench.path("junit.xml")).unwrap();
    assert_eq!(junit.matches("<skipped message=\"unknown, and accepted: ").count(), 2);
    assert!(junit.contains(r#"errors="0" skipped="4""#), "{junit}");
    let out = bench
        .run(&["prove", "model", "--timeout", "0.2", "--only", "*THM", "--accept", "open.toml"])
        .out;
    assert!(out.contains("unknown: a/t/THM") && out.contains("accepted       by hand"), "{out}");
    assert!(out.contains("1 of 3 obligations proved, 2 unknown, 2 of the unknown accepted"));
}

#[rstest]
#[case::a_new_one("[unknown]\n'a/t/THM' = ''", "", 3, &[])]
#[case::no_glob("[unknown]\n'*' = ''", "", 3, &["W0608"])]
#[case::refuted(&format!("{BOTH}'no/t/THM' = ''"), "context no axioms theorem @t 2 < 1 end", 1, &[])]
#[case::proved_since(&format!("{BOTH}'easy/t/THM' = ''"), "", 0, &["W0608"])]
#[case::misspelt_key("[unknowns]", "", 2, &["E0702"])]
#[case::no_reason("[unknown]\n'a/t/THM' = true", "", 2, &["E0703"])]
#[case::later_format("format = 2\n[other]", "", 2, &["E0704"])]
fn a_list_accepts_only_the_unknowns_that_it_names(
    #[case] list: &str,
    #[case] more: &str,
    #[case] status: i32,
    #[case] expected: &[&str],
) {
    let (_, found, object) = accepting(list, more, &[]);
    assert_eq!((found, json!(codes(&object))), (status, json!(expected)), "{object}");
}
