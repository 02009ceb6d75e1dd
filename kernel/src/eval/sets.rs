//! Making sets: enumeration, union, product, intersection, difference and restriction.

use std::sync::Arc;

use super::enumerate::breadth;
use super::evaluator::MAX_MEMBERS;
use super::{Evaluator, Result};
use crate::Op;
use crate::value::{Filter, Region, Repr, Set, Side, Value};

/// A product of listed sets is listed up to this size.
const SMALL_PRODUCT: usize = 1024;

impl Evaluator<'_> {
    /// The set of `members`, listed if they can all be made canonical.
    pub fn set_of(&mut self, members: Vec<Value>) -> Result<Set> {
        self.spend(members.len())?;
        let members: Result<Vec<Value>> = members.into_iter().map(|x| self.settled(x)).collect();
        Ok(Set::of(members?))
    }

    /// The value in canonical form, if that can be found, and otherwise as it is.
    pub fn settled(&mut self, value: Value) -> Result<Value> {
        match &value {
            _ if value.is_canonical() => Ok(value),
            Value::Pair(pair) => {
                Ok(Value::pair(self.settled(pair.0.clone())?, self.settled(pair.1.clone())?))
            }
            Value::Set(set) => match self.on_share(2, |this| this.expand(set)) {
                Ok(listed) => Ok(listed.into()),
                Err(stuck) if stuck.is_ill_defined() => Err(stuck),
                Err(_) => Ok(value),
            },
            _ => Ok(value),
        }
    }

    pub fn union(&mut self, a: &Set, b: &Set) -> Result<Set> {
        self.union_of(&[a.clone(), b.clone()])
    }

    pub fn union_of(&mut self, sets: &[Set]) -> Result<Set> {
        let (mut members, mut regions, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        for set in sets.iter().flat_map(parts_of) {
            self.spend(1 + set.members().map_or(0, <[Value]>::len))?;
            match set.repr() {
                Repr::Listed(listed) => members.extend_from_slice(listed.members()),
                Repr::Region(region) => regions.push(Region::clone(region)),
                _ if parts.contains(set) => {}
                _ => parts.push(set.clone()),
            }
        }
        let mut normal = Set::of(members);
        if !regions.is_empty() {
            regions.push(Arc::unwrap_or_clone(self.region(&normal)?));
            normal = self.region_union(regions)?.into();
        }
        if parts.is_empty() || !normal.is_plainly_empty() {
            parts.push(normal);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Set::formed(Op::Union, parts) })
    }

    /// The union of what `change` makes of each of `parts`.
    pub fn union_over<T>(
        &mut self,
        parts: impl IntoIterator<Item = T>,
        mut change: impl FnMut(&mut Self, T) -> Result<Set>,
    ) -> Result<Set> {
        let parts: Result<Vec<Set>> = parts.into_iter().map(|part| change(self, part)).collect();
        self.union_of(&parts?)
    }

    pub fn intersection_of(&mut self, first: &Set, rest: &[Set]) -> Result<Set> {
        rest.iter().try_fold(first.clone(), |a, b| self.filter(&a, &Filter::keep(Side::Whole, b)))
    }

    pub fn product(&mut self, a: &Set, b: &Set) -> Result<Set> {
        if a.is_plainly_empty() || b.is_plainly_empty() {
            return Ok(Set::empty());
        }
        // A default for each row of a table is listed like the table that overrides it.
        let is_default =
            self.tables.is_some() && a.is_normal() && breadth(b) == 1 && breadth(a) <= MAX_MEMBERS;
        let a = &if is_default { self.expand(a)? } else { a.clone() };
        if let (Some(a), Some(b)) = (a.items(), b.items())
            && (a.len() * b.len() <= SMALL_PRODUCT || is_default)
        {
            self.spend(a.len() * b.len())?;
            return Ok(Set::of(pairs(a, b)));
        }
        if a.is_normal() && b.is_normal() {
            let [a, b] = [self.region(a)?, self.region(b)?].map(Arc::unwrap_or_clone);
            return Ok(Region::product(a, b).into());
        }
        Ok(Set::formed(Op::Product, [a.clone(), b.clone()]))
    }

    pub fn passes(&mut self, filter: &Filter, member: &Value) -> Result<bool> {
        Ok(self.contains(&filter.set, filter.side.of(member))? == filter.inside)
    }

    /// The members of `set` that pass `filter`.
    pub fn filter(&mut self, set: &Set, filter: &Filter) -> Result<Set> {
        let (side, by) = (filter.side, &filter.set);
        if by.is_plainly_empty() {
            return Ok(if filter.inside { Set::empty() } else { set.clone() });
        }
        if let Some(rows) = self.filter_rows(set, filter) {
            return Ok(rows);
        }
        if let Some(members) = set.items() {
            return self
                .select(members.iter().cloned(), |this, member| this.passes(filter, member));
        }
        if side == Side::Whole && set == by {
            return Ok(if filter.inside { set.clone() } else { Set::empty() });
        }
        let symmetric = side == Side::Whole && filter.inside;
        match set.repr() {
            Repr::Region(region) if by.is_normal() => {
                let by = self.region(by)?;
                Ok(self.region_filter(region, side, &by, filter.inside)?.into())
            }
            _ if symmetric && by.items().is_some() => self.filter(by, &Filter::keep(side, set)),
            Repr::Closure(closure) => self.closure_filter(closure, filter),
            _ if symmetric && matches!(by.repr(), Repr::Closure(_)) => {
                self.filter(by, &Filter::keep(side, set))
            }
            _ => self.filter_formed(set, filter),
        }
    }

    fn filter_formed(&mut self, set: &Set, filter: &Filter) -> Result<Set> {
        match (set.as_formed(), filter.side) {
            (Some((Op::Union, parts)), _) => {
                self.union_over(parts, |this, part| this.filter(part, filter))
            }
            (Some((Op::Product, [a, b])), Side::Left) => {
                let a = self.filter(a, &filter.on(Side::Whole))?;
                self.product(&a, b)
            }
            (Some((Op::Product, [a, b])), Side::Right) => {
                let b = self.filter(b, &filter.on(Side::Whole))?;
                self.product(a, &b)
            }
            _ => Ok(Set::new(Repr::Filtered(Arc::new((set.clone(), filter.clone()))))),
        }
    }

    /// The set of the `candidates` of which `test` holds.
    pub fn select(
        &mut self,
        candidates: impl Iterator<Item = Value>,
        mut test: impl FnMut(&mut Self, &Value) -> Result<bool>,
    ) -> Result<Set> {
        let mut kept = Vec::new();
        for candidate in candidates {
            self.spend(1)?;
            if test(self, &candidate)? {
                kept.push(candidate);
            }
        }
        Ok(Set::of(kept))
    }
}

/// The operands of an unexpanded union, or else the set itself.
pub(super) fn parts_of(set: &Set) -> &[Set] {
    match set.as_formed() {
        Some((Op::Union, parts)) => parts,
        _ => std::slice::from_ref(set),
    }
}

pub(super) fn pairs<'a>(a: &'a [Value], b: &'a [Value]) -> impl Iterator<Item = Value> + 'a {
    a.iter().flat_map(move |x| b.iter().map(move |y| Value::pair(x.clone(), y.clone())))
}
