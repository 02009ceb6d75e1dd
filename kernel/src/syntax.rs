//! Components and formulas as they were written: untyped, unchecked, and with their places.

pub use crate::model::Convergence;
use crate::{Binder, IBig, Name, Op, Span};

#[derive(Clone, Debug)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

/// A predicate or an expression.
#[derive(Clone, Debug)]
pub struct Formula {
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Form {
    Int(IBig),
    Name(Name),
    /// As many operands as the operator's [signature](Op::signature) accepts.
    App(Op, Vec<Formula>),
    /// The bodies are `[P]` or `[P, E]`. The reader spells out `λ` and the forms such as
    /// `{E ∣ P}` that leave their variables implicit.
    Bind(Binder, Vec<BoundName>, Vec<Formula>),
    /// `E ⦂ T`
    Typed(Box<Formula>, Box<Formula>),
    /// Text that did not parse. The reader has reported it.
    Broken,
}

/// `x`, or `x ⦂ T`, after a binder.
#[derive(Clone, Debug)]
pub struct BoundName {
    pub ident: Ident,
    pub ty: Option<Formula>,
}

#[derive(Clone, Debug)]
pub enum Assignment {
    /// `x, y ≔ E, F`, with as many values as targets.
    Equal(Vec<Ident>, Vec<Formula>),
    /// `f(x) ≔ E`
    Update { function: Ident, argument: Formula, value: Formula },
    /// `x :∈ S`
    Member(Ident, Formula),
    /// `x, y :∣ P`
    SuchThat(Vec<Ident>, Formula),
    /// Text that did not parse. The reader has reported it.
    Broken,
}

/// An axiom, invariant, variant, guard or witness.
#[derive(Clone, Debug)]
pub struct Clause {
    /// A variant written without a label is called `vrn`.
    pub label: Ident,
    pub theorem: bool,
    pub formula: Formula,
}

#[derive(Clone, Debug)]
pub struct Action {
    pub label: Ident,
    pub assignment: Assignment,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Event {
    pub name: Ident,
    pub convergence: Convergence,
    /// Whether it inherits the parameters, guards and actions of the event that it refines.
    pub extended: bool,
    /// `INITIALISATION` refines its namesake whether or not it says so.
    pub refines: Vec<Ident>,
    pub parameters: Vec<Ident>,
    pub guards: Vec<Clause>,
    pub witnesses: Vec<Clause>,
    pub actions: Vec<Action>,
}

#[derive(Clone, Debug)]
pub struct Context {
    pub name: Ident,
    pub extends: Vec<Ident>,
    pub sets: Vec<Ident>,
    pub constants: Vec<Ident>,
    pub axioms: Vec<Clause>,
    /// The reader reported an error outside its broken formulas, so parts may be missing.
    pub damaged: bool,
}

#[derive(Clone, Debug)]
pub struct Machine {
    pub name: Ident,
    /// More than one is an error, which the static checks report.
    pub refines: Vec<Ident>,
    pub sees: Vec<Ident>,
    pub variables: Vec<Ident>,
    pub invariants: Vec<Clause>,
    pub variants: Vec<Clause>,
    pub events: Vec<Event>,
    /// The reader reported an error outside its broken formulas, so parts may be missing.
    pub damaged: bool,
}

#[derive(Clone, Debug)]
pub enum Component {
    Context(Context),
    Machine(Machine),
}

impl Event {
    /// An ordinary event with no clause.
    pub fn empty(name: Ident) -> Event {
        Event {
            name,
            convergence: Convergence::Ordinary,
            extended: false,
            refines: Vec::new(),
            parameters: Vec::new(),
            guards: Vec::new(),
            witnesses: Vec::new(),
            actions: Vec::new(),
        }
    }
}

impl Component {
    pub fn name(&self) -> &Ident {
        match self {
            Component::Context(context) => &context.name,
            Component::Machine(machine) => &machine.name,
        }
    }
}
