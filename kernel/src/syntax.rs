//! Components and formulas as they were written: untyped, unchecked, and with their places.

pub use crate::model::Convergence;
use crate::{Binder, Diagnostic, IBig, Name, Op, Span};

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
    /// As many operands as the operator's [signature](Op::signature) accepts. A theory's operator,
    /// prefix or infix, is `Apply` with its name and then all its arguments.
    App(Op, Vec<Formula>),
    /// The bodies are `[P]` or `[P, E]`. The reader spells out `λ` and the forms such as
    /// `{E ∣ P}` that leave their variables implicit.
    Bind(Binder, Vec<BoundName>, Vec<Formula>),
    /// `E ⦂ T`
    Typed(Box<Formula>, Box<Formula>),
    /// A formula that parses only with a theory's operators, and its errors where there is none.
    Extended(Box<Formula>, Vec<Diagnostic>),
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

/// A datatype, an operator or a proof rule of a theory.
#[derive(Clone, Debug)]
pub struct Definition {
    pub kind: Defined,
    pub name: Ident,
    /// In text, all that follows its keyword.
    pub span: Span,
    pub flags: Vec<Flag>,
    /// Each is `x ∈ S` or `x ⊆ S`, or for a datatype a type parameter.
    pub arguments: Vec<Formula>,
    /// The type of an operator's value, where it is written.
    pub result: Option<Formula>,
    /// What an operator asks of its arguments, or the premises of an inference rule.
    pub conditions: Vec<Formula>,
    /// A direct definition, or the conclusion of an inference rule.
    pub body: Option<Formula>,
    /// The argument of a recursive definition's cases, or the left side of a rewrite rule.
    pub subject: Option<Formula>,
    pub cases: Vec<Case>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defined {
    /// With no case it is an axiomatic type.
    Datatype,
    Operator,
    Predicate,
    Rewrite,
    Inference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    Infix,
    Associative,
    Commutative,
    /// The conditions of a rewrite rule's cases leave nothing out.
    Complete,
}

#[derive(Clone, Debug)]
pub struct Case {
    /// A constructor with its fields or with variables, or the label of a rule's right side.
    pub pattern: Formula,
    pub condition: Option<Formula>,
    pub body: Option<Formula>,
}

/// A context, or a theory, whose sets are its type parameters.
#[derive(Clone, Debug)]
pub struct Context {
    /// What it defines, if it is a theory.
    pub definitions: Option<Vec<Definition>>,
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

impl Formula {
    /// Its operands, or its bodies and the types of its variables.
    pub fn parts(&self) -> Vec<&Formula> {
        match &self.form {
            Form::App(_, parts) => parts.iter().collect(),
            Form::Bind(_, bound, bodies) => {
                bodies.iter().chain(bound.iter().filter_map(|each| each.ty.as_ref())).collect()
            }
            Form::Typed(inner, ty) => vec![inner, ty],
            Form::Extended(inner, _) => vec![inner],
            Form::Int(_) | Form::Name(_) | Form::Broken => Vec::new(),
        }
    }

    /// Whether `test` holds of a name in it, free or bound.
    pub fn any_name(&self, test: &impl Fn(&Name) -> bool) -> bool {
        matches!(&self.form, Form::Name(name) if test(name))
            || self.parts().iter().any(|part| part.any_name(test))
    }

    /// The name and the arguments of `f(x, y)`, or a name alone.
    pub fn as_call(&self) -> Option<(Ident, &[Formula])> {
        let (head, arguments) = match &self.form {
            Form::App(Op::Apply, parts) => parts.split_first()?,
            Form::Typed(inner, _) | Form::Extended(inner, _) => return inner.as_call(),
            _ => (self, &[][..]),
        };
        let Form::Name(name) = &head.form else { return None };
        Some((Ident { name: name.clone(), span: head.span }, arguments))
    }

    /// The `x` and the `S` of `x ∈ S` or `x ⊆ S`.
    pub fn as_declaration(&self) -> Option<(Ident, &Formula)> {
        let Form::App(Op::In | Op::SubsetEq, sides) = &self.form else { return None };
        let [Formula { form: Form::Name(name), span }, set] = &sides[..] else { return None };
        Some((Ident { name: name.clone(), span: *span }, set))
    }
}

impl Definition {
    /// One that has nothing but its name.
    pub fn new(kind: Defined, name: Ident) -> Definition {
        let (flags, arguments, conditions, cases) = Default::default();
        let (span, result, body, subject) = (name.span, None, None, None);
        Definition { kind, name, span, flags, arguments, result, conditions, body, subject, cases }
    }

    pub fn formulas(&self) -> Vec<&Formula> {
        let cases = (self.cases.iter())
            .flat_map(|case| [&case.pattern].into_iter().chain(&case.condition).chain(&case.body));
        let header = self.arguments.iter().chain(&self.result).chain(&self.conditions);
        header.chain(&self.body).chain(&self.subject).chain(cases).collect()
    }

    /// The names that it adds to the language: its own, and a datatype's constructors and fields.
    pub fn declared(&self) -> Vec<Ident> {
        let mut names = vec![self.name.clone()];
        match self.kind {
            Defined::Rewrite | Defined::Inference => names.clear(),
            Defined::Operator | Defined::Predicate => {}
            Defined::Datatype => {
                for (constructor, fields) in self.cases.iter().filter_map(|c| c.pattern.as_call()) {
                    names.push(constructor);
                    names.extend(fields.iter().filter_map(|field| Some(field.as_declaration()?.0)));
                }
            }
        }
        names
    }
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
    /// None unless it is a theory.
    pub fn definitions(&self) -> &[Definition] {
        match self {
            Component::Context(context) => context.definitions.as_deref().unwrap_or_default(),
            Component::Machine(_) => &[],
        }
    }

    pub fn is_theory(&self) -> bool {
        matches!(self, Component::Context(Context { definitions: Some(_), .. }))
    }

    pub fn name(&self) -> &Ident {
        match self {
            Component::Context(context) => &context.name,
            Component::Machine(machine) => &machine.name,
        }
    }
}
