//! `GRD` and `MRG`: the event is enabled only where its abstraction is.

use std::slice::from_ref;

use ebrust_kernel::Term;
use ebrust_kernel::model::{Clause, Event};
use rustc_hash::FxHashSet;

use crate::scope::{Claim, Scope, is_trivial};
use crate::step::Step;
use crate::{Family, Obligation};

pub(crate) fn generate(scope: &Scope, step: &Step<'_>, out: &mut Vec<Obligation>) {
    let mut oblige = |claim: Claim<'_>| {
        let choices = step.choices_for(from_ref(&claim.goal));
        out.push(scope.oblige(claim, &choices));
    };
    match step.refined[..] {
        [] => {}
        [refined] => owed(step, refined).for_each(|guard| {
            oblige(Claim::new(Family::Grd, &guard.label, guard.span, step.resolve(&guard.formula)));
        }),
        _ if step.refined.iter().any(|refined| owed(step, refined).next().is_none()) => {}
        _ => {
            let branch = |refined| Term::and(owed(step, refined).map(|g| step.resolve(&g.formula)));
            let goal = Term::or(step.refined.iter().copied().map(branch));
            oblige(Claim::unlabelled(Family::Mrg, step.event.span, goal));
        }
    }
}

/// The guards of `refined` that are left to show.
fn owed<'a>(step: &'a Step<'_>, refined: &'a Event) -> impl Iterator<Item = &'a Clause> {
    let own: FxHashSet<_> = step.event.guards.iter().map(|guard| &guard.formula).collect();
    refined.guards.iter().filter(move |guard| {
        !guard.theorem && !own.contains(&guard.formula) && !is_trivial(&guard.formula)
    })
}
