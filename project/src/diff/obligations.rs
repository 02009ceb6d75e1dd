//! Which obligations differ between two versions.

use std::collections::{HashMap, HashSet};

use ebrust_kernel::{Name, Sequent, Term};
use ebrust_pog::Obligation;

use super::flat;

/// An obligation that is not the same in both versions.
#[non_exhaustive]
pub struct ObligationChange {
    /// As in the new version, unless it is gone.
    pub obligation: Obligation,
    pub how: Difference,
}

/// How an obligation differs.
#[non_exhaustive]
pub enum Difference {
    New,
    Gone,
    /// The hypotheses are named by their origins. One that was edited is both lost and gained.
    #[non_exhaustive]
    Changed {
        old_goal: Option<Term>,
        lost: Vec<Name>,
        gained: Vec<Name>,
    },
}

impl Difference {
    /// `new`, `gone` or `changed`.
    pub fn name(&self) -> &'static str {
        match self {
            Difference::New => "new",
            Difference::Gone => "gone",
            Difference::Changed { .. } => "changed",
        }
    }
}

/// Also gives the number of those that are the same.
pub fn compare(old: Vec<Obligation>, new: Vec<Obligation>) -> (Vec<ObligationChange>, usize) {
    let key = |obligation: &Obligation| (obligation.component.clone(), obligation.name.clone());
    // Labels may hold slashes, so two obligations may have one name. They are paired in order.
    let mut places: HashMap<_, Vec<usize>> = HashMap::new();
    for (place, obligation) in old.iter().enumerate().rev() {
        places.entry(key(obligation)).or_default().push(place);
    }
    let mut old: Vec<_> = old.into_iter().map(Some).collect();
    let mut sequents = flat::Sequents::default();
    let (mut changes, mut unchanged) = (Vec::new(), 0);
    for obligation in new {
        let earlier =
            places.get_mut(&key(&obligation)).and_then(|places| old[places.pop()?].take());
        let how = earlier.map_or(Some(Difference::New), |earlier| {
            difference(&sequents.flat(&earlier.sequent), &sequents.flat(&obligation.sequent))
        });
        match how {
            Some(how) => changes.push(ObligationChange { obligation, how }),
            None => unchanged += 1,
        }
    }
    let gone = old
        .into_iter()
        .flatten()
        .map(|obligation| ObligationChange { obligation, how: Difference::Gone });
    changes.extend(gone);
    (changes, unchanged)
}

/// Hypotheses are compared as sets: neither their order nor their labels make a sequent true.
fn difference(old: &Sequent, new: &Sequent) -> Option<Difference> {
    let old_goal = (old.goal != new.goal).then(|| old.goal.clone());
    let (lost, gained) = (missing(old, new), missing(new, old));
    let same = old_goal.is_none() && lost.is_empty() && gained.is_empty();
    (!same).then_some(Difference::Changed { old_goal, lost, gained })
}

/// The origins of the hypotheses that `sequent` has and `other` lacks.
fn missing(sequent: &Sequent, other: &Sequent) -> Vec<Name> {
    let present: HashSet<&Term> = other.assumptions().collect();
    let absent = sequent.hypotheses.iter().filter(|each| !present.contains(&each.predicate));
    absent.map(|hypothesis| hypothesis.origin.clone()).collect()
}
