//! Finite sets as lists of candidate members, each with the condition that it is a member.

use std::cell::Cell;
use std::rc::Rc;

use ebrust_kernel::value::Value;

use super::symbolic::{Cases, condition_of};
use super::{Lowering, MAX_MEMBERS, Result, Sym};
use crate::gates::Bit;

/// Possible members, which may repeat, each with a condition.
pub(super) type Items = Vec<(Sym, Bit)>;

#[derive(Default)]
pub(super) struct Listing {
    pub plain: Cases,
    /// Members with too many values to spell out, such as `x ↦ f(x)` for a wide `f(x)`. One may
    /// equal another member.
    pub loose: Items,
    functional: Cell<Option<Bit>>,
}

impl PartialEq for Listing {
    fn eq(&self, other: &Listing) -> bool {
        self.plain == other.plain && self.loose == other.loose
    }
}

impl Listing {
    fn of(plain: Cases, loose: Items) -> Listing {
        Listing { plain, loose, functional: Cell::new(None) }
    }

    pub fn len(&self) -> usize {
        self.plain.len() + self.loose.len()
    }

    pub fn items(&self) -> impl Iterator<Item = (Sym, Bit)> {
        let plain = self.plain.iter().map(|(value, holds)| (Sym::Known(value.clone()), *holds));
        plain.chain(self.loose.iter().cloned())
    }

    /// At most how many values the set can have.
    pub fn subsets(&self) -> usize {
        let ways = |(member, holds): (Sym, Bit)| {
            member.count().saturating_add(usize::from(holds != Bit::TRUE))
        };
        self.items().map(ways).fold(1, usize::saturating_mul)
    }
}

/// The items of an ascending list of pairs whose left half is `left`.
fn starting_at<'a, T>(items: &'a [T], pair: impl Fn(&T) -> &Value, left: &Value) -> &'a [T] {
    let order = |item: &T| pair(item).as_pair().map(|pair| pair.0).cmp(&Some(left));
    let rest = &items[items.partition_point(|item| order(item).is_lt())..];
    &rest[..rest.partition_point(|item| order(item).is_eq())]
}

/// False if the pair's left half is plainly another, which spares most comparisons in a function.
fn may_start_at(pair: &Sym, left: &Sym) -> bool {
    match (pair, left) {
        (Sym::Pair(pair), Sym::Known(left)) if let Sym::Known(own) = &pair.0 => own == left,
        _ => true,
    }
}

fn right_of(pair: &Value) -> Sym {
    pair.as_pair().map_or_else(Sym::nothing, |pair| Sym::Known(pair.1.clone()))
}

impl Lowering {
    /// The set of the items whose conditions hold.
    pub(super) fn collect(&mut self, items: Items) -> Result<Sym> {
        let (mut plain, mut loose) = (Vec::new(), Vec::new());
        for (member, holds) in items.into_iter().filter(|item| item.1 != Bit::FALSE) {
            match member {
                Sym::Known(value) => plain.push((value, holds)),
                _ if member.has_few_cases() => plain.extend(self.cases(&member, holds)?),
                _ => loose.push((member, holds)),
            }
        }
        let plain = self.merged(plain)?;
        if plain.len() + loose.len() > MAX_MEMBERS {
            return Err(format!("a set has more than {MAX_MEMBERS} possible members"));
        }
        if loose.is_empty() && plain.iter().all(|member| member.1 == Bit::TRUE) {
            return Ok(Sym::Known(Value::set(plain.into_iter().map(|member| member.0))));
        }
        Ok(Sym::Set(Rc::new(Listing::of(plain, loose))))
    }

    pub(super) fn list(&mut self, set: &Sym) -> Result<Rc<Listing>> {
        let listing = match set {
            Sym::Set(listing) => listing.clone(),
            Sym::Lazy(lazy) => {
                let listed = self.expand(lazy)?;
                self.list(&listed)?
            }
            _ => {
                let mut plain = Vec::new();
                for (set, holds) in self.cases(set, Bit::TRUE)? {
                    let members = set.members().unwrap_or_default();
                    plain.extend(members.iter().map(|member| (member.clone(), holds)));
                }
                Rc::new(Listing::of(self.merged(plain)?, Vec::new()))
            }
        };
        self.spend(1)?;
        Ok(listing)
    }

    pub(super) fn items(&mut self, set: &Sym) -> Result<Items> {
        let listing = self.list(set)?;
        self.spend(listing.len())?;
        Ok(listing.items().collect())
    }

    /// The members, of which no two that are present are equal.
    pub(super) fn distinct(&mut self, set: &Sym) -> Result<Items> {
        let (mut items, plain) = (self.items(set)?, self.list(set)?.plain.len());
        for at in plain..items.len() {
            let (member, holds) = items[at].clone();
            let earlier = items[..at].iter().map(|(other, holds)| (other, *holds));
            let repeats = self.some(earlier, |this, other| this.equal(other, &member))?;
            items[at].1 = self.circuit.and(holds, !repeats);
        }
        Ok(items)
    }

    /// The values that a set can have.
    pub(super) fn set_cases(&mut self, set: &Sym) -> Result<Cases> {
        let mut sets = vec![(Vec::new(), Bit::TRUE)];
        for (member, holds) in self.items(set)? {
            let present = self.cases(&member, holds)?.into_iter().map(|(x, c)| (Some(x), c));
            let ways: Vec<_> = present.chain([(None, !holds)]).collect();
            sets = self.extended(&sets, &ways)?;
        }
        self.merged(sets.into_iter().map(|(members, c)| (Value::set(members), c)).collect())
    }

    /// Each of the sets with each of the ways to add one member or none.
    pub(super) fn extended(
        &mut self,
        sets: &[(Vec<Value>, Bit)],
        ways: &[(Option<Value>, Bit)],
    ) -> Result<Vec<(Vec<Value>, Bit)>> {
        let mut longer = Vec::new();
        for (members, holds) in sets {
            self.spend(ways.len() * (members.len() + 1))?;
            for (added, taken) in ways {
                let both = self.circuit.and(*holds, *taken);
                if both != Bit::FALSE {
                    longer.push((members.iter().chain(added).cloned().collect(), both));
                }
            }
        }
        Ok(longer)
    }

    /// The union of the sets whose conditions hold.
    pub(super) fn union_of(&mut self, sets: Items) -> Result<Sym> {
        let mut items = Vec::new();
        for (set, within) in sets {
            let members = self.items(&set)?.into_iter();
            items.extend(members.map(|(member, holds)| (member, self.circuit.and(holds, within))));
        }
        self.collect(items)
    }

    pub(super) fn filter(
        &mut self,
        set: &Sym,
        mut test: impl FnMut(&mut Self, &Sym) -> Result<Bit>,
    ) -> Result<Sym> {
        let mut items = self.items(set)?;
        for (member, holds) in &mut items {
            let passes = test(self, member)?;
            *holds = self.circuit.and(*holds, passes);
        }
        self.collect(items)
    }

    pub(super) fn map(
        &mut self,
        set: &Sym,
        mut change: impl FnMut(&mut Self, &Sym) -> Result<Sym>,
    ) -> Result<Sym> {
        let mut items = self.items(set)?;
        for (member, _) in &mut items {
            *member = change(self, member)?;
        }
        self.collect(items)
    }

    /// What a relation relates `left` to.
    pub(super) fn related(&mut self, relation: &Sym, left: &Sym) -> Result<Items> {
        let mut rights = Vec::new();
        match relation {
            Sym::Lazy(lazy) => return self.lazily_related(lazy, left),
            Sym::Known(relation) if left.has_few_cases() => {
                for (left, holds) in self.cases(left, Bit::TRUE)? {
                    let pairs = starting_at(relation.members().unwrap_or_default(), |x| x, &left);
                    rights.extend(pairs.iter().map(|pair| (right_of(pair), holds)));
                }
            }
            _ => {
                let listing = self.list(relation)?;
                let near = listing.loose.iter().filter(|item| may_start_at(&item.0, left));
                let mut unsorted: Items = near.cloned().collect();
                if left.has_few_cases() {
                    for (left, holds) in self.cases(left, Bit::TRUE)? {
                        for (pair, present) in starting_at(&listing.plain, |x| &x.0, &left) {
                            rights.push((right_of(pair), self.circuit.and(holds, *present)));
                        }
                    }
                } else {
                    unsorted = listing.items().collect();
                }
                for (pair, present) in unsorted {
                    let (own, right) = self.halves(&pair)?;
                    let matches = self.equal(&own, left)?;
                    rights.push((right, self.circuit.and(matches, present)));
                }
            }
        }
        self.spend(rights.len())?;
        rights.retain(|right| right.1 != Bit::FALSE);
        Ok(rights)
    }

    pub(super) fn is_functional(&mut self, relation: &Sym) -> Result<Bit> {
        let same_left = |a: &Value, b: &Value| a.as_pair().map(|x| x.0) == b.as_pair().map(|x| x.0);
        match relation {
            Sym::Lazy(lazy) => return self.is_lazily_functional(lazy),
            Sym::Known(_) | Sym::Cases(_) => {
                return self.by_cases(relation, |this, relation| {
                    let pairs = relation.members().unwrap_or_default();
                    this.spend(pairs.len() / 16)?;
                    Ok(Bit::of(pairs.array_windows().all(|[a, b]| !same_left(a, b))))
                });
            }
            _ => {}
        }
        let listing = self.list(relation)?;
        if let Some(known) = listing.functional.get() {
            return Ok(known);
        }
        let rows = listing.plain.chunk_by(|a, b| same_left(&a.0, &b.0));
        let mut conditions: Vec<Bit> =
            rows.map(|row| self.circuit.at_most_one(row.iter().map(|pair| pair.1))).collect();
        for (at, (pair, holds)) in listing.loose.iter().enumerate() {
            let (left, right) = self.halves(pair)?;
            let loose = listing.loose[..at].iter().filter(|item| may_start_at(&item.0, &left));
            let earlier = listing.items().take(listing.plain.len()).chain(loose.cloned());
            let clashes = self.some(earlier, |this, other| {
                let other = this.halves(&other)?;
                let meets = this.equal(&left, &other.0)?;
                let agrees =
                    if meets == Bit::FALSE { meets } else { this.equal(&right, &other.1)? };
                Ok(this.circuit.and(meets, !agrees))
            })?;
            conditions.push(!self.circuit.and(*holds, clashes));
        }
        let functional = self.circuit.all(conditions);
        listing.functional.set(Some(functional));
        Ok(functional)
    }

    pub(super) fn listed_contains(&mut self, listing: &Listing, member: &Sym) -> Result<Bit> {
        let plainly = if member.has_few_cases() {
            self.by_cases(member, |_, value| Ok(condition_of(&listing.plain, value)))?
        } else {
            let plain = listing.items().take(listing.plain.len());
            self.some(plain, |this, own| this.equal(&own, member))?
        };
        let loosely = self.some(listing.loose.iter().cloned(), |this, x| this.equal(&x, member))?;
        Ok(self.circuit.or(plainly, loosely))
    }
}
