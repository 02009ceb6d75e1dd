//! Gaussian elimination without subtraction (Grassmann, Taksar and Heyman, 1985), which is as
//! accurate on a stiff component as on any other.
//!
//! # The error
//!
//! By the matrix-tree theorem each value is a quotient of two sums of products, and each product
//! takes one number from each equation. So if the numbers of one equation are off by a factor,
//! no value is off by more than its square (O'Cinneide, 1993). It is enough to count, for each
//! change to an equation, the roundings that any one of its numbers has been through.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Interval;
use super::components::Component;
use super::extended::Extended;

/// Rough bytes for a member and for an entry.
const MEMBER_BYTES: usize = 256;
const ENTRY_BYTES: usize = 64;

pub(super) struct Elimination<'a> {
    component: &'a Component<'a>,
    equations: Vec<Equation>,
    /// For each member, the equations that mention it and are yet to be eliminated.
    users: Vec<FxHashSet<u32>>,
    /// The members that are left, by the work that each meant when it was last looked at.
    queue: BinaryHeap<Reverse<(usize, u32)>>,
    eliminated: Vec<u32>,
    roundings: usize,
    /// Whether the component leads to a value that has no upper bound.
    is_unbounded: bool,
    /// How many more entries there is memory for.
    room: usize,
}

/// A member's value times its total weight is the constant plus the others' weighted values. An
/// edge to itself would add the same to both sides, and is left out.
#[derive(Default)]
struct Equation {
    weights: FxHashMap<u32, Extended>,
    /// The weight of the edges that leave the component.
    exit: Extended,
    /// For the lower and the upper bound.
    constant: [Extended; 2],
}

impl<'a> Elimination<'a> {
    /// `None` if it needs more than so many bytes.
    pub fn new(
        component: &'a Component,
        values: &[Interval],
        edges: usize,
        bytes: usize,
    ) -> Option<Elimination<'a>> {
        let size = component.members.len();
        let mut this = Elimination {
            room: bytes.checked_sub(size * MEMBER_BYTES + edges * ENTRY_BYTES)? / ENTRY_BYTES,
            component,
            equations: Vec::with_capacity(size),
            users: vec![FxHashSet::default(); size],
            queue: BinaryHeap::new(),
            eliminated: Vec::new(),
            roundings: edges + 4 * size,
            is_unbounded: false,
        };
        (0..size as u32).for_each(|member| this.set_up(member, values));
        this.queue = (0..size as u32).map(|member| Reverse((this.work(member), member))).collect();
        Some(this)
    }

    fn set_up(&mut self, member: u32, values: &[Interval]) {
        let Component { matrix, quantity, members, .. } = *self.component;
        let (node, mut equation) = (members[member as usize], Equation::default());
        for (&to, odds) in matrix.targets(node).iter().zip(matrix.odds(node)) {
            let weight = Extended::from(odds.weight) / Extended::from(odds.among);
            let mut beyond = Interval::ZERO;
            match self.component.place(to) {
                Some(_) if to == node => {}
                Some(place) => {
                    equation.add(place as u32, weight);
                    self.users[place].insert(member);
                }
                None => (equation.exit, beyond) = (equation.exit + weight, values[to as usize]),
            }
            if beyond.high == f64::INFINITY {
                (self.is_unbounded, beyond.high) = (true, 0.0);
            }
            let (cost, chance) = quantity.toll(to, odds);
            let bounds = [(beyond.low, chance.low), (beyond.high, chance.high)];
            for (constant, (beyond, chance)) in equation.constant.iter_mut().zip(bounds) {
                let gain = Extended::from_float(beyond)
                    + Extended::from(cost) * Extended::from_float(chance);
                *constant = *constant + weight * gain;
            }
        }
        self.equations.push(equation);
    }

    fn work(&self, member: u32) -> usize {
        self.users[member as usize].len() * self.equations[member as usize].weights.len()
    }

    pub fn is_too_large(&self) -> bool {
        self.room == 0
    }

    /// About how much of each value has been lost to rounding.
    pub fn rounding(&self) -> f64 {
        (2 * self.roundings / Extended::FINER) as f64 * f64::EPSILON
    }

    /// Works on about so many entries, and says whether all members are eliminated.
    pub fn advance(&mut self, mut budget: usize) -> bool {
        while budget > 0
            && !self.is_too_large()
            && let Some(Reverse((expected, member))) = self.queue.pop()
        {
            let work = self.work(member);
            if work > expected {
                self.queue.push(Reverse((work, member)));
            } else {
                self.eliminate(member);
                budget = budget.saturating_sub(work + 1);
            }
        }
        self.queue.is_empty()
    }

    /// Puts a member's equation in its place in the others.
    fn eliminate(&mut self, member: u32) {
        let pivot = std::mem::take(&mut self.equations[member as usize]);
        let total = pivot.total();
        for user in std::mem::take(&mut self.users[member as usize]) {
            let equation = &mut self.equations[user as usize];
            let factor = equation.weights.remove(&member).expect("a user mentions it") / total;
            for (&to, &weight) in pivot.weights.iter().filter(|(to, _)| **to != user) {
                if equation.add(to, factor * weight) {
                    self.users[to as usize].insert(user);
                    self.room = self.room.saturating_sub(1);
                }
            }
            equation.exit = equation.exit + factor * pivot.exit;
            equation.constant =
                [0, 1].map(|at| equation.constant[at] + factor * pivot.constant[at]);
            self.roundings += pivot.weights.len() + 3;
        }
        for &to in pivot.weights.keys() {
            self.users[to as usize].remove(&member);
        }
        // These are the roundings of `finish`.
        self.roundings += 2 * pivot.weights.len() + 2;
        self.equations[member as usize] = pivot;
        self.eliminated.push(member);
    }

    /// Each equation now mentions only members that were eliminated later.
    pub fn finish(&self, values: &mut [Interval]) {
        let mut solved = vec![[Extended::default(); 2]; self.equations.len()];
        for &member in self.eliminated.iter().rev() {
            let equation = &self.equations[member as usize];
            solved[member as usize] = [0, 1].map(|at| {
                let terms = equation.weights.iter().map(|(&to, &w)| w * solved[to as usize][at]);
                terms.fold(equation.constant[at], |sum, term| sum + term) / equation.total()
            });
        }
        let roundings = (2 * self.roundings).div_ceil(Extended::FINER) + 1;
        for (&node, bounds) in self.component.members.iter().zip(solved) {
            let [low, high] = bounds.map(Extended::to_float);
            let value =
                Interval { low, high: if self.is_unbounded { f64::INFINITY } else { high } };
            values[node as usize] =
                value.widened(roundings).at_most(self.component.quantity.most());
        }
    }
}

impl Equation {
    /// Says whether the entry is new.
    fn add(&mut self, to: u32, weight: Extended) -> bool {
        let before = self.weights.len();
        self.weights.entry(to).and_modify(|own| *own = *own + weight).or_insert(weight);
        self.weights.len() > before
    }

    fn total(&self) -> Extended {
        self.weights.values().fold(self.exit, |sum, &weight| sum + weight)
    }
}
