//! The search for values that satisfy a predicate.
//!
//! The predicate is split into *goals*, its conjuncts. The search takes the variable with the
//! fewest candidates, tries each, and tests every goal as soon as its variables have values.
//!
//! # The barrier
//!
//! A goal that can be ill defined must be tested for all values that pass the goals before it. So
//! the first such goal that is still pending is a barrier: no later goal prunes or narrows. Only
//! when that leaves a wide range do the later goals narrow it; then a few of the values left out
//! are still tried, for an ill-defined case. Either way the solutions of a well-defined predicate
//! are the same.

use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

use super::enumerate::{Candidates, breadth};
use super::evaluator::Facts;
use super::{Evaluator, Result, Stuck};
use crate::value::{Runs, Value};
use crate::{Decl, Op, Term, Type};

/// How many values of an infinite range the first round tries.
pub(super) const FIRST_WINDOW: usize = 8;

/// A range up to this size is gone through without looking for a cleverer way.
pub(super) const NARROW: u64 = 1024;

/// The steps spent on looking for an ill-defined case once a quantifier has its answer.
const AUDIT: u64 = 100_000;

pub(super) type Flow = Result<ControlFlow<()>>;
pub(super) type Visit<'v, 'e> = &'v mut dyn FnMut(&mut Evaluator<'e>, &[Sweep]) -> Flow;

/// A predicate, and the truth value that it must have.
pub(super) struct Goal {
    pub term: Term,
    pub wanted: bool,
    pub facts: Rc<Facts>,
}

#[derive(Clone)]
pub(super) struct Variable {
    pub slot: usize,
    pub ty: Type,
}

#[derive(Clone, Copy)]
pub(super) enum Aim<'t> {
    /// One solution is enough.
    Witness,
    /// Every solution.
    Every,
    /// Every value that this expression has for a solution.
    Members(&'t Term),
}

/// The values of one leaf of a comprehension's expression, for a whole interval of one variable.
pub(super) struct Sweep {
    pub leaf: usize,
    pub values: Runs,
}

pub(super) struct Search<'t> {
    pub variables: Vec<Variable>,
    pub aim: Aim<'t>,
    /// Of a range wider than this, only a window is tried.
    limit: u64,
    pub window: usize,
    /// No wider round follows one that has visited so many solutions.
    pub enough: usize,
    visited: usize,
    /// Whether this round left out values.
    cut: bool,
    /// Why some values could not be tested.
    doubt: Option<Stuck>,
    /// With a witness found, the fuel at which to stop looking for an ill-defined case.
    audit: Option<u64>,
    partial: bool,
    sweeps: Vec<Sweep>,
}

impl<'t> Search<'t> {
    pub fn new(variables: Vec<Variable>, aim: Aim<'t>, limit: u64) -> Self {
        let (window, sweeps) = (FIRST_WINDOW, Vec::new());
        Search {
            variables,
            aim,
            limit,
            window,
            enough: usize::MAX,
            visited: 0,
            cut: false,
            doubt: None,
            audit: None,
            partial: false,
            sweeps,
        }
    }

    pub fn found(&self) -> bool {
        self.audit.is_some()
    }

    /// Whether the last round, if it ran to its end, decided every value.
    pub fn covered(&self) -> Result<()> {
        match &self.doubt {
            Some(doubt) => Err(doubt.clone()),
            None if self.cut => {
                Err(Stuck::undecided("a variable has too many values to try them all"))
            }
            None => Ok(()),
        }
    }
}

/// The operands of a connective, each with its truth value, and whether all or one must have it.
pub(super) fn junction(term: &Term, wanted: bool) -> Option<(Vec<(&Term, bool)>, bool)> {
    match term.as_app()? {
        (Op::Not, [p]) => Some((vec![(p, !wanted)], true)),
        (Op::Implies, [p, q]) => Some((vec![(p, !wanted), (q, wanted)], !wanted)),
        (op @ (Op::And | Op::Or), operands) => {
            Some((operands.iter().map(|p| (p, wanted)).collect(), (op == Op::And) == wanted))
        }
        _ => None,
    }
}

impl<'e> Evaluator<'e> {
    pub fn last_slots(&self, decls: &[Decl]) -> Vec<Variable> {
        let slots = self.stack.len() - decls.len()..;
        slots.zip(decls).map(|(slot, decl)| Variable { slot, ty: decl.ty.clone() }).collect()
    }

    pub fn goals(&mut self, term: &Term, wanted: bool) -> Vec<Goal> {
        match junction(term, wanted) {
            Some((parts, true)) => parts.into_iter().flat_map(|(p, w)| self.goals(p, w)).collect(),
            _ => vec![Goal { term: term.clone(), wanted, facts: self.facts(term) }],
        }
    }

    /// Searches in rounds with ever wider windows, so that every variable gets its turn.
    pub fn widen(&mut self, search: &mut Search, goals: &[Goal], visit: Visit<'_, 'e>) -> Flow {
        let mut flow = self.round(search, goals, visit)?;
        // What encloses this search needs steps too, and may decide without it.
        self.on_share(4, |this| {
            while flow.is_continue()
                && search.cut
                && !search.found()
                && search.visited < search.enough
            {
                search.window = search.window.saturating_mul(4);
                flow = match this.round(search, goals, visit) {
                    Err(Stuck::Undecided(_)) => {
                        search.cut = true;
                        break;
                    }
                    flow => flow?,
                };
            }
            Ok(flow)
        })
    }

    pub fn round(&mut self, search: &mut Search, goals: &[Goal], visit: Visit<'_, 'e>) -> Flow {
        (search.cut, search.doubt, search.visited) = (false, None, 0);
        search.partial = self.tables.is_none() && goals.iter().any(|goal| goal.facts.partial);
        self.descend(search, &goals.iter().collect::<Vec<_>>(), None, visit)
    }

    /// Tests what can be tested and goes on to the next variable. `doubt` is an undecided goal.
    fn descend(
        &mut self,
        search: &mut Search,
        goals: &[&Goal],
        mut doubt: Option<Stuck>,
        visit: Visit<'_, 'e>,
    ) -> Flow {
        self.spend(1 + goals.len() / 4)?;
        if search.audit.is_some_and(|floor| self.fuel <= floor) {
            return Ok(Break(()));
        }
        let (mut pending, mut barrier) = (Vec::new(), false);
        for &goal in goals {
            if barrier || !self.has_values(&goal.facts) {
                barrier |= goal.facts.partial && search.partial;
                pending.push(goal);
                continue;
            }
            match self.holds(&goal.term) {
                Ok(truth) if truth == goal.wanted => {}
                Ok(_) => return Ok(Continue(())),
                Err(stuck @ Stuck::Undecided(_)) => doubt = doubt.or(Some(stuck)),
                Err(_) if !pending.is_empty() => {
                    barrier = true;
                    pending.push(goal);
                }
                Err(stuck) if doubt.is_none() => return Err(stuck),
                Err(_) => {
                    search.doubt = doubt;
                    return Ok(Continue(()));
                }
            }
        }
        let unset = |variable: &&Variable| self.stack[variable.slot].is_none();
        let open: Vec<Variable> = search.variables.iter().filter(unset).cloned().collect();
        match (pending.is_empty(), search.aim) {
            (true, _) if doubt.is_some() => search.doubt = doubt,
            // No type is empty, so the other variables can have any values.
            (true, Aim::Witness) if !search.partial => {
                search.audit = Some(0);
                return Ok(Break(()));
            }
            (true, Aim::Witness) => {
                search.audit.get_or_insert(self.fuel - AUDIT.min(self.fuel / 4));
            }
            (true, _) if open.is_empty() => {
                search.visited += 1;
                return visit(self, &search.sweeps);
            }
            _ => return self.branch(search, &open, &pending, &doubt, visit),
        }
        Ok(Continue(()))
    }

    fn branch(
        &mut self,
        search: &mut Search,
        open: &[Variable],
        goals: &[&Goal],
        doubt: &Option<Stuck>,
        visit: Visit<'_, 'e>,
    ) -> Flow {
        let barrier = goals.iter().position(|goal| goal.facts.partial && search.partial);
        let before = barrier.map_or(goals, |at| &goals[..=at]);
        let mut first = open.to_vec();
        if barrier.is_some() {
            first.retain(|x| before.iter().any(|goal| self.mentions(&goal.term, x.slot)));
        }
        let row = self.choose_row(open, goals)?;
        let is_row = row.is_some();
        let mut choice = row.map_or_else(|| self.choose(&first, before, false), Ok)?;
        if choice.breadth > NARROW && !is_row {
            if let Some((slot, cells)) = self.cells(search, open, goals, choice.breadth) {
                return self.try_each(search, slot, cells.into_iter(), goals, doubt, visit);
            }
            let bold = self.choose_boldly(open, goals)?;
            if bold.breadth < choice.breadth {
                if barrier.is_some() && doubt.is_none() {
                    self.probe(&first, before)?;
                }
                choice = bold;
            }
        }
        let Candidates { mut values, complete } = match self.candidates(&choice.set, search.window)
        {
            Ok(candidates) => candidates,
            Err(_) => {
                let all = self.universe(&choice.variable.ty)?;
                choice.breadth = breadth(&all);
                self.candidates(&all, search.window)?
            }
        };
        let count =
            if complete && choice.breadth > search.limit { search.window } else { usize::MAX };
        let tried = values.by_ref().take(count).map(|value| (value, None));
        let flow = self.try_each(search, choice.variable.slot, tried, goals, doubt, visit)?;
        search.cut |= !complete || values.next().is_some();
        Ok(flow)
    }

    fn try_each(
        &mut self,
        search: &mut Search,
        slot: usize,
        values: impl Iterator<Item = (Value, Option<Sweep>)>,
        goals: &[&Goal],
        doubt: &Option<Stuck>,
        visit: Visit<'_, 'e>,
    ) -> Flow {
        let outer = search.sweeps.len();
        for (value, sweep) in values {
            self.spend(value.members().map_or(0, <[Value]>::len))?;
            self.stack[slot] = Some(value);
            search.sweeps.extend(sweep);
            let flow = self.descend(search, goals, doubt.clone(), visit);
            search.sweeps.truncate(outer);
            self.stack[slot] = None;
            if flow?.is_break() {
                return Ok(Break(()));
            }
        }
        Ok(Continue(()))
    }

    /// Tries a few values on the goals up to the barrier, only to see if it is ill defined.
    fn probe(&mut self, variables: &[Variable], goals: &[&Goal]) -> Result<()> {
        let mut search = Search::new(variables.to_vec(), Aim::Every, 0);
        search.partial = true;
        let outcome = self.on_share(64, |this| {
            this.descend(&mut search, goals, None, &mut |_, _| Ok(Continue(())))
        });
        match outcome {
            Err(stuck) if stuck.is_ill_defined() => Err(stuck),
            _ => Ok(()),
        }
    }
}
