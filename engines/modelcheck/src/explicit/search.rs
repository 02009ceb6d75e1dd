//! Breadth-first search over packed states. It knows nothing of what their bits mean.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use ebrust_circuit::packed::lanes::BATCH;
use ebrust_circuit::packed::memory::{Budget, Exhausted};
use ebrust_circuit::packed::stepper::{BATCHES_TO_INTERPRET, Stepper};
use ebrust_circuit::packed::threads::lock;
use ebrust_circuit::packed::visited::Visited;
use ebrust_machine::{Limits, Progress, updated};

use super::level::{Level, Tally, Worker};

const REPORT_EVERY: Duration = Duration::from_millis(100);

pub(super) struct Search<'a> {
    stepper: Stepper,
    limits: &'a Limits,
    budget: &'a Budget,
    visited: Visited,
    /// Every state, level after level. There are no parent pointers: see [`Search::path_to`].
    states: Vec<u64>,
    /// The word at which each level begins.
    levels: Vec<u64>,
    spare: Vec<u64>,
    workers: Vec<Worker>,
    /// How many more batches may be interpreted, until the compiler has been tried.
    patience: Option<usize>,
    reported: Instant,
    /// Some states were dropped because of the limit on their number.
    has_left_out: bool,
    pub covered: Progress,
    pub cut_off: u64,
    pub notes: Vec<String>,
}

/// Why a search has ended.
pub(super) enum End {
    /// There are no more states.
    Complete,
    /// These states of the last level are suspect or deadlocked. No earlier level has any.
    Offenders(Vec<Vec<u64>>),
    Depth,
    States,
    Memory,
    Interrupted,
}

impl<'a> Search<'a> {
    pub fn new(
        stepper: Stepper,
        mut initial: Vec<u64>,
        limits: &'a Limits,
        budget: &'a Budget,
    ) -> Result<Search<'a>, Exhausted> {
        let visited = Visited::new(stepper.words, limits.jobs, budget)?;
        let mut pending = visited.pending();
        stepper.reduce(&mut initial, &mut stepper.batch());
        initial.chunks_exact(stepper.words).for_each(|state| pending.push(state));
        visited.insert::<0>(&mut pending, budget)?;
        let mut search = Search {
            stepper,
            limits,
            budget,
            visited,
            states: Vec::new(),
            levels: Vec::new(),
            spare: Vec::new(),
            workers: Vec::new(),
            patience: Some(BATCHES_TO_INTERPRET),
            reported: Instant::now(),
            has_left_out: false,
            covered: Progress::default(),
            cut_off: 0,
            notes: Vec::new(),
        };
        search.add_level(&pending.fresh)?;
        search.covered.states = (pending.fresh.len() / search.stepper.words) as u64;
        Ok(search)
    }

    pub fn run(&mut self, progress: &dyn Fn(Progress)) -> End {
        loop {
            self.compile_if_worthwhile();
            let tally = self.explore(progress);
            let end = self.conclude(tally);
            self.covered.memory = self.covered.memory.max(self.budget.used());
            if let Some(end) = end {
                return end;
            }
        }
    }

    /// Whether an explored state enables the rule.
    pub fn has_fired(&self, rule: usize) -> bool {
        self.workers.iter().any(|worker| worker.batch.fired.get(rule) == Some(&true))
    }

    /// A shortest path from an initial state to a state of the last level.
    ///
    /// Each predecessor is found by expanding the level before once more, and is the least one.
    pub fn path_to(&self, state: &[u64]) -> Vec<Vec<u64>> {
        let (words, mut batch) = (self.stepper.words, self.stepper.batch());
        let mut path = vec![state.to_vec()];
        for depth in (0..self.levels.len() - 1).rev() {
            let target = &path[path.len() - 1];
            let mut least: Option<&[u64]> = None;
            for states in self.level(depth).chunks(BATCH * words) {
                self.stepper.expand::<0>(states, &mut batch, |lane, successor| {
                    if successor[0] == target[0] && successor == target {
                        let origin = &states[lane * words..][..words];
                        least = Some(least.map_or(origin, |least| least.min(origin)));
                    }
                });
            }
            path.push(least.expect("a state comes from the level before its own").to_vec());
        }
        path.reverse();
        path
    }

    fn level(&self, depth: usize) -> &[u64] {
        let end = self.levels.get(depth + 1).map_or(self.states.len(), |&end| end as usize);
        &self.states[self.levels[depth] as usize..end]
    }

    fn add_level(&mut self, states: &[u64]) -> Result<(), Exhausted> {
        self.budget.append(&mut self.levels, &[self.states.len() as u64])?;
        self.budget.append(&mut self.states, states)
    }

    fn compile_if_worthwhile(&mut self) {
        let Some(patience) = self.patience else { return };
        let batches = self.level(self.levels.len() - 1).len().div_ceil(BATCH * self.stepper.words);
        self.patience = patience.checked_sub(batches);
        let interrupted = || self.limits.interruption().is_some();
        if self.patience.is_none()
            && let Err(reason) = self.stepper.compile(&interrupted)
            && !interrupted()
        {
            self.notes.push(format!("the search ran without native code: {reason}"));
        }
    }

    fn at_depth_limit(&self) -> bool {
        self.limits.depth.is_some_and(|limit| self.covered.depth >= limit)
    }

    /// How many more states the limits allow.
    fn room(&self) -> u64 {
        let room = self.limits.states.unwrap_or(u64::MAX).saturating_sub(self.covered.states);
        if self.at_depth_limit() { 0 } else { room }
    }

    /// How many states the next level may have. It is found whole even if not all of it can be
    /// kept, so that what is kept does not depend on timing. Far beyond the limit, none is kept.
    fn room_to_look(&self) -> usize {
        let spare = if self.room() == 0 { 0 } else { self.covered.states.max(1 << 20) };
        usize::try_from(self.room().saturating_add(spare)).unwrap_or(usize::MAX)
    }

    fn explore(&mut self, progress: &dyn Fn(Progress)) -> Tally {
        let (words, room) = (self.stepper.words, self.room());
        let level = Level {
            stepper: &self.stepper,
            visited: &self.visited,
            budget: self.budget,
            limits: self.limits,
            states: &self.states[self.levels[self.levels.len() - 1] as usize..],
            room: self.room_to_look().saturating_mul(words),
            tally: Tally::new(std::mem::take(&mut self.spare)),
        };
        level.explore(&mut self.workers, &mut || {
            if self.reported.elapsed() >= REPORT_EVERY {
                self.reported = Instant::now();
                let found = lock(&level.tally.next).len() / words;
                progress(updated!(
                    Progress::default(),
                    states = self.covered.states + room.min(found as u64),
                    transitions = self.covered.transitions + level.tally.transitions.load(Relaxed),
                    depth = self.covered.depth,
                    memory = self.budget.used()
                ));
            }
        });
        level.tally
    }

    /// Takes in what a level has given, and makes its successors the last level if there is no end.
    fn conclude(&mut self, tally: Tally) -> Option<End> {
        self.covered.transitions += tally.transitions.into_inner();
        self.cut_off += tally.cut_off.into_inner();
        let offenders = std::mem::take(&mut *lock(&tally.offenders));
        if !offenders.is_empty() {
            return Some(End::Offenders(offenders.into_iter().map(|found| found.state).collect()));
        }
        if tally.out_of_room.into_inner() {
            return Some(if self.at_depth_limit() { End::Depth } else { End::States });
        }
        let mut next = std::mem::take(&mut *lock(&tally.next));
        let held = next.len();
        let found = self.room().min((held / self.stepper.words) as u64);
        self.covered.states += found;
        self.covered.depth += usize::from(found > 0);
        if tally.interrupted.into_inner() {
            return Some(End::Interrupted);
        } else if tally.out_of_memory.into_inner() {
            return Some(End::Memory);
        } else if found == 0 {
            return Some(if self.has_left_out { End::States } else { End::Complete });
        }
        self.has_left_out |= keep_least(&mut next, found as usize, self.stepper.words);
        let added = self.add_level(&next);
        self.budget.give_back(held);
        next.clear();
        self.spare = next;
        added.err().map(|Exhausted| End::Memory)
    }
}

/// Keeps the least `count` states, and says whether there were more.
fn keep_least(states: &mut Vec<u64>, count: usize, words: usize) -> bool {
    if states.len() <= count * words {
        return false;
    }
    let mut order: Vec<&[u64]> = states.chunks_exact(words).collect();
    *states = order.select_nth_unstable(count).0.concat();
    true
}
