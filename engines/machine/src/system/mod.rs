//! A machine and its abstractions as one transition system.
//!
//! The abstract machines run in step with the concrete one. So the state also holds the variables
//! that refinement has dropped, and the gluing invariants can be checked on it.

mod ranges;
mod rule;

use std::fmt;
use std::sync::Arc;

use ebrust_kernel::model::{Clause, Context, Machine};
use ebrust_kernel::theory::Symbol;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Name, Op, Span, Term, wd};

use crate::Occurrence;

pub use ranges::{Cut, Ranges};

/// What every engine reads of a machine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct System {
    pub machine: Arc<Machine>,
    /// The machine's own variables, and then those that only its abstractions have.
    pub variables: Vec<Decl>,
    /// Invariants and their theorems, each well defined given those before it.
    pub invariants: Vec<Check>,
    /// The theorems of the contexts, which are the same in every state.
    #[doc(hidden)]
    pub context_theorems: Vec<Check>,
    /// One rule for each event, or several for one that merges abstract events. Those of one
    /// event are neighbours, and at most one of them takes any one choice of values.
    pub rules: Vec<Rule>,
    /// The choices that ranges limit.
    #[doc(hidden)]
    pub cuts: Vec<Cut>,
}

/// What an event does, as instructions that bind names one after another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// The concrete event, and then the events that it refines, one for each machine.
    pub levels: Vec<Level>,
    /// The first is the choice of the concrete parameters by the guards. A variable whose primed
    /// name none of them binds keeps its value.
    #[doc(hidden)]
    pub instructions: Vec<Instruction>,
    /// Each variable that is assigned, as its place in the state and its primed name.
    #[doc(hidden)]
    pub writes: Vec<(usize, Name)>,
}

/// An event of one machine in a chain of refinements.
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
pub struct Condition {
    pub predicate: Term,
    pub source: Source,
    /// See [`ill_defined`].
    pub ill_defined: Option<Term>,
    /// If it is the user's range and no part of the model: the name that it limits.
    pub limits: Option<Name>,
}

/// A predicate that is a violation of this kind where it is false.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    pub predicate: Term,
    pub kind: Kind,
    pub source: Source,
    /// See [`ill_defined`].
    #[doc(hidden)]
    pub ill_defined: Option<Term>,
}

/// The clause of the model that something comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    pub component: Name,
    pub label: Name,
    pub span: Span,
}

/// The kinds of [`Violation`](crate::Violation).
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
    Temporal,
}

impl System {
    /// The machine with all its abstractions.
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
        let rules = rules.map(|rule| rule.writing_to(&variables)).collect();
        let context_theorems = machine.contexts.iter().flat_map(|context| {
            let theorems = context.axioms.iter().filter(|axiom| axiom.theorem);
            theorems.map(|t| Check::new(&t.formula, Kind::Theorem, Source::in_context(context, t)))
        });
        let context_theorems = context_theorems.collect();
        let (machine, cuts) = (machine.clone(), Vec::new());
        System { machine, invariants, context_theorems, rules, variables, cuts }
    }

    /// Fails if it has a datatype or an operator that only the evaluator computes.
    #[doc(hidden)] // For the engines that encode formulas.
    pub fn refuse_computed(&self) -> Result<(), String> {
        let facts = self.machine.facts();
        let mut names = facts.iter().flat_map(|fact| fact.predicate.free_names());
        names.find(|own| Symbol::is_computed(&own.name)).map_or(Ok(()), |own| {
            Err(format!(
                "only the explicit engine computes `{}`, which a theory defines",
                Term::from(&own)
            ))
        })
    }

    /// The invariants, and all that the rules evaluate.
    #[doc(hidden)]
    pub fn formulas(&self) -> Vec<&Term> {
        let invariants = self.invariants.iter().map(|check| &check.predicate);
        invariants.chain(self.formulas_of(0..self.rules.len())).collect()
    }

    /// All that these rules evaluate.
    pub(crate) fn formulas_of(&self, rules: std::ops::Range<usize>) -> Vec<&Term> {
        let mut formulas = Vec::new();
        for instruction in self.rules[rules].iter().flat_map(|rule| &rule.instructions) {
            match instruction {
                Instruction::Choose { conditions, .. } => {
                    formulas.extend(conditions.iter().map(|condition| &condition.predicate));
                }
                Instruction::Define { value, .. } => formulas.push(value),
                Instruction::Check(check) => formulas.push(&check.predicate),
            }
        }
        formulas
    }
}

impl Rule {
    /// The concrete event's name.
    pub fn event(&self) -> &Name {
        &self.levels[0].event
    }

    /// The concrete event with these values for its parameters.
    pub fn occurrence(&self, values: &[Value]) -> Occurrence {
        let names = self.levels[0].parameters.iter().map(|decl| decl.name.clone());
        let parameters = names.zip(values.iter().cloned()).collect();
        Occurrence { event: self.event().clone(), parameters }
    }

    pub fn is_initialisation(&self) -> bool {
        **self.event() == *ebrust_kernel::model::INITIALISATION
    }

    fn writing_to(self, variables: &[Decl]) -> Rule {
        let is_bound = |name: &Decl| self.instructions.iter().any(|i| i.binds().contains(name));
        let afters = variables.iter().map(Decl::primed).enumerate();
        let writes = afters.filter(|(_, after)| is_bound(after)).map(|(at, x)| (at, x.name));
        Rule { writes: writes.collect(), ..self }
    }
}

impl Instruction {
    pub fn is_choice(&self) -> bool {
        matches!(self, Instruction::Choose { .. })
    }

    /// The names to which it gives values.
    pub fn binds(&self) -> &[Decl] {
        match self {
            Instruction::Choose { names, .. } => names,
            Instruction::Define { name, .. } => std::slice::from_ref(name),
            Instruction::Check(_) => &[],
        }
    }
}

/// The predicate that `formula` is ill defined for some values of `names` that satisfy `before`.
///
/// The evaluator can overlook such a case among many values. `None` where it cannot.
pub fn ill_defined(names: &[Decl], before: &[Condition], formula: &Term) -> Option<Term> {
    if names.is_empty() && !formula.any(&mut |part| part.binder().is_some()) {
        return None;
    }
    // A computed operator has no domain that could be listed, only the condition that it declares.
    let is_computed = formula.free_names().iter().any(|own| Symbol::is_computed(&own.name));
    let defined = if is_computed { wd::declared(formula) } else { wd::condition(formula) };
    let defined = Some(defined).filter(|defined| !defined.is(Op::Truth))?;
    let case = Term::and(before.iter().map(|c| c.predicate.clone()).chain([!&defined]));
    let names = names.iter().filter(|decl| case.mentions(&decl.name));
    Some(Term::exists(&names.map(Term::from).collect::<Vec<_>>(), case))
}

impl Condition {
    fn new(predicate: Term, source: Source) -> Condition {
        Condition { predicate, source, ill_defined: None, limits: None }
    }
}

impl Check {
    fn of(machine: &Machine, clause: &Clause, unless_theorem: Kind) -> Check {
        let kind = if clause.theorem { Kind::Theorem } else { unless_theorem };
        Check::new(&clause.formula, kind, Source::of(machine, clause))
    }

    fn new(predicate: &Term, kind: Kind, source: Source) -> Check {
        let ill_defined = ill_defined(&[], &[], predicate);
        Check { predicate: predicate.clone(), kind, source, ill_defined }
    }
}

impl Source {
    /// For a claim that is made of a component from outside it, as a temporal property is.
    #[doc(hidden)] // For the CLI.
    pub fn new(component: &Name, label: &Name, span: Span) -> Source {
        Source { component: component.clone(), label: label.clone(), span }
    }

    fn of(machine: &Machine, clause: &Clause) -> Source {
        Source::new(&machine.name, &clause.label, clause.span)
    }

    pub(crate) fn in_context(context: &Context, clause: &Clause) -> Source {
        Source::new(&context.name, &clause.label, clause.span)
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` of `{}`", self.label, self.component)
    }
}
