//! Hands a range of runs out to threads, and stops them after a fault or the deadline.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};
use std::thread::Builder;
use std::time::{Duration, Instant};

use ebrust_machine::{Limits, State, updated};

use super::batch::Batch;
use super::interpreted::Interpreted;
use super::slice::LANES;
use super::sliced::Sliced;
use super::tally::End;
use super::walk::Walk;
use super::{Tally, Task};
use crate::Halt;

/// Once time is up no run begins, and those under way get this long to end. To drop them would
/// favour short runs.
const GRACE: Duration = Duration::from_millis(500);
const STEPS_BETWEEN_CLOCKS: usize = 256;
/// The evaluator recurses over formulas. Only the pages that are touched cost memory.
const STACK: usize = 256 << 20;

pub(super) struct Scheduler<'a> {
    pub task: &'a Task<'a>,
    seed: u64,
    is_recording: bool,
    numbers: Range<u64>,
    begun: AtomicU64,
    /// The lowest number of a run that has met a fault. Those above it no longer matter.
    first_fault: AtomicU64,
    /// When time was first seen to be up.
    stopped: OnceLock<Instant>,
    progress: &'a (dyn Fn(u64) + Sync),
}

/// A run that has begun, with its state.
pub(super) type Paused = (Walk, State);

/// The runs to be made: new ones, or those that have outgrown a layout.
pub(super) enum Queue {
    Fresh,
    Paused(Mutex<Vec<Paused>>),
}

/// Where a run is: in one of the initial states, or in any.
pub(super) enum Place {
    Initial(usize),
    Later(State),
}

/// How some runs have ended, and those that must go on in a wider layout.
#[derive(Default)]
pub(super) struct Results {
    pub tally: Tally,
    /// Of the run with the lowest number.
    pub fault: Option<(Walk, Halt)>,
    /// Their states do not fit the layout.
    pub outgrown: Vec<Paused>,
}

impl<'a> Scheduler<'a> {
    pub fn new(task: &'a Task, numbers: Range<u64>, progress: &'a (dyn Fn(u64) + Sync)) -> Self {
        let (seed, first_fault) = (task.options.seed, AtomicU64::new(u64::MAX));
        let (begun, stopped, is_recording) = Default::default();
        Scheduler { task, seed, is_recording, numbers, begun, first_fault, stopped, progress }
    }

    /// Its runs are the same whatever the seed, and have numbers that no counted run gets to.
    pub fn pilot(task: &'a Task, runs: u64) -> Self {
        Scheduler { seed: 0, ..Scheduler::new(task, u64::MAX - runs..u64::MAX, &|_| {}) }
    }

    pub fn recording(self) -> Self {
        Scheduler { is_recording: true, ..self }
    }

    /// Takes the runs as far as they go on a circuit, or to their ends on the interpreter.
    pub fn work(&self, sliced: Option<&Sliced>, queue: &Queue) -> Results {
        let runs = match queue {
            Queue::Fresh => (self.numbers.end - self.numbers.start) as usize,
            Queue::Paused(paused) => paused.lock().expect("no thread has panicked").len(),
        };
        let work = || match sliced {
            Some(sliced) => Batch::new(self, sliced, queue).run(),
            None => self.evaluate(queue),
        };
        let jobs = self.task.limits.jobs.min(runs.div_ceil(sliced.map_or(1, |_| LANES)));
        // The stacks must leave room for the work.
        let jobs =
            jobs.min(ebrust_machine::memory::addresses().map_or(jobs, |left| 1 + left / 2 / STACK));
        std::thread::scope(|scope| {
            // If a thread cannot be had, the others do its share.
            let spawn = |_| Builder::new().stack_size(STACK).spawn_scoped(scope, work).ok();
            let others: Vec<_> = (1..jobs).map_while(spawn).collect();
            let mut results = work();
            for other in others {
                results
                    .merge(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            results
        })
    }

    fn evaluate(&self, queue: &Queue) -> Results {
        let (mut results, mut interpreted) = (Results::default(), Interpreted::new(self.task));
        while let Some((mut walk, place)) = self.next(queue) {
            let mut state = match place {
                Place::Initial(at) => self.task.start[at].clone(),
                Place::Later(state) => state,
            };
            loop {
                match interpreted.run(&mut walk, &mut state, STEPS_BETWEEN_CLOCKS) {
                    Err(end) => break results.end(&walk, end),
                    Ok(true) if !self.is_overdue() && !self.is_needless(walk.number) => continue,
                    Ok(_) => {}
                }
                let Some(going) = self.advance(walk, &mut state, &mut results) else { break };
                walk = going;
            }
        }
        results
    }

    pub fn next(&self, queue: &Queue) -> Option<(Walk, Place)> {
        if let Queue::Paused(paused) = queue {
            let (walk, state) = paused.lock().expect("no thread has panicked").pop()?;
            return Some((walk, Place::Later(state)));
        } else if self.stopped.get().is_some() {
            return None;
        }
        let number = self.numbers.start.checked_add(self.begun.fetch_add(1, Relaxed))?;
        if number >= self.numbers.end || self.is_needless(number) {
            return None;
        }
        let (walk, first) = Walk::begin(self.task, self.seed, number, self.is_recording);
        Some((walk, Place::Initial(first)))
    }

    /// One step on the evaluator. The run is handed back unless it has ended.
    pub fn advance(
        &self,
        mut walk: Walk,
        state: &mut State,
        results: &mut Results,
    ) -> Option<Walk> {
        if self.is_overdue() || self.is_needless(walk.number) {
            results.end(&walk, End::Unfinished);
            return None;
        }
        let limits = match self.stopped.get() {
            Some(&since) => &updated!(Limits::default(), deadline = Some(since + GRACE)),
            None => self.task.limits,
        };
        match walk.advance(self.task, state, limits) {
            // The next attempt has the time of grace, or finds that it is over.
            Err(Halt::Undecided(_)) if self.task.limits.interruption().is_some() => {
                return Some(walk);
            }
            Ok(None) => return Some(walk),
            Ok(Some(end)) => results.end(&walk, end),
            Err(halt) => {
                // Which runs a pilot abandons would depend on the order in which they are taken.
                if self.numbers.end < u64::MAX {
                    self.first_fault.fetch_min(walk.number, Relaxed);
                }
                results.merge(Results { fault: Some((walk, halt)), ..Results::default() });
            }
        }
        None
    }

    pub fn is_needless(&self, number: u64) -> bool {
        number > self.first_fault.load(Relaxed)
    }

    /// Looks at the clock, reports progress, and says whether even the time of grace is over.
    pub fn is_overdue(&self) -> bool {
        (self.progress)(self.begun.load(Relaxed).min(self.numbers.end - self.numbers.start));
        self.task.limits.interruption().is_some()
            && self.stopped.get_or_init(Instant::now).elapsed() >= GRACE
    }
}

impl Results {
    pub fn end(&mut self, walk: &Walk, end: End) {
        self.tally.count(end, walk.steps, walk.cost);
    }

    pub fn merge(&mut self, other: Results) {
        self.tally.merge(&other.tally);
        self.outgrown.extend(other.outgrown);
        let faults = self.fault.take().into_iter().chain(other.fault);
        self.fault = faults.min_by_key(|fault| fault.0.number);
    }
}
