//! What a check gives back: a verdict for each invariant.

use ebrust_kernel::Diagnostic;
use ebrust_machine::{Counts, Instance, Step};

use super::invariants::Invariant;
use crate::farm::End;

/// What [`check`](super::check) has found.
#[non_exhaustive]
pub struct Outcome {
    /// One for each invariant, in their order.
    pub findings: Vec<Finding>,
    pub jobs: usize,
    /// The states and transitions of all the jobs, added up.
    pub counts: Counts,
    /// The whole system, of which the traces are steps.
    pub instance: Option<Instance>,
}

/// What has become of one invariant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    pub invariant: Invariant,
    pub verdict: Verdict,
    /// How many jobs checked it.
    pub jobs: usize,
}

/// Yes, no or not known. There will be no fourth.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// In every reachable state, whether or not the other invariants do.
    Holds,
    /// The evaluator has run the trace on the whole system.
    Violated(Box<Breach>),
    Undecided(String),
}

/// A run that breaks an invariant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Breach {
    /// The clause of [`components`](super::components) that is broken.
    pub label: String,
    /// What is wrong, at the rule that is probably at fault.
    pub diagnostic: Diagnostic,
    /// A sentence for each step after the initialisation.
    pub story: Vec<String>,
    /// A shortest one, unless a limit stopped another job of the invariant.
    pub trace: Vec<Step>,
}

impl Outcome {
    /// The finding that speaks for all: the violation with the shortest trace, of which the others
    /// may be consequences, or else one that is undecided.
    pub fn worst(&self) -> &Finding {
        let worst = self.findings.iter().min_by_key(|finding| finding.verdict.end().rank());
        worst.expect("there are five invariants")
    }

    /// The same verdict for every invariant.
    pub(super) fn uniform(verdict: &Verdict, jobs: usize, counts: Counts) -> Outcome {
        let finding = |invariant| Finding { invariant, verdict: verdict.clone(), jobs };
        Outcome { findings: Invariant::ALL.map(finding).into(), jobs, counts, instance: None }
    }
}

impl Verdict {
    /// As much of it as a worker reports.
    pub(super) fn end(&self) -> End {
        match self {
            Verdict::Holds => End::Holds,
            Verdict::Violated(breach) => End::Violated { steps: breach.trace.len() },
            Verdict::Undecided(reason) => End::Undecided(reason.clone()),
        }
    }
}

impl End {
    /// The lower, the more it matters.
    pub(super) fn rank(&self) -> (u8, usize) {
        match self {
            End::Violated { steps } => (0, *steps),
            End::Undecided(_) => (1, 0),
            End::Holds => (2, 0),
        }
    }
}
