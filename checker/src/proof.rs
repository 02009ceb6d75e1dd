//! Proofs as data. `T` is a term, or in a certificate the number of one.

use ebrust_kernel::{Name, Term};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof<T = Term> {
    /// Each may cite those before it, by their places.
    pub equations: Vec<Equation<T>>,
    pub steps: Vec<Step<T>>,
}

/// Wherever `from` is well defined, `to` is too and has the same value. They may hold loose bound
/// variables, and it holds for all values of these.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Equation<T = Term> {
    pub from: T,
    pub to: T,
    pub by: Reason<T>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Reason<T = Term> {
    /// An instance of a law. An equation rewrites each of its conditions to `⊤`.
    Law { name: String, values: Vec<T>, conditions: Vec<usize> },
    /// The operands that differ are rewritten by these equations, in order.
    Operands(Vec<usize>),
    /// One equation, and then another.
    Then(usize, usize),
    /// It needs no other equation and no law.
    Primitive(Primitive),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Primitive {
    /// Both sides have the same [shape](crate::Shapes).
    Shape,
    /// Operands of connectives are replaced by the truth values that earlier operands give them.
    Connectives,
    /// Like terms are collected, and literals are worked out.
    Arithmetic,
    /// One of the [rules for binders](crate::binders).
    Binder,
    /// `∃x·x ∈ S` becomes `S ≠ ∅`.
    Inhabited,
    /// A partition is replaced by its [definition](crate::partition::definition).
    Partition,
}

/// Each step but the last two adds a fact, or a mark, or both.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Step<T = Term> {
    /// A hypothesis of the sequent, which is also marked.
    Hypothesis(T),
    /// An instance of a law, for all values of the names in `any`.
    Law { name: String, values: Vec<T>, any: Vec<T> },
    /// Once the left side of this equation is marked, so is the right side, and they are equal.
    Rewrite(usize),
    /// The term is marked just when its condition of well-definedness is true.
    Defined(T),
    /// `(∀x·P) ⇒ (∀any·P[values])`, or `(∃any·P[values]) ⇒ (∃x·P)`.
    Instance { quantifier: T, values: Vec<T>, any: Vec<T> },
    /// `(∃x·P) ⇒ P[names]`, or `P[names] ⇒ (∀x·P)`, for names that are new.
    Witness { quantifier: T, names: Vec<T> },
    /// These comparisons are not all true, as their sum with these factors shows.
    Linear(Vec<(T, T)>),
    /// What a partition says of its parts at [two places](crate::partition::parts).
    Parts(T, usize, usize),
    /// These predicates are not all true. That is left to a solver.
    Solver { premises: Vec<T>, tactic: u8 },
    /// The premises imply the claim, once all are marked. The evaluator shows it within so many
    /// steps, given the hypotheses with the origins `tables`: long data, and facts of theories.
    Evaluate { tables: Vec<Name>, premises: Vec<T>, claim: T, steps: u64 },
    /// Begins the proof of a lemma, by supposing that it is false.
    Deny(T),
    /// Ends that proof in a conflict. The lemma is kept, and all else since its denial forgotten.
    Conclude,
}

impl<T> Default for Proof<T> {
    fn default() -> Proof<T> {
        Proof { equations: Vec::new(), steps: Vec::new() }
    }
}
