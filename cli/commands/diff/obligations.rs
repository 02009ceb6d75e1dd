//! Which obligations differ between two versions.

use std::collections::{HashMap, HashSet};

use ebrust_kernel::model::Project;
use ebrust_kernel::{Name, Sequent, Term};
use ebrust_pog::Obligation;

use super::flat;

pub struct Comparison {
    /// In the order of the new version, and then those that are gone.
    pub changes: Vec<Change>,
    pub unchanged: usize,
}

pub struct Change {
    /// As in the new version, unless it is gone.
    pub obligation: Obligation,
    pub how: How,
}

pub enum How {
    New,
    Gone,
    /// The hypotheses are named by their origins. One that was edited is both lost and gained.
    Changed {
        old_goal: Option<Term>,
        lost: Vec<Name>,
        gained: Vec<Name>,
    },
}

impl How {
    pub fn name(&self) -> &'static str {
        match self {
            How::New => "new",
            How::Gone => "gone",
            How::Changed { .. } => "changed",
        }
    }
}

pub fn compare(old: &Project, new: &Project) -> Comparison {
    let key = |obligation: &Obligation| (obligation.component.clone(), obligation.name.clone());
    let old = ebrust_pog::obligations(old);
    // Labels may hold slashes, so two obligations may have one name. They are paired in order.
    let mut places: HashMap<_, Vec<usize>> = HashMap::new();
    for (place, obligation) in old.iter().enumerate().rev() {
        places.entry(key(obligation)).or_default().push(place);
    }
    let mut old: Vec<_> = old.into_iter().map(Some).collect();
    let mut sequents = flat::Sequents::default();
    let mut comparison = Comparison { changes: Vec::new(), unchanged: 0 };
    for obligation in ebrust_pog::obligations(new) {
        let earlier =
            places.get_mut(&key(&obligation)).and_then(|places| old[places.pop()?].take());
        let how = earlier.map_or(Some(How::New), |earlier| {
            difference(&sequents.flat(&earlier.sequent), &sequents.flat(&obligation.sequent))
        });
        match how {
            Some(how) => comparison.changes.push(Change { obligation, how }),
            None => comparison.unchanged += 1,
        }
    }
    let gone = old.into_iter().flatten().map(|obligation| Change { obligation, how: How::Gone });
    comparison.changes.extend(gone);
    comparison
}

/// Hypotheses are compared as sets: neither their order nor their labels make a sequent true.
fn difference(old: &Sequent, new: &Sequent) -> Option<How> {
    let old_goal = (old.goal != new.goal).then(|| old.goal.clone());
    let (lost, gained) = (missing(old, new), missing(new, old));
    let same = old_goal.is_none() && lost.is_empty() && gained.is_empty();
    (!same).then_some(How::Changed { old_goal, lost, gained })
}

/// The origins of the hypotheses that `sequent` has and `other` lacks.
fn missing(sequent: &Sequent, other: &Sequent) -> Vec<Name> {
    let present: HashSet<&Term> = other.assumptions().collect();
    let absent = sequent.hypotheses.iter().filter(|each| !present.contains(&each.predicate));
    absent.map(|hypothesis| hypothesis.origin.clone()).collect()
}
