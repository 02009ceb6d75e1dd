//! The invariants that a search has proved, with their labels and the obligations that they mend.

use ebrust_kernel::{Name, Term};

use super::{PROVED, Search};
use crate::Invariant;
use crate::phrase::{merged, named};

/// Of more clauses than this, those that mend the same goals become one invariant. Each invariant
/// has an obligation for each event, and nobody reads so many one by one.
const MANY: usize = 30;

impl Search<'_> {
    /// The goals of which everything that they rest on is proved.
    pub(super) fn closed(&self) -> Vec<usize> {
        let is_closed =
            |goal: &usize| self.cone([*goal]).0.into_iter().all(|own| self.has_passed(own, PROVED));
        (0..self.task.goals.len()).filter(is_closed).collect()
    }

    pub fn mended(&self) -> usize {
        self.closed().len()
    }

    /// What the mended goals need: first with those merged that belong together, then as they were proved.
    pub fn invariants(&self) -> Vec<Vec<Invariant>> {
        let cones =
            Vec::from_iter(self.closed().into_iter().map(|goal| (goal, self.cone([goal]).1)));
        let mut plain: Vec<(Term, Vec<usize>)> = Vec::new();
        for (at, candidate) in self.candidates.iter().enumerate() {
            let goals =
                Vec::from_iter(cones.iter().filter(|own| own.1.contains(&at)).map(|own| own.0));
            plain.extend((!goals.is_empty()).then(|| (candidate.predicate.clone(), goals)));
        }
        plain.sort_by_key(|(predicate, _)| (predicate.binder().is_some(), predicate.size()));
        let mut fewer: Vec<(Term, Vec<usize>)> = Vec::new();
        for (predicate, goals) in &plain {
            let joined = |own: &(Term, Vec<usize>)| match plain.len() > MANY {
                true => (own.1 == *goals)
                    .then(|| Term::and(own.0.conjuncts().into_iter().chain([predicate.clone()]))),
                false => merged(&own.0, predicate),
            };
            match fewer.iter_mut().find_map(|own| Some((joined(own)?, own))) {
                Some((both, own)) => {
                    own.0 = both;
                    own.1.extend(Vec::from_iter(goals.iter().filter(|goal| !own.1.contains(goal))));
                }
                None => fewer.push((predicate.clone(), goals.clone())),
            }
        }
        let wordings = if fewer.len() < plain.len() { vec![fewer, plain] } else { vec![plain] };
        wordings.into_iter().map(|own| self.labelled(own)).collect()
    }

    fn labelled(&self, predicates: Vec<(Term, Vec<usize>)>) -> Vec<Invariant> {
        let machine = &self.task.machine;
        let clauses =
            machine.events.iter().flat_map(|event| event.guards.iter().chain(&event.witnesses));
        let clauses =
            clauses.chain(&machine.invariants).chain(&machine.variants).map(|own| &own.label);
        let actions =
            machine.events.iter().flat_map(|event| event.actions.iter().map(|own| &own.label));
        let used = Vec::from_iter(
            clauses.chain(actions).chain(machine.events.iter().map(|own| &own.name)),
        );
        let labels = (1..)
            .map(|number| Name::from(format!("inferred{number}")))
            .filter(|own| !used.contains(&own));
        let variables =
            machine.abstractions().flat_map(|own| &own.variables).chain(&machine.variables);
        let mut taken =
            Vec::from_iter(variables.chain(&self.task.constants).map(|own| own.name.clone()));
        let invariant = |((predicate, goals), label): ((Term, Vec<usize>), Name)| {
            let all = self.task.goals.iter().enumerate();
            let mends =
                all.filter(|own| goals.contains(&own.0)).map(|own| own.1.name.clone()).collect();
            Invariant {
                label,
                predicate: named(&predicate, &self.learner.language.names, &mut taken),
                mends,
            }
        };
        predicates.into_iter().zip(labels).map(invariant).collect()
    }
}
