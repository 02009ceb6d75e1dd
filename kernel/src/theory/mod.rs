//! Theories: datatypes, operators, and what is assumed and claimed of them.
//!
//! They are elaborated into plain Event-B, so [`Op`](crate::Op) and [`Type`](crate::Type) know
//! nothing of them. A direct definition is unfolded where it is used. Any other operator is a
//! constant for each instance of its type parameters, and a datatype is a carrier set for each.
//! A component gets the [facts](Language::facts) about the instances that it uses.

mod datatype;
mod expansion;
mod instances;
mod names;
mod operator;

use std::sync::Arc;

use crate::model::{Assignment, Context, Machine, Project};
use crate::{Decl, Hypothesis, Name, Span, Term};

pub(crate) use datatype::{Constructor, Datatype};
pub use expansion::expanded;
pub(crate) use instances::Types;
pub use names::{Symbol, shown};
pub(crate) use names::{datatype_named, datatype_parts};
pub use operator::Operator;
pub(crate) use operator::{Meaning, equation, implies};

/// A theory that has passed the static checks.
#[derive(Debug, Default)]
pub struct Theory {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub operators: Vec<Arc<Operator>>,
    /// Each is well defined, and a theorem follows, given those before it.
    pub facts: Vec<Fact>,
    pub claims: Vec<Claim>,
}

/// A closed predicate that holds for all values of its theory's type parameters.
#[derive(Clone, Debug)]
pub struct Fact {
    pub theory: Name,
    pub role: Role,
    pub label: Name,
    pub span: Span,
    pub predicate: Term,
    /// The operator or the type that a definition is of.
    subject: Option<Decl>,
}

/// Why a fact may be assumed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It cannot be false: the static checks allow only definitions that have a model.
    Definition,
    Axiom,
    /// A theorem or a proof rule, which has an obligation.
    Theorem,
}

/// What a theory has to show.
#[derive(Clone, Debug)]
pub struct Claim {
    /// Rodin's name for the obligation.
    pub name: String,
    pub span: Span,
    pub goal: Term,
    pub is_of_definedness: bool,
    /// How many of the theory's own facts it may assume.
    pub known: usize,
}

/// The theories in scope somewhere, each after those that it extends.
#[derive(Clone, Debug, Default)]
pub struct Language {
    theories: Vec<Arc<Theory>>,
}

impl Role {
    const ALL: [Role; 3] = [Role::Definition, Role::Axiom, Role::Theorem];

    pub fn noun(self) -> &'static str {
        match self {
            Role::Definition => "definition",
            Role::Axiom => "axiom",
            Role::Theorem => "theorem",
        }
    }

    /// That of the fact which a hypothesis of this origin is, if it is one.
    pub fn of(origin: &str) -> Option<Role> {
        let (noun, _) = origin.split_once(' ')?;
        Role::ALL.into_iter().find(|role| role.noun() == noun)
    }
}

impl Fact {
    /// Its origin is such as `theorem Closure/transitive`.
    pub fn hypothesis(&self) -> Hypothesis {
        let origin = format!("{} {}/{}", self.role.noun(), self.theory, self.label);
        Hypothesis { origin: origin.into(), predicate: self.predicate.clone() }
    }
}

impl Theory {
    pub(crate) fn add(&mut self, role: Role, label: &Name, span: Span, predicate: &Term) {
        let (theory, label, predicate) = (self.name.clone(), label.clone(), predicate.unguarded());
        self.facts.push(Fact { theory, role, label, span, predicate, subject: None });
    }

    /// Adds a fact that comes with every use of `subject`.
    pub(crate) fn define(&mut self, subject: &Decl, label: &Name, span: Span, predicate: &Term) {
        self.add(Role::Definition, label, span, predicate);
        self.facts.last_mut().expect("it has been added").subject = Some(subject.clone());
    }

    pub(crate) fn claim(&mut self, name: String, span: Span, goal: &Term) {
        let (goal, known) = (goal.unguarded(), self.facts.len());
        self.claims.push(Claim { name, span, goal, is_of_definedness: false, known });
    }

    pub(crate) fn claim_defined(&mut self, name: String, span: Span, goal: &Term) {
        let (goal, known) = (goal.unguarded(), self.facts.len());
        self.claims.push(Claim { name, span, goal, is_of_definedness: true, known });
    }

    pub fn axioms(&self) -> impl Iterator<Item = &Fact> {
        self.facts.iter().filter(|fact| fact.role == Role::Axiom)
    }
}

impl Language {
    /// The theories among `contexts`.
    pub fn of<'a>(contexts: impl IntoIterator<Item = &'a Arc<Context>>) -> Language {
        Language { theories: contexts.into_iter().filter_map(|own| own.theory.clone()).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.theories.is_empty()
    }

    pub fn operator(&self, name: &str) -> Option<&Arc<Operator>> {
        let mut all = self.theories.iter().flat_map(|theory| &theory.operators);
        all.find(|operator| *operator.name == *name)
            .or(Operator::builtin(name).filter(|_| !self.is_empty()))
    }
}

impl Project {
    /// The theories in scope in a component, which may be one of them.
    #[doc(hidden)]
    pub fn language(&self, component: &str) -> Language {
        match (self.machine(component), self.context(component)) {
            (Some(machine), _) => Language::of(&machine.contexts),
            (_, Some(context)) => Language::of(context.ancestors.iter().chain([context])),
            _ => Language::default(),
        }
    }
}

impl Context {
    /// What the theories in its scope say of the operators and types that it and its ancestors use.
    #[doc(hidden)]
    pub fn facts(&self) -> Vec<Fact> {
        let contexts = self.ancestors.iter().map(|own| &**own).chain([self]);
        Language::of(&self.ancestors).facts(contexts.flat_map(Context::formulas))
    }

    fn formulas(&self) -> impl Iterator<Item = &Term> {
        self.axioms.iter().map(|axiom| &axiom.formula)
    }
}

impl Machine {
    /// As [`Context::facts`], for all that the machine and its abstractions say and see.
    #[doc(hidden)]
    pub fn facts(&self) -> Vec<Fact> {
        let axioms = self.contexts.iter().flat_map(|context| context.formulas());
        Language::of(&self.contexts).facts(axioms.chain(self.all_formulas()))
    }

    /// Its contexts, [expanded] for it.
    #[doc(hidden)]
    pub fn expanded_contexts(&self) -> Vec<Arc<Context>> {
        expanded(&self.contexts, self.all_formulas())
    }

    fn all_formulas(&self) -> impl Iterator<Item = &Term> {
        self.abstractions().chain([self]).flat_map(Machine::formulas)
    }

    fn formulas(&self) -> impl Iterator<Item = &Term> {
        let of_events = self.events.iter().flat_map(|own| own.guards.iter().chain(&own.witnesses));
        let clauses = self.invariants.iter().chain(&self.variants).chain(of_events);
        let actions = self.events.iter().flat_map(|event| &event.actions);
        let values = actions.flat_map(|action| match &action.assignment {
            Assignment::Equal(_, values) => &values[..],
            Assignment::Member(_, own) | Assignment::SuchThat(_, own) => std::slice::from_ref(own),
        });
        clauses.map(|clause| &clause.formula).chain(values)
    }
}
