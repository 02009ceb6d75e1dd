//! `DLF`: some event is enabled.

use ebrust_kernel::model::{Event, Machine};
use ebrust_kernel::{Decl, Name, Term};

use crate::scope::{Claim, Scope, hypothesis};
use crate::{Family, Obligation};

pub(crate) fn generate(machine: &Machine) -> Obligation {
    let scope =
        Scope::new(&machine.name, &machine.facts(), &machine.contexts).with_invariants(machine);
    let above =
        machine.abstraction.as_ref().map(|above| hypothesis(&above.name, "DLF", live(above)));
    scope.oblige(Claim::unlabelled(Family::Dlf, machine.span, live(machine)), above.as_slice())
}

pub(crate) fn live(machine: &Machine) -> Term {
    Term::or(
        machine
            .events
            .iter()
            .filter(|event| !event.is_initialisation())
            .map(|event| enabled(event, &[], &[])),
    )
}

/// That the event can happen with these values for some of its parameters.
pub(crate) fn enabled(event: &Event, given: &[Decl], values: &[Term]) -> Term {
    let others = event.parameters.iter().filter(|own| !given.contains(own));
    let guards = event.guards.iter().filter(|guard| !guard.theorem);
    let guards = Term::and(guards.map(|guard| guard.formula.clone()));
    let value = |name: &Name| Some(values[given.iter().position(|own| own.name == *name)?].clone());
    Term::exists(&Vec::from_iter(others.map(Term::from)), guards).substitute(&value)
}
