//! Solves one strongly connected component after another, each after those that it leads to.

use ebrust_machine::Limits;
use ebrust_machine::scc::{Node, Tarjan};

use super::Interval;
use super::elimination::Elimination;
use super::iteration::Iteration;
use super::matrix::{Absorbing, EdgeWeight, Matrix};

/// A component of up to so many edges goes straight to elimination.
const SMALL: usize = 1 << 10;
/// Sweeps in each turn of iteration. A turn of elimination takes about as long.
const SWEEPS: usize = 8;
/// Turns of iteration before elimination is set up, which takes much more memory.
const HEAD_START: u64 = 16;
/// About what solving takes for each state.
pub(super) const STATE_BYTES: usize = 40;

/// What is computed for each state.
#[derive(Clone, Copy)]
pub(super) enum Quantity<'a> {
    /// The probability of reaching the goal.
    Chance,
    /// Given those, the expected cost of a run, where one that misses the goal counts as free.
    Cost(&'a [Interval]),
}

/// A strongly connected component of the chain.
pub(super) struct Component<'a> {
    pub matrix: &'a Matrix,
    pub quantity: Quantity<'a>,
    pub members: &'a [Node],
    /// Where each member is among them.
    places: &'a [u32],
}

pub(super) fn solve(
    matrix: &Matrix,
    quantity: Quantity,
    precision: f64,
    limits: &Limits,
) -> Vec<Interval> {
    let (mut values, mut places) = (vec![Interval::ZERO; matrix.len()], Vec::new());
    let mut solver = Solver { precision, limits, iterated: 0.0 };
    // Most edges lead to later states, so that from the last one back the search stays shallow.
    let nodes = (0..matrix.len() as Node).rev();
    let successors = |node| matrix.targets(node).iter().copied();
    Tarjan::new(matrix.len()).components(nodes, successors, |members, has_cycle| {
        if has_cycle {
            places.resize(matrix.len(), 0);
            members.iter().zip(0..).for_each(|(&node, place)| places[node as usize] = place);
            solver.solve(&Component { matrix, quantity, members, places: &places }, &mut values);
        } else {
            values[members[0] as usize] = quantity.of(matrix, members[0], &values);
        }
    });
    values
}

struct Solver<'a> {
    precision: f64,
    limits: &'a Limits,
    /// How many components have been left to iteration.
    iterated: f64,
}

impl Solver<'_> {
    /// The members' values are 0 beforehand.
    fn solve(&mut self, component: &Component, values: &mut [Interval]) {
        if let Some(value) = component.exact(values) {
            return component.members.iter().for_each(|&node| values[node as usize] = value);
        }
        let Component { matrix, members, .. } = *component;
        let edges: usize = members.iter().map(|&node| matrix.targets(node).len()).sum();
        // The errors of the components on a run add up, and the sum of these is below a half.
        let tolerance = self.precision / (4.0 * (self.iterated + 1.0).powi(2));
        let (mut iteration, mut elimination) = (Iteration::new(component), None);
        let (head_start, budget) =
            if edges <= SMALL { (0, usize::MAX) } else { (HEAD_START, edges / 4) };
        // Which of the two is quicker shows only by trying, so they take turns.
        let mut has_converged = false;
        for turn in 0_u64.. {
            if turn == head_start {
                elimination = Elimination::new(component, values, edges, self.room(component));
            }
            if let Some(own) = &mut elimination {
                if own.advance(budget) {
                    return own.finish(values);
                }
                elimination.take_if(|own| own.is_too_large());
            }
            has_converged = has_converged || iteration.advance(SWEEPS, tolerance, values);
            let is_best = || {
                let rival = elimination.as_ref().map_or(f64::INFINITY, Elimination::rounding);
                iteration.rounding() < rival.max(self.precision / 4.0)
            };
            if has_converged && is_best() || self.limits.interruption().is_some() {
                break;
            }
        }
        self.iterated += 1.0;
        iteration.finish(values);
    }

    /// The bytes that are left for elimination.
    fn room(&self, component: &Component) -> usize {
        let held = component.matrix.bytes() + component.matrix.len() * STATE_BYTES;
        self.limits.memory.map_or(usize::MAX, |limit| limit.saturating_sub(held))
    }
}

impl Component<'_> {
    pub fn place(&self, node: Node) -> Option<usize> {
        let place = self.places[node as usize] as usize;
        (self.members.get(place) == Some(&node)).then_some(place)
    }

    /// The value of all members, if the graph shows it.
    fn exact(&self, values: &[Interval]) -> Option<Interval> {
        let targets = self.members.iter().flat_map(|&node| self.matrix.targets(node));
        let exits = targets.filter(|&&to| self.place(to).is_none());
        let all_are =
            |values: &[Interval], value| exits.clone().all(|&to| values[to as usize] == value);
        match self.quantity {
            Quantity::Chance => {
                [Interval::ZERO, Interval::ONE].into_iter().find(|&value| all_are(values, value))
            }
            Quantity::Cost(chances) => all_are(chances, Interval::ZERO).then_some(Interval::ZERO),
        }
    }
}

impl Quantity<'_> {
    /// A state's value from those of its successors.
    #[inline(always)]
    pub fn of(self, matrix: &Matrix, node: Node, values: &[Interval]) -> Interval {
        match (matrix.absorbing(node), self) {
            (None, Quantity::Chance) => matrix.chance(node, values),
            (None, Quantity::Cost(chances)) => matrix.mean(node, |to, odds| {
                values[to as usize].plus(odds.cost as f64, chances[to as usize])
            }),
            (Some(Absorbing::Reached), Quantity::Chance) => Interval::ONE,
            (Some(Absorbing::Reached | Absorbing::Lost), _) => Interval::ZERO,
            (Some(Absorbing::Open | Absorbing::Unseen), _) => {
                Interval { low: 0.0, high: self.most() }
            }
        }
    }

    /// What an edge adds to the value of its target, as a product.
    pub fn toll(self, to: Node, odds: &EdgeWeight) -> (u64, Interval) {
        match self {
            Quantity::Chance => (0, Interval::ZERO),
            Quantity::Cost(chances) => (odds.cost, chances[to as usize]),
        }
    }

    pub fn most(self) -> f64 {
        match self {
            Quantity::Chance => 1.0,
            Quantity::Cost(_) => f64::INFINITY,
        }
    }
}
