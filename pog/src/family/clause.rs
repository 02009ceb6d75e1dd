//! `WD` and `THM` for axioms, invariants and guards: each rests on the clauses before it.

use ebrust_kernel::model::Clause;
use ebrust_kernel::wd;

use crate::scope::{Claim, Scope};
use crate::step::Step;
use crate::{Family, Obligation};

/// Checks each clause and then assumes it.
pub(crate) fn in_turn(scope: &mut Scope, clauses: &[Clause], out: &mut Vec<Obligation>) {
    for clause in clauses {
        out.extend(well_defined(scope, clause));
        out.extend(theorem(scope, clause));
        scope.assume(clause);
    }
}

/// The same for an event's guards, without what an abstract event has already shown.
pub(crate) fn guards(scope: &mut Scope, step: &Step<'_>, out: &mut Vec<Obligation>) {
    let guards = &step.event.guards;
    for (index, guard) in guards.iter().enumerate() {
        let twins: Vec<&Clause> = (step.refined.iter())
            .filter_map(|event| twin(guard, &guards[..index], &event.guards))
            .collect();
        if twins.is_empty() {
            out.extend(well_defined(scope, guard));
        }
        // A plain abstract guard was assumed there, not shown.
        if !twins.iter().any(|twin| twin.theorem) {
            out.extend(theorem(scope, guard));
        }
        scope.assume(guard);
    }
}

/// The abstract guard that is the same as `guard`, if all that precedes it is among `earlier`.
fn twin<'a>(guard: &Clause, earlier: &[Clause], abstracts: &'a [Clause]) -> Option<&'a Clause> {
    let index = abstracts.iter().position(|other| other.formula == guard.formula)?;
    let is_earlier = |other: &Clause| earlier.iter().any(|own| own.formula == other.formula);
    abstracts[..index].iter().all(is_earlier).then_some(&abstracts[index])
}

fn well_defined(scope: &Scope, clause: &Clause) -> Option<Obligation> {
    let goal = wd::condition(&clause.formula);
    scope.demand(Claim::new(Family::Wd, &clause.label, clause.span, goal), &[])
}

fn theorem(scope: &Scope, clause: &Clause) -> Option<Obligation> {
    let goal = clause.theorem.then(|| clause.formula.clone())?;
    scope.demand(Claim::new(Family::Thm, &clause.label, clause.span, goal), &[])
}
