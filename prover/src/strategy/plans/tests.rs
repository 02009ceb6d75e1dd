//! Each kind of plan proves a true sequent, with steps that the checker takes, and leaves a false one
//! that differs little. What the moves assume is put to the evaluator.

use std::time::Duration;

use ebrust_checker::check;
use ebrust_checker::proof::Step;
use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Deadline, Decl, Sequent, Term, Type};
use fastrand::Rng;
use rstest::rstest;
use rustc_hash::FxHashMap;

use super::moves::regions;
use crate::strategy::Needs;
use crate::strategy::attempts::Stage;
use crate::strategy::portfolio::Limits;
use crate::{Prover, certify};

const SUM: &str = "s ∈ ℕ → ℤ,, s(0) = 0,, ∀k·k ∈ ℕ ⇒ s(k+1) = s(k) + k";
const CLOSURE: &str = "r ∈ S ↔ S,, r ⊆ c,, c;r ⊆ c,, ∀t·r ⊆ t ∧ t;r ⊆ t ⇒ c ⊆ t";
const LISTS: &str = "nil ∈ S,, cons ∈ T × S → S,, len ∈ S → ℤ,, len(nil) = 0,, \
    ∀h,t·len(cons(h↦t)) = 1 + len(t),, ∀P·nil∈P ∧ (∀h,t·t∈P ⇒ cons(h↦t)∈P) ⇒ (∀l·l∈P)";
const SEQUENCE: &str = "Q = {n,f·n ∈ ℕ ∧ f ∈ 1‥n → S ∣ f},, s ∈ Q";

/// Reads `hypothesis,, hypothesis` and a goal.
fn sequent(given: &str, goal: &str) -> Sequent {
    let texts = Vec::from_iter(given.split(",,").chain([goal]));
    let mut terms = ebrust_notation::terms(&texts, &["S", "T"].map(Decl::carrier)).unwrap();
    let goal = terms.pop().unwrap();
    Sequent::new(terms, goal)
}

/// What plans alone need for the subgoals that splitting leaves, with this part of their fuel.
pub(in crate::strategy) fn planned(
    prover: &mut Prover,
    sequent: &Sequent,
    scale: f64,
) -> Option<Needs> {
    let (subgoals, mut needs) = prover.split(sequent);
    let deadline = &Deadline::default().within(Duration::from_secs(600));
    let (context, limits) = (&mut prover.context, (Stage::Thorough, Limits { deadline, scale }));
    let mut prove = |own| {
        super::prove(context, &mut Default::default(), (&sequent.goal, own), limits, &mut needs)
    };
    subgoals.iter().all(&mut prove).then_some(needs)
}

#[rstest]
#[case::numbers(SUM, "∀k·k ∈ ℕ ⇒ s(k) ≥ 0", "∀k·k ∈ ℕ ⇒ s(k) ≤ 0")]
#[case::no_base(SUM, "∀k·k ∈ ℕ1 ⇒ s(k+1) > 0", "∀k·k ∈ ℕ ⇒ s(k) > 0")]
#[case::halving(
    "s ∈ ℕ → ℤ,, s(0) = 0,, ∀k·k > 0 ⇒ s(k) = s(k÷2) + 1,, n ∈ ℕ",
    "s(n) ≤ n",
    "s(n) < n"
)]
#[case::finite_sets(
    "F ⊆ ℙ(S),, ∅ ∈ F,, ∀a,x·a ∈ F ⇒ a ∪ {x} ∈ F",
    "∀b·finite(b) ⇒ b ∈ F",
    "∀b·b ∈ F"
)]
#[case::lists(LISTS, "∀l·len(l) ≥ 0", "∀l·len(l) ≥ 1")]
#[case::closure(CLOSURE, "c;c ⊆ c", "c;c ⊆ r")]
#[case::fixed_point(
    "r ∈ S ↔ S,, r[a] ⊆ a",
    "inter({s ∣ r ⊆ s ∧ s;r ⊆ s})[a] ⊆ a",
    "a ⊆ inter({s ∣ r ⊆ s ∧ s;r ⊆ s})[a]"
)]
#[case::well_founded(
    "r ∈ S ↔ S,, ∀p·p ⊆ r∼[p] ⇒ p = ∅",
    "∀x,y·x ↦ y ∈ r ⇒ y ↦ x ∉ r",
    "∀x,y,z·x ↦ y ∈ r ⇒ y ↦ z ∉ r"
)]
#[case::least_member(
    "a ⊆ S,, a ≠ ∅,, f ∈ S → ℕ",
    "∃x·x ∈ a ∧ (∀y·y ∈ a ⇒ f(x) ≤ f(y))",
    "∃x·x ∈ a ∧ (∀y·y ∈ a ⇒ f(y) ≤ f(x))"
)]
#[case::quorums(
    "finite(S),, a ⊆ S,, b ⊆ S,, 2 ∗ card(a) ≥ card(S)",
    "2 ∗ card(b) > card(S) ⇒ a ∩ b ≠ ∅",
    "2 ∗ card(b) ≥ card(S) ⇒ a ∩ b ≠ ∅"
)]
#[case::pigeonholes("f ∈ S ↣ S", "finite(S) ⇒ ran(f) = S", "ran(f) = S")]
#[case::bounded("∀x·x ∈ a ⇒ x ≤ 2 ∗ n", "finite(a ∩ ℕ)", "finite(a)")]
#[case::union("F ⊆ ℙ(S),, finite(F)", "finite(union(F ∩ {s ∣ finite(s)}))", "finite(union(F))")]
#[case::numbering("finite(S)", "∃h·h ∈ 1‥card(S) ⤖ S", "∃h·h ∈ 0‥card(S) ⤖ S")]
#[case::choice(
    "r ∈ S ↔ T,, dom(r) = S",
    "∃f·f ∈ S → T ∧ (∀x·x ↦ f(x) ∈ r)",
    "∃f·f ∈ S → T ∧ (∀x·x ↦ f(x) ∉ r)"
)]
#[case::append(SEQUENCE, "s ∪ {card(s) + 1 ↦ e} ∈ Q", "s ∪ {card(s) + 2 ↦ e} ∈ Q")]
#[case::variant(
    "finite(S),, w ⊆ S,, g ⊆ S,, n ⊆ w,, x ∈ g",
    "2 ∗ card(w ∖ n) + card((g ∖ {x}) ∪ n) < 2 ∗ card(w) + card(g)",
    "card(w ∖ n) + 2 ∗ card((g ∖ {x}) ∪ n) < card(w) + 2 ∗ card(g)"
)]
#[case::swap(
    "a ∈ 1‥n → S,, b ∈ 1‥n → S,, i ∈ 1‥n,, j ∈ 1‥n,, i < j,, ∃p·p ∈ 1‥n ⤖ 1‥n ∧ a = p;b",
    "∃p·p ∈ 1‥n ⤖ 1‥n ∧ a <+ {i ↦ a(j), j ↦ a(i)} = p;b",
    "∃p·p ∈ 1‥n ⤖ 1‥n ∧ a <+ {i ↦ a(j)} = p;b"
)]
#[case::reversed(
    "n ∈ ℕ,, s ∈ 1‥n → S,, t = (λi·i ∈ 1‥n ∣ s(n + 1 − i))",
    "ran(s) ⊆ ran(t)",
    "ran(s) ⊆ t[2‥n]"
)]
#[case::ring("n > 1,, i ≥ 0", "(i + 1) mod n ≠ i mod n", "(i + 2) mod n ≠ i mod n")]
fn a_plan_proves_the_true_sequent_alone(
    #[case] given: &str,
    #[case] right: &str,
    #[case] wrong: &str,
) {
    let (right, wrong, mut prover) =
        (sequent(given, right), sequent(given, wrong), Prover::default());
    assert!(planned(&mut prover, &wrong, 0.12).is_none());

    prover.context.records = true;
    let needs = planned(&mut prover, &right, 1.0).expect("it is proved");
    let origin = |own: &super::super::Premise| {
        (own.predicate.clone(), right.assumptions().nth(own.hypothesis).unwrap().clone())
    };
    let origins: FxHashMap<Term, Term> = prover.context.premises.iter().map(origin).collect();
    // With no time, cvc5 is not asked, and each query is left as it is.
    let (simplifier, deadline) =
        (&mut prover.context.simplifier, Deadline::default().within(Duration::ZERO));
    let proof = certify::proof(&right, &needs.notes, &origins, simplifier, &deadline);
    check(&right, &proof).unwrap();
    assert!(proof.steps.iter().any(|own| matches!(own, Step::Instance { .. } | Step::Law { .. })));
}

#[test]
fn a_set_is_as_large_as_its_regions() {
    let ty = Type::set(Type::Given("S".into()));
    let sets = ["a", "b", "c", "d"].map(|name| Term::free(name, ty.clone()));
    let (mut rng, mut env) = (Rng::with_seed(1), Env::default());
    env.set_carrier("S", 5);
    for round in 0..60 {
        for name in ["a", "b", "c", "d"] {
            let members = (0..5).filter(|_| rng.bool()).map(|own| Value::element("S", own));
            env.set(name, Value::set(Vec::from_iter(members)));
        }
        let count = 2 + round % 3;
        let (sum, _) = regions::sum(&sets[..count], rng.usize(..count));
        assert_eq!(eval::holds(&sum, &env), Ok(true), "{sum} in {env:?}");
    }
}
