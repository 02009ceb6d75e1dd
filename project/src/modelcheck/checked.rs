//! What a search has found, and what it has left out.

use ebrust_machine::{Answer, Instance, Limits, Verdict, Violation};

use super::{Covered, Engine, Finding, Request, Semantics};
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
    /// How many instances were searched. The bounded engine takes all at once.
    pub setups: Option<Covered>,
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

    /// The instance that the answer is for, as a circuit in binary AIGER, or why there is none.
    #[doc(hidden)]
    pub fn aiger(&self) -> Result<Vec<u8>, String> {
        let instance = self.instance.as_ref().ok_or("the search was of no single instance")?;
        ebrust_modelcheck::inductive::aiger(instance, &self.limits.without_deadline())
    }

    /// What a verdict of `holds` is limited to: the bound, and the ranges that left values out.
    pub fn within(&self) -> Vec<String> {
        // A property that holds does so beyond the bound too.
        let bound = self.setup.choices.bound.iter().filter(|_| !self.has_only_properties());
        bound.map(ToString::to_string).chain(self.answer.within.clone()).collect()
    }

    /// The engine's notes, and what the call has left out of the check.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.answer.notes.clone();
        notes.extend_from_slice(&self.request.notes);
        let proved = self.instance.iter().flat_map(|own| own.proved());
        let proved: Vec<String> =
            proved.map(|own| format!("{}/{}", own.component, own.label)).collect();
        if !proved.is_empty() {
            notes.push(format!("these were proved, and not evaluated: {}", proved.join(", ")));
        }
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
