//! The three answers.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Proved(Evidence),
    Refuted(Counterexample),
    Unknown(GaveUp),
}

/// How a sequent was proved.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// The strongest means that any part of the goal needed: `rewrite`, `egg` or `z3`.
    pub method: String,
    /// The indices of the hypotheses whose truth or well-definedness the proof needed, or `None`
    /// for all. The cache serves the proof to any sequent with the same goal that has these.
    pub used: Option<Vec<usize>>,
}

/// Values on which the evaluator has found every hypothesis true and the goal false.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// Each identifier with its value as text. Those that the goal depends on come first.
    pub values: Vec<(String, String)>,
    /// How many of `values` the goal depends on.
    pub relevant: usize,
    /// The conjunct of the goal that is false.
    pub failing: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GaveUp {
    /// Which limit, or which construct.
    pub reason: String,
    /// The part of the goal that is left.
    pub subgoal: Option<String>,
    /// Whether the clock or an accident ended the attempt, so that another run may differ.
    pub transient: bool,
}
