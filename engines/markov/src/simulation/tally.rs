//! How runs have ended, in whole numbers, so that the order of counting does not matter.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Reached,
    Avoided,
    Deadlocked,
    OutOfSteps,
    BeyondBound,
    Unfinished,
}

/// How many runs have ended in each way.
///
/// Its serde form passes between workers of one build, and is no format.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    pub reached: u64,
    pub avoided: u64,
    pub deadlocked: u64,
    /// Cut off by the step limit.
    pub out_of_steps: u64,
    /// Cut off by the instance's bound.
    pub beyond_bound: u64,
    /// Cut off because time ran out.
    pub unfinished: u64,
    /// The events of all runs together.
    pub steps: u64,
    /// How many runs reached the goal at each cost.
    pub costs: BTreeMap<u128, u64>,
    /// What the user should know, such as why the runs were slow.
    pub notes: BTreeSet<String>,
}

impl Tally {
    pub fn runs(&self) -> u64 {
        self.reached + self.avoided + self.deadlocked + self.cut_off()
    }

    /// The runs that might yet have reached the goal, or not.
    pub fn cut_off(&self) -> u64 {
        self.out_of_steps + self.beyond_bound + self.unfinished
    }

    #[doc(hidden)] // For the jobs of a cluster.
    pub fn merge(&mut self, other: &Tally) {
        self.reached += other.reached;
        self.avoided += other.avoided;
        self.deadlocked += other.deadlocked;
        self.out_of_steps += other.out_of_steps;
        self.beyond_bound += other.beyond_bound;
        self.unfinished += other.unfinished;
        self.steps += other.steps;
        for (&cost, count) in &other.costs {
            *self.costs.entry(cost).or_default() += count;
        }
        self.notes.extend(other.notes.iter().cloned());
    }

    pub(super) fn count(&mut self, end: End, steps: u64, cost: u128) {
        self.steps += steps;
        *match end {
            End::Reached => {
                *self.costs.entry(cost).or_default() += 1;
                &mut self.reached
            }
            End::Avoided => &mut self.avoided,
            End::Deadlocked => &mut self.deadlocked,
            End::OutOfSteps => &mut self.out_of_steps,
            End::BeyondBound => &mut self.beyond_bound,
            End::Unfinished => &mut self.unfinished,
        } += 1;
    }
}
