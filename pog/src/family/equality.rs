//! `EQL`: a kept variable that the abstract event does not assign stays as it is.

use std::slice::from_ref;

use ebrust_kernel::{Op, Term};

use crate::scope::{Claim, Scope};
use crate::step::{Step, assigned};
use crate::{Family, Obligation};

pub(crate) fn generate(scope: &Scope, step: &Step<'_>, out: &mut Vec<Obligation>) {
    let allowed = assigned(step.abstract_actions());
    let mut owed = Vec::new();
    for action in &step.event.actions {
        let targets = action.assignment.targets().iter().filter(|x| !allowed.contains(&*x.name));
        let placed = targets.filter_map(|x| Some((step.index.place_in_abstraction(&x.name)?, x)));
        owed.extend(placed.map(|(place, variable)| (place, variable, action.span)));
    }
    owed.sort_by_key(|(place, ..)| *place);
    for (_, variable, span) in owed {
        let before = Term::from(variable);
        let goal = Term::binary(Op::Eq, &step.after(&before), &before);
        let choices = step.actions_for(from_ref(&goal));
        out.push(scope.oblige(Claim::new(Family::Eql, &variable.name, span, goal), &choices));
    }
}
