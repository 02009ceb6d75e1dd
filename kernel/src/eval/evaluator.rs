//! The state of one evaluation: bound variables, the budget, and facts about terms.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::computed::Computed;
use super::tables::Tables;
use super::{Env, Fault, Result, Stuck};
use crate::value::Value;
use crate::{Kind, Term};

/// The most members that a set is expanded to.
pub(super) const MAX_MEMBERS: u64 = 1 << 18;
const STEPS_BETWEEN_CLOCKS: usize = 1 << 12;
/// What a step and what an evaluation cost of a [`Budget`](crate::Budget).
pub(super) const WORK_OF_STEP: u64 = 12;
const WORK_OF_EVALUATION: u64 = 100;

pub(super) struct Evaluator<'a> {
    pub env: &'a Env,
    /// The variables of the enclosing binders, outermost first. An index into it is a *slot*.
    /// `None` is a variable for which a search has yet to choose.
    pub stack: Vec<Option<Value>>,
    /// The steps that are left.
    pub fuel: u64,
    /// The steps that may be taken before the deadline is looked at again.
    until_clock: usize,
    facts: FxHashMap<Term, Rc<Facts>>,
    pub tables: Option<Tables>,
    pub computed: Computed,
}

pub(super) struct Facts {
    /// The loose indices, ascending.
    pub loose: Vec<usize>,
    /// Whether it contains an operator that can be ill defined.
    pub partial: bool,
}

impl Drop for Evaluator<'_> {
    fn drop(&mut self) {
        let steps = (STEPS_BETWEEN_CLOCKS - self.until_clock) as u64;
        self.env.deadline().charge(WORK_OF_EVALUATION + WORK_OF_STEP * steps);
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(env: &'a Env) -> Result<Self> {
        if let Some(name) = env.empty_carrier() {
            return Err(Stuck::undecided(format!("the carrier set `{name}` cannot be empty")));
        }
        let (stack, facts, tables, computed) = Default::default();
        let (fuel, until_clock) = (env.budget(), STEPS_BETWEEN_CLOCKS);
        Ok(Evaluator { env, stack, fuel, until_clock, facts, tables, computed })
    }

    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.fuel = self.fuel.saturating_sub(steps as u64);
        if self.fuel == 0 {
            return Err(Stuck::undecided("the evaluator's budget of steps ran out"));
        }
        self.until_clock = self.until_clock.saturating_sub(steps);
        if self.until_clock == 0 {
            self.env.deadline().charge(WORK_OF_STEP * STEPS_BETWEEN_CLOCKS.max(steps) as u64);
            self.env.deadline().passed().map_or(Ok(()), |reason| Err(Stuck::undecided(reason)))?;
            self.until_clock = STEPS_BETWEEN_CLOCKS;
        }
        Ok(())
    }

    /// Runs `work` on one of `parts` equal shares of the steps that are left.
    pub fn on_share<T>(&mut self, parts: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let kept = self.fuel - self.fuel / parts;
        self.fuel -= kept;
        let result = work(self);
        self.fuel += kept;
        result
    }

    /// Runs `work` under more bound variables.
    pub fn under<T>(
        &mut self,
        variables: impl IntoIterator<Item = Option<Value>>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.stack.len();
        self.stack.extend(variables);
        let result = work(self);
        self.stack.truncate(outer);
        result
    }

    /// Runs `work` under the variables of `binder`, with no values yet.
    pub fn inside<T>(&mut self, binder: &Term, work: impl FnOnce(&mut Self) -> T) -> T {
        self.under(std::iter::repeat_n(None, binder.binds()), work)
    }

    pub fn ill_defined(&self, term: &Term, reason: &'static str) -> Stuck {
        Stuck::IllDefined(Fault { term: term.clone(), reason, bound: self.stack.clone() })
    }

    /// Whether `test` holds of all `items`.
    ///
    /// One that fails settles it even after one that is undecided. One that is ill defined after
    /// one that is undecided may have been guarded by it, and is left undecided.
    pub fn all<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut test: impl FnMut(&mut Self, T) -> Result<bool>,
    ) -> Result<bool> {
        let mut doubt = None;
        for item in items {
            self.spend(1)?;
            match test(self, item) {
                Ok(true) => {}
                Ok(false) => return Ok(false),
                Err(stuck) if stuck.is_ill_defined() => return Err(doubt.unwrap_or(stuck)),
                Err(stuck) => doubt = doubt.or(Some(stuck)),
            }
        }
        doubt.map_or(Ok(true), Err)
    }

    /// Whether `test` holds of one of `items`: the dual of [`Evaluator::all`].
    pub fn any<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut test: impl FnMut(&mut Self, T) -> Result<bool>,
    ) -> Result<bool> {
        Ok(!self.all(items, |this, item| Ok(!test(this, item)?))?)
    }

    pub fn facts(&mut self, term: &Term) -> Rc<Facts> {
        if let Some(facts) = self.facts.get(term) {
            return facts.clone();
        }
        let mut facts = Facts { loose: Vec::new(), partial: term.is_partial() };
        if let Kind::Bound(index) = term.kind() {
            facts.loose.push(*index);
        }
        for child in term.children() {
            let inner = self.facts(child);
            facts.partial |= inner.partial;
            facts.loose.extend(inner.loose.iter().filter_map(|i| i.checked_sub(term.binds())));
        }
        facts.loose.sort_unstable();
        facts.loose.dedup();
        let facts = Rc::new(facts);
        self.facts.insert(term.clone(), facts.clone());
        facts
    }

    pub fn slot(&self, index: usize) -> Option<usize> {
        self.stack.len().checked_sub(index + 1)
    }

    /// The slot of `term`, if it is a bound variable.
    pub fn slot_of(&self, term: &Term) -> Option<usize> {
        match term.kind() {
            Kind::Bound(index) => self.slot(*index),
            _ => None,
        }
    }

    /// Whether every variable among `facts` has a value.
    pub fn has_values(&self, facts: &Facts) -> bool {
        facts.loose.iter().all(|&index| self.slot(index).is_some_and(|s| self.stack[s].is_some()))
    }

    /// Whether `term` can be evaluated now.
    pub fn is_ready(&mut self, term: &Term) -> bool {
        term.is_closed() || {
            let facts = self.facts(term);
            self.has_values(&facts)
        }
    }

    pub fn mentions(&mut self, term: &Term, slot: usize) -> bool {
        let index = self.stack.len().checked_sub(slot + 1);
        !term.is_closed() && index.is_some_and(|index| self.facts(term).loose.contains(&index))
    }

    /// The value of `term`, if it can be evaluated now and has one.
    pub fn known(&mut self, term: &Term) -> Option<Value> {
        if self.is_ready(term) { self.value(term).ok() } else { None }
    }
}
