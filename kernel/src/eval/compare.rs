//! Equality, membership and inclusion, each exact or undecided.

use super::expression::as_set;
use super::sets::parts_of;
use super::{Evaluator, Result, Stuck};
use crate::value::{Region, Repr, Set, Side, Value};
use crate::{Arrow, Op};

impl Evaluator<'_> {
    pub fn equal(&mut self, a: &Value, b: &Value) -> Result<bool> {
        if let (Some(a), Some(b)) = (a.members(), b.members()) {
            self.spend(a.len().min(b.len()) / 4)?;
        }
        match (a, b) {
            _ if a == b => Ok(true),
            _ if a.is_canonical() && b.is_canonical() => Ok(false),
            (Value::Set(a), Value::Set(b)) => {
                self.all([(a, b), (b, a)], |this, (a, b)| this.subset(a, b))
            }
            (Value::Pair(_), Value::Pair(_)) => {
                self.all([Side::Left, Side::Right], |this, side| this.equal(side.of(a), side.of(b)))
            }
            _ => Err(Stuck::mistyped()),
        }
    }

    /// Whether `member` is in an ascending list of canonical values.
    pub fn is_among(&mut self, members: &[Value], member: &Value) -> Result<bool> {
        if member.is_canonical() {
            return Ok(members.binary_search(member).is_ok());
        }
        self.any(members, |this, other| this.equal(member, other))
    }

    pub fn contains(&mut self, set: &Set, member: &Value) -> Result<bool> {
        self.spend(1)?;
        match set.repr() {
            Repr::Listed(listed) => self.is_among(listed.members(), member),
            Repr::Region(region) => self.region_contains(region, member),
            Repr::Loose(members) => {
                Ok(members.contains(member) || self.any(&**members, |t, x| t.equal(member, x))?)
            }
            Repr::Filtered(parts) => self.all([true, false], |this, base| match base {
                true => this.contains(&parts.0, member),
                false => this.passes(&parts.1, member),
            }),
            Repr::Closure(closure) => self.closure_contains(closure, member),
            Repr::Formed(op, operands) => self.formed_contains(*op, operands, member),
        }
    }

    fn formed_contains(&mut self, op: Op, operands: &[Set], member: &Value) -> Result<bool> {
        match (op, operands, op.arrow()) {
            (Op::Union, ..) => self.any(operands, |this, part| this.contains(part, member)),
            (Op::Product, [a, b], _) => {
                let sides = [(a, Side::Left), (b, Side::Right)];
                self.all(sides, |this, (set, side)| this.contains(set, side.of(member)))
            }
            (Op::Pow | Op::Pow1, [base], _) => {
                let set = as_set(member)?;
                Ok(self.subset(set, base)? && (op == Op::Pow || !self.is_empty(set)?))
            }
            (_, [a, b], Some(arrow)) => self.is_arrow(as_set(member)?, arrow, a, b),
            _ => Err(Stuck::mistyped()),
        }
    }

    fn is_arrow(&mut self, relation: &Set, arrow: Arrow, from: &Set, to: &Set) -> Result<bool> {
        let Arrow { functional, injective, total, surjective } = arrow;
        let sides =
            [(Side::Left, from, total, functional), (Side::Right, to, surjective, injective)];
        self.all(sides, |this, (side, set, covered, unique)| {
            let own = this.project(relation, side)?;
            let verdicts = [
                this.subset(&own, set),
                if covered { this.subset(set, &own) } else { Ok(true) },
                match side {
                    _ if !unique => Ok(true),
                    Side::Left => this.is_function(relation),
                    _ => this.converse(relation).and_then(|converse| this.is_function(&converse)),
                },
            ];
            this.all(verdicts, |_, verdict| verdict)
        })
    }

    pub fn subset(&mut self, a: &Set, b: &Set) -> Result<bool> {
        self.spend(1)?;
        if let Some(members) = a.items() {
            return self.all(members, |this, member| this.contains(b, member));
        }
        if parts_of(b).contains(a) {
            return Ok(true);
        }
        match a.repr() {
            Repr::Region(region) if b.is_normal() => {
                let b = self.region(b)?;
                Ok(self.region_filter(region, Side::Whole, &b, false)? == Region::Empty)
            }
            Repr::Formed(Op::Union, parts) => self.all(&**parts, |this, part| this.subset(part, b)),
            Repr::Closure(closure) => self.subset_by_search(a, b, closure.term.ty()),
            Repr::Filtered(parts) if self.subset(&parts.0, b) == Ok(true) => Ok(true),
            _ => self.formed_subset(a, b),
        }
    }

    fn formed_subset(&mut self, a: &Set, b: &Set) -> Result<bool> {
        match (a.as_formed(), b.as_formed()) {
            (Some((Op::Pow, [x])), Some((Op::Pow, [y])))
            | (Some((Op::Pow1, [x])), Some((Op::Pow | Op::Pow1, [y]))) => return self.subset(x, y),
            (Some((Op::Pow | Op::Pow1, [x])), Some((Op::Rel, [from, to]))) => {
                let all = self.product(from, to)?;
                return self.subset(x, &all);
            }
            (_, Some((Op::Product, [x, y]))) => {
                let verdict = self.all([(Side::Left, x), (Side::Right, y)], |this, (side, set)| {
                    let own = this.project(a, side)?;
                    this.subset(&own, set)
                });
                if verdict.is_ok() {
                    return verdict;
                }
            }
            _ if self.arrow_is_within(a, b) == Ok(true) => return Ok(true),
            _ => {}
        }
        let closure_type = parts_of(b).iter().find_map(|part| match part.repr() {
            Repr::Closure(closure) => Some(closure.term.ty()),
            _ => None,
        });
        if let Some(ty) = closure_type {
            return self.subset_by_search(a, b, ty);
        }
        if b.items().is_some_and(|members| self.has_more_than(a, members.len())) {
            return Ok(false);
        }
        Ok(self.find_member(a, |this, member| Ok(!this.contains(b, member)?))?.is_none())
    }

    fn has_more_than(&mut self, set: &Set, count: usize) -> bool {
        let size = self.size_by_rule(set).ok().flatten();
        size.is_some_and(|size| size.is_none_or(|size| size > count.into()))
    }

    /// A sufficient condition for a set of relations to be inside `outer`.
    fn arrow_is_within(&mut self, inner: &Set, outer: &Set) -> Result<bool> {
        let Some((op, [a, b])) = inner.as_formed() else { return Ok(false) };
        match (op.arrow(), outer.as_formed()) {
            (Some(_), Some((Op::Pow, [base]))) => {
                let all = self.product(a, b)?;
                self.subset(&all, base)
            }
            (Some(has), Some((op, [c, d]))) if let Some(asks) = op.arrow() => Ok((has.functional
                || !asks.functional)
                && (has.injective || !asks.injective)
                && self.subset(a, c)?
                && self.subset(b, d)?
                && (!asks.total || has.total && self.subset(c, a)?)
                && (!asks.surjective || has.surjective && self.subset(d, b)?)),
            _ => Ok(false),
        }
    }
}
