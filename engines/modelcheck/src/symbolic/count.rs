//! Exact numbers of states and transitions. Counting makes no nodes.

use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::diagrams::{Bdd, Diagrams, Result};

pub(super) struct Counter<'a, 'd> {
    dd: &'a mut Diagrams<'d>,
    places: u32,
    /// By two sets, the size of their intersection over the places from their top down.
    common: FxHashMap<(Bdd, Bdd), UBig>,
    /// Likewise by a set and the first guard that is counted.
    enabled: FxHashMap<(Bdd, usize), UBig>,
    /// The rules of the transitions that have been counted.
    pub fired: FxHashSet<usize>,
}

impl<'a, 'd> Counter<'a, 'd> {
    pub fn new(dd: &'a mut Diagrams<'d>, places: usize) -> Counter<'a, 'd> {
        let (common, enabled, fired) = Default::default();
        Counter { dd, places: places as u32, common, enabled, fired }
    }

    /// How many states are in both sets.
    pub fn states(&mut self, f: Bdd, g: Bdd) -> Result<UBig> {
        self.common(f, g, 0)
    }

    /// How many pairs there are of a state of the set and a guard that is true in it.
    pub fn transitions(&mut self, set: Bdd, guards: &[(Bdd, usize)]) -> Result<UBig> {
        let mut guards = guards.to_vec();
        guards.sort_by_key(|guard| self.top(guard.0));
        self.enabled.clear();
        self.enabled(set, &guards, 0)
    }

    fn top(&self, f: Bdd) -> u32 {
        self.dd.place(f).min(self.places)
    }

    fn common(&mut self, f: Bdd, g: Bdd, from: u32) -> Result<UBig> {
        if f == self.dd.none || g == self.dd.none {
            return Ok(UBig::ZERO);
        }
        let place = self.top(f).min(self.top(g));
        let free = (place - from) as usize;
        if place == self.places {
            return Ok(UBig::ONE << free);
        } else if let Some(known) = self.common.get(&(f, g)) {
            return Ok(known << free);
        }
        self.dd.step()?;
        let (fs, gs) = (self.dd.branches(f, 2 * place), self.dd.branches(g, 2 * place));
        let sum = self.common(fs[0], gs[0], place + 1)? + self.common(fs[1], gs[1], place + 1)?;
        if self.common.len() > self.dd.most_nodes / 2 {
            self.common.clear();
        }
        self.common.insert((f, g), sum.clone());
        Ok(sum << free)
    }

    /// One walk down the set serves all the guards, each of which joins in at its own top.
    fn enabled(&mut self, set: Bdd, guards: &[(Bdd, usize)], from: u32) -> Result<UBig> {
        let Some(first) = guards.first().filter(|_| set != self.dd.none) else {
            return Ok(UBig::ZERO);
        };
        let place = self.top(set).min(self.top(first.0));
        let free = (place - from) as usize;
        if let Some(known) = self.enabled.get(&(set, guards.len())) {
            return Ok(known << free);
        }
        self.dd.step()?;
        let (here, below) = guards.split_at(guards.partition_point(|g| self.top(g.0) == place));
        let mut sum = UBig::ZERO;
        for &(guard, rule) in here {
            let count = self.common(set, guard, place)?;
            self.fired.extend((!count.is_zero()).then_some(rule));
            sum += count;
        }
        for branch in self.dd.branches(set, 2 * place) {
            sum += self.enabled(branch, below, place + 1)?;
        }
        self.enabled.insert((set, guards.len()), sum.clone());
        Ok(sum << free)
    }
}
