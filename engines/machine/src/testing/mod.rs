//! What the engines' tests have in common: instances from text, and random machines.

mod formulas;
pub mod machines;

use ebrust_kernel::Term;

use crate::{Choices, Instance, System};

/// An instance of the last machine of a text.
pub fn instance(model: &str) -> Instance {
    let loaded = ebrust_notation::load_text("model.eventb", model);
    assert!(!loaded.has_errors(), "{:#?}", loaded.diagnostics);
    let machine = loaded.project.machines.last().unwrap();
    Instance::new(System::new(machine), &Choices::default()).unwrap()
}

/// A predicate on the instance's states.
pub fn predicate(instance: &Instance, text: &str) -> Term {
    ebrust_notation::term(text, &instance.scope()).unwrap()
}
