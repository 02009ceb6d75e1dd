//! What a search has found, and what it has left out.

use ebrust_machine::{Answer, Instance, Limits, Verdict, Violation};

use super::Engine;
use super::properties::{Finding, Request};
use super::refines::Refines;
use crate::running::Setup;

/// A search that has ended.
pub(super) struct Outcome<'a> {
    pub setup: &'a Setup,
    pub engine: Engine,
    pub refines: Option<Refines>,
    pub limits: Limits,
    /// Its verdict is the worst of the search's own and those of the findings.
    pub answer: Answer,
    pub request: Request,
    pub findings: Vec<Finding>,
    /// What the answer is for. The bounded engine has one only with a trace.
    pub instance: Option<Instance>,
}

impl Outcome<'_> {
    pub fn violation(&self) -> Option<(&Instance, &Violation)> {
        match &self.answer.verdict {
            Verdict::Violated(violation) => Some((self.instance.as_ref()?, violation)),
            _ => None,
        }
    }

    /// The engine's, and what the call has left out of the check.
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
