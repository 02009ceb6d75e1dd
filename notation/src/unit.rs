//! What reading one file gives.

use ebrust_kernel::syntax::{Assignment, Component, Context, Form, Ident, Machine};
use ebrust_kernel::{Diagnostic, Span};

use crate::prob::Export;

#[derive(Default)]
pub(crate) struct Contents {
    pub units: Vec<Unit>,
    /// Those that belong to no component.
    pub diagnostics: Vec<Diagnostic>,
    pub exports: Vec<Export>,
    /// The theories that Rodin's theories import.
    pub handles: Vec<Handle>,
}

/// How Rodin names a deployed theory.
#[derive(Clone)]
pub(crate) struct Handle {
    pub project: String,
    pub theory: Ident,
}

impl Contents {
    pub(crate) fn append(&mut self, other: Contents) {
        self.units.extend(other.units);
        self.diagnostics.extend(other.diagnostics);
        self.exports.extend(other.exports);
        self.handles.extend(other.handles);
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.units.iter().any(|unit| *unit.component.name().name == *name)
    }

    pub(crate) fn failure(error: Diagnostic) -> Contents {
        Contents { diagnostics: vec![error], ..Contents::default() }
    }
}

/// A component, with what the reader has to say about it.
pub(crate) struct Unit {
    pub component: Component,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether its extended events repeat what they inherit, as they do on Rodin's screen.
    pub repeats_inherited: bool,
}

impl Unit {
    pub(crate) fn new(mut component: Component, diagnostics: Vec<Diagnostic>) -> Unit {
        // An error inside a broken formula loses no declaration, so the checks need not hold back.
        let mut broken = broken_formulas(&component);
        broken.sort();
        let contained = |error: Span| {
            let after =
                broken.partition_point(|f| (f.source, f.start) <= (error.source, error.start));
            broken[..after].last().is_some_and(|f| f.source == error.source && error.end <= f.end)
        };
        let damaged = diagnostics.iter().any(|d| d.is_error() && !d.span.is_some_and(contained));
        match &mut component {
            Component::Context(context) => context.damaged = damaged,
            Component::Machine(machine) => machine.damaged = damaged,
        }
        Unit { component, diagnostics, repeats_inherited: false }
    }

    /// Brings a theory into its scope.
    pub(crate) fn see(&mut self, theory: &Ident) {
        let all = match &mut self.component {
            Component::Context(context) => &mut context.extends,
            Component::Machine(machine) => &mut machine.sees,
        };
        all.extend(all.iter().all(|own| own.name != theory.name).then(|| theory.clone()));
    }

    /// The components that it extends, refines or sees.
    pub(crate) fn dependencies(&self) -> impl Iterator<Item = &Ident> {
        let (first, second) = match &self.component {
            Component::Context(context) => (&context.extends, &[][..]),
            Component::Machine(machine) => (&machine.refines, &machine.sees[..]),
        };
        first.iter().chain(second)
    }
}

fn broken_formulas(component: &Component) -> Vec<Span> {
    let (first, second, events) = match component {
        Component::Context(context) => (&context.axioms, &[][..], &[][..]),
        Component::Machine(m) => (&m.invariants, &m.variants[..], &m.events[..]),
    };
    let of_events = events.iter().flat_map(|event| event.guards.iter().chain(&event.witnesses));
    let formulas = first.iter().chain(second).chain(of_events).map(|clause| &clause.formula);
    let actions = events.iter().flat_map(|event| &event.actions);
    (formulas.filter(|formula| matches!(formula.form, Form::Broken)).map(|formula| formula.span))
        .chain(actions.filter(|a| matches!(a.assignment, Assignment::Broken)).map(|a| a.span))
        .collect()
}

pub(crate) fn empty_context(name: Ident) -> Context {
    Context {
        definitions: None,
        name,
        extends: Vec::new(),
        sets: Vec::new(),
        constants: Vec::new(),
        axioms: Vec::new(),
        damaged: false,
    }
}

pub(crate) fn empty_theory(name: Ident) -> Context {
    Context { definitions: Some(Vec::new()), ..empty_context(name) }
}

pub(crate) fn empty_machine(name: Ident) -> Machine {
    Machine {
        name,
        refines: Vec::new(),
        sees: Vec::new(),
        variables: Vec::new(),
        invariants: Vec::new(),
        variants: Vec::new(),
        events: Vec::new(),
        damaged: false,
    }
}

/// The label of a variant that is written without one.
pub(crate) const VARIANT_LABEL: &str = "vrn";
