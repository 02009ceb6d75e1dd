//! The truth of predicates.

use super::induction::is_induction;
use super::{Evaluator, Result, Stuck};
use crate::value::{Filter, Set, Side};
use crate::{Binder, IBig, Kind, Op, Term};

impl Evaluator<'_> {
    pub fn holds(&mut self, term: &Term) -> Result<bool> {
        self.spend(1)?;
        match term.kind() {
            Kind::App(op, operands) => self.connective(*op, operands),
            Kind::Bind(Binder::Exists, decls, bodies) => self.witnessed(decls, &bodies[0], true),
            Kind::Bind(Binder::Forall, ..) if is_induction(term) => Ok(true),
            Kind::Bind(Binder::Forall, decls, bodies) => {
                Ok(!self.witnessed(decls, &bodies[0], false)?)
            }
            _ => Err(Stuck::undecided(format!("`{term}` is not a predicate"))),
        }
    }

    fn connective(&mut self, op: Op, operands: &[Term]) -> Result<bool> {
        match (op, operands) {
            (Op::Truth, _) => Ok(true),
            (Op::Falsity, _) => Ok(false),
            (Op::Not, [p]) => Ok(!self.holds(p)?),
            (Op::And, _) => self.all(operands, Self::holds),
            (Op::Or, _) => self.any(operands, Self::holds),
            (Op::Implies, [p, q]) => {
                self.any([(p, false), (q, true)], |this, (p, wanted)| Ok(this.holds(p)? == wanted))
            }
            (Op::Iff, [p, q]) => Ok(self.holds(p)? == self.holds(q)?),
            _ => self.atom(op, operands),
        }
    }

    fn atom(&mut self, op: Op, operands: &[Term]) -> Result<bool> {
        match (op, operands) {
            (Op::Eq | Op::Neq, [a, b]) => {
                let (a, b) = (self.value(a)?, self.value(b)?);
                Ok(self.equal(&a, &b)? == (op == Op::Eq))
            }
            (Op::Lt, [a, b]) => Ok(self.int(a)? < self.int(b)?),
            (Op::Le, [a, b]) => Ok(self.int(a)? <= self.int(b)?),
            (Op::Gt, [a, b]) => Ok(self.int(a)? > self.int(b)?),
            (Op::Ge, [a, b]) => Ok(self.int(a)? >= self.int(b)?),
            (Op::In | Op::NotIn, [x, set]) => Ok(self.membership(x, set)? == (op == Op::In)),
            (Op::SubsetEq | Op::NotSubsetEq, [a, b]) => {
                let (a, b) = (self.set(a)?, self.set(b)?);
                Ok(self.subset(&a, &b)? == (op == Op::SubsetEq))
            }
            (Op::Subset | Op::NotSubset, [a, b]) => {
                let (a, b) = (self.set(a)?, self.set(b)?);
                let proper = self
                    .all([(&a, &b, true), (&b, &a, false)], |this, (a, b, wanted)| {
                        Ok(this.subset(a, b)? == wanted)
                    })?;
                Ok(proper == (op == Op::Subset))
            }
            (Op::Finite, [set]) => {
                let set = self.set(set)?;
                self.is_finite(&set)
            }
            (Op::Partition, _) => {
                let sets = self.sets(operands)?;
                self.is_partition(&sets[0], &sets[1..])
            }
            _ => Err(Stuck::undecided(format!("`{}` makes no predicate", op.unicode()))),
        }
    }

    fn membership(&mut self, member: &Term, set: &Term) -> Result<bool> {
        match set.as_app() {
            Some((Op::Naturals, _)) => Ok(self.int(member)? >= IBig::ZERO),
            Some((Op::UpTo, [low, high])) => {
                let (member, low, high) = (self.int(member)?, self.int(low)?, self.int(high)?);
                Ok(low <= member && member <= high)
            }
            _ => {
                let (member, set) = (self.value(member)?, self.set(set)?);
                self.contains(&set, &member)
            }
        }
    }

    fn is_partition(&mut self, whole: &Set, parts: &[Set]) -> Result<bool> {
        let Some(covered) = self.disjoint_union(parts)? else { return Ok(false) };
        self.equal(&whole.clone().into(), &covered.into())
    }

    /// `None` if two of the parts meet. By halves, so that no member is copied for each part.
    fn disjoint_union(&mut self, parts: &[Set]) -> Result<Option<Set>> {
        if parts.len() < 2 {
            return self.union_of(parts).map(Some);
        }
        let (left, right) = parts.split_at(parts.len() / 2);
        let Some(left) = self.disjoint_union(left)? else { return Ok(None) };
        let Some(right) = self.disjoint_union(right)? else { return Ok(None) };
        let overlap = self.filter(&right, &Filter::keep(Side::Whole, &left))?;
        self.is_empty(&overlap)?.then(|| self.union(&left, &right)).transpose()
    }
}
