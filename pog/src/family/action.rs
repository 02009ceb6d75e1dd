//! `WD` and `FIS` for actions: each means something, and has an outcome.

use ebrust_kernel::model::{Action, Assignment, Clause};
use ebrust_kernel::{Hypothesis, Op, Term, wd};
use rustc_hash::FxHashSet;

use crate::scope::{Claim, Scope, hypothesis};
use crate::step::{Step, chooses, defined_value};
use crate::{Family, Obligation};

pub(crate) fn generate(scope: &Scope, step: &Step<'_>, out: &mut Vec<Obligation>) {
    let outcome = abstract_outcome(step);
    let above: FxHashSet<_> = step.abstract_actions().iter().map(|a| &a.assignment).collect();
    for action in &step.event.actions {
        let claim = |kind, goal| Claim::new(kind, &action.label, action.span, goal);
        let repeated = above.contains(&action.assignment);
        if !repeated || feeds_a_parameter(step, action) {
            let goal = wd::declared_for_assignment(&action.assignment);
            out.extend(scope.demand(claim(Family::Wd, goal), &outcome));
        }
        if !repeated || outcome.is_empty() {
            out.extend(scope.demand(claim(Family::Fis, feasible(&action.assignment)), &outcome));
        }
    }
}

fn feasible(assignment: &Assignment) -> Term {
    match assignment {
        Assignment::Equal(..) => Term::truth(true),
        Assignment::SuchThat(_, predicate) if predicate.is(Op::Truth) => Term::truth(true),
        Assignment::Member(_, set) => {
            Term::binary(Op::Neq, set, &Term::generic(Op::Empty, set.ty()))
        }
        Assignment::SuchThat(targets, predicate) => {
            let after: Vec<Term> = targets.iter().map(|x| Term::from(&x.primed())).collect();
            Term::exists(&after, predicate.clone())
        }
    }
}

/// That the abstract event has an outcome, which follows from `GRD` and the abstract `FIS`.
///
/// Nothing, if the witness of a parameter mentions an after-value: `GRD` then assumes that the
/// concrete actions have an outcome, and the argument would be circular. The witnesses of variables
/// are left out for the same reason.
fn abstract_outcome(step: &Step<'_>) -> Vec<Hypothesis> {
    let (Some(above), Some(refined)) = (&step.machine.abstraction, step.refined.first()) else {
        return Vec::new();
    };
    let mut is_after_value = |term: &Term| term.as_free().is_some_and(|name| name.ends_with('\''));
    if parameter_witnesses(step).any(|witness| witness.formula.any(&mut is_after_value)) {
        return Vec::new();
    }
    let value = |name: &str| defined_value(parameter_witnesses(step).find(|w| *w.label == *name)?);
    let owner = format!("{}/{}", above.name, refined.name);
    let witnesses = parameter_witnesses(step)
        .filter(|witness| defined_value(witness).is_none() && !witness.formula.is(Op::Truth))
        .map(|witness| step.hypothesis(&witness.label, witness.formula.clone()));
    let actions = refined.actions.iter().filter(|action| chooses(action)).map(|action| {
        let allowed = action.assignment.before_after().substitute(&|name| value(name).cloned());
        hypothesis(&owner, &action.label, allowed)
    });
    witnesses.chain(actions).collect()
}

/// Whether `GRD` takes the action as well defined, so that the abstract guards cannot vouch for it.
fn feeds_a_parameter(step: &Step<'_>, action: &Action) -> bool {
    action.assignment.targets().iter().any(|target| {
        parameter_witnesses(step).any(|witness| witness.formula.mentions(&target.primed().name))
    })
}

fn parameter_witnesses<'a>(step: &Step<'a>) -> impl Iterator<Item = &'a Clause> {
    step.event.witnesses.iter().filter(|witness| !witness.label.ends_with('\''))
}
