//! The probability of reaching the goal within a number of steps.

use ebrust_machine::Limits;
use ebrust_machine::scc::Node;

use super::Interval;
use super::matrix::{Absorbing, Matrix};

/// An interruption is put off until so many states have been worked on, so that a search that
/// was cut short still tells something.
const GRACE: usize = 1 << 22;

/// The result is right for the initial states. The others are reached with fewer steps left.
pub(super) fn solve(matrix: &Matrix, most: usize, limits: &Limits) -> Vec<Interval> {
    let at_once = |node| match matrix.absorbing(node) {
        Some(Absorbing::Reached) => Interval::ONE,
        Some(Absorbing::Unseen) => Interval::ANY_CHANCE,
        _ => Interval::ZERO,
    };
    let mut chances: Vec<Interval> = (0..matrix.len() as Node).map(at_once).collect();
    let (mut longer, mut work) = (Vec::new(), 0);
    for depth in (0..most).rev() {
        // Farther states are never met with so many steps left.
        let near = matrix.levels.get(depth).copied().unwrap_or(matrix.len());
        longer.clear();
        longer.extend((0..near as Node).map(|node| match matrix.absorbing(node) {
            None => matrix.chance(node, &chances),
            Some(Absorbing::Open) => Interval::ANY_CHANCE,
            Some(_) => chances[node as usize],
        }));
        if longer == chances[..near] {
            break;
        }
        std::mem::swap(&mut chances, &mut longer);
        work += near;
        if depth > 0 && work > GRACE && limits.interruption().is_some() {
            // More steps can only add to the probability.
            chances.iter_mut().for_each(|chance| chance.high = 1.0);
            break;
        }
    }
    chances
}
