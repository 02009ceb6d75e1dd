//! Emptiness, finiteness and cardinality.

use super::{Evaluator, Result};
use crate::value::{Repr, Set, Side};
use crate::{Arrow, IBig, Op};

/// A number of members, or `None` for infinitely many.
pub(super) type Size = Option<IBig>;

impl Evaluator<'_> {
    pub fn size(&mut self, set: &Set) -> Result<Size> {
        match self.size_by_rule(set)? {
            Some(size) => Ok(size),
            None => Ok(Some(self.listing(set)?.len().into())),
        }
    }

    pub fn is_finite(&mut self, set: &Set) -> Result<bool> {
        let operands = match set.repr() {
            Repr::Loose(_) => return Ok(true),
            Repr::Formed(Op::Union | Op::Pow | Op::Pow1, operands) => {
                return self.all(&**operands, Self::is_finite);
            }
            Repr::Formed(_, operands) => operands,
            Repr::Filtered(parts) => std::slice::from_ref(&parts.0),
            _ => return Ok(self.size(set)?.is_some()),
        };
        Ok(self.all(operands, Self::is_finite) == Ok(true) || self.size(set)?.is_some())
    }

    pub fn is_empty(&mut self, set: &Set) -> Result<bool> {
        match (set.items(), set.as_formed()) {
            (Some(members), _) => Ok(members.is_empty()),
            (_, Some((Op::Pow, _))) => Ok(false),
            (_, Some((Op::Union | Op::Pow1, operands))) => self.all(operands, Self::is_empty),
            (_, Some((Op::Product, operands))) => self.any(operands, Self::is_empty),
            (_, Some((op, [from, to]))) if let Some(arrow) = op.arrow() => {
                self.arrow_is_empty(arrow, from, to)
            }
            _ if set.is_normal() => Ok(false),
            _ if matches!(set.repr(), Repr::Closure(_)) => self.subset(set, &Set::empty()),
            _ => Ok(self.some_member(set)?.is_none()),
        }
    }

    pub fn arrow_is_empty(&mut self, arrow: Arrow, from: &Set, to: &Set) -> Result<bool> {
        let stranded = |this: &mut Self, a, b| Ok(this.is_empty(b)? && !this.is_empty(a)?);
        Ok(arrow.total && stranded(self, from, to)?
            || arrow.surjective && stranded(self, to, from)?
            || arrow.total && arrow.injective && self.outnumbers(from, to)?
            || arrow.surjective && arrow.functional && self.outnumbers(to, from)?)
    }

    fn outnumbers(&mut self, a: &Set, b: &Set) -> Result<bool> {
        match (self.size(a)?, self.size(b)?) {
            (Some(a), Some(b)) => Ok(a > b),
            (Some(_), None) => Ok(false),
            (None, Some(_)) => Ok(true),
            // A region is countable, and no infinite set is smaller.
            (None, None) if a.is_normal() || a == b => Ok(false),
            (None, None) => {
                Err(super::Stuck::undecided("two infinite sets must be compared in size"))
            }
        }
    }

    /// The size, if it follows from the form of the set without listing it.
    pub fn size_by_rule(&mut self, set: &Set) -> Result<Option<Size>> {
        self.spend(1)?;
        match set.repr() {
            Repr::Listed(listed) => Ok(Some(Some(listed.members().len().into()))),
            Repr::Region(region) => Ok(Some(region.size())),
            Repr::Loose(_) => Ok(None),
            Repr::Closure(closure) => self.closure_size(closure),
            Repr::Formed(op, operands) => self.formed_size(*op, operands),
            Repr::Filtered(parts) => {
                let (base, filter) = &**parts;
                let infinite = filter.side == Side::Whole
                    && !filter.inside
                    && self.size_by_rule(base) == Ok(Some(None))
                    && self.is_finite(&filter.set) == Ok(true);
                Ok(infinite.then_some(None))
            }
        }
    }

    fn formed_size(&mut self, op: Op, operands: &[Set]) -> Result<Option<Size>> {
        match (op, operands, op.arrow()) {
            (Op::Pow | Op::Pow1, [base], _) => {
                let all = self.size(base)?.map(|n| self.power(&2.into(), &n)).transpose()?;
                Ok(Some(all.map(|all| all - u8::from(op == Op::Pow1))))
            }
            (Op::Product, [a, b], _) => Ok(Some(match (self.size(a)?, self.size(b)?) {
                (Some(a), Some(b)) => Some(self.multiply(&a, &b)?),
                (Some(n), None) | (None, Some(n)) => n.is_zero().then_some(n),
                (None, None) => None,
            })),
            (_, [from, to], Some(arrow)) => self.arrow_size(arrow, from, to),
            _ => Ok((!self.all(operands, Self::is_finite)?).then_some(None)),
        }
    }

    fn arrow_size(&mut self, arrow: Arrow, from: &Set, to: &Set) -> Result<Option<Size>> {
        if self.arrow_is_empty(arrow, from, to)? {
            return Ok(Some(Some(IBig::ZERO)));
        }
        let (a, b) = (self.size(from)?, self.size(to)?);
        let (zero, one) = (Some(IBig::ZERO), Some(IBig::ONE));
        if a == zero || b == zero || arrow.total && b == one || arrow.surjective && a == one {
            return Ok(Some(one));
        }
        // Permuting an infinite side of one member now gives infinitely many.
        let (Some(a), Some(b)) = (a, b) else { return Ok(Some(None)) };
        let two = IBig::from(2);
        let size = match arrow {
            Arrow { injective: true, total: true, .. } => {
                let (mut size, mut factor) = (IBig::ONE, &b - &a);
                while factor < b {
                    self.spend(1)?;
                    factor += 1;
                    size = self.multiply(&size, &factor)?;
                }
                size
            }
            Arrow { injective: true, .. } | Arrow { surjective: true, .. } => return Ok(None),
            Arrow { functional, total, .. } => {
                let images = if functional { b + 1 } else { self.power(&two, &b)? };
                self.power(&(images - u8::from(total)), &a)?
            }
        };
        Ok(Some(Some(size)))
    }
}
