//! A job: all that `ebrust worker --job` needs, as one line of JSON.

use std::io::{self, BufRead, Write};
use std::time::{Instant, SystemTime};

use ebrust_machine::Limits;
use ebrust_project::paths;
use ebrust_prover::{Batch, Pool};
use serde::{Deserialize, Serialize};

use super::simulate::Runs;

#[derive(Serialize, Deserialize)]
pub struct Job {
    /// By the clock, since a job may wait in a queue. A clock that is off changes when the work
    /// stops, and no verdict.
    pub(super) deadline: Option<SystemTime>,
    pub(super) task: Task,
}

#[derive(Serialize, Deserialize)]
pub enum Task {
    Prove(Batch),
    Simulate(Box<Runs>),
    Search(Box<super::setups::Job>),
    Railway(Box<ebrust_railway::farm::Job>),
}

/// Differs whenever a result could. Jobs pass only between equal builds, so they need no version.
pub fn build() -> String {
    let (version, sources) = (env!("CARGO_PKG_VERSION"), env!("EBRUST_SOURCES"));
    format!("ebrust {version}+{sources} (Z3 {})", ebrust_prover::z3_version())
}

/// Says which build this is, and answers the job on standard input, if there is one.
pub fn serve() -> io::Result<()> {
    let mut output = ebrust_prover::become_worker()?;
    writeln!(output, "{}", build())?;
    let Some(line) = io::stdin().lock().lines().next() else { return Ok(()) };
    let job: Job = serde_json::from_str(&line?)?;
    let limits = job.limits();
    let reply = match job.task {
        Task::Prove(batch) => written(batch.prove(Pool::new(paths::own_program(), &["worker"]))),
        Task::Simulate(runs) => written(runs.tally(&limits)),
        Task::Search(job) => written(job.run(&limits)),
        Task::Railway(checks) => written(Ok(checks.run(&limits))),
    };
    writeln!(output, "{}", reply?)
}

fn written(reply: Result<impl Serialize, String>) -> serde_json::Result<String> {
    serde_json::to_string(&reply)
}

impl Job {
    /// It has one thread, as its task in Dask has.
    fn limits(&self) -> Limits {
        let left = |deadline: SystemTime| deadline.duration_since(SystemTime::now());
        let mut limits = Limits::default();
        limits.deadline = self.deadline.map(|own| Instant::now() + left(own).unwrap_or_default());
        limits.deadlock = false;
        limits
    }
}
