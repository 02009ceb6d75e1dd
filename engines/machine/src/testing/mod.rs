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

/// 2^14 states in four levels, each wide enough for several threads. Steps lead to states that are
/// new, that are known, and that other batches find too.
pub const WIDE_LEVELS: &str = "
machine m variables x y z invariants @x x ∈ 0‥63 @y y ∈ 0‥63 @z z ∈ 0‥3 events
  event INITIALISATION then @x x :∈ 0‥63 @y y :∈ 0‥63 @z z ≔ 0 end
  event swap where @g z < 3 then @x x ≔ y @y y ≔ x @z z ≔ z + 1 end
  event mirror where @g z < 3 then @x x ≔ 63 − x @z z ≔ z + 1 end
  event back where @g z = 2 ∧ x < y then @z z ≔ 0 end
end";
