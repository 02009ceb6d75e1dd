//! What reading one file gives.

use ebrust_kernel::Diagnostic;
use ebrust_kernel::syntax::{Component, Context, Convergence, Event, Ident, Machine};

#[derive(Default)]
pub(crate) struct Contents {
    pub units: Vec<Unit>,
    /// Those that belong to no component.
    pub diagnostics: Vec<Diagnostic>,
}

/// A component, with what the reader has to say about it.
pub(crate) struct Unit {
    pub component: Component,
    pub diagnostics: Vec<Diagnostic>,
}

impl Unit {
    pub(crate) fn new(mut component: Component, diagnostics: Vec<Diagnostic>) -> Unit {
        let damaged = diagnostics.iter().any(Diagnostic::is_error);
        match &mut component {
            Component::Context(context) => context.damaged = damaged,
            Component::Machine(machine) => machine.damaged = damaged,
        }
        Unit { component, diagnostics }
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

pub(crate) fn empty_context(name: Ident) -> Context {
    Context {
        name,
        extends: Vec::new(),
        sets: Vec::new(),
        constants: Vec::new(),
        axioms: Vec::new(),
        damaged: false,
    }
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

pub(crate) fn empty_event(name: Ident) -> Event {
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

/// The label of a variant that is written without one.
pub(crate) const VARIANT_LABEL: &str = "vrn";
