//! `INV`: an invariant holds after the event.

use std::slice::from_ref;

use crate::scope::{Claim, Scope, is_trivial};
use crate::step::Step;
use crate::{Family, Obligation};

pub(crate) fn generate(scope: &Scope, step: &Step<'_>, out: &mut Vec<Obligation>) {
    for invariant in step.invariants_at_risk() {
        if !invariant.theorem && !is_trivial(&invariant.formula) {
            let goal = step.after(&invariant.formula);
            let choices = step.choices_for(from_ref(&goal));
            let claim = Claim::new(Family::Inv, &invariant.label, invariant.span, goal);
            out.push(scope.oblige(claim, &choices));
        }
    }
}
