//! The work on all the states of one depth, which threads share batch by batch.
//!
//! # Whole levels
//!
//! A level is finished even after a violation or a limit on states has made its successors
//! useless. So neither the counts nor the state that is blamed depend on the threads' timing.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

use ebrust_circuit::packed::lanes::{self, BATCH};
use ebrust_circuit::packed::memory::Budget;
use ebrust_circuit::packed::stepper::{Batch, Findings, Stepper};
use ebrust_circuit::packed::threads::{self, lock};
use ebrust_circuit::packed::visited::{Pending, Visited};
use ebrust_machine::Limits;

/// How many offenders are kept. Several let one widening of the layout serve several variables.
const OFFENDERS: usize = 32;

pub(super) struct Level<'a> {
    pub stepper: &'a Stepper,
    pub visited: &'a Visited,
    pub budget: &'a Budget,
    pub limits: &'a Limits,
    pub states: &'a [u64],
    /// How many words of new states the limits allow.
    pub room: usize,
    pub tally: Tally,
}

/// What the threads have found.
#[derive(Default)]
pub(super) struct Tally {
    /// The states of the next level.
    pub next: Mutex<Vec<u64>>,
    /// The least of the states that the evaluator must look at.
    pub offenders: Mutex<BTreeSet<Offender>>,
    pub transitions: AtomicU64,
    pub cut_off: AtomicU64,
    pub out_of_room: AtomicBool,
    pub out_of_memory: AtomicBool,
    pub interrupted: AtomicBool,
    /// No more successors are wanted.
    closed: AtomicBool,
    /// The number of the next batch.
    cursor: AtomicUsize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Offender {
    /// A deadlock says less than a broken check, so it comes later.
    only_stuck: bool,
    pub state: Vec<u64>,
}

/// What a thread keeps from level to level. Aligned so that no two share a cache line.
#[repr(align(128))]
pub(super) struct Worker {
    pub batch: Batch,
    pending: Pending,
}

impl Tally {
    /// `next` is an empty list whose memory can be used again.
    pub fn new(next: Vec<u64>) -> Tally {
        Tally { next: Mutex::new(next), ..Tally::default() }
    }
}

impl Level<'_> {
    /// Checks and expands every state. This thread calls `tick` after each of its batches.
    pub fn explore(&self, workers: &mut Vec<Worker>, tick: &mut dyn FnMut()) {
        let batches = self.states.len() / (BATCH * self.stepper.words);
        let threads = threads::count(batches, self.limits.jobs);
        while workers.len() < threads {
            workers.push(Worker { batch: self.stepper.batch(), pending: self.visited.pending() });
        }
        let own = |worker: &mut Worker| self.work(worker, tick);
        threads::run(&mut workers[..threads], own, |worker| self.work(worker, &mut || ()));
    }

    fn work(&self, worker: &mut Worker, tick: &mut dyn FnMut()) {
        match self.stepper.words {
            1 => self.work_on::<1>(worker, tick),
            2 => self.work_on::<2>(worker, tick),
            3 => self.work_on::<3>(worker, tick),
            _ => self.work_on::<0>(worker, tick),
        }
    }

    fn work_on<const WORDS: usize>(&self, worker: &mut Worker, tick: &mut dyn FnMut()) {
        let Worker { batch, pending } = worker;
        while let Some(states) = self.claim() {
            let wanted = !self.tally.closed.load(Relaxed);
            let findings = self.stepper.expand::<WORDS>(states, batch, |_, successor| {
                if wanted {
                    pending.push(successor);
                    if pending.is_full() {
                        self.store::<WORDS>(pending);
                    }
                }
            });
            self.record(states, &findings);
            tick();
        }
        self.store::<WORDS>(pending);
    }

    fn claim(&self) -> Option<&[u64]> {
        let mut batches = self.states.chunks(BATCH * self.stepper.words);
        let batch = batches.nth(self.tally.cursor.fetch_add(1, Relaxed))?;
        if self.limits.interruption().is_some() {
            self.close(&self.tally.interrupted);
            return None;
        }
        Some(batch)
    }

    #[inline(never)]
    fn store<const WORDS: usize>(&self, pending: &mut Pending) {
        if !self.tally.closed.load(Relaxed) {
            let inserted = self.visited.insert::<WORDS>(pending, self.budget);
            let mut next = lock(&self.tally.next);
            if inserted.and_then(|()| self.budget.append(&mut next, &pending.fresh)).is_err() {
                self.close(&self.tally.out_of_memory);
            } else if next.len() > self.room {
                self.close(&self.tally.out_of_room);
            }
        }
        pending.clear();
    }

    fn record(&self, states: &[u64], findings: &Findings) {
        self.tally.transitions.fetch_add(findings.transitions, Relaxed);
        self.tally.cut_off.fetch_add(findings.cut_off.count_ones().into(), Relaxed);
        let offending = findings.suspect | if self.limits.deadlock { findings.stuck } else { 0 };
        if offending == 0 {
            return;
        }
        self.tally.closed.store(true, Relaxed);
        let (words, mut offenders) = (self.stepper.words, lock(&self.tally.offenders));
        lanes::each(offending, |lane| {
            let state = states[lane * words..][..words].to_vec();
            offenders.insert(Offender { only_stuck: findings.suspect >> lane & 1 == 0, state });
            if offenders.len() > OFFENDERS {
                offenders.pop_last();
            }
        });
    }

    fn close(&self, reason: &AtomicBool) {
        reason.store(true, Relaxed);
        self.tally.closed.store(true, Relaxed);
    }
}
