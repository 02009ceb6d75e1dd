//! The operators on relations.
//!
//! All of them rest on one question, which has an answer even for most infinite relations: what
//! does the relation pair with this value?

use ebrust_kernel::{Op, Type};

use super::members::Reach;
use super::symbolic::{Member, Set, Shape, Side, Sym};
use super::{Ground, Grounded, Halt, listable};
use crate::circuit::Bit;

impl Ground<'_> {
    /// `r[{x}]` for a value on the left, and `r∼[{x}]` for one on the right.
    pub(super) fn partners(&mut self, relation: Set, side: Side, value: Sym) -> Grounded<Set> {
        self.spend(1)?;
        if let Some(&known) = self.memo.partners.get(&(relation, side, value)) {
            return Ok(known);
        }
        let (_, ty) = self.side_types(relation, side);
        let partners = match self.shape(relation) {
            Shape::Listed(pairs) => {
                let partners = self.listed_partners(&pairs, side, value)?;
                Some(self.listed(partners, ty.clone()))
            }
            Shape::Family(parts) => {
                let parts = parts.iter().map(|&(g, r)| Ok((g, self.partners(r, side, value)?)));
                let parts = parts.collect::<Grounded<_>>()?;
                Some(self.family(parts, ty.clone()))
            }
            Shape::Comprehension(term, scope) => {
                listable(self.comprehended_partners(&term, scope, side, value))?
                    .map(|partners| self.listed(partners, ty.clone()))
            }
            Shape::App(op, operands) => {
                listable(self.operator_partners(relation, op, &operands, side, value))?
            }
            Shape::Given(given) => listable(self.given_partners(relation, given, side, value))?,
            _ => None,
        };
        let set = partners.unwrap_or_else(|| self.make(Shape::Partners(relation, side, value), ty));
        self.memo.partners.insert((relation, side, value), set);
        Ok(set)
    }

    pub(super) fn listed_partners(
        &mut self,
        pairs: &[Member],
        side: Side,
        value: Sym,
    ) -> Grounded<Vec<Member>> {
        let pairs = self.filter(pairs, |g, pair| g.equal(side.first(g.sides(pair)).0, value))?;
        Ok(pairs.iter().map(|&(guard, pair)| (guard, side.first(self.sides(pair)).1)).collect())
    }

    fn operator_partners(
        &mut self,
        relation: Set,
        op: Op,
        operands: &[Set],
        side: Side,
        value: Sym,
    ) -> Grounded<Set> {
        let (_, ty) = self.side_types(relation, side);
        let only = |ground: &mut Self, value| ground.listed(vec![(Bit::TRUE, value)], ty.clone());
        if let Some((restricted, set, inner, kept)) = restriction(op, operands) {
            let partners = self.partners(inner, side, value)?;
            if restricted != side {
                return Ok(self.app(if kept { Op::Inter } else { Op::Diff }, &[partners, set], ty));
            }
            let inside = self.contains(set, value)?;
            return Ok(self.family(vec![(if kept { inside } else { !inside }, partners)], ty));
        }
        Ok(match (op, operands, side) {
            (Op::Id, ..) => only(self, value),
            (Op::Prj1, _, Side::Left) => only(self, self.sides(value).0),
            (Op::Prj2, _, Side::Left) => only(self, self.sides(value).1),
            (Op::Succ | Op::Pred, ..) => {
                let step = if (op == Op::Succ) == (side == Side::Left) { 1 } else { -1 };
                let next = self.circuit.plus(value.num(), step);
                only(self, Sym::Int(next))
            }
            (Op::Converse, &[r], _) => self.partners(r, side.other(), value)?,
            (Op::Product, &[a, b], _) => {
                let (near, far) = side.first((a, b));
                let inside = self.contains(near, value)?;
                self.family(vec![(inside, far)], ty)
            }
            (Op::Inter | Op::Diff, &[r, s], _) => {
                let both = [self.partners(r, side, value)?, self.partners(s, side, value)?];
                self.app(op, &both, ty)
            }
            (Op::Override, &[r, s], _) => {
                let rest = self.overridden(r, s)?;
                let both = [self.partners(rest, side, value)?, self.partners(s, side, value)?];
                self.family(both.map(|set| (Bit::TRUE, set)).into(), ty)
            }
            (Op::Forward, &[r, s], _) => {
                let (near, far) = side.first((r, s));
                let middle = self.partners(near, side, value)?;
                let onwards = if side == Side::Left { far } else { self.converse(far) };
                self.app(Op::Image, &[onwards, middle], ty)
            }
            (Op::DirectProduct, &[r, s], Side::Left) => {
                let (a, b) = (self.partners(r, side, value)?, self.partners(s, side, value)?);
                self.product(a, b)
            }
            (Op::DirectProduct | Op::Parallel, &[r, s], _) => {
                let (x, y) = self.sides(value);
                let (a, b) = (self.partners(r, side, x)?, self.partners(s, side, y)?);
                if op == Op::Parallel {
                    self.product(a, b)
                } else {
                    self.app(Op::Inter, &[a, b], ty)
                }
            }
            _ => return Err(Halt::Unlisted),
        })
    }

    fn converse(&mut self, relation: Set) -> Set {
        let (right, left) = self.side_types(relation, Side::Right);
        self.app(Op::Converse, &[relation], Type::pair(right, left))
    }

    /// What `s` leaves of `r`.
    fn overridden(&mut self, r: Set, s: Set) -> Grounded<Set> {
        let changed = self.projection(s, Side::Left)?;
        Ok(self.app(Op::DomSub, &[changed, r], self.member_type(r)))
    }

    /// The domain, on the left, or the range.
    pub(super) fn projection(&mut self, relation: Set, side: Side) -> Grounded<Set> {
        let (ty, _) = self.side_types(relation, side);
        let parts = match (self.shape(relation), side) {
            (Shape::App(Op::Converse, r), _) => return self.projection(r[0], side.other()),
            (Shape::App(Op::Product, sets), _) => {
                let (near, far) = side.first((sets[0], sets[1]));
                vec![(self.is_inhabited(far)?, near)]
            }
            (Shape::App(Op::Override, both), Side::Left) => vec![
                (Bit::TRUE, self.projection(both[0], side)?),
                (Bit::TRUE, self.projection(both[1], side)?),
            ],
            _ => {
                let op = side.first((Op::Dom, Op::Ran)).0;
                return Ok(self.app(op, &[relation], ty));
            }
        };
        Ok(self.family(parts, ty))
    }

    pub(super) fn in_relational(
        &mut self,
        set: Set,
        op: Op,
        operands: &[Set],
        value: Sym,
    ) -> Grounded<Bit> {
        match (op, operands) {
            (Op::Dom | Op::Ran, &[r]) => {
                let side = if op == Op::Dom { Side::Left } else { Side::Right };
                let partners = self.partners(r, side, value)?;
                self.is_inhabited(partners)
            }
            (Op::Image, &[r, sources]) => {
                if let Some(members) = self.exactly(set)? {
                    return self.some(&members, |ground, member| ground.equal(member, value));
                }
                let origins = self.partners(r, Side::Right, value)?;
                self.meet(origins, sources)
            }
            _ => {
                let (left, right) = self.sides(value);
                let partners = self.operator_partners(set, op, operands, Side::Left, left)?;
                self.contains(partners, right)
            }
        }
    }

    pub(super) fn relational_members(
        &mut self,
        set: Set,
        op: Op,
        operands: &[Set],
        reach: Reach,
    ) -> Grounded<Vec<Member>> {
        if let Some(restriction) = restriction(op, operands) {
            return self.restricted_members(restriction, reach);
        }
        match (op, operands) {
            (Op::Product, &[a, b]) => {
                let sources = self.members(a, reach)?;
                self.nested(&sources, reach, |_, _| Ok(b), Self::pair)
            }
            (Op::Dom | Op::Ran | Op::Converse, &[r]) => {
                let pairs = self.members(r, reach)?;
                let mut part = |pair| match (op, self.sides(pair)) {
                    (Op::Dom, (left, _)) => left,
                    (Op::Ran, (_, right)) => right,
                    (_, (left, right)) => self.pair(right, left),
                };
                Ok(pairs.iter().map(|&(guard, pair)| (guard, part(pair))).collect())
            }
            (Op::Image, &[r, sources]) => {
                let restricted = self.app(Op::DomRes, &[sources, r], self.member_type(r));
                let pairs = match self.shape(sources) {
                    Shape::Listed(_) => self.pairs_from(r, Side::Left, sources, reach)?,
                    _ => self.members(restricted, reach)?.to_vec(),
                };
                Ok(pairs.iter().map(|&(guard, pair)| (guard, self.sides(pair).1)).collect())
            }
            (Op::Override, &[r, s]) => {
                let rest = self.overridden(r, s)?;
                Ok([self.members(rest, reach)?, self.members(s, reach)?].concat())
            }
            (Op::Forward | Op::DirectProduct, &[r, s]) => {
                let backwards = self.exactly(r)?.is_none() && self.exactly(s)?.is_some();
                let side = if backwards && op == Op::Forward { Side::Right } else { Side::Left };
                let ends = self.projection(if backwards { s } else { r }, side)?;
                self.pairs_from(set, side, ends, reach)
            }
            (Op::Parallel, &[r, s]) => {
                let (a, b) = (self.projection(r, Side::Left)?, self.projection(s, Side::Left)?);
                let sources = self.product(a, b);
                self.pairs_from(set, Side::Left, sources, reach)
            }
            (Op::Id | Op::Prj1 | Op::Prj2 | Op::Succ | Op::Pred, _) => {
                let sources = self.whole(&self.side_types(set, Side::Left).0)?;
                self.pairs_from(set, Side::Left, sources, reach)
            }
            _ => Err(Halt::Unlisted),
        }
    }

    fn restricted_members(
        &mut self,
        restriction: Restriction,
        reach: Reach,
    ) -> Grounded<Vec<Member>> {
        let (side, bound, r, kept) = restriction;
        if kept && self.exactly(r)?.is_none() {
            return self.pairs_from(r, side, bound, reach);
        }
        let pairs = self.members(r, reach)?;
        self.filter(&pairs, |ground, pair| {
            let inside = ground.contains(bound, side.first(ground.sides(pair)).0)?;
            Ok(if kept { inside } else { !inside })
        })
    }

    /// The pairs of a relation that have a member of `ends` on the given side.
    fn pairs_from(&mut self, r: Set, side: Side, ends: Set, reach: Reach) -> Grounded<Vec<Member>> {
        let ends = self.members(ends, reach)?;
        let join = |ground: &mut Self, end, partner| {
            let (left, right) = side.first((end, partner));
            ground.pair(left, right)
        };
        self.nested(&ends, reach, |ground, end| ground.partners(r, side, end), join)
    }
}

/// For `◁`, `⩤`, `▷` and `⩥`: the side, the set, the relation, and whether the set is what stays.
type Restriction = (Side, Set, Set, bool);

fn restriction(op: Op, operands: &[Set]) -> Option<Restriction> {
    match (op, operands) {
        (Op::DomRes | Op::DomSub, &[set, r]) => Some((Side::Left, set, r, op == Op::DomRes)),
        (Op::RanRes | Op::RanSub, &[r, set]) => Some((Side::Right, set, r, op == Op::RanRes)),
        _ => None,
    }
}
