//! Sound value iteration (Quatmann and Katoen, CAV 2018), in place and rounded outwards.
//!
//! A member's true value is what has been gathered for it so far, plus the probability of being
//! still in the component times some mean of the members' true values. At the member with the
//! greatest value that mean is no greater, so that no value exceeds the greatest quotient of what
//! was gathered by the probability of having left. Likewise for the least.

use super::Interval;
use super::components::Component;

pub(super) struct Iteration<'a> {
    component: &'a Component<'a>,
    /// For each member, the probability of having left. What was gathered is in its value.
    left: Vec<Interval>,
}

impl<'a> Iteration<'a> {
    pub fn new(component: &'a Component) -> Iteration<'a> {
        Iteration { component, left: vec![Interval::ZERO; component.members.len()] }
    }

    /// Says whether more sweeps would gain less than `tolerance` of each value.
    pub fn advance(&mut self, sweeps: usize, tolerance: f64, values: &mut [Interval]) -> bool {
        let Component { matrix, quantity, members, .. } = *self.component;
        for _ in 0..sweeps {
            for (at, &node) in members.iter().enumerate().rev() {
                values[node as usize] = quantity.of(matrix, node, values);
                let left = |to| self.component.place(to).map_or(Interval::ONE, |at| self.left[at]);
                self.left[at] = matrix.mean(node, |to, _| left(to)).at_most(1.0);
            }
        }
        let range = self.range(values);
        members.iter().zip(&self.left).all(|(&node, left)| {
            let doubt = (1.0 - left.high) * (range.high - range.low);
            left.high == 1.0 || doubt <= tolerance * values[node as usize].high
        })
    }

    /// About how much of each value has been lost to rounding.
    pub fn rounding(&self) -> f64 {
        self.left.iter().map(|left| 1.0 - left.low / left.high).fold(0.0, f64::max)
    }

    pub fn finish(&self, values: &mut [Interval]) {
        let range = self.range(values);
        for (&node, left) in self.component.members.iter().zip(&self.left) {
            let value = &mut values[node as usize];
            let low = value.low + (1.0 - left.high) * range.low;
            let high = value.high + (1.0 - left.low) * range.high;
            *value = Interval { low, high }.widened(3).at_most(self.component.quantity.most());
        }
    }

    /// It holds the true values of all members.
    fn range(&self, values: &[Interval]) -> Interval {
        let most = self.component.quantity.most();
        let mut range = Interval { low: most, high: 0.0 };
        for (&node, &left) in self.component.members.iter().zip(&self.left) {
            if left == Interval::ZERO {
                return Interval { low: 0.0, high: most };
            }
            let own = values[node as usize].over(left);
            range = Interval { low: range.low.min(own.low), high: range.high.max(own.high) };
        }
        range.at_most(most)
    }
}
