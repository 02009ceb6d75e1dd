//! The step of k-induction, on the grounding.

use ebrust_prover::finite::incremental::{Extent, Reply};

use super::Task;
use super::unroll::Unrolling;

/// Runs without a violation from any state, of which no two states are the same.
pub(super) struct Induction<'a>(Unrolling<'a>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    /// No such run can go on to a violation.
    Proved,
    /// One very likely can, so that a proof is not worth trying.
    Fails,
    Undecided,
}

impl<'a> Induction<'a> {
    pub fn new(task: &'a Task<'a>, extent: Extent) -> Option<Induction<'a>> {
        Unrolling::from_anywhere(task.setting.session(extent).ok()?, task.claims)
            .ok()
            .map(Induction)
    }

    pub fn is_exhaustive(&self) -> bool {
        self.0.session.is_exhaustive()
    }

    /// Asks about runs of one more state. After `None` it can go no further.
    pub fn deepen(&mut self, mut fuel: u32) -> Option<Outcome> {
        self.0.extend().ok()?;
        let new = self.0.is_new().ok()?;
        self.0.session.require(new);
        let faults: Vec<_> = self.0.faults().iter().map(|fault| fault.flag).collect();
        let session = &mut self.0.session;
        let wanted = session.any(faults);
        Some(match session.check(&[wanted], &mut fuel) {
            Reply::Impossible if session.is_exhaustive() => Outcome::Proved,
            Reply::Proposal(_) if session.is_faithful() => Outcome::Fails,
            _ => Outcome::Undecided,
        })
    }
}
