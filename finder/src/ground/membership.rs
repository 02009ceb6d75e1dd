//! Predicates on sets: membership, inclusion, emptiness and finiteness.

use ebrust_kernel::{Arrow, Op, ops};
use rustc_hash::FxHashMap;

use super::members::Reach;
use super::symbolic::{Set, Shape, Side, Sym};
use super::{Approximation, Ground, Grounded};
use crate::circuit::Bit;

impl Ground<'_> {
    pub(super) fn contains(&mut self, set: Set, value: Sym) -> Grounded<Bit> {
        self.spend(1)?;
        if let Some(&known) = self.memo.contains.get(&(set, value)) {
            return Ok(known);
        }
        let bit = match self.shape(set) {
            _ if self.memo.wholes.get(&self.member_type(set)) == Some(&set) => Bit::TRUE,
            Shape::Listed(members) => self.some(&members, |g, member| g.equal(member, value))?,
            Shape::Family(parts) => self.some(&parts, |g, part| g.contains(part, value))?,
            Shape::Range(low, high) => self.between(low, value.num(), high),
            Shape::Comprehension(term, scope) => self.comprehends(&term, scope, value)?,
            Shape::Partners(relation, side, known) => {
                let (left, right) = side.first((known, value));
                let pair = self.pair(left, right);
                self.contains(relation, pair)?
            }
            Shape::Given(given) => self.in_given(set, given, value)?,
            Shape::App(op, operands) => self.in_operator(set, op, &operands, value)?,
        };
        self.memo.contains.insert((set, value), bit);
        Ok(bit)
    }

    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    fn in_operator(&mut self, set: Set, op: Op, operands: &[Set], value: Sym) -> Grounded<Bit> {
        use Op::*;
        Ok(match op {
            Integers => Bit::TRUE,
            Naturals | Naturals1 => {
                let least = self.circuit.constant(op == Naturals1);
                self.circuit.at_most(least, value.num())
            }
            Inter => self.every(operands, |ground, &set| ground.contains(set, value))?,
            Diff => {
                let inside = self.contains(operands[0], value)?;
                self.and_then(inside, |ground| Ok(!ground.contains(operands[1], value)?))?
            }
            Pow => self.subset(value.set(), operands[0])?,
            Pow1 => {
                let inside = self.subset(value.set(), operands[0])?;
                self.and_then(inside, |ground| ground.is_inhabited(value.set()))?
            }
            UnionAll => {
                let sets = self.sample(operands[0])?;
                self.some(&sets, |ground, set| ground.contains(set.set(), value))?
            }
            InterAll => {
                let sets = self.sample(operands[0])?;
                !self.some(&sets, |ground, set| Ok(!ground.contains(set.set(), value)?))?
            }
            ops!(arrow) => {
                let arrow = op.arrow().expect("it is an arrow");
                self.in_arrow(value.set(), arrow, operands[0], operands[1])?
            }
            Dom | Ran | Image | Id | Prj1 | Prj2 | Pred | Succ | Product | DirectProduct
            | Parallel | Forward | Override | DomRes | DomSub | RanRes | RanSub | Converse => {
                self.in_relational(set, op, operands, value)?
            }
            Bools | Empty | Enum | UpTo | Union | Backward | ops!(predicate | integer | other) => {
                unreachable!("{op:?} has a shape of its own")
            }
        })
    }

    fn in_arrow(&mut self, relation: Set, arrow: Arrow, from: Set, to: Set) -> Grounded<Bit> {
        let Arrow { functional, injective, total, surjective } = arrow;
        let sides =
            [(Side::Left, from, functional, total), (Side::Right, to, injective, surjective)];
        self.every(sides, |ground, (side, set, unique, covered)| {
            let used = ground.projection(relation, side)?;
            let mut parts = vec![ground.subset(used, set)?];
            if covered {
                parts.push(ground.subset(set, used)?);
            }
            if unique {
                parts.push(ground.is_single_valued(relation, side)?);
            }
            Ok(ground.circuit.all(parts))
        })
    }

    /// Whether each value on one side of a relation has at most one partner.
    fn is_single_valued(&mut self, relation: Set, side: Side) -> Grounded<Bit> {
        if let Some(&known) = self.memo.single_valued.get(&(relation, side)) {
            return Ok(known);
        }
        if let (Shape::App(op, operands), Side::Left) = (self.shape(relation), side) {
            let is_single = |set| matches!(self.shape(set), Shape::Listed(one) if one.len() == 1);
            if op == Op::Product && is_single(operands[1]) {
                return Ok(Bit::TRUE);
            }
            if op == Op::Override && self.is_single_valued(operands[0], side)? == Bit::TRUE {
                return self.is_single_valued(operands[1], side);
            }
        }
        let pairs = self.sample(relation)?;
        let (keys, partners): (Vec<Sym>, Vec<Sym>) =
            pairs.iter().map(|&(_, pair)| side.first(self.sides(pair))).unzip();
        let duplicates = self.possible_duplicates(&keys)?;
        let bit = self.every(duplicates, |ground, (i, j)| {
            let same = ground.equal(keys[i], keys[j])?;
            let both = ground.circuit.all([same, pairs[i].0, pairs[j].0]);
            Ok(!ground.and_then(both, |ground| Ok(!ground.equal(partners[i], partners[j])?))?)
        })?;
        self.memo.single_valued.insert((relation, side), bit);
        Ok(bit)
    }

    /// The pairs of places, the earlier first, whose values may be equal.
    pub(super) fn possible_duplicates(&mut self, values: &[Sym]) -> Grounded<Vec<(usize, usize)>> {
        let mut literals: FxHashMap<Sym, Vec<usize>> = FxHashMap::default();
        let (mut open, mut duplicates) = (Vec::new(), Vec::new());
        for (later, &value) in values.iter().enumerate() {
            let before = duplicates.len();
            if self.is_literal(value) {
                let same = literals.entry(value).or_default();
                duplicates.extend(same.iter().chain(&open).map(|&earlier| (earlier, later)));
                same.push(later);
            } else {
                duplicates.extend((0..later).map(|earlier| (earlier, later)));
                open.push(later);
            }
            self.spend(1 + duplicates.len() - before)?;
        }
        Ok(duplicates)
    }

    pub(super) fn subset(&mut self, a: Set, b: Set) -> Grounded<Bit> {
        if let Some(&known) = self.memo.subset.get(&(a, b)) {
            return Ok(known);
        }
        let bit = match self.subset_by_shape(a, b)? {
            Some(bit) => bit,
            None => {
                let members = self.sample(a)?;
                let within = !self.some(&members, |g, member| Ok(!g.contains(b, member)?))?;
                // A finite set can hold a sample, but not the infinite set behind it.
                let large = self.is_plainly_infinite(a)?;
                let outgrown = self.and_then(large, |ground| ground.is_finite(b))?;
                self.circuit.and(within, !outgrown)
            }
        };
        self.memo.subset.insert((a, b), bit);
        Ok(bit)
    }

    /// Inclusion, where it can be said without listing any member.
    fn subset_by_shape(&mut self, a: Set, b: Set) -> Grounded<Option<Bit>> {
        if a == b || b == self.whole(&self.member_type(a))? {
            return Ok(Some(Bit::TRUE));
        }
        let if_inhabited = match (self.shape(a), self.shape(b)) {
            (Shape::Family(parts), _) if self.exactly(a)?.is_none() => {
                return Ok(Some(!self.some(&parts, |ground, part| Ok(!ground.subset(part, b)?))?));
            }
            (_, Shape::Family(parts)) if parts.contains(&(Bit::TRUE, a)) => {
                return Ok(Some(Bit::TRUE));
            }
            (Shape::App(Op::Pow, x), Shape::App(Op::Pow, y)) => self.subset(x[0], y[0])?,
            (Shape::App(Op::Product, x), Shape::App(Op::Product, y)) => {
                self.every([0, 1], |ground, side| ground.subset(x[side], y[side]))?
            }
            (
                Shape::Range(low, high),
                Shape::Range(..) | Shape::App(Op::Naturals | Op::Naturals1, _),
            ) => self.every([low, high], |ground, end| ground.contains(b, Sym::Int(end)))?,
            _ => return Ok(None),
        };
        let inhabited = self.is_inhabited(a)?;
        Ok(Some(self.circuit.implies(inhabited, if_inhabited)))
    }

    pub(super) fn is_inhabited(&mut self, set: Set) -> Grounded<Bit> {
        match self.shape(set) {
            Shape::Range(low, high) => Ok(self.circuit.at_most(low, high)),
            Shape::Family(parts) => self.some(&parts, Self::is_inhabited),
            Shape::App(Op::Pow, _) => Ok(Bit::TRUE),
            Shape::App(Op::Pow1 | Op::Product, operands) => {
                self.every(operands.iter().copied(), Self::is_inhabited)
            }
            Shape::App(op @ (Op::Rel | Op::PartialFun | Op::PartialInj | Op::TotalFun), sides) => {
                let (sources, targets) =
                    (self.is_inhabited(sides[0])?, self.is_inhabited(sides[1])?);
                let needed = self.circuit.and(Bit::from(op == Op::TotalFun), sources);
                Ok(self.circuit.implies(needed, targets))
            }
            _ => {
                let members = self.sample(set)?;
                self.some(&members, |_, _| Ok(Bit::TRUE))
            }
        }
    }

    pub(super) fn meet(&mut self, a: Set, b: Set) -> Grounded<Bit> {
        let (a, b) = if self.is_open_range(a) { (b, a) } else { (a, b) };
        let (members, other) = self.either(a, b, Reach::Sample)?;
        self.some(&members, |ground, member| ground.contains(other, member))
    }

    pub(super) fn is_partition(&mut self, whole: Set, parts: &[Set]) -> Grounded<Bit> {
        let ty = self.member_type(whole);
        let union = self.family(parts.iter().map(|&part| (Bit::TRUE, part)).collect(), ty);
        let covered = self.equal(Sym::Set(whole), Sym::Set(union))?;
        let pairs = (0..parts.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        let apart = self.every(pairs, |ground, (i, j)| Ok(!ground.meet(parts[i], parts[j])?))?;
        Ok(self.circuit.and(covered, apart))
    }

    fn is_plainly_infinite(&mut self, set: Set) -> Grounded<Bit> {
        match self.shape(set) {
            Shape::App(Op::Integers | Op::Naturals | Op::Naturals1 | Op::Succ | Op::Pred, _) => {
                Ok(Bit::TRUE)
            }
            Shape::App(Op::Diff, sides) => {
                let large = self.is_plainly_infinite(sides[0])?;
                self.and_then(large, |ground| ground.is_finite(sides[1]))
            }
            Shape::App(Op::Product, sides) => {
                let large =
                    !self.every(sides.iter(), |g, &side| Ok(!g.is_plainly_infinite(side)?))?;
                self.and_then(large, |ground| ground.is_inhabited(set))
            }
            _ => Ok(Bit::FALSE),
        }
    }

    /// A set that cannot be listed and is not plainly finite is taken to be infinite.
    pub(super) fn is_finite(&mut self, set: Set) -> Grounded<Bit> {
        let (bounded, infinite) = (self.is_bounded(set)?, self.reaches_rest(set)?);
        Ok(self.circuit.and(bounded, !infinite))
    }

    /// Whether a set is finite if every carrier set is.
    fn is_bounded(&mut self, set: Set) -> Grounded<Bit> {
        let finite = match self.shape(set) {
            _ if self.member_type(set).is_finite() => Bit::TRUE,
            Shape::Listed(_) | Shape::Range(..) => Bit::TRUE,
            Shape::Family(parts) => !self.some(&parts, |g, part| Ok(!g.is_finite(part)?))?,
            Shape::App(Op::Diff, operands) => self.is_finite(operands[0])?,
            Shape::App(Op::Inter, operands) => {
                !self.every(operands.iter(), |ground, &set| Ok(!ground.is_finite(set)?))?
            }
            Shape::App(op, operands) if op.preserves_finiteness() => {
                let finite = self.every(operands.iter().copied(), Self::is_finite)?;
                let inhabited = if op == Op::Product { self.is_inhabited(set)? } else { Bit::TRUE };
                self.circuit.implies(inhabited, finite)
            }
            _ => Bit::FALSE,
        };
        if finite == Bit::TRUE || self.exactly(set)?.is_some() {
            return Ok(Bit::TRUE);
        }
        let plain = matches!(self.shape(set), Shape::Family(_));
        self.sampled |= self.approximation == Approximation::Covering && !plain;
        Ok(finite)
    }
}
