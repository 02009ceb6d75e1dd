//! Rounds of growing sizes, in each of which the solver proposes and the evaluator judges.
//!
//! A round starts from a few conditions and adds those that a proposal breaks. Most hypotheses of
//! a real sequent hold of empty sets and zeros, and so never reach the solver.

use ebrust_kernel::{Op, Term};

use super::Found;
use super::circuit::in_fresh_context;
use super::ground::Sizes;
use super::problem::Problem;
use super::round::{Round, RoundResult};

/// What a search may spend. None of it depends on the machine or its load.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    /// Whether to go beyond the first sizes.
    pub grows: bool,
    /// Steps of grounding.
    pub steps: usize,
    /// Z3's resource units.
    pub fuel: u32,
    /// Steps of the evaluator, for each predicate.
    pub evaluation: u64,
}

const FIRST: Sizes = Sizes {
    elements: 2,
    distinct: false,
    slots: 2,
    entries: 36,
    window: 2,
    range: 128,
    long_ranges: false,
    counted: 0,
    infinite: false,
};
/// For sets of sets, which can be too many even over two elements.
const TINY: Sizes = Sizes { elements: 1, window: 1, ..FIRST };
const SECOND: Sizes = Sizes { elements: 3, slots: 4, entries: 150, window: 3, range: 512, ..FIRST };
const LONG: Sizes = Sizes { slots: 3, entries: 16, range: 32, long_ranges: true, ..SECOND };
const THIRD: Sizes =
    Sizes { elements: 5, distinct: true, slots: 6, entries: 400, window: 7, range: 1100, ..FIRST };
const LAST: Sizes =
    Sizes { elements: 9, slots: 12, entries: 1100, window: 16, range: 2048, ..THIRD };

/// Looks for a model. The conditions in `first` go to the solver before any proposal.
pub(super) fn search(
    problem: &Problem,
    first: &[usize],
    budget: Budget,
    seed: Option<u32>,
) -> Found {
    in_fresh_context(|| {
        let (mut left, mut found) = (budget, None);
        let mut rounds = if budget.grows { schedule(problem) } else { vec![FIRST] };
        while let Some(sizes) = rounds.pop() {
            // No round may starve those after it.
            let parts = if rounds.is_empty() { 1 } else { 2 };
            let share =
                Budget { steps: left.steps / parts, fuel: left.fuel / parts as u32, ..left };
            let (result, unspent) = Round::new(problem, sizes, share, seed).run(first);
            left.steps -= share.steps - unspent.steps;
            left.fuel -= share.fuel - unspent.fuel;
            match result {
                RoundResult::Model(env) => return Found::Model(env),
                RoundResult::None { sizes, limited: false } => return Found::None { sizes },
                RoundResult::None { sizes, .. } => found = Some(Found::None { sizes }),
                RoundResult::Stuck(obstacle)
                    if obstacle.predicate.as_ref().is_some_and(is_fixed) =>
                {
                    return Found::Undecided(obstacle);
                }
                RoundResult::Stuck(obstacle) => found = Some(Found::Undecided(obstacle)),
                RoundResult::Exhausted(obstacle) if found.is_none() => {
                    rounds.extend(budget.grows.then_some(TINY));
                    found = Some(Found::Undecided(obstacle));
                }
                // What is left is better spent on other kinds of value than on more of the same.
                RoundResult::Exhausted(_) => {
                    rounds.retain(|later| !(later.distinct && sizes.distinct))
                }
            }
            if problem.given.deadline().passed().is_some() {
                break;
            }
        }
        found.unwrap_or(Found::None { sizes: Vec::new() })
    })
}

/// The sizes of each round, the last first.
fn schedule(problem: &Problem) -> Vec<Sizes> {
    let counting = problem.capacities().into_iter().rev();
    let counting = counting.map(|counted| Sizes { counted, entries: 2048, range: 2048, ..FIRST });
    let infinite = problem.doubts_finiteness().then_some(Sizes { infinite: true, ..SECOND });
    let has_range = |term: &Term| term.any(&mut |part| part.is(Op::UpTo));
    let long = problem.predicates.iter().any(has_range).then_some(LONG);
    let later = [LAST].into_iter().chain(counting).chain([THIRD]).chain(long);
    later.chain(infinite).chain([SECOND, FIRST]).collect()
}

/// Whether no choice of values bears on the predicate.
fn is_fixed(predicate: &Term) -> bool {
    predicate.free_names().is_empty()
}
