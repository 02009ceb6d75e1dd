//! `SIM`: the after-state is one that an abstract action allows.

use std::slice::from_ref;

use ebrust_kernel::Term;
use ebrust_kernel::model::Assignment;

use crate::scope::{Claim, Scope, is_trivial};
use crate::step::Step;
use crate::{Family, Obligation};

pub(crate) fn generate(scope: &Scope, step: &Step<'_>, out: &mut Vec<Obligation>) {
    for action in step.abstract_actions() {
        if step.event.actions.iter().any(|own| own.assignment == action.assignment) {
            continue;
        }
        let allowed = to_simulate(step, &action.assignment);
        if !is_trivial(&allowed) {
            let goal = step.resolve(&allowed);
            let choices = step.choices_for(from_ref(&goal));
            let claim = Claim::new(Family::Sim, &action.label, action.span, goal);
            out.push(scope.oblige(claim, &choices));
        }
    }
}

/// The before-after predicate, less the equations that merely define dropped variables.
fn to_simulate(step: &Step<'_>, assignment: &Assignment) -> Term {
    let Assignment::Equal(targets, values) = assignment else { return assignment.before_after() };
    let pairs = targets.iter().cloned().zip(values.iter().cloned());
    let (targets, values) = pairs.filter(|(target, _)| step.keeps(target)).unzip();
    Assignment::Equal(targets, values).before_after()
}
