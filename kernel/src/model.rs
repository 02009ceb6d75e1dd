//! Components that have passed the static checks.

use std::sync::Arc;

use crate::theory::Theory;
use crate::{Decl, Name, Op, Span, Term};

/// The name of the event that gives a machine its first state.
pub const INITIALISATION: &str = "INITIALISATION";

/// The components that have no error, in themselves or in anything that they depend on.
///
/// Each comes after those that it depends on.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Project {
    pub contexts: Vec<Arc<Context>>,
    pub machines: Vec<Arc<Machine>>,
}

/// Carrier sets and constants, with their axioms. A theory is listed as a context that has none.
#[derive(Debug)]
#[non_exhaustive]
pub struct Context {
    pub name: Name,
    pub span: Span,
    /// Every context that it extends, directly or not, once, and each after its own ancestors.
    pub ancestors: Vec<Arc<Context>>,
    /// Its own sets, constants and axioms, without those of its ancestors.
    pub sets: Vec<Decl>,
    pub constants: Vec<Decl>,
    pub axioms: Vec<Clause>,
    /// What it defines, if it is a theory. It then has no sets, constants or axioms of its own.
    #[doc(hidden)]
    pub theory: Option<Arc<Theory>>,
}

/// Variables with their invariants, and the events that change them.
#[derive(Debug)]
#[non_exhaustive]
pub struct Machine {
    pub name: Name,
    pub span: Span,
    /// The machine that it refines.
    pub abstraction: Option<Arc<Machine>>,
    /// Every context in scope, once, and each after its own ancestors.
    pub contexts: Vec<Arc<Context>>,
    /// The variables that it declares: those kept from its abstraction, and new ones.
    pub variables: Vec<Decl>,
    /// Its own invariants and theorems, without those of its abstractions.
    pub invariants: Vec<Clause>,
    /// Integer or set expressions, compared lexicographically.
    pub variants: Vec<Clause>,
    /// One of them is `INITIALISATION`, which assigns every variable.
    pub events: Vec<Event>,
}

/// Actions that may happen, all at once, where the guards hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    pub name: Name,
    pub span: Span,
    /// Ordinary where the model claims more than its obligations would show.
    pub convergence: Convergence,
    /// Whether it inherits the parameters, guards and actions of the event that it refines.
    pub extended: bool,
    /// Names of events of the abstraction: none for a new event, several for a merge.
    pub refines: Vec<Name>,
    /// Parameters, guards and actions include the inherited ones, which come first.
    pub parameters: Vec<Decl>,
    pub guards: Vec<Clause>,
    /// One for each abstract parameter `p` and after-value `x'` that needs one, with that label.
    /// A witness that the model leaves out is `⊤`.
    pub witnesses: Vec<Clause>,
    pub actions: Vec<Action>,
}

/// What an event does to its machine's variant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Convergence {
    /// Anything.
    #[default]
    Ordinary,
    /// It decreases it.
    Convergent,
    /// It does not increase it.
    Anticipated,
}

impl Convergence {
    /// What text has before the word `event`, with its space.
    #[doc(hidden)]
    pub fn prefix(self) -> &'static str {
        match self {
            Convergence::Ordinary => "",
            Convergence::Convergent => "convergent ",
            Convergence::Anticipated => "anticipated ",
        }
    }
}

/// An axiom, invariant, variant, guard or witness.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clause {
    pub label: Name,
    pub span: Span,
    /// Whether it is to follow from what precedes it.
    pub theorem: bool,
    pub formula: Term,
}

/// An assignment with its label.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Action {
    pub label: Name,
    pub span: Span,
    pub assignment: Assignment,
}

/// How an action changes variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Assignment {
    /// `x, y ≔ E, F`. The form `f(x) ≔ E` is `f ≔ f <+ {x ↦ E}`.
    Equal(Vec<Decl>, Vec<Term>),
    /// `x :∈ S`
    Member(Decl, Term),
    /// `x, y :∣ P`, where `x'` and `y'` are free in `P`.
    SuchThat(Vec<Decl>, Term),
}

impl Project {
    pub fn machine(&self, name: &str) -> Option<&Arc<Machine>> {
        self.machines.iter().find(|machine| *machine.name == *name)
    }

    pub fn context(&self, name: &str) -> Option<&Arc<Context>> {
        self.contexts.iter().find(|context| *context.name == *name)
    }
}

impl Machine {
    pub fn event(&self, name: &str) -> Option<&Event> {
        self.events.iter().find(|event| *event.name == *name)
    }

    /// The machines that it refines, directly or not, the nearest first.
    pub fn abstractions(&self) -> impl Iterator<Item = &Machine> {
        std::iter::successors(self.abstraction.as_deref(), |m| m.abstraction.as_deref())
    }

    /// The same machine with these labelled predicates after its own invariants.
    #[doc(hidden)] // For inference.
    pub fn with_invariants(&self, more: impl IntoIterator<Item = (Name, Term)>) -> Machine {
        let clause = |(label, formula)| Clause { label, span: self.span, theorem: false, formula };
        Machine {
            name: self.name.clone(),
            span: self.span,
            abstraction: self.abstraction.clone(),
            contexts: self.contexts.clone(),
            variables: self.variables.clone(),
            invariants: self
                .invariants
                .iter()
                .cloned()
                .chain(more.into_iter().map(clause))
                .collect(),
            variants: self.variants.clone(),
            events: self.events.clone(),
        }
    }
}

impl Event {
    pub fn is_initialisation(&self) -> bool {
        *self.name == *INITIALISATION
    }
}

impl Assignment {
    /// The variables that it assigns.
    pub fn targets(&self) -> &[Decl] {
        match self {
            Assignment::Equal(targets, _) | Assignment::SuchThat(targets, _) => targets,
            Assignment::Member(target, _) => std::slice::from_ref(target),
        }
    }

    /// What the assignment says of its targets' after-values.
    pub fn before_after(&self) -> Term {
        let after = |op, target: &Decl, term| Term::binary(op, &(&target.primed()).into(), term);
        match self {
            Assignment::Equal(targets, values) => {
                Term::and(targets.iter().zip(values).map(|(x, value)| after(Op::Eq, x, value)))
            }
            Assignment::Member(target, set) => after(Op::In, target, set),
            Assignment::SuchThat(_, predicate) => predicate.clone(),
        }
    }
}
