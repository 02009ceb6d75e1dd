//! The truth of predicates.

#![deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]

use super::induction::is_induction;
use super::{Evaluator, Result, Stuck};
use crate::value::{Filter, Set, Side};
use crate::{Binder, IBig, Kind, Op, Term, ops};

impl Evaluator<'_> {
    pub fn holds(&mut self, term: &Term) -> Result<bool> {
        self.spend(1)?;
        match term.kind() {
            _ if self.is_constant(term) => Ok(self.remembered(term)?.as_bool() == Some(true)),
            Kind::App(op, operands) => self.connective(*op, operands),
            Kind::Bind(Binder::Exists, ..) if let Some(truth) = self.is_built(term)? => Ok(truth),
            Kind::Bind(Binder::Exists, decls, bodies) => self.witnessed(decls, &bodies[0], true),
            Kind::Bind(Binder::Forall, ..) if is_induction(term) => Ok(true),
            Kind::Bind(Binder::Forall, ..) if let Some(truth) = self.well_founded(term) => {
                Ok(truth)
            }
            Kind::Bind(Binder::Forall, decls, bodies) => {
                Ok(!self.witnessed(decls, &bodies[0], false)?)
            }
            Kind::Bind(Binder::Comprehension | Binder::Union | Binder::Inter, ..)
            | Kind::Int(_)
            | Kind::Free(_)
            | Kind::Bound(_) => Err(Stuck::undecided(format!("`{term}` is not a predicate"))),
        }
    }

    fn connective(&mut self, op: Op, operands: &[Term]) -> Result<bool> {
        match op {
            Op::Truth => Ok(true),
            Op::Falsity => Ok(false),
            Op::Not => Ok(!self.holds(&operands[0])?),
            Op::And => self.all(operands, Self::holds),
            Op::Or => self.any(operands, Self::holds),
            Op::Implies => {
                let sides = [(&operands[0], false), (&operands[1], true)];
                self.any(sides, |this, (side, wanted)| Ok(this.holds(side)? == wanted))
            }
            Op::Iff => Ok(self.holds(&operands[0])? == self.holds(&operands[1])?),
            ops!(atomic | integer | any_set | other) => self.atom(op, operands),
        }
    }

    fn atom(&mut self, op: Op, operands: &[Term]) -> Result<bool> {
        match op {
            Op::Eq | Op::Neq => {
                let (a, b) = (self.value(&operands[0])?, self.value(&operands[1])?);
                Ok(self.equal(&a, &b)? == (op == Op::Eq))
            }
            Op::Lt => Ok(self.int(&operands[0])? < self.int(&operands[1])?),
            Op::Le => Ok(self.int(&operands[0])? <= self.int(&operands[1])?),
            Op::Gt => Ok(self.int(&operands[0])? > self.int(&operands[1])?),
            Op::Ge => Ok(self.int(&operands[0])? >= self.int(&operands[1])?),
            Op::In | Op::NotIn => {
                Ok(self.membership(&operands[0], &operands[1])? == (op == Op::In))
            }
            Op::SubsetEq | Op::NotSubsetEq => {
                let (a, b) = (self.set(&operands[0])?, self.set(&operands[1])?);
                Ok(self.subset(&a, &b)? == (op == Op::SubsetEq))
            }
            Op::Subset | Op::NotSubset => {
                let (a, b) = (self.set(&operands[0])?, self.set(&operands[1])?);
                let proper = self
                    .all([(&a, &b, true), (&b, &a, false)], |this, (a, b, wanted)| {
                        Ok(this.subset(a, b)? == wanted)
                    })?;
                Ok(proper == (op == Op::Subset))
            }
            Op::Finite => {
                let set = self.set(&operands[0])?;
                self.is_finite(&set)
            }
            Op::Partition => {
                let sets = self.sets(operands)?;
                self.is_partition(&sets[0], &sets[1..])
            }
            ops!(connective | integer | any_set | other) => {
                Err(Stuck::undecided(format!("`{}` makes no predicate", op.unicode())))
            }
        }
    }

    fn membership(&mut self, member: &Term, set: &Term) -> Result<bool> {
        match set.as_app() {
            // Conditions of well-definedness ask these two. A computed operator is a total function.
            Some((Op::Dom, [operator])) if self.computes(operator) && !operator.is_type() => {
                self.value(member).map(|_| true)
            }
            Some((Op::PartialFun, sides))
                if self.computes(member)
                    && !member.is_type()
                    && sides.iter().all(Term::is_type) =>
            {
                Ok(true)
            }
            Some((Op::Naturals, _)) => Ok(self.int(member)? >= IBig::ZERO),
            Some((Op::UpTo, [low, high])) => {
                let (member, low, high) = (self.int(member)?, self.int(low)?, self.int(high)?);
                Ok(low <= member && member <= high)
            }
            // A table with one row more or less is not made anew for each row.
            Some((op @ (Op::Union | Op::Diff), parts))
                if self.tables.is_some() && !set.is_closed() =>
            {
                let wanted = |at| op == Op::Diff && at == 0;
                let all = self.all(parts.iter().enumerate(), |this, (at, part)| {
                    Ok(this.membership(member, part)? == wanted(at))
                })?;
                Ok(all == (op == Op::Diff))
            }
            // The theory has shown it to be well defined, so its other members need no look.
            None if set.usage().is_some() && set.binder() == Some(Binder::Comprehension) => {
                let member = self.value(member)?;
                self.defined_member(set, &member)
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
