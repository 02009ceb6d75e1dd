//! Strengthens the invariants until the open obligations, and those of what was added, are proved.
//!
//! Only the candidates that an open obligation needs, itself or through others, are ever checked.
//! If no clause of a level excludes a counterexample to a candidate, then every inductive set of
//! such clauses allows that state, and so the state after it too. That one is from then on assumed
//! to be reachable, which rules the candidate out. So each level ends, as Houdini does.

mod check;
mod level;
mod report;
mod strengthen;

use std::collections::VecDeque;
use std::time::Duration;

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::{Deadline, Op, Term};
use ebrust_machine::{Instance, Violation};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Progress;
use crate::explore::Explorer;
use crate::language::Language;
use crate::learn::{Cube, Learner};
use crate::oracle::Oracle;
use crate::task::Task;
use check::PROVED;
pub(crate) use level::Level;

/// The states that the learner starts with. It gets the others as they refute its guesses.
const SAMPLES: usize = 300;

pub(crate) struct Search<'a> {
    task: &'a Task,
    explorer: Explorer,
    oracle: Oracle<'a>,
    learner: Learner,
    candidates: Vec<Candidate>,
    /// The checks that have passed.
    supports: FxHashMap<Check, Support>,
    /// The goals that this attempt has given up.
    abandoned: FxHashSet<usize>,
    /// The goals whose proofs have failed. Their candidates are tried before they are given up.
    postponed: FxHashSet<usize>,
    progress: (Progress, &'a dyn Fn(Progress)),
}

struct Candidate {
    predicate: Term,
    /// `None` for a weakest precondition.
    cube: Option<Cube>,
    /// How many weakest preconditions lead to it.
    depth: usize,
    /// Each transition that may break it, with what it says of the state after that.
    steps: Vec<(usize, Term)>,
    status: Status,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Assumed,
    /// Not needed so far, and left out of the hypotheses.
    Spare,
    /// False in a state that this attempt must allow.
    Dropped,
    /// Neither proved nor refuted, which is too dear to find out twice.
    Hard,
    /// Dropped in an earlier attempt, so it may be found again.
    Forgotten,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Check {
    Goal(usize),
    /// A candidate, and a place in its steps.
    Step(usize, usize),
}

#[derive(Clone)]
struct Support {
    rigour: usize,
    candidates: Vec<usize>,
}

impl Candidate {
    fn is_alive(&self) -> bool {
        matches!(self.status, Status::Assumed | Status::Spare)
    }
}

impl<'a> Search<'a> {
    pub fn new(
        task: &'a Task,
        mut explorer: Explorer,
        oracle: Oracle<'a>,
        progress: &'a dyn Fn(Progress),
    ) -> Search<'a> {
        let states = explorer.some_states(SAMPLES);
        let relevant = (0..task.goals.len()).fold(0, |all, at| {
            all | reads(task, task.goals[at].premises, &task.goals[at].predicate)
        });
        let mut learner = Learner::new(Language::new(task, &states), relevant);
        states.into_iter().for_each(|state| learner.allow(state, false));
        let (candidates, supports, abandoned, postponed, counts) = Default::default();
        Search {
            task,
            explorer,
            oracle,
            learner,
            candidates,
            supports,
            abandoned,
            postponed,
            progress: (counts, progress),
        }
    }

    pub fn violation(&self) -> Option<&(Instance, Violation)> {
        self.explorer.violation.as_ref()
    }

    pub fn report(&mut self, open: usize) {
        let counts = &mut self.progress.0;
        (counts.open, counts.states) = (open, self.explorer.states());
        counts.candidates =
            self.candidates.iter().filter(|own| own.status == Status::Assumed).count();
        self.progress.1(*counts);
    }

    /// Mends as many goals as the level allows. A later attempt first runs more instances.
    pub fn attempt(&mut self, level: &Level, is_later: bool, whole: &Deadline) {
        if !level.is_ground {
            if is_later {
                self.begin_again(level);
            }
            return self.run(level, whole);
        }
        let Some(language) = self.learner.language.ground(self.task) else { return };
        self.begin_again(level);
        self.explorer.exhaust(&whole.within(whole.left() / 4));
        let mut ground = Learner::new(language, u128::MAX);
        self.explorer.some_states(SAMPLES).into_iter().for_each(|own| ground.allow(own, false));
        let usual = std::mem::replace(&mut self.learner, ground);
        self.oracle.is_exhaustive = true;
        self.run(level, whole);
        (self.learner, self.oracle.is_exhaustive) = (usual, false);
    }

    fn run(&mut self, level: &Level, whole: &Deadline) {
        let share = |share: f64| {
            whole.within(whole.left().min(Duration::from_secs(1 << 20)).mul_f64(share))
        };
        let mut deadline = share(level.share);
        self.oracle.patience =
            Duration::from_secs(level.patience).min(whole.left() / 16).max(Duration::from_secs(1));
        let least = if level.is_ground { PROVED } else { 0 };
        for rigour in least..=PROVED {
            if rigour == PROVED {
                // What has held for small sizes is likely to be proved, and so gets more time.
                deadline = share(level.share.max(0.5));
            }
            if rigour > least {
                self.minimise(rigour - 1, &deadline);
            }
            while let Some(check) = self.unchecked(rigour) {
                if deadline.passed().is_some() || self.violation().is_some() {
                    return;
                }
                self.settle(check, level, &deadline);
                self.report(self.progress.0.open);
            }
        }
        self.minimise(PROVED, &share(0.7));
    }

    fn begin_again(&mut self, level: &Level) {
        self.explorer.extend();
        self.learner.forget_assumed();
        self.abandoned.clear();
        self.postponed.clear();
        let proved = self.cone(self.closed()).1;
        for at in 0..self.candidates.len() {
            let own = &self.candidates[at];
            if own.status == Status::Hard {
                continue;
            }
            // A weakest precondition would be in the way of clauses that read better, and a clause
            // that has led nowhere in the way of confined ones.
            let is_in_the_way = own.cube.is_none()
                || ((level.confined > 0 || level.is_ground) && !proved.contains(&at));
            if !own.is_alive() || is_in_the_way {
                self.withdraw(at, Status::Forgotten);
            } else if let Some(state) = self.explorer.refute(&own.predicate) {
                self.allow(state, false);
            }
        }
    }

    /// The checks that these goals rest on as far as is known, the nearest first.
    fn cone(&self, goals: impl IntoIterator<Item = usize>) -> (Vec<Check>, Vec<usize>) {
        let mut next: VecDeque<Check> = goals.into_iter().map(Check::Goal).collect();
        let (mut checks, mut needed, mut is_needed) =
            (Vec::new(), Vec::new(), vec![false; self.candidates.len()]);
        while let Some(check) = next.pop_front() {
            checks.push(check);
            for &own in self.supports.get(&check).iter().flat_map(|support| &support.candidates) {
                if !std::mem::replace(&mut is_needed[own], true) {
                    needed.push(own);
                    next.extend(
                        (0..self.candidates[own].steps.len()).map(|step| Check::Step(own, step)),
                    );
                }
            }
        }
        (checks, needed)
    }

    fn pursued(&self) -> Vec<usize> {
        (0..self.task.goals.len()).filter(|own| !self.abandoned.contains(own)).collect()
    }

    fn has_passed(&self, check: Check, rigour: usize) -> bool {
        self.supports.get(&check).is_some_and(|own| own.rigour >= rigour)
    }

    /// A check that the goals need and that has not passed with this rigour. New ones come first.
    fn unchecked(&self, rigour: usize) -> Option<Check> {
        let open =
            self.cone(self.pursued()).0.into_iter().filter(|&own| !self.has_passed(own, rigour));
        let is_postponed =
            |own: &Check| matches!(own, Check::Goal(at) if self.postponed.contains(at));
        open.min_by_key(|own| {
            self.supports.get(own).map(|support| (support.rigour, is_postponed(own)))
        })
    }

    /// Passes the check, or else assumes more, or else gives up what it is for.
    fn settle(&mut self, check: Check, level: &Level, deadline: &Deadline) {
        let Err(state) = self.ask(check, deadline) else { return };
        if deadline.passed().is_some() {
            return;
        }
        if let (Check::Goal(at), None) = (check, &state)
            && self.supports.contains_key(&check)
            && self.postponed.insert(at)
        {
            return;
        }
        let support = self.supports.remove(&check).map_or(Vec::new(), |own| own.candidates);
        // It may hold by an argument about sizes that the prover cannot follow.
        let counts =
            |own: &usize| self.candidates[*own].predicate.any(&mut |part| part.is(Op::Card));
        if let Some(candidate) = support.into_iter().find(counts).filter(|_| state.is_none()) {
            return self.withdraw(candidate, Status::Hard);
        }
        self.progress.0.counterexamples += 1;
        if let Some(state) = &state {
            self.explorer.include(state);
        }
        // A candidate that a run refutes is not worth strengthening.
        if let Check::Step(candidate, _) = check
            && let Some(reached) = self.explorer.refute(&self.candidates[candidate].predicate)
        {
            self.allow(reached, false);
            return self.withdraw(candidate, Status::Dropped);
        }
        let is_late = || deadline.passed().is_some();
        if is_late() || self.strengthen(check, state.as_ref(), level, deadline) || is_late() {
            return;
        }
        match check {
            Check::Goal(at) => _ = self.abandoned.insert(at),
            Check::Step(candidate, step) => self.give_up(candidate, step, state.as_ref()),
        }
    }

    fn give_up(&mut self, candidate: usize, step: usize, before: Option<&Env>) {
        let own = &self.candidates[candidate];
        let transition = &self.task.transitions[own.steps[step].0];
        let is_initial = self.task.premises[transition.premises].is_initial;
        if let Some(after) = before.and_then(|state| transition.apply(state)) {
            self.allow(after, !is_initial);
        }
        self.withdraw(candidate, if before.is_some() { Status::Dropped } else { Status::Hard });
    }

    /// Drops the candidates that are false in the state, and keeps the learner from any such.
    fn allow(&mut self, state: Env, is_assumed: bool) {
        for at in 0..self.candidates.len() {
            let own = &self.candidates[at];
            if own.is_alive() && eval::holds(&own.predicate, &state) == Ok(false) {
                self.withdraw(at, Status::Dropped);
            }
        }
        self.learner.allow(state, is_assumed);
    }

    fn withdraw(&mut self, candidate: usize, status: Status) {
        self.candidates[candidate].status = status;
        self.supports.retain(|_, support| !support.candidates.contains(&candidate));
        self.postponed.retain(|&goal| self.supports.contains_key(&Check::Goal(goal)));
    }

    /// Leaves out each candidate that the goals can do without, the dearest first.
    fn minimise(&mut self, rigour: usize, deadline: &Deadline) {
        let mut tried = FxHashSet::default();
        loop {
            let needed = self.cone(self.pursued()).1;
            for at in 0..self.candidates.len() {
                if self.candidates[at].status == Status::Assumed && !needed.contains(&at) {
                    self.withdraw(at, Status::Spare);
                }
            }
            let cost = |at: &usize| {
                (self.candidates[*at].cube.as_ref().map_or(u8::MAX, |own| own.cost), *at)
            };
            let Some(dearest) =
                needed.into_iter().filter(|own| !tried.contains(own)).max_by_key(cost)
            else {
                return;
            };
            tried.insert(dearest);
            let before = self.supports.clone();
            self.withdraw(dearest, Status::Spare);
            while let Some(check) = self.unchecked(rigour) {
                if deadline.passed().is_some() || self.ask(check, deadline).is_err() {
                    (self.supports, self.candidates[dearest].status) = (before, Status::Assumed);
                    break;
                }
            }
        }
    }
}

/// The variables that a goal and its guards read.
fn reads(task: &Task, premises: usize, goal: &Term) -> u128 {
    task.local_hypotheses(premises).iter().chain([goal]).fold(0, |all, own| all | task.reads(own))
}
