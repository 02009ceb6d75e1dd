//! Going through the members of a set.

use std::iter::from_fn;

use super::evaluator::MAX_MEMBERS;
use super::sets::pairs;
use super::{Evaluator, Result, Stuck};
use crate::value::{Region, Repr, Set, Value};
use crate::{Arrow, Op};

/// Values to try as members of a set. Some may be no members.
pub(super) struct Candidates {
    /// Finitely many, made as they are asked for.
    pub values: Box<dyn Iterator<Item = Value>>,
    /// Whether every member is among them.
    pub complete: bool,
}

impl Candidates {
    fn new(values: impl IntoIterator<Item = Value> + 'static, complete: bool) -> Candidates {
        Candidates { values: Box::new(values.into_iter()), complete }
    }

    /// About `window` of `values` if they are not complete anyway.
    fn windowed(
        values: impl Iterator<Item = Value> + 'static,
        complete: bool,
        window: usize,
    ) -> Self {
        Candidates::new(values.take(if complete { usize::MAX } else { window }), complete)
    }
}

/// An estimate from above of the number of candidates; `u64::MAX` if they are many or infinite.
pub(super) fn breadth(set: &Set) -> u64 {
    let power = |base: u64, n: u64| base.saturating_pow(n.try_into().unwrap_or(u32::MAX));
    match set.repr() {
        Repr::Listed(listed) => listed.members().len() as u64,
        Repr::Loose(members) => members.len() as u64,
        Repr::Region(region) => region.size().and_then(|n| n.try_into().ok()).unwrap_or(u64::MAX),
        Repr::Filtered(parts) => breadth(&parts.0),
        Repr::Closure(_) => u64::MAX,
        Repr::Formed(Op::Union, parts) => parts.iter().map(breadth).fold(0, u64::saturating_add),
        Repr::Formed(Op::Pow | Op::Pow1, base) => power(2, breadth(&base[0])),
        Repr::Formed(op, sides) => {
            let (a, b) = (breadth(&sides[0]), breadth(&sides[1]));
            match op.arrow() {
                None => a.saturating_mul(b),
                Some(Arrow { functional: false, .. }) => power(2, a.saturating_mul(b)),
                Some(Arrow { total: true, injective: true, .. }) => {
                    (0..a.min(64)).map(|used| b.saturating_sub(used)).fold(1, u64::saturating_mul)
                }
                Some(arrow) => power(b.saturating_add((!arrow.total).into()), a),
            }
        }
    }
}

impl Evaluator<'_> {
    /// The same set with its [items](Set::items) at hand, no two of them equal.
    pub fn expand(&mut self, set: &Set) -> Result<Set> {
        let listed = match set.repr() {
            Repr::Listed(_) => return Ok(set.clone()),
            Repr::Closure(closure) => {
                let unfolded = self.unfold(closure)?;
                return self.expand(&unfolded);
            }
            Repr::Formed(Op::Union, parts) => {
                let mut members = Vec::new();
                for part in &**parts {
                    members.extend(self.listing(part)?);
                }
                Set::of(members)
            }
            _ if breadth(set) > MAX_MEMBERS
                && self.size_by_rule(set) == Ok(Some(Some(0.into()))) =>
            {
                Set::empty()
            }
            _ if breadth(set) > MAX_MEMBERS => return Err(Stuck::too_large()),
            _ => match self.candidates(set, 1)? {
                Candidates { values, complete: true } => {
                    self.select(values, |this, value| this.contains(set, value))?
                }
                _ => return Err(Stuck::too_large()),
            },
        };
        self.without_repeats(listed)
    }

    fn without_repeats(&mut self, set: Set) -> Result<Set> {
        let Repr::Loose(members) = set.repr() else { return Ok(set) };
        let set = self.set_of(members.to_vec())?;
        let Repr::Loose(members) = set.repr() else { return Ok(set) };
        let mut distinct = Vec::new();
        for member in &**members {
            if !self.any(&distinct, |this, other| this.equal(member, other))? {
                distinct.push(member.clone());
            }
        }
        Ok(Set::of(distinct))
    }

    /// Every member, once.
    pub fn listing(&mut self, set: &Set) -> Result<Vec<Value>> {
        let members = self.expand(set)?.items().ok_or_else(Stuck::too_large)?.to_vec();
        self.spend(members.len())?;
        Ok(members)
    }

    pub fn some_member(&mut self, set: &Set) -> Result<Option<Value>> {
        match set.items() {
            Some(members) => Ok(members.first().cloned()),
            None => self.find_member(set, |_, _| Ok(true)),
        }
    }

    /// A member of which `test` holds, or `None` if there is certainly none.
    pub fn find_member(
        &mut self,
        set: &Set,
        mut test: impl FnMut(&mut Self, &Value) -> Result<bool>,
    ) -> Result<Option<Value>> {
        for window in [16, 4096] {
            let Candidates { values, complete } = self.candidates(set, window)?;
            let mut found = None;
            self.any(values, |this, value| {
                let fits = this.contains(set, &value)? && test(this, &value)?;
                found = fits.then_some(value);
                Ok(fits)
            })?;
            if found.is_some() || complete {
                return Ok(found);
            }
        }
        Err(Stuck::undecided("only some members of an infinite set could be tried"))
    }

    /// Candidates for membership, small ones first; about `window` of them if the set is infinite.
    pub fn candidates(&mut self, set: &Set, window: usize) -> Result<Candidates> {
        match set.repr() {
            Repr::Listed(_) | Repr::Loose(_) => {
                let set = set.clone();
                Ok(Candidates::new((0..).map_while(move |at| set.items()?.get(at).cloned()), true))
            }
            Repr::Region(region) => Ok(match region.size() {
                Some(_) => Candidates::new(region.iter(), true),
                None => Candidates::new(sample_region(region, window), false),
            }),
            Repr::Filtered(parts) => self.candidates(&parts.0, window),
            Repr::Closure(closure) => {
                let (members, complete) = self.closure_sample(closure, window)?;
                Ok(Candidates::new(members, complete))
            }
            Repr::Formed(op, operands) => self.formed_candidates(*op, operands, window),
        }
    }

    fn formed_candidates(&mut self, op: Op, operands: &[Set], window: usize) -> Result<Candidates> {
        match (op, operands, op.arrow()) {
            (Op::Pow | Op::Pow1, [base], _) => {
                let (members, complete) = self.sample(base, window.min(64))?;
                let whole = (!complete).then(|| Value::Set(base.clone()));
                let subsets = Candidates::windowed(subsets(members), complete, window).values;
                Ok(Candidates::new(subsets.chain(whole), complete))
            }
            (Op::Product, [a, b], _) => {
                let side = window.isqrt() + 1;
                let ((a, all_a), (b, all_b)) = (self.sample(a, side)?, self.sample(b, side)?);
                let complete = all_a && (all_b || a.is_empty()) || all_b && b.is_empty();
                let row = move |x| pairs(&[x], &b).collect::<Vec<_>>();
                Ok(Candidates::new(a.into_iter().flat_map(row), complete))
            }
            (_, [from, to], Some(arrow)) => self.relations(arrow, from, to, window),
            _ => {
                let parts = operands.iter().map(|part| self.candidates(part, window));
                let parts: Vec<Candidates> = parts.collect::<Result<_>>()?;
                let complete = parts.iter().all(|part| part.complete);
                Ok(Candidates::new(parts.into_iter().flat_map(|part| part.values), complete))
            }
        }
    }

    fn relations(
        &mut self,
        arrow: Arrow,
        from: &Set,
        to: &Set,
        window: usize,
    ) -> Result<Candidates> {
        if self.arrow_is_empty(arrow, from, to) == Ok(true) {
            return Ok(Candidates::new([], true));
        }
        let few = window.isqrt().min(64) + 1;
        let (sources, all_sources) = self.sample(from, few)?;
        let needed = if arrow.injective { sources.len() } else { 0 };
        let (targets, all_targets) = self.sample(to, needed + few)?;
        if all_sources && sources.is_empty() || all_targets && targets.is_empty() {
            return Ok(Candidates::new([Value::set([])], true));
        }
        let complete = all_sources && all_targets;
        let mut constants = Vec::new();
        if !all_sources {
            for target in targets.iter().take(few) {
                constants.push(self.product(from, &Set::of([target.clone()]))?.into());
            }
        }
        let finite = if arrow.functional {
            Candidates::windowed(functions(arrow, sources, targets), complete, window)
        } else {
            self.spend(sources.len() * targets.len())?;
            Candidates::windowed(subsets(pairs(&sources, &targets).collect()), complete, window)
        };
        Ok(Candidates::new(finite.values.chain(constants), complete))
    }

    /// All the members if they can be listed, and otherwise up to `count`; and which it is.
    fn sample(&mut self, set: &Set, count: usize) -> Result<(Vec<Value>, bool)> {
        match self.on_share(2, |this| this.listing(set)) {
            Ok(members) => Ok((members, true)),
            Err(stuck) if stuck.is_ill_defined() => Err(stuck),
            Err(_) => {
                let values = self.candidates(set, count)?.values.take(count);
                let members = self.select(values, |this, value| this.contains(set, value))?;
                Ok((members.items().unwrap_or_default().to_vec(), false))
            }
        }
    }
}

/// About `window` members of each product in a region.
fn sample_region(region: &Region, window: usize) -> Box<dyn Iterator<Item = Value>> {
    let Region::Blocks(blocks) = region else { return Box::new(region.iter().take(window)) };
    Box::new(blocks.clone().into_iter().flat_map(move |(left, right)| {
        let rights: Vec<Value> = sample_region(&right, window.isqrt() + 1).collect();
        sample_region(&left, window.div_ceil(rights.len()))
            .flat_map(move |x| pairs(&[x], &rights).collect::<Vec<_>>())
    }))
}

/// Every subset, the smaller ones first.
fn subsets(members: Vec<Value>) -> impl Iterator<Item = Value> {
    let count = members.len();
    let next = move |chosen: &Vec<usize>| {
        let size = chosen.len();
        match (0..size).rfind(|&at| chosen[at] + (size - at) < count) {
            Some(at) => {
                Some(chosen[..at].iter().copied().chain(chosen[at] + 1..).take(size).collect())
            }
            None => (size < count).then(|| (0..=size).collect()),
        }
    };
    std::iter::successors(Some(Vec::new()), next)
        .map(move |chosen| Value::set(chosen.iter().map(|&at| members[at].clone())))
}

/// Every function that is as total and as injective as `arrow` asks.
fn functions(
    arrow: Arrow,
    sources: Vec<Value>,
    targets: Vec<Value>,
) -> impl Iterator<Item = Value> {
    // A choice of 0 leaves a source without an image, and `n + 1` gives it `targets[n]`.
    let first = usize::from(arrow.total);
    let mut choices: Vec<usize> = Vec::new();
    let mut used = vec![false; targets.len() + 1];
    let mut from = first;
    // Without this test, backtracking would try every arrangement before it found none.
    let possible = !(arrow.total && arrow.injective && sources.len() > targets.len());
    from_fn(move || {
        if !possible {
            return None;
        }
        loop {
            let full = choices.len() == sources.len();
            if full && from == first {
                from = usize::MAX;
                let chosen = sources.iter().zip(&choices).filter(|(_, choice)| **choice > 0);
                return Some(Value::set(
                    chosen.map(|(x, y)| Value::pair(x.clone(), targets[y - 1].clone())),
                ));
            }
            match (from..used.len()).find(|&choice| !full && !used[choice]) {
                Some(choice) => {
                    used[choice] = arrow.injective && choice > 0;
                    choices.push(choice);
                    from = first;
                }
                None => {
                    let last = choices.pop()?;
                    used[last] = false;
                    from = last + 1;
                }
            }
        }
    })
}
