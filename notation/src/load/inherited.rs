//! Rodin shows an extended event with all that it inherits, so a copy of its screen has that too.
//!
//! What is just as the abstraction has it is left out. What differs stays, and the static checks
//! report that its label is taken.

use ebrust_kernel::Name;
use ebrust_kernel::model::INITIALISATION;
use ebrust_kernel::syntax::{
    Assignment, BoundName, Component, Event, Form, Formula, Ident, Machine,
};
use rustc_hash::FxHashMap;

use crate::unit::Unit;

pub(super) fn leave_out(units: &mut [Unit]) {
    let all = units.iter().filter_map(machine);
    let machines: FxHashMap<&Name, &Machine> = all.map(|own| (&own.name.name, own)).collect();
    let events = |unit: &Unit| {
        let own = machine(unit).filter(|_| unit.repeats_inherited)?;
        Some(own.events.iter().map(|event| without_inherited(event, own, &machines)).collect())
    };
    let trimmed: Vec<Option<Vec<Event>>> = units.iter().map(events).collect();
    for (unit, events) in units.iter_mut().zip(trimmed) {
        if let (Component::Machine(machine), Some(events)) = (&mut unit.component, events) {
            machine.events = events;
        }
    }
}

fn machine(unit: &Unit) -> Option<&Machine> {
    match &unit.component {
        Component::Machine(machine) => Some(machine),
        Component::Context(_) => None,
    }
}

fn without_inherited(event: &Event, own: &Machine, all: &FxHashMap<&Name, &Machine>) -> Event {
    let mut left = event.clone();
    let chain = std::iter::successors(Some((own, event)), |&(machine, event)| {
        let above = *all.get(&machine.refines.first().filter(|_| event.extended)?.name)?;
        let target = event.refines.first().map_or(INITIALISATION, |target| &target.name);
        Some((above, above.events.iter().find(|other| *other.name.name == *target)?))
    });
    // Machines may refine each other in a circle.
    for (_, above) in chain.take(all.len()).skip(1) {
        left.parameters.retain(|own| !above.parameters.iter().any(|old| same_name(own, old)));
        left.guards.retain(|own| {
            let mut namesakes = above.guards.iter().filter(|old| same_name(&own.label, &old.label));
            !namesakes.any(|old| same(&own.formula, &old.formula))
        });
        left.actions.retain(|own| {
            let mut namesakes =
                above.actions.iter().filter(|old| same_name(&own.label, &old.label));
            !namesakes.any(|old| same_assignment(&own.assignment, &old.assignment))
        });
    }
    left
}

fn same_name(a: &Ident, b: &Ident) -> bool {
    a.name == b.name
}

fn pairwise<T>(a: &[T], b: &[T], same: fn(&T, &T) -> bool) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
}

fn same(a: &Formula, b: &Formula) -> bool {
    let same_bound = |a: &BoundName, b: &BoundName| {
        same_name(&a.ident, &b.ident) && pairwise(a.ty.as_slice(), b.ty.as_slice(), same)
    };
    match (&a.form, &b.form) {
        (Form::Int(a), Form::Int(b)) => a == b,
        (Form::Name(a), Form::Name(b)) => a == b,
        (Form::App(f, a), Form::App(g, b)) => f == g && pairwise(a, b, same),
        (Form::Bind(f, x, a), Form::Bind(g, y, b)) => {
            f == g && pairwise(x, y, same_bound) && pairwise(a, b, same)
        }
        (Form::Typed(a, s), Form::Typed(b, t)) => same(a, b) && same(s, t),
        (Form::Extended(a, _), Form::Extended(b, _)) => same(a, b),
        _ => false,
    }
}

fn same_assignment(a: &Assignment, b: &Assignment) -> bool {
    use Assignment::*;
    match (a, b) {
        (Equal(x, a), Equal(y, b)) => pairwise(x, y, same_name) && pairwise(a, b, same),
        (
            Update { function: f, argument: x, value: a },
            Update { function: g, argument: y, value: b },
        ) => same_name(f, g) && same(x, y) && same(a, b),
        (Member(x, a), Member(y, b)) => same_name(x, y) && same(a, b),
        (SuchThat(x, a), SuchThat(y, b)) => pairwise(x, y, same_name) && same(a, b),
        _ => false,
    }
}
