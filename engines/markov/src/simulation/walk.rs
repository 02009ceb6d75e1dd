//! One run, and its steps on the reference evaluator.

use ebrust_machine::{Limits, State};
use fastrand::Rng;

use super::Task;
use super::tally::End;
use crate::Halt;
use crate::chain::Behaviour;

/// The counters and random numbers of one run. Its state is in a lane, or is passed beside it.
pub(super) struct Walk {
    pub number: u64,
    pub random: Rng,
    pub steps: u64,
    pub cost: u128,
    /// Every state so far, if the run is being recorded.
    pub path: Option<Vec<State>>,
}

/// The finaliser of SplitMix64, which takes neighbouring numbers far apart.
fn scrambled(number: u64) -> u64 {
    let number = (number ^ number >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let number = (number ^ number >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    number ^ number >> 31
}

impl Walk {
    /// A run, and which of the initial states it begins in.
    pub fn begin(task: &Task, seed: u64, number: u64, is_recorded: bool) -> (Walk, usize) {
        let mut random = Rng::with_seed(scrambled(scrambled(!seed).wrapping_add(number)));
        let first = random.u64(..task.start.len() as u64) as usize;
        let path = is_recorded.then(|| vec![task.start[first].clone()]);
        (Walk { number, random, steps: 0, cost: 0, path }, first)
    }

    /// Checks the state and takes one step from it, unless the run ends there.
    pub fn advance(
        &mut self,
        task: &Task,
        state: &mut State,
        limits: &Limits,
    ) -> Result<Option<End>, Halt> {
        let branches = match task.chain.behaviour(state, limits)? {
            Behaviour::Reached => return Ok(Some(End::Reached)),
            Behaviour::Avoided => return Ok(Some(End::Avoided)),
            Behaviour::BeyondBound => return Ok(Some(End::BeyondBound)),
            Behaviour::Deadlock => return Ok(Some(End::Deadlocked)),
            _ if self.steps == task.options.steps => return Ok(Some(End::OutOfSteps)),
            Behaviour::Branches(branches) => branches,
        };
        let branch = self.draw(&branches, |own| own.weight);
        *state = branch.steps[self.random.u64(..branch.steps.len() as u64) as usize].state.clone();
        self.count(branch.cost, || state.clone());
        Ok(None)
    }

    /// Counts a step that has led to this state.
    pub fn count(&mut self, cost: u64, state: impl Fn() -> State) {
        self.steps += 1;
        self.cost += u128::from(cost);
        self.path.iter_mut().for_each(|path| path.push(state()));
    }

    pub fn draw<'a, T>(&mut self, branches: &'a [T], weight: impl Fn(&T) -> u64) -> &'a T {
        let weight = |branch: &T| u128::from(weight(branch));
        let (drawn, mut sum) = (self.random.u128(..branches.iter().map(weight).sum::<u128>()), 0);
        let covers = |branch: &&T| {
            sum += weight(branch);
            drawn < sum
        };
        branches.iter().find(covers).expect("the draw is below the total")
    }
}
