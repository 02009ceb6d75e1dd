//! `DLF`: some event is enabled.

use ebrust_kernel::Term;
use ebrust_kernel::model::{Event, Machine};

use crate::scope::{Claim, Scope, hypothesis};
use crate::{Family, Obligation};

pub(crate) fn generate(machine: &Machine) -> Obligation {
    let scope =
        Scope::new(&machine.name, &machine.facts(), &machine.contexts).with_invariants(machine);
    let above =
        machine.abstraction.as_ref().map(|above| hypothesis(&above.name, "DLF", live(above)));
    scope.oblige(Claim::unlabelled(Family::Dlf, machine.span, live(machine)), above.as_slice())
}

fn live(machine: &Machine) -> Term {
    Term::or(machine.events.iter().filter(|event| !event.is_initialisation()).map(enabled))
}

fn enabled(event: &Event) -> Term {
    let parameters: Vec<Term> = event.parameters.iter().map(Term::from).collect();
    let guards = event.guards.iter().filter(|guard| !guard.theorem);
    Term::exists(&parameters, Term::and(guards.map(|guard| guard.formula.clone())))
}
