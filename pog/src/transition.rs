//! What the obligations `INV` of an event have in common, for invariants that are yet to be written.

use ebrust_kernel::model::{Event, Machine};
use ebrust_kernel::{Hypotheses, Name, Term};

use crate::index::Index;
use crate::scope::Scope;
use crate::step::Step;

/// An event preserves a predicate if the hypotheses imply it of the after-values.
pub struct Transition {
    pub is_initialisation: bool,
    /// The axioms and invariants, and then the guards, nondeterministic actions and witnesses.
    pub hypotheses: Hypotheses,
    /// For each variable of the machine or its abstraction that the event may change.
    pub after: Vec<(Name, Term)>,
}

/// The axioms and invariants, with which the hypotheses of each event but the initialisation begin.
pub fn invariants(machine: &Machine) -> Hypotheses {
    axioms(machine).with_invariants(machine).hypotheses()
}

/// One for each event.
pub fn transitions(machine: &Machine) -> Vec<Transition> {
    let (axioms, index) = (axioms(machine), Index::new(machine));
    let invariants = axioms.clone().with_invariants(machine);
    let levels = [machine].into_iter().chain(machine.abstraction.as_deref());
    let variables: Vec<_> = levels.flat_map(|level| &level.variables).collect();
    let transition = |event: &Event| {
        let is_initialisation = event.is_initialisation();
        let mut scope = if is_initialisation { &axioms } else { &invariants }.clone().within(event);
        event.guards.iter().for_each(|guard| scope.assume(guard));
        let step = Step::new(&index, event);
        let after = variables.iter().map(|&own| (own.name.clone(), step.after(&own.into())));
        let after: Vec<_> = after.filter(|(name, value)| value.as_free() != Some(name)).collect();
        let mut hypotheses = scope.hypotheses();
        hypotheses.extend(step.choices_for(&Vec::from_iter(after.iter().map(|own| own.1.clone()))));
        Transition { is_initialisation, hypotheses, after }
    };
    machine.events.iter().map(transition).collect()
}

fn axioms(machine: &Machine) -> Scope {
    Scope::new(&machine.name, &machine.facts(), &machine.contexts)
}
