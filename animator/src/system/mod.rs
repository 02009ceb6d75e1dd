//! A machine and its abstractions as one transition system.
//!
//! The abstract machines run in step with the concrete one. So the state also holds the variables
//! that refinement has dropped, and the gluing invariants can be checked on it.

mod rule;

use std::sync::Arc;

use ebrust_kernel::model::{Clause, Machine};
use ebrust_kernel::{Decl, Name, Span, Term};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct System {
    pub machine: Arc<Machine>,
    /// The machine's own variables, and then those that only its abstractions have.
    pub variables: Vec<Decl>,
    /// Invariants and their theorems, each well defined given those before it.
    pub invariants: Vec<Check>,
    /// One rule for each event, or several for one that merges abstract events. Those of one
    /// event are neighbours, and at most one of them takes any one choice of values.
    pub rules: Vec<Rule>,
}

/// What an event does, as instructions that bind names one after another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// The concrete event, and then the events that it refines, one for each machine.
    pub levels: Vec<Level>,
    /// The first is the choice of the concrete parameters by the guards. A variable whose primed
    /// name none of them binds keeps its value.
    pub instructions: Vec<Instruction>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Level {
    pub machine: Name,
    pub event: Name,
    /// The names by which the instructions know the parameters. Their terms print as declared.
    pub parameters: Vec<Decl>,
}

#[derive(Clone, Debug)]
pub enum Instruction {
    /// Goes on once for each value of the names, perhaps none, that satisfies all conditions.
    /// With no such value the event is disabled, or `otherwise` is violated if it is given.
    Choose {
        names: Vec<Decl>,
        conditions: Vec<Condition>,
        otherwise: Option<Kind>,
    },
    Define {
        name: Decl,
        value: Term,
        source: Source,
    },
    Check(Check),
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Condition {
    pub predicate: Term,
    pub source: Source,
}

/// A predicate that is a violation of this kind where it is false.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    pub predicate: Term,
    pub kind: Kind,
    pub source: Source,
}

/// The clause of the model that something comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    pub component: Name,
    pub label: Name,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    Invariant,
    Theorem,
    Deadlock,
    WellDefinedness,
    Feasibility,
    Variant,
    Refinement,
}

impl System {
    pub fn new(machine: &Arc<Machine>) -> System {
        System::of_chain(machine, usize::MAX)
    }

    /// The machine without its abstractions, and so without the invariants that need their
    /// variables.
    pub fn concrete(machine: &Arc<Machine>) -> System {
        System::of_chain(machine, 0)
    }

    fn of_chain(machine: &Arc<Machine>, abstractions: usize) -> System {
        let all: Vec<&Machine> = [&**machine].into_iter().chain(machine.abstractions()).collect();
        let chain = &all[..=abstractions.min(all.len() - 1)];
        let mut variables: Vec<Decl> = Vec::new();
        for variable in chain.iter().flat_map(|machine| &machine.variables) {
            if !variables.contains(variable) {
                variables.push(variable.clone());
            }
        }
        let left_out = all.iter().flat_map(|machine| &machine.variables);
        let left_out: Vec<&Decl> = left_out.filter(|v| !variables.contains(v)).collect();
        let known = |check: &Check| !left_out.iter().any(|v| check.predicate.mentions(&v.name));
        let invariants = all.iter().rev().flat_map(|machine| {
            machine.invariants.iter().map(|clause| Check::of(machine, clause, Kind::Invariant))
        });
        let invariants = invariants.filter(known).collect();
        let rules = machine.events.iter().flat_map(|event| rule::rules(chain, event, &left_out));
        System { machine: machine.clone(), invariants, rules: rules.collect(), variables }
    }
}

impl Rule {
    /// The concrete event's name.
    pub fn event(&self) -> &Name {
        &self.levels[0].event
    }

    pub fn is_initialisation(&self) -> bool {
        **self.event() == *ebrust_kernel::model::INITIALISATION
    }
}

impl Check {
    fn of(machine: &Machine, clause: &Clause, unless_theorem: Kind) -> Check {
        let kind = if clause.theorem { Kind::Theorem } else { unless_theorem };
        Check { predicate: clause.formula.clone(), kind, source: Source::of(machine, clause) }
    }
}

impl Source {
    fn of(machine: &Machine, clause: &Clause) -> Source {
        Source { component: machine.name.clone(), label: clause.label.clone(), span: clause.span }
    }
}
