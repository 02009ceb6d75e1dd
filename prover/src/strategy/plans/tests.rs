//! Each kind of plan proves a true sequent, with steps that the checker takes, and leaves a false one
//! that differs little.

use std::time::Duration;

use ebrust_checker::{Replayed, check};
use ebrust_kernel::{Deadline, Decl, Sequent};
use rstest::rstest;

use crate::strategy::attempts::Stage;
use crate::strategy::portfolio::Limits;
use crate::{Options, Prover};

const CLOSURE: &str = "r ∈ S ↔ S,, r ⊆ c,, c;r ⊆ c,, ∀t·r ⊆ t ∧ t;r ⊆ t ⇒ c ⊆ t";

/// Reads `hypothesis,, hypothesis` and a goal.
fn sequent(given: &str, goal: &str) -> Sequent {
    let texts = Vec::from_iter(given.split(",,").chain([goal]));
    let mut terms = ebrust_notation::terms(&texts, &["S", "T"].map(Decl::carrier)).unwrap();
    let goal = terms.pop().unwrap();
    Sequent::new(terms, goal)
}

/// Whether plans prove what splitting leaves, with a small part of their usual fuel.
fn is_planned(sequent: &Sequent) -> bool {
    let (mut prover, deadline) = (Prover::default(), Deadline::default());
    let (subgoals, mut needs) = prover.split(sequent);
    let limits = Limits { deadline: &deadline.within(Duration::from_secs(600)), scale: 0.1 };
    let context = &mut prover.context;
    subgoals.iter().all(|own| {
        super::prove(
            context,
            &mut Default::default(),
            (&sequent.goal, own),
            (Stage::Thorough, limits),
            &mut needs,
        )
    })
}

#[rstest]
#[case::numbers(
    "s ∈ ℕ → ℤ,, s(0) = 0,, ∀k·k ∈ ℕ ⇒ s(k+1) = s(k) + k",
    "∀k·k ∈ ℕ ⇒ s(k) ≥ 0",
    "∀k·k ∈ ℕ ⇒ s(k) ≤ 0"
)]
#[case::closure(CLOSURE, "c;c ⊆ c", "c;c ⊆ r")]
fn a_plan_proves_the_true_sequent_alone(
    #[case] given: &str,
    #[case] right: &str,
    #[case] wrong: &str,
) {
    let (right, wrong) = (sequent(given, right), sequent(given, wrong));
    let options = Options { timeout: Duration::from_secs(60), ..Options::default() };
    let proof = Prover::default().certify(&right, &options).1.expect("it is proved");
    assert!(matches!(check(&right, &proof), Ok(Replayed::Theorem(_))));
    assert!(!is_planned(&wrong));
}
