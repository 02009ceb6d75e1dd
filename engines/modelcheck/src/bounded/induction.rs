//! The step of k-induction, on the grounding.

use ebrust_finder::incremental::{Extent, Reply};

use super::Task;
use super::unroll::Unrolling;

/// Runs without a violation from any state, of which no two states are the same.
pub(super) struct Induction<'a>(Unrolling<'a>);

/// What is known of the inductive step for runs of one length.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StepCase {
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
    ///
    /// If one question with `fuel` does not settle it, the cases get `more` between them.
    pub fn deepen(&mut self, mut fuel: u32, mut more: u32) -> Option<StepCase> {
        self.0.extend().ok()?;
        let new = self.0.is_new().ok()?;
        self.0.session.require(new);
        let faults: Vec<_> = self.0.faults().iter().map(|fault| fault.flag).collect();
        let (events, session) = (self.0.last_events(), &mut self.0.session);
        let wanted = session.any(faults.iter().copied());
        let mut reply = session.check(&[wanted], &mut fuel);
        if matches!(reply, Reply::Unknown) {
            let cases = faults.iter().flat_map(|&fault| events.iter().map(move |&e| [fault, e]));
            let mut replies = cases.map(|case| session.check(&case, &mut more));
            let open = replies.find(|reply| !matches!(reply, Reply::Impossible));
            reply = open.unwrap_or(Reply::Impossible);
        }
        Some(match reply {
            Reply::Impossible if session.is_exhaustive() => StepCase::Proved,
            Reply::Proposal(_) if session.is_faithful() => StepCase::Fails,
            _ => StepCase::Undecided,
        })
    }
}
