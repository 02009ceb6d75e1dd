//! The numbers that a set gives: `card`, `min` and `max`.

use ebrust_kernel::Op;

use super::symbolic::{Set, Shape, Side, Sym};
use super::{Ground, Grounded};
use crate::circuit::{Bit, Num};

impl Ground<'_> {
    pub(super) fn cardinality(&mut self, set: Set) -> Grounded<Num> {
        match self.shape(set) {
            Shape::Range(low, high) => {
                let (some, zero) = (self.circuit.at_most(low, high), self.circuit.constant(0));
                let gap = self.circuit.difference(high, low);
                let count = self.circuit.plus(gap, 1);
                return Ok(self.circuit.choose_num(some, count, zero));
            }
            Shape::App(Op::Product, sides) if self.exactly(set)?.is_none() => {
                let (a, b) = (self.cardinality(sides[0])?, self.cardinality(sides[1])?);
                return Ok(self.circuit.product(a, b));
            }
            _ => {}
        }
        let members = self.sample(set)?;
        let mut counted: Vec<Bit> = members.iter().map(|&(guard, _)| guard).collect();
        let values: Vec<Sym> = members.iter().map(|&(_, value)| value).collect();
        for (earlier, later) in self.possible_duplicates(&values)? {
            let same = self.equal(values[earlier], values[later])?;
            let repeated = self.circuit.and(members[earlier].0, same);
            counted[later] = self.circuit.and(counted[later], !repeated);
        }
        Ok(self.circuit.count(&counted))
    }

    /// The least member, on the left, or the greatest.
    pub(super) fn extreme(&mut self, set: Set, side: Side) -> Grounded<Num> {
        if let Shape::Range(low, high) = self.shape(set) {
            return Ok(side.first((low, high)).0);
        }
        let (mut found, mut best) = (Bit::FALSE, self.circuit.constant(0));
        for &(guard, value) in self.sample(set)?.iter() {
            self.spend(1)?;
            let (smaller, larger) = side.first((value.num(), best));
            let beats = self.circuit.less(smaller, larger);
            let better = self.circuit.implies(found, beats);
            let taken = self.circuit.and(guard, better);
            best = self.circuit.choose_num(taken, value.num(), best);
            found = self.circuit.or(found, guard);
        }
        Ok(best)
    }
}
