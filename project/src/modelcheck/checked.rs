//! What a search has found, and what it has left out.

use ebrust_machine::{Answer, Instance, Limits, Verdict, Violation};

use super::{Engine, Finding, Request, Semantics};
use crate::Setup;

/// A search that has ended.
#[non_exhaustive]
pub struct Checked {
    /// What was run.
    pub setup: Setup,
    /// The engine that searched.
    pub engine: Engine,
    /// If only refinement was checked: in which sense.
    pub refines: Option<Semantics>,
    /// The limits that applied, with the scenario's word on deadlocks.
    pub limits: Limits,
    /// Its verdict is the worst of the search's own and those of the findings.
    pub answer: Answer,
    pub(super) request: Request,
    /// One for each temporal property.
    pub findings: Vec<Finding>,
    /// What the answer is for. The bounded engine has one only with a trace.
    pub instance: Option<Instance>,
}

impl Checked {
    /// Whether temporal properties were checked alone, without invariants and deadlock.
    pub fn has_only_properties(&self) -> bool {
        self.request.alone
    }

    /// The violation, with the instance that its trace is of.
    pub fn violation(&self) -> Option<(&Instance, &Violation)> {
        match &self.answer.verdict {
            Verdict::Violated(violation) => Some((self.instance.as_ref()?, violation)),
            _ => None,
        }
    }

    /// The engine's notes, and what the call has left out of the check.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.answer.notes.clone();
        notes.extend_from_slice(&self.request.notes);
        if self.refines.is_some() || self.request.alone {
            return notes;
        }
        if !self.limits.deadlock {
            notes.push("deadlock was not checked".into());
        }
        if let Some(unchecked) = &self.setup.unchecked {
            notes.push("the abstractions were not run, so refinement was not checked".into());
            if !unchecked.is_empty() {
                notes.push(format!("these invariants were not checked: {}", unchecked.join(", ")));
            }
        }
        notes
    }
}
