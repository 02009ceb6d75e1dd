//! Estimates for a Markov chain from random runs, hundreds at a time on each core.
//!
//! # Repeatability
//!
//! What a run does follows from the chain, the step limit, the seed and the run's number alone.
//! Each run has its own random numbers, but the event that they pick depends on the layout too. So
//! every run starts in the layout that some fixed pilot runs have needed, which are not counted,
//! and a run that outgrows it goes on in a layout that only its own states have widened.

mod avx;
mod batch;
mod circuit;
mod estimate;
mod interpreted;
mod layouts;
mod scheduler;
mod slice;
mod sliced;
mod statistics;
mod tally;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::Range;

use ebrust_machine::{Limits, State, updated};

use crate::{Chain, Halt};
use layouts::Engines;
use scheduler::Scheduler;

pub use estimate::{Bin, Costs, Estimate};
pub use tally::Tally;

/// The initial states are listed, to draw from them evenly.
const MAX_INITIAL_STATES: u64 = 1 << 20;
/// Runs that outgrow the layout wait until the others of a block of this many have ended.
const BLOCK: u64 = 1 << 20;

/// How many runs to make, and from which seed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    pub runs: u64,
    /// The most events in a run, after the initialisation.
    pub steps: u64,
    pub seed: u64,
    /// How often an interval is to cover the true value: above 0 and below 1.
    pub confidence: f64,
    /// Whether to use AVX2 or AVX-512 where there is any. The result is the same.
    is_wide: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { runs: 10_000, steps: 1_000_000, seed: 0, confidence: 0.95, is_wide: true }
    }
}

/// Estimates the probability and the cost of reaching the chain's goal.
///
/// The result does not depend on [`Limits::jobs`], unless time runs out. Of the runs that meet a
/// fault, the one with the lowest number is reported. `progress` is told how many have begun.
pub fn run(
    chain: &Chain,
    options: &Options,
    limits: &Limits,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<Estimate, Halt> {
    if !(options.confidence > 0.0 && options.confidence < 1.0) {
        return Err(Halt::Undecided("the confidence must lie between 0 and 1".into()));
    }
    let tally = tally(chain, 0..options.runs, options, limits, progress)?;
    let none = || limits.interruption().unwrap_or("no run was asked for");
    Estimate::of(tally, options.confidence).ok_or_else(|| Halt::Undecided(none().into()))
}

/// How the runs with these numbers end. [`Options::runs`] is not read.
///
/// The tallies of ranges [merge](Tally::merge) into exactly that of their union. If time runs out,
/// the tally is of the first so many.
#[doc(hidden)] // For the jobs of a cluster.
pub fn tally(
    chain: &Chain,
    numbers: Range<u64>,
    options: &Options,
    limits: &Limits,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<Tally, Halt> {
    let chain = &chain.until(limits);
    let for_start = updated!(limits.clone(), states = Some(MAX_INITIAL_STATES));
    let start = chain.start(&for_start, "the initial states cannot be listed: ")?;
    let task = Task { chain, options, limits, start };
    let (mut engines, mut total) = (Engines::piloted(&task), Tally::default());
    for first in numbers.clone().step_by(BLOCK as usize) {
        if limits.interruption().is_some() {
            break;
        }
        let before = total.runs();
        let progress = |begun| progress(before + begun);
        let scheduler =
            Scheduler::new(&task, first..numbers.end.min(first.saturating_add(BLOCK)), &progress);
        let results = engines.finish(&scheduler);
        if let Some(fault) = results.fault {
            return Err(traced(&task, &mut engines, fault.0.number));
        }
        total.merge(&results.tally);
    }
    Ok(total)
}

/// What is the same for every run.
struct Task<'a> {
    chain: &'a Chain,
    options: &'a Options,
    limits: &'a Limits,
    start: Vec<State>,
}

/// Repeats a run that has met a fault, this time keeping its states.
fn traced(task: &Task, engines: &mut Engines, number: u64) -> Halt {
    // A violation that is in hand is worth more than a prompt stop.
    let patient = updated!(Limits::default(), stop = task.limits.stop.clone());
    let chain = &task.chain.until(&patient);
    let task = Task { chain, limits: &patient, start: task.start.clone(), ..*task };
    let scheduler = Scheduler::new(&task, number..number + 1, &|_| {}).recording();
    match engines.finish(&scheduler).fault {
        Some((_, undecided @ Halt::Undecided(_))) => undecided,
        Some((walk, halt)) => {
            let trace = chain.trace(&walk.path.unwrap_or_default(), &patient);
            trace.map_or_else(|doubt| doubt, |run| halt.after(run))
        }
        None => Halt::Undecided(format!("run {number} met a fault, but was not traced to it")),
    }
}
