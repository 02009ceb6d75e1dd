//! `WD` and `THM` for axioms, invariants and guards: each rests on the clauses before it.

use ebrust_kernel::model::Clause;
use ebrust_kernel::{Term, wd};
use rustc_hash::{FxHashMap, FxHashSet};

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
    let mut above: Vec<AbstractGuards> =
        step.refined.iter().map(|e| AbstractGuards::new(&e.guards)).collect();
    let mut passed = FxHashSet::default();
    for guard in &step.event.guards {
        let repeated: Vec<&Clause> =
            above.iter_mut().filter_map(|own| own.repeated_by(guard, &passed)).collect();
        passed.insert(&guard.formula);
        if repeated.is_empty() {
            out.extend(well_defined(scope, guard));
        }
        // A plain abstract guard was assumed there, not shown.
        if !repeated.iter().any(|earlier| earlier.theorem) {
            out.extend(theorem(scope, guard));
        }
        scope.assume(guard);
    }
}

/// An abstract event's guards, beside those of the concrete event that have been passed.
struct AbstractGuards<'a> {
    guards: &'a [Clause],
    /// Where each formula first stands.
    places: FxHashMap<&'a Term, usize>,
    /// So many guards at the start are all among those passed.
    covered: usize,
}

impl<'a> AbstractGuards<'a> {
    fn new(guards: &'a [Clause]) -> AbstractGuards<'a> {
        let places = guards.iter().enumerate().rev().map(|(at, g)| (&g.formula, at)).collect();
        AbstractGuards { guards, places, covered: 0 }
    }

    /// The abstract guard that is the same as `guard`, if all that precedes it is among `passed`.
    fn repeated_by(&mut self, guard: &Clause, passed: &FxHashSet<&Term>) -> Option<&'a Clause> {
        let rest = self.guards[self.covered..].iter();
        self.covered += rest.take_while(|other| passed.contains(&other.formula)).count();
        let place = *self.places.get(&guard.formula)?;
        (place <= self.covered).then_some(&self.guards[place])
    }
}

fn well_defined(scope: &Scope, clause: &Clause) -> Option<Obligation> {
    let goal = wd::declared(&clause.formula);
    scope.demand(Claim::new(Family::Wd, &clause.label, clause.span, goal), &[])
}

fn theorem(scope: &Scope, clause: &Clause) -> Option<Obligation> {
    let goal = clause.theorem.then(|| clause.formula.clone())?;
    scope.demand(Claim::new(Family::Thm, &clause.label, clause.span, goal), &[])
}
