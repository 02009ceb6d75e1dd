//! The order in which the means of proof are tried.

use std::time::Duration;

use ebrust_kernel::{Op, Sequent};
use serde::{Deserialize, Serialize};

use crate::{Evidence, GaveUp, Verdict};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// The time for one sequent.
    pub timeout: Duration,
    pub effort: Effort,
}

/// How hard to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Effort {
    Full,
    /// For a sequent that is expected to be false, and matters only if it has a quick proof.
    Probe,
}

impl Default for Options {
    fn default() -> Options {
        Options { timeout: Duration::from_secs(10), effort: Effort::Full }
    }
}

/// Proves sequents in this process. What it keeps between them saves time and changes no verdict.
#[derive(Default)]
pub struct Prover {}

impl Prover {
    pub fn prove(&mut self, sequent: &Sequent, _options: &Options) -> Verdict {
        if sequent.goal.is(Op::Truth) || sequent.assumptions().any(|h| *h == sequent.goal) {
            return Verdict::Proved(Evidence { method: "rewrite".into(), used: None });
        }
        let reason = "the goal is not among the hypotheses".into();
        Verdict::Unknown(GaveUp { reason, subgoal: None, transient: false })
    }
}
