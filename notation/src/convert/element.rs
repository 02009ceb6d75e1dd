//! A component as Rodin sees it: a list of elements, each with at most one comment.

use ebrust_kernel::Span;
use ebrust_kernel::model::INITIALISATION;
use ebrust_kernel::syntax::{
    Assignment, Clause, Component, Convergence, Defined, Event, Form, Ident,
};

use super::formulas;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Context,
    Machine,
    Theory,
    TypeParameter,
    /// Its formula is all that follows its keyword in text.
    Definition(Defined),
    ExtendsContext,
    RefinesMachine,
    SeesContext,
    CarrierSet,
    Constant,
    Variable,
    Axiom,
    Invariant,
    Variant,
    Event,
    RefinesEvent,
    Parameter,
    Guard,
    Witness,
    Action,
}

impl Kind {
    pub(super) fn is_reference(self) -> bool {
        use Kind::*;
        matches!(self, ExtendsContext | RefinesMachine | SeesContext | RefinesEvent)
    }

    pub(super) fn is_declaration(self) -> bool {
        use Kind::*;
        matches!(self, CarrierSet | TypeParameter | Constant | Variable | Parameter)
    }

    pub(super) fn is_in_event(self) -> bool {
        use Kind::*;
        matches!(self, RefinesEvent | Parameter | Guard | Witness | Action)
    }

    /// The attribute in which Rodin keeps its formula, if it has one.
    pub(super) fn formula_attribute(self) -> Option<&'static str> {
        match self {
            Kind::Axiom | Kind::Invariant | Kind::Guard | Kind::Witness => Some("predicate"),
            Kind::Variant => Some("expression"),
            Kind::Action => Some("assignment"),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Element {
    pub kind: Kind,
    /// Its name, label, identifier or target.
    pub ident: Ident,
    /// The place in the list of the event or the component that holds it.
    pub parent: usize,
    pub theorem: bool,
    pub extended: bool,
    pub convergence: Convergence,
    /// Where its formula stands, perhaps without the parentheses around the whole.
    pub extent: Option<Span>,
    /// Whether its formula did not parse.
    pub broken: bool,
    pub formula: String,
    pub comment: String,
}

/// The component itself, and then its elements in the order in which text has them.
/// Their formulas and comments are still empty.
pub(super) fn elements(component: &Component) -> Vec<Element> {
    let mut list = List::default();
    match component {
        Component::Context(theory) if let Some(definitions) = &theory.definitions => {
            list.add(Kind::Theory, &theory.name);
            list.names(Kind::ExtendsContext, &theory.extends);
            list.names(Kind::TypeParameter, &theory.sets);
            for own in definitions {
                list.add(Kind::Definition(own.kind), &own.name).extent = Some(own.span);
            }
            list.clauses(Kind::Axiom, &theory.axioms);
        }
        Component::Context(context) => {
            list.add(Kind::Context, &context.name);
            list.names(Kind::ExtendsContext, &context.extends);
            list.names(Kind::CarrierSet, &context.sets);
            list.names(Kind::Constant, &context.constants);
            list.clauses(Kind::Axiom, &context.axioms);
        }
        Component::Machine(machine) => {
            list.add(Kind::Machine, &machine.name);
            list.names(Kind::RefinesMachine, &machine.refines);
            list.names(Kind::SeesContext, &machine.sees);
            list.names(Kind::Variable, &machine.variables);
            list.clauses(Kind::Invariant, &machine.invariants);
            list.clauses(Kind::Variant, &machine.variants);
            machine.events.iter().for_each(|event| list.event(event));
        }
    }
    list.all
}

/// Whether the reader reported an error that may have lost a part of it.
pub(super) fn is_damaged(component: &Component) -> bool {
    match component {
        Component::Context(context) => context.damaged,
        Component::Machine(machine) => machine.damaged,
    }
}

/// Adds to the comment of the element at `index`. Rodin has no comments on references, so theirs
/// go to the event or the component.
pub(super) fn remark(elements: &mut [Element], index: usize, text: &str) {
    let Element { kind, parent, .. } = elements[index];
    let comment = &mut elements[if kind.is_reference() { parent } else { index }].comment;
    if !comment.is_empty() {
        comment.push('\n');
    }
    comment.push_str(text);
}

/// Without `refines INITIALISATION` in an `INITIALISATION`, which text may have and Rodin implies.
pub(super) fn explicit(elements: &[Element]) -> impl Iterator<Item = &Element> {
    elements.iter().filter(|element| {
        let is_initial =
            element.is_initialisation() && elements[element.parent].is_initialisation();
        element.kind != Kind::RefinesEvent || !is_initial
    })
}

impl Element {
    pub(super) fn is_initialisation(&self) -> bool {
        *self.ident.name == *INITIALISATION
    }

    /// Whether the two differ in no more than place, layout and the spelling of symbols.
    pub(super) fn is_like(&self, other: &Element) -> bool {
        let marks = |e: &Element| (e.kind, e.theorem, e.extended, e.convergence, e.broken);
        marks(self) == marks(other)
            && self.ident.name == other.ident.name
            && self.comment == other.comment
            && formulas::symbols(&self.formula) == formulas::symbols(&other.formula)
    }
}

#[derive(Default)]
struct List {
    all: Vec<Element>,
    last_event: usize,
}

impl List {
    fn add(&mut self, kind: Kind, ident: &Ident) -> &mut Element {
        self.all.push_mut(Element {
            kind,
            ident: ident.clone(),
            parent: if kind.is_in_event() { self.last_event } else { 0 },
            theorem: false,
            extended: false,
            convergence: Convergence::Ordinary,
            extent: None,
            broken: false,
            formula: String::new(),
            comment: String::new(),
        })
    }

    fn names(&mut self, kind: Kind, names: &[Ident]) {
        for name in names {
            self.add(kind, name);
        }
    }

    fn clauses(&mut self, kind: Kind, clauses: &[Clause]) {
        for Clause { label, theorem, formula } in clauses {
            let element = self.add(kind, label);
            (element.theorem, element.extent) = (*theorem, Some(formula.span));
            element.broken = matches!(formula.form, Form::Broken);
        }
    }

    fn event(&mut self, event: &Event) {
        self.last_event = self.all.len();
        let element = self.add(Kind::Event, &event.name);
        (element.extended, element.convergence) = (event.extended, event.convergence);
        self.names(Kind::RefinesEvent, &event.refines);
        self.names(Kind::Parameter, &event.parameters);
        self.clauses(Kind::Guard, &event.guards);
        self.clauses(Kind::Witness, &event.witnesses);
        for action in &event.actions {
            let element = self.add(Kind::Action, &action.label);
            element.extent = Some(action.span);
            element.broken = matches!(action.assignment, Assignment::Broken);
        }
    }
}
