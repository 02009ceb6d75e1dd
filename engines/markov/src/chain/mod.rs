//! An instance with weights on its events, as a discrete-time Markov chain.
//!
//! docs/reference/probability.md gives the meaning.

mod behaviour;
#[cfg(test)]
mod tests;

use std::fmt;

use ebrust_circuit::lower::{self, Layout, Weighted};
use ebrust_kernel::{Name, Term, Type};
use ebrust_machine::weights::{Goal, Weighting};
use ebrust_machine::{Instance, Limits, Start, State, Step, Verdict, Violation, reference};

pub(crate) use behaviour::{Behaviour, Branch};

/// An instance, how it chooses among its events, and where its runs end.
#[derive(Clone)]
pub struct Chain {
    pub(crate) instance: Instance,
    /// One for each rule.
    pub(crate) weightings: Vec<Weighting>,
    pub(crate) goal: Goal,
}

/// Why a question about a chain has no answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Halt {
    /// The machine is at fault. A deadlock is no fault: it ends the run.
    Violated(Box<Violation>),
    Misweighted(Box<Misweight>),
    Undecided(String),
}

/// A reachable state in which the weights, the costs or the goal make no sense.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Misweight {
    /// The event at fault, or all that are enabled if their total is 0. None for the goal.
    pub events: Vec<Name>,
    /// What is wrong, in a sentence that names the events.
    pub message: String,
    /// A run to the state.
    pub trace: Vec<Step>,
}

impl Chain {
    /// Its behaviour on the states that fit the layout.
    pub(crate) fn lowered(&self, layout: &Layout) -> Result<Weighted, String> {
        lower::weighted(&self.instance, &self.weightings, &self.goal, layout)
    }

    /// The same, with the deadline of `limits` for all that is evaluated or unrolled on it.
    pub(crate) fn until(&self, limits: &Limits) -> Chain {
        Chain { instance: self.instance.until(limits.until()), ..self.clone() }
    }

    /// All the initial states, of an instance whose contexts are known to hold. If they cannot be
    /// listed, the halt gives the reason after `preface`.
    pub(crate) fn start(&self, limits: &Limits, preface: &str) -> Result<Vec<State>, Halt> {
        let fault = match self.instance.qualify(Verdict::Holds).verdict {
            Verdict::Holds => match Start::of(&self.instance, limits) {
                Some(Start { states, doubt: None }) => return Ok(states),
                Some(Start { doubt: Some(why), .. }) => {
                    Verdict::Incomplete(format!("{preface}{why}"))
                }
                // What goes wrong before the first event, the reference search reports at once.
                None => reference::check(&self.instance, limits, &|_| {}).verdict,
            },
            fault => fault,
        };
        Err(match fault {
            Verdict::Violated(violation) => Halt::Violated(violation),
            Verdict::Incomplete(reason) => Halt::Undecided(reason),
            Verdict::Holds => Halt::Undecided("no initial state was found".into()),
        })
    }

    /// Events that are not named have the default [`Weighting`]. The abstractions are left out,
    /// since their choices are not the machine's. The error says which term has the wrong type, or
    /// which name is no event's.
    pub fn new(
        instance: &Instance,
        weightings: &[(Name, Weighting)],
        goal: Goal,
    ) -> Result<Chain, String> {
        let (instance, _) = instance.concrete(&[]);
        let rules = &instance.system.rules;
        let mut all = vec![Weighting::default(); rules.len()];
        for (event, weighting) in weightings {
            let rule = rules.iter().position(|r| r.event() == event && !r.is_initialisation());
            let rule = rule.ok_or_else(|| format!("`{event}` is no event that can be weighted"))?;
            expect(&Type::Int, [&weighting.weight, &weighting.cost], "an integer")?;
            all[rule] = weighting.clone();
        }
        expect(&Type::Pred, [&goal.reach, &goal.avoid], "a predicate")?;
        Ok(Chain { instance, weightings: all, goal })
    }

    /// The instance without its abstractions, of which the traces are.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    pub fn goal(&self) -> &Goal {
        &self.goal
    }
}

fn expect(ty: &Type, terms: [&Term; 2], noun: &str) -> Result<(), String> {
    let misfit = terms.into_iter().find(|term| term.ty() != ty);
    misfit.map_or(Ok(()), |term| Err(format!("`{term}` is not {noun}")))
}

impl Halt {
    /// With the run to the state in which it was found.
    pub(crate) fn after(mut self, trace: Vec<Step>) -> Halt {
        match &mut self {
            Halt::Violated(violation) => violation.trace = trace,
            Halt::Misweighted(misweight) => misweight.trace = trace,
            Halt::Undecided(_) => {}
        }
        self
    }
}

impl fmt::Display for Halt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Halt::Violated(violation) => &violation.message,
            Halt::Misweighted(misweight) => &misweight.message,
            Halt::Undecided(reason) => reason,
        })
    }
}

impl std::error::Error for Halt {}
