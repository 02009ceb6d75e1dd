//! Candidates for one variable, read off a predicate.
//!
//! Each function gives a set outside which the predicate cannot have the wanted truth value, or
//! `None` if it knows no such set. The set may be too large, since every goal is tested anyway.
//! Unless the narrowing is *bold*, the predicate is also well defined outside the set.

use std::ops::ControlFlow;

use super::enumerate::breadth;
use super::evaluator::MAX_MEMBERS;
use super::expression::as_set;
use super::search::{Aim, NARROW, Search, Variable, junction};
use super::{Evaluator, Result};
use crate::value::{Filter, Region, Repr, Set, Side};
use crate::{Binder, IBig, Kind, Op, Term, Type};

impl Evaluator<'_> {
    /// For a conjunction.
    pub fn narrow_all<'t>(
        &mut self,
        variable: &Variable,
        parts: impl IntoIterator<Item = (&'t Term, bool)>,
        bold: bool,
    ) -> Option<Set> {
        let mut best: Option<Set> = None;
        for (term, wanted) in parts {
            // To solve a quantifier may take longer than to try each row.
            let has_rows = self.tables.is_some()
                && best.as_ref().is_some_and(|set| breadth(set) <= MAX_MEMBERS);
            if has_rows && !self.is_ready(term) && has_open_binder(term) {
                continue;
            }
            best = match (best, self.narrow(variable, term, wanted, bold)) {
                (Some(a), Some(b)) => Some(self.meet(a, b)),
                (a, b) => a.or(b),
            };
            let settled = best.as_ref().and_then(Set::items).is_some_and(|few| few.len() <= 1);
            if settled || !bold && self.facts(term).partial {
                break;
            }
        }
        best
    }

    /// A set that includes `a ∩ b`.
    fn meet(&mut self, a: Set, b: Set) -> Set {
        if matches!((a.repr(), b.repr()), (Repr::Region(_), Repr::Region(_)))
            && let Ok(both) = self.filter(&a, &Filter::keep(Side::Whole, &b))
        {
            return both;
        }
        // Among infinite sets, a function space says more than a power set does.
        let vague = |set: &Set| matches!(set.as_formed(), Some((Op::Pow | Op::Rel, _)));
        std::cmp::min_by_key(a, b, |set| (breadth(set), vague(set)))
    }

    fn narrow(
        &mut self,
        variable: &Variable,
        term: &Term,
        wanted: bool,
        bold: bool,
    ) -> Option<Set> {
        if self.is_ready(term) {
            return (self.on_share(4, |this| this.holds(term)).ok()? != wanted).then(Set::empty);
        }
        if !self.mentions(term, variable.slot) {
            return None;
        }
        match junction(term, wanted) {
            Some((parts, true)) => self.narrow_all(variable, parts, bold),
            Some((parts, false)) => {
                let sets =
                    parts.into_iter().map(|(p, wanted)| self.narrow(variable, p, wanted, bold));
                let sets: Vec<Set> = sets.collect::<Option<_>>()?;
                self.union_of(&sets).ok()
            }
            None if term.binder() == Some(if wanted { Binder::Exists } else { Binder::Forall }) => {
                bold.then(|| self.on_share(8, |this| this.narrow_exists(variable, term, wanted)))?
            }
            None if !bold && !term.children().iter().all(|side| self.is_safe(side)) => None,
            None => self.narrow_atom(variable, term, wanted),
        }
    }

    /// Whether `term` is well defined whatever values the open variables get.
    fn is_safe(&mut self, term: &Term) -> bool {
        match term.as_app() {
            _ if !self.facts(term).partial => true,
            _ if self.is_ready(term) => self.value(term).is_ok(),
            Some((Op::Maplet | Op::Add | Op::Sub | Op::Mul | Op::Neg | Op::Enum, operands)) => {
                operands.iter().all(|operand| self.is_safe(operand))
            }
            _ => false,
        }
    }

    /// Solves the body of an existential, together with the open variables that it mentions.
    fn narrow_exists(&mut self, variable: &Variable, term: &Term, wanted: bool) -> Option<Set> {
        let Kind::Bind(_, decls, bodies) = term.kind() else { return None };
        let mut variables: Vec<Variable> = Vec::new();
        crate::value::map_outer(term, &mut |outer| {
            let slot = self.slot_of(outer).filter(|slot| self.stack[*slot].is_none());
            if let Some(slot) = slot.filter(|slot| variables.iter().all(|x| x.slot != *slot)) {
                variables.push(Variable { slot, ty: outer.ty().clone() });
            }
            outer.clone()
        });
        self.inside(term, |this| {
            variables.extend(this.last_slots(decls));
            let mut search = Search::new(variables, Aim::Every, this.fuel);
            search.window = 1;
            let (goals, mut values) = (this.goals(&bodies[0], wanted), Vec::new());
            let outcome: Result<_> = this.round(&mut search, &goals, &mut |this, _| {
                values.extend(this.stack[variable.slot].clone());
                Ok(ControlFlow::Continue(()))
            });
            outcome.and(search.covered()).ok().map(|()| Set::of(values))
        })
    }

    fn narrow_atom(&mut self, variable: &Variable, term: &Term, wanted: bool) -> Option<Set> {
        let (op, operands) = term.as_app()?;
        let (slot, zero, one) = (variable.slot, Some(IBig::ZERO), Some(IBig::ONE));
        match (if wanted { op } else { negated(op)? }, operands) {
            (Op::Le, [a, b]) | (Op::Ge, [b, a]) => {
                Some(self.difference(b, a)?.solve(slot, zero, None)?.into())
            }
            (Op::Lt, [a, b]) | (Op::Gt, [b, a]) => {
                Some(self.difference(b, a)?.solve(slot, one, None)?.into())
            }
            (Op::Eq, [a, b]) => self.narrow_equal(variable, a, b),
            (Op::In, [member, set]) => match (self.known(set), set.as_app()) {
                (Some(set), _) => self.preimage(variable, member, as_set(&set).ok()?),
                // One end may be known where the other is not.
                (None, Some((Op::UpTo, [low, high]))) => {
                    let ends = [(member, low), (high, member)].map(|(a, b)| {
                        Some(Set::from(self.difference(a, b)?.solve(slot, zero.clone(), None)?))
                    });
                    ends.into_iter().flatten().reduce(|a, b| self.meet(a, b))
                }
                // The length of a sequence.
                (None, Some((Op::TotalFun, [domain, _]))) if domain.is(Op::UpTo) => {
                    let count = self.known(member)?.members()?.len();
                    let (last, ends) = (Some(IBig::from(count) - 1), domain.children());
                    let least = last.clone().filter(|_| count > 0);
                    Some(self.difference(&ends[1], &ends[0])?.solve(slot, least, last)?.into())
                }
                _ => {
                    let (argument, owners) = self.owners(member, set)?;
                    self.preimage(variable, argument, &owners)
                }
            },
            (Op::SubsetEq | Op::Subset, [part, whole]) => self.narrow_part(variable, part, whole),
            (Op::Partition, [whole, parts @ ..]) if self.slot_of(whole) == Some(slot) => {
                let parts = parts.iter().map(|part| as_set(&self.known(part)?).ok().cloned());
                let parts: Vec<Set> = parts.collect::<Option<_>>()?;
                Some(Set::of([self.union_of(&parts).ok()?.into()]))
            }
            (Op::Partition, [whole, parts @ ..]) => {
                let part = parts.iter().find(|part| self.mentions(part, slot))?;
                self.narrow_part(variable, part, whole)
            }
            _ => None,
        }
    }

    fn narrow_equal(&mut self, variable: &Variable, a: &Term, b: &Term) -> Option<Set> {
        if let (Some((Op::Maplet, a)), Some((Op::Maplet, b))) = (a.as_app(), b.as_app()) {
            return a.iter().zip(b).find_map(|(a, b)| {
                let relevant = self.mentions(a, variable.slot) || self.mentions(b, variable.slot);
                relevant.then(|| self.narrow_equal(variable, a, b))?
            });
        }
        let (open, fixed) = if self.is_ready(a) { (b, a) } else { (a, b) };
        if matches!(open.as_app(), Some((Op::Enum | Op::Union, _))) {
            return self.narrow_part(variable, open, fixed);
        }
        if let Some(value) = self.known(fixed) {
            return self.preimage(variable, open, &Set::of([value]));
        }
        let zero = Some(IBig::ZERO);
        (variable.ty == Type::Int).then(|| {
            Some(self.difference(a, b)?.solve(variable.slot, zero.clone(), zero)?.into())
        })?
    }

    /// For `part ⊆ whole`.
    fn narrow_part(&mut self, variable: &Variable, part: &Term, whole: &Term) -> Option<Set> {
        let inner = part.children().iter().find(|inner| self.mentions(inner, variable.slot));
        if part.is(Op::Union) {
            return self.narrow_part(variable, inner?, whole);
        }
        let whole = as_set(&self.known(whole)?).ok()?.clone();
        match part.is(Op::Enum) {
            true => self.preimage(variable, inner?, &whole),
            false => self.preimage(variable, part, &Set::formed(Op::Pow, [whole])),
        }
    }

    /// For `pattern ∈ set`.
    fn preimage(&mut self, variable: &Variable, pattern: &Term, set: &Set) -> Option<Set> {
        if self.slot_of(pattern) == Some(variable.slot) {
            return Some(set.clone());
        }
        if let Some((part, values)) = self.look_up(variable, pattern, set) {
            return self.preimage(variable, part, &values);
        }
        if let Some((Op::Maplet, [left, right])) = pattern.as_app() {
            let (own, other, side) = match self.mentions(left, variable.slot) {
                true => (left, right, Side::Left),
                false => (right, left, Side::Right),
            };
            let values = match (self.known(other).map(|value| Set::of([value])), side) {
                (Some(other), Side::Right) => self.image(set, &other),
                (Some(other), _) => (self.filter(set, &Filter::keep(Side::Right, &other)))
                    .and_then(|pairs| self.project(&pairs, side)),
                (None, _) => self.project(set, side),
            };
            return self.preimage(variable, own, &values.ok()?);
        }
        if variable.ty != Type::Int || *pattern.ty() != Type::Int {
            return None;
        }
        let linear = self.linear(pattern)?;
        if self.tables.is_some() && set.members().is_some_and(|all| all.len() as u64 > NARROW) {
            return None;
        }
        let region = self.region(set).ok()?;
        let Region::Runs(runs) = &*region else { return Some(Set::empty()) };
        let solve = |(low, high)| linear.solve(variable.slot, low, high).map(Region::from);
        let parts: Vec<Region> = runs.intervals().into_iter().map(solve).collect::<Option<_>>()?;
        Some(self.region_union(parts).ok()?.into())
    }
}

/// The opposite of a comparison, where that says something of its operands' ranges.
pub(super) fn negated(op: Op) -> Option<Op> {
    op.negated().filter(|_| !matches!(op, Op::Eq | Op::Subset))
}

fn has_open_binder(term: &Term) -> bool {
    !term.is_closed() && (term.binder().is_some() || term.children().iter().any(has_open_binder))
}
