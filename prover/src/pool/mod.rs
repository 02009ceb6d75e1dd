//! Proves many sequents at once, in processes that may hang or crash without harm.

mod batch;
mod queue;
mod serve;
mod wire;
mod worker;

use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use ebrust_certificate::Stored;
use ebrust_finder::worker::{Fault, Launch};
use ebrust_kernel::Sequent;

use crate::{Cache, GaveUp, Options, Verdict};
pub use batch::{Backlog, Batch, Replies};
use queue::Queue;
pub use serve::{become_worker, serve};
pub(crate) use worker::Worker;

/// Encoding recurses over formulas. Only the pages that are touched cost memory.
const STACK: usize = 256 << 20;
/// After this many workers in a row have failed to start, the next one would fail too.
const STARTS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub struct Job<'a> {
    pub sequent: &'a Sequent,
    pub options: &'a Options,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    pub verdict: Verdict,
    /// What the worker spent on it, now or when the verdict was stored.
    pub time: Duration,
    pub cached: bool,
    /// For a job with [`Effort::Certify`](crate::Effort::Certify).
    pub proof: Option<Box<Stored>>,
}

/// How to run workers. They live only during [`Pool::prove`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pool {
    /// With `arguments`, a program that calls `serve`.
    pub program: PathBuf,
    pub arguments: Vec<OsString>,
    /// How many run at once. By default, one for each core.
    pub workers: NonZero<usize>,
    /// The bytes that each may allocate, its stacks included.
    pub memory: u64,
    /// How long after a job's timeout its worker is taken to hang.
    pub grace: Duration,
    /// Whether workers write to this process's standard error.
    pub verbose: bool,
}

impl Pool {
    pub fn new(program: impl Into<PathBuf>, arguments: &[&str]) -> Pool {
        Pool {
            program: program.into(),
            arguments: arguments.iter().map(OsString::from).collect(),
            workers: thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN),
            memory: 4 << 30,
            grace: Duration::from_secs(5),
            verbose: false,
        }
    }

    /// From now on the finder and [`Prover::establishes`](crate::Prover::establishes) run Z3 in such
    /// workers, so that it can neither hang nor end this process. Only the first call counts.
    pub fn isolate(self) {
        ebrust_finder::worker::isolate(self.launch());
    }

    fn launch(&self) -> Launch {
        let Pool { program, arguments, memory, verbose, .. } = self.clone();
        Launch { program, arguments, memory, verbose, greeting: wire::greeting() }
    }

    /// One outcome for each job, in their order. `progress` hears of each as it comes.
    ///
    /// No worker is started if the cache has them all. Once `stop` is set, the workers are killed
    /// and the jobs that are left come back unknown.
    pub fn prove(
        &self,
        jobs: &[Job],
        cache: Option<&mut Cache>,
        stop: &AtomicBool,
        progress: impl FnMut(usize, &Outcome),
    ) -> Vec<Outcome> {
        self.prove_elsewhere(jobs, cache, progress, |backlog| {
            self.run(backlog.jobs, stop, &mut backlog.report);
            match stop.load(Ordering::Relaxed) {
                true => Ok(()),
                false => Err("no thread could be started for a worker"),
            }
        })
    }

    /// As [`Pool::prove`], but it is for `send` to have the backlog proved. The jobs that it leaves
    /// come back unknown, with its error for the reason, or else as interrupted.
    pub fn prove_elsewhere(
        &self,
        jobs: &[Job],
        mut cache: Option<&mut Cache>,
        mut progress: impl FnMut(usize, &Outcome),
        send: impl FnOnce(&mut Backlog) -> Result<(), &'static str>,
    ) -> Vec<Outcome> {
        // All are looked up before any is stored, so that no verdict depends on who finishes first.
        let mut outcomes: Vec<_> =
            jobs.iter().map(|&job| cache.as_mut()?.get(job, self.memory)).collect();
        let mut open = Vec::new();
        for (index, outcome) in outcomes.iter().enumerate() {
            match outcome {
                Some(outcome) => progress(index, outcome),
                None => open.push((index, jobs[index])),
            }
        }
        let report = &mut |index: usize, answer: Answer| {
            if let (Some(cache), Ok(outcome)) = (&mut cache, &answer) {
                cache.put(jobs[index], self.memory, outcome);
            }
            let (Ok(outcome) | Err(outcome)) = answer;
            progress(index, outcomes[index].insert(outcome));
        };
        let sent = send(&mut Backlog { jobs: &open, memory: self.memory, report });
        if let Some(cache) = cache {
            cache.trim();
        }
        let reason = sent.err().unwrap_or("the run was interrupted");
        let left = || accident(reason.into(), Duration::ZERO);
        outcomes.into_iter().map(|outcome| outcome.unwrap_or_else(left)).collect()
    }

    fn run(&self, jobs: &[(usize, Job)], stop: &AtomicBool, mut report: impl FnMut(usize, Answer)) {
        let workers = self.workers.get().min(jobs.len());
        let queue = &Queue::new(jobs.len(), workers);
        let (sender, answers) = mpsc::channel();
        thread::scope(|scope| {
            let mut refusals = Vec::new();
            for worker in 0..workers {
                let sender = sender.clone();
                let work = move || {
                    let mut supervisor =
                        Supervisor { pool: self, stop, process: None, failures: Vec::new() };
                    while let Some(next) = queue.next(worker) {
                        let (index, job) = jobs[next];
                        let Some(answer) = supervisor.prove(index, job) else { break };
                        let _ = sender.send((index, answer));
                    }
                };
                // The other threads take over the jobs of one that cannot be started.
                let started = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work);
                refusals.extend(started.err());
            }
            if let Some(error) = refusals.first().filter(|_| refusals.len() == workers) {
                let reason = format!("the system refuses a thread: {error}");
                for &(index, _) in jobs {
                    report(index, Err(accident(reason.clone(), Duration::ZERO)));
                }
            }
            drop(sender);
            answers.iter().for_each(|(index, answer)| report(index, answer));
        });
    }
}

/// What a worker said, or the unknown that stands for its silence and is never cached.
type Answer = Result<Outcome, Outcome>;

/// Runs jobs on one worker process, and starts another when that fails.
struct Supervisor<'a> {
    pool: &'a Pool,
    stop: &'a AtomicBool,
    process: Option<Worker>,
    /// Why each start has failed since the last one that worked.
    failures: Vec<String>,
}

impl Supervisor<'_> {
    /// `None` if the run is to stop.
    fn prove(&mut self, id: usize, job: Job) -> Option<Answer> {
        if self.stop.load(Ordering::Relaxed) {
            return None;
        }
        let (start, used) = (Instant::now(), self.process.is_some());
        let what = match self.ask(id, job) {
            Ok(outcome) => return Some(Ok(outcome)),
            Err(Fault::Stopped) => return None,
            // Earlier jobs may have filled the memory, so only a new worker's crash is this one's.
            Err(Fault::Broken(_)) if used => return self.prove(id, job),
            Err(fault) => fault,
        };
        Some(Err(accident(format!("the prover {what}"), start.elapsed())))
    }

    fn ask(&mut self, id: usize, job: Job) -> Result<Outcome, Fault> {
        let mut process = match self.process.take() {
            Some(process) => process,
            None => self.start()?,
        };
        let outcome =
            process.prove(id, job, self.pool.grace, &|| self.stop.load(Ordering::Relaxed))?;
        self.process = Some(process);
        Ok(outcome)
    }

    fn start(&mut self) -> Result<Worker, Fault> {
        while self.failures.len() < STARTS {
            match Worker::start(&self.pool.launch(), &|| self.stop.load(Ordering::Relaxed)) {
                Ok(process) => {
                    self.failures.clear();
                    return Ok(process);
                }
                Err(Fault::Stopped) => return Err(Fault::Stopped),
                Err(Fault::Hung) => self.failures.push("did not start in time".into()),
                Err(Fault::Broken(what)) => self.failures.push(what),
            }
        }
        Err(Fault::Broken(self.failures[STARTS - 1].clone()))
    }
}

fn accident(reason: String, time: Duration) -> Outcome {
    let verdict = Verdict::Unknown(GaveUp { reason, subgoal: None, transient: true });
    Outcome { verdict, time, cached: false, proof: None }
}
