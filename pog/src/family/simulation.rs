//! `SIM`: the after-state is one that an abstract action allows.

use std::slice::from_ref;

use ebrust_kernel::Term;
use ebrust_kernel::model::{Action, Assignment};
use rustc_hash::FxHashSet;

use crate::scope::{Claim, Scope, is_trivial};
use crate::step::Step;
use crate::{Family, Obligation};

pub(crate) fn generate(scope: &Scope, step: &Step<'_>, out: &mut Vec<Obligation>) {
    let actions = step.abstract_actions();
    let own: FxHashSet<_> = step.event.actions.iter().map(|action| &action.assignment).collect();
    let repeated = |action: &Action| own.contains(&action.assignment);
    let simulated = actions.iter().filter_map(|action| Some((action, allowed(step, action)?)));
    // Rodin decides by `in_its_place`, which is an earlier action once one has been filtered out.
    // Asking both keeps each of its names, and also each obligation that it wrongly leaves out.
    for ((action, allowed), in_its_place) in simulated.zip(actions) {
        if !((repeated(action) && repeated(in_its_place)) || is_trivial(&allowed)) {
            let goal = step.resolve(&allowed);
            let choices = step.choices_for(from_ref(&goal));
            let claim = Claim::new(Family::Sim, &action.label, action.span, goal);
            out.push(scope.oblige(claim, &choices));
        }
    }
}

/// The before-after predicate, less the equations that merely define dropped variables, if that
/// leaves anything.
fn allowed(step: &Step<'_>, action: &Action) -> Option<Term> {
    let Assignment::Equal(targets, values) = &action.assignment else {
        return Some(action.assignment.before_after());
    };
    let pairs = targets.iter().cloned().zip(values.iter().cloned());
    let (kept, values): (Vec<_>, _) = pairs.filter(|(target, _)| step.keeps(target)).unzip();
    (!kept.is_empty()).then(|| Assignment::Equal(kept, values).before_after())
}
