//! Random runs on a cluster: a job is the model, the call's flags and a range of run numbers.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range, RangeInclusive};

use ebrust_machine::Limits;
use ebrust_markov::simulation::{self, Estimate, Options, Tally};
use ebrust_markov::{Chain, Halt};
use ebrust_notation::Sources;
use ebrust_project::{Log, Project, Setup};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::Cluster;
use super::job::Task;
use super::model::Model;
use super::share::{Until, Work};
use crate::chance;
use crate::report::{Format, Report};

#[derive(Clone, Serialize, Deserialize)]
pub struct Runs {
    model: Model,
    call: chance::Args,
    seed: u64,
    steps: u64,
    /// Of the instance and the goal. Z3 may have chosen constants, and must choose the same there.
    digest: Vec<u8>,
    numbers: Range<u64>,
}

struct Simulation<'a> {
    all: Runs,
    /// The ranges that have been sent, by their starts.
    ranges: BTreeMap<u64, Part>,
    total: Tally,
    progress: &'a dyn Fn(u64),
}

enum Part {
    Awaited(Range<u64>),
    /// One of its runs has met a fault.
    Halted(Range<u64>),
}

impl Cluster {
    /// As [`simulation::run`] does for `chain`, from which `all` was made.
    pub fn simulate(
        &mut self,
        all: Runs,
        (chain, options): (&Chain, &Options),
        limits: &Limits,
        progress: &dyn Fn(u64),
    ) -> Result<Estimate, Halt> {
        let mut work =
            Simulation { all, ranges: BTreeMap::new(), total: Tally::default(), progress };
        self.share(&mut work, Until { stop: &limits.stop, deadline: limits.deadline });
        let Simulation { ranges, mut total, .. } = work;
        let has_ended = total.runs() > 0;
        for part in ranges.into_values() {
            match part {
                // Left out, they would bias the estimate towards the quick runs.
                Part::Awaited(numbers) => total.unfinished += numbers.end - numbers.start,
                Part::Halted(numbers) => return Err(traced(chain, numbers, options, limits)),
            }
        }
        let estimate = Estimate::of(total, options.confidence).filter(|_| has_ended);
        match self.excuse() {
            Some(excuse) => Err(Halt::Undecided(excuse.into())),
            None => {
                estimate.ok_or_else(|| Halt::Undecided("it was stopped before a job ended".into()))
            }
        }
    }
}

/// Meets the fault again here, for its trace.
fn traced(chain: &Chain, numbers: Range<u64>, options: &Options, limits: &Limits) -> Halt {
    let again = simulation::tally(chain, numbers, options, &limits.without_deadline(), &|_| {});
    again.err().unwrap_or_else(|| Halt::Undecided("a worker's fault was not met again here".into()))
}

impl Work for Simulation<'_> {
    type Reply = Option<Tally>;

    fn items(&self) -> u64 {
        self.all.numbers.end
    }

    fn sizes(&self) -> RangeInclusive<u64> {
        (self.items() / 4096).clamp(1000, 1 << 20)..=1 << 24
    }

    fn task(&mut self, numbers: Range<u64>) -> Task {
        self.ranges.insert(numbers.start, Part::Awaited(numbers.clone()));
        Task::Simulate(Box::new(Runs { numbers, ..self.all.clone() }))
    }

    fn take(
        &mut self,
        numbers: Range<u64>,
        tally: Option<Tally>,
    ) -> Result<ControlFlow<()>, String> {
        self.ranges.remove(&numbers.start);
        match tally {
            Some(tally) => self.total.merge(&tally),
            None => drop(self.ranges.insert(numbers.start, Part::Halted(numbers))),
        }
        (self.progress)(self.total.runs());
        // As on one machine, the fault to report is that of the run with the lowest number.
        Ok(match self.ranges.values().next() {
            Some(Part::Halted(_)) => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        })
    }
}

impl Runs {
    pub fn all(
        call: &chance::Args,
        (setup, chain): (&Setup, &Chain),
        options: &Options,
        sources: &Sources,
    ) -> Runs {
        let mut call = call.clone();
        let model = Model::new(&std::mem::take(&mut call.path), sources);
        call.save_trace = None;
        Runs {
            model,
            call,
            seed: options.seed,
            steps: options.steps,
            digest: digest(setup, chain),
            numbers: 0..options.runs,
        }
    }

    /// `None` if a run meets a fault.
    pub(super) fn tally(mut self, limits: &Limits) -> Result<Option<Tally>, String> {
        let folder;
        (folder, self.call.path) = self.model.unpack()?;
        let (query, mut report) = (self.call.query_within(limits.clone()), Log::default());
        let Some((setup, chain)) = Project::open(&self.call.path).chain(&query, &mut report) else {
            let cause =
                report.first_error().map_or("no instance was found", |error| &error.message);
            return Err(format!("the model does not run there: {cause}"));
        };
        // Now, because a job that is cancelled gets no chance to tidy up.
        drop(folder);
        if digest(&setup, &chain) != self.digest {
            return Err("the worker has found another instance; give each constant a value".into());
        }
        let mut options = Options::default();
        (options.seed, options.steps) = (self.seed, self.steps);
        match simulation::tally(&chain, self.numbers, &options, limits, &|_| {}) {
            Ok(tally) => Ok(Some(tally)),
            // No run has begun if the time runs out while the initial states are listed.
            Err(Halt::Undecided(_)) if limits.interruption().is_some() => {
                Ok(Some(Tally::default()))
            }
            Err(_) => Ok(None),
        }
    }
}

fn digest(setup: &Setup, chain: &Chain) -> Vec<u8> {
    let mut report = Report::new(Format::Json);
    chance::subject(setup, chain, &mut report);
    Sha256::digest(report.fields().to_string()).to_vec()
}
