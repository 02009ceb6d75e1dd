//! Rounds of growing sizes, in each of which the solver proposes and the evaluator judges.
//!
//! A round starts from a few conditions and adds those that a proposal breaks. Most hypotheses of
//! a real sequent hold of empty sets and zeros, and so never reach the solver.

use std::time::Instant;

use ebrust_kernel::eval::Env;

use super::ground::Sizes;
use super::problem::Problem;
use super::round::{Outcome, Round};
use super::{Found, Obstacle};

/// What a search may spend. Only the deadline depends on the machine and its load.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    pub rounds: usize,
    /// Steps of grounding, for each round.
    pub steps: usize,
    /// Z3's resource units, for each round.
    pub fuel: u32,
    /// Steps of the evaluator, for each predicate.
    pub evaluation: u64,
    pub deadline: Instant,
}

const ROUNDS: [Sizes; 5] = [
    Sizes { elements: 2, slots: 2, entries: 36, window: 2, range: 128, long_ranges: false },
    Sizes { elements: 3, slots: 3, entries: 150, window: 4, range: 512, long_ranges: false },
    Sizes { elements: 3, slots: 3, entries: 16, window: 3, range: 32, long_ranges: true },
    Sizes { elements: 5, slots: 6, entries: 400, window: 7, range: 1100, long_ranges: false },
    Sizes { elements: 9, slots: 12, entries: 1100, window: 16, range: 2048, long_ranges: false },
];

impl Budget {
    pub const ALL_ROUNDS: usize = ROUNDS.len();
}

/// Looks for a model. The conditions in `first` go to the solver before any proposal.
pub(super) fn search(
    problem: &Problem,
    first: &[usize],
    budget: Budget,
    seed: Option<u32>,
) -> Found {
    let mut env: Env = problem.given.clone();
    env.set_budget(budget.evaluation);
    // A context of its own keeps the answer independent of what this thread solved before.
    z3::with_z3_config(&z3::Config::new(), || {
        let (mut obstacle, mut tried, mut exhausted): (Option<Obstacle>, _, _) = (None, None, 0);
        for &sizes in ROUNDS.iter().take(budget.rounds) {
            match Round::new(problem, sizes, budget, env.clone(), seed).run(first) {
                Outcome::Model(mut model) => {
                    model.set_budget(problem.given.budget());
                    return Found::Model(model);
                }
                Outcome::None { sizes, limited: false } => return Found::None { sizes },
                Outcome::None { sizes, .. } => tried = Some(sizes),
                Outcome::Stuck(reason) => obstacle = Some(reason),
                Outcome::Exhausted(reason) => {
                    // Larger sizes cost more, but they can also make a problem easy.
                    exhausted += 1;
                    obstacle = obstacle.or(tried.is_none().then_some(reason));
                }
            }
            if exhausted == 2 || Instant::now() >= budget.deadline {
                break;
            }
        }
        obstacle.map_or_else(|| Found::None { sizes: tried.unwrap_or_default() }, Found::Undecided)
    })
}
