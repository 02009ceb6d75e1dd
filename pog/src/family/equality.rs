//! `EQL`: a kept variable that the abstract event does not assign stays as it is.

use std::slice::from_ref;

use ebrust_kernel::{Op, Term};

use crate::scope::{Claim, Scope};
use crate::step::{Step, assigning};
use crate::{Family, Obligation};

pub(crate) fn generate(scope: &Scope, step: &Step<'_>, out: &mut Vec<Obligation>) {
    let Some(above) = &step.machine.abstraction else { return };
    for variable in &above.variables {
        let Some(action) = assigning(step.event, variable) else { continue };
        if step.refined.first().is_none_or(|refined| assigning(refined, variable).is_none()) {
            let before = Term::from(variable);
            let goal = Term::binary(Op::Eq, &step.after(&before), &before);
            let choices = step.actions_for(from_ref(&goal));
            let claim = Claim::new(Family::Eql, &variable.name, action.span, goal);
            out.push(scope.oblige(claim, &choices));
        }
    }
}
