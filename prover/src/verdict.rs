//! The three answers.

use ebrust_finder::Counterexample;
use serde::{Deserialize, Serialize};

/// What the prover has found of a sequent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    /// It is valid, given that it is well defined.
    Proved(Evidence),
    /// It is not valid.
    Refuted(Counterexample),
    /// Neither was shown.
    Unknown(GaveUp),
}

/// How a sequent was proved. It is a record: `ebrust-certificate` has the proofs that can be checked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// The strongest means that any part of the goal needed, such as `rewrite`, `egg` or `z3`.
    pub method: String,
    /// The indices of the hypotheses whose truth or well-definedness the proof needed, or `None`
    /// for all. The cache serves the proof to any sequent with the same goal that has these.
    pub used: Option<Vec<usize>>,
}

impl Evidence {
    /// The method of a proof that shows nothing of the goal, as one `∀` among its hypotheses is false.
    #[doc(hidden)]
    pub const CONTRADICTION: &str = "contradiction";
}

/// Why a sequent is neither proved nor refuted.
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

impl GaveUp {
    #[doc(hidden)]
    pub fn because(reason: String) -> GaveUp {
        GaveUp { reason, subgoal: None, transient: false }
    }
}
