//! Cuts work into jobs, keeps the cluster supplied with them, and takes each reply once.

use std::collections::HashMap;
use std::ops::{ControlFlow, Range, RangeInclusive};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime};

use ebrust_kernel::Diagnostic;
use ebrust_project::codes;
use serde::de::DeserializeOwned;

use super::driver::{Driver, Event};
use super::job::{Job, Task};
use super::{Args, Cluster, python};

/// Jobs in flight for each thread of the cluster: one at work, and one ready to follow it.
const DEPTH: u64 = 2;
/// How long past the deadline the workers have to hand in what they have.
const GRACE: Duration = Duration::from_secs(5);

pub trait Work {
    type Reply: DeserializeOwned;

    fn items(&self) -> u64;

    /// How many items a job may have. Too few waste its overhead, and too many are a loss if it fails.
    fn sizes(&self) -> RangeInclusive<u64>;

    fn task(&mut self, items: Range<u64>) -> Task;

    /// Breaks if no more replies are needed. An error says why this one makes no sense.
    fn take(&mut self, items: Range<u64>, reply: Self::Reply) -> Result<ControlFlow<()>, String>;
}

pub struct Session {
    driver: Driver,
    /// How many jobs the cluster can run at once.
    slots: u64,
    /// Since when that has been 0.
    empty: Option<Instant>,
    has_had_workers: bool,
    sent: u64,
}

/// When to stop waiting for replies.
#[derive(Clone, Copy)]
pub struct Until<'a> {
    pub stop: &'a AtomicBool,
    pub deadline: Option<Instant>,
}

type Failure = Box<Diagnostic>;

impl Cluster {
    /// Returns when the work is done, the time is up, the user interrupts or the cluster fails.
    pub(super) fn share(&mut self, work: &mut impl Work, until: Until) {
        if work.items() == 0 || self.excuse().is_some() || until.has_come(Duration::ZERO) {
            return;
        }
        let session =
            self.session.take().map_or_else(|| Session::open(&self.args, self.workers), Ok);
        let outcome = session.and_then(|mut session| {
            let is_idle = session.run(work, until, &self.args, &mut self.problems)?;
            // To end the session is to cancel its jobs.
            Ok(is_idle.then_some(session))
        });
        match outcome {
            Ok(session) => self.session = session,
            // Ctrl-C also ends an installation.
            Err(_) if until.stop.load(Ordering::Relaxed) => {}
            Err(failure) => self.problems.push(*failure),
        }
    }
}

impl Session {
    fn open(args: &Args, workers: usize) -> Result<Session, Failure> {
        if let Some(mistake) = args.mistake() {
            return Err(Diagnostic::error(codes::CALL, mistake).into());
        }
        let driver = Driver::start(args, workers).map_err(no_dask)?;
        Ok(Session { driver, slots: 0, empty: None, has_had_workers: false, sent: 0 })
    }

    /// Says whether every job that was sent has been answered.
    fn run<W: Work>(
        &mut self,
        work: &mut W,
        until: Until,
        args: &Args,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<bool, Failure> {
        let (mut left, mut flying) = (0..work.items(), HashMap::new());
        while !until.has_come(GRACE) {
            if until.has_come(Duration::ZERO) {
                left.end = left.start;
            }
            while !left.is_empty() && (flying.len() as u64) < DEPTH * self.slots {
                let items = cut(&mut left, work.sizes(), self.slots);
                flying.insert(self.send(work.task(items.clone()), until), items);
            }
            if left.is_empty() && flying.is_empty() {
                break;
            }
            let Some((number, reply)) = self.reply(args, warnings)? else { continue };
            // A second reply to a job finds nothing here.
            let Some(items) = flying.remove(&number) else { continue };
            let reply: Result<W::Reply, String> = serde_json::from_str(&reply)
                .map_err(|error| failed(&format!("its reply cannot be read: {error}")))?;
            let flow = reply.and_then(|reply| work.take(items, reply));
            if flow.map_err(|reason| failed(&reason))?.is_break() {
                break;
            }
        }
        Ok(flying.is_empty())
    }

    fn send(&mut self, task: Task, until: Until) -> u64 {
        let left =
            until.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let job = Job { deadline: left.map(|left| SystemTime::now() + left), task };
        self.sent += 1;
        self.driver.send(self.sent, &serde_json::to_string(&job).expect("a job is JSON"));
        self.sent
    }

    /// Acts on the next event, and returns it if it is a reply.
    fn reply(
        &mut self,
        args: &Args,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Option<(u64, String)>, Failure> {
        let address = args.cluster.as_deref().unwrap_or_default();
        match self.driver.hear().map_err(no_dask)? {
            None => {}
            Some(Event::Done { number, reply }) => return Ok(Some((number, reply))),
            Some(Event::Workers { slots, pending }) => {
                self.count(slots, pending == 0 && !warnings.is_empty(), args)?;
            }
            Some(Event::Refused { reason }) => {
                let warning = Diagnostic::warning(codes::WORKER_REFUSED, reason).with_help(
                    "it gets no job until this ebrust is on its PATH, or named by its EBRUST_WORKER",
                );
                warnings.extend(Some(warning).filter(|warning| !warnings.contains(warning)));
            }
            Some(Event::Failed { reason }) => return Err(failed(&reason)),
            Some(Event::Unreachable { reason }) => {
                return Err(
                    error(format!("the cluster `{address}` cannot be reached: {reason}")).into()
                );
            }
            Some(Event::Lost { reason }) => {
                return Err(error(format!("the scheduler of `{address}` is lost: {reason}")).into());
            }
        }
        Ok(None)
    }

    /// Workers may yet come, from a batch queue or after a restart, so it waits for them a while.
    fn count(&mut self, slots: u64, are_refused: bool, args: &Args) -> Result<(), Failure> {
        self.slots = slots;
        self.has_had_workers |= slots > 0;
        self.empty = (slots == 0).then(|| self.empty.unwrap_or_else(Instant::now));
        if are_refused && !self.has_had_workers {
            return Err(error("every worker of the cluster is refused".into()).into());
        }
        if self.empty.is_some_and(|since| since.elapsed() > args.cluster_wait) {
            let waited = args.cluster_wait.as_secs_f64();
            let error = error(format!("the cluster has had no worker for {waited} s"));
            return Err(error.with_help("start one, or wait longer with `--cluster-wait`").into());
        }
        Ok(())
    }
}

impl Until<'_> {
    fn has_come(self, grace: Duration) -> bool {
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline + grace);
        is_late || self.stop.load(Ordering::Relaxed)
    }
}

/// Jobs shrink towards the end, so that the workers finish together.
fn cut(left: &mut Range<u64>, sizes: RangeInclusive<u64>, slots: u64) -> Range<u64> {
    let count = left.end - left.start;
    let size = (count / (DEPTH * slots)).clamp(*sizes.start(), *sizes.end()).min(count);
    left.start += size;
    left.start - size..left.start
}

fn error(message: String) -> Diagnostic {
    Diagnostic::error(codes::CLUSTER, message)
}

fn failed(reason: &str) -> Failure {
    error(format!("a job has failed on the cluster: {reason}")).into()
}

fn no_dask(reason: String) -> Failure {
    let help = format!(
        "`--cluster` needs Python 3.10 or later with pip, or one with Dask in {}",
        python::OVERRIDE
    );
    error(reason).with_help(help).into()
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::cut;

    #[rstest]
    #[case::shrinking(20, 1..=100, 1, &[10, 5, 2, 1, 1, 1])]
    #[case::within_the_sizes(20, 3..=6, 1, &[6, 6, 4, 3, 1])]
    #[case::more_workers_than_items(3, 1..=100, 50, &[1, 1, 1])]
    fn jobs_cover_each_item_once(
        #[case] items: u64,
        #[case] sizes: std::ops::RangeInclusive<u64>,
        #[case] slots: u64,
        #[case] expected: &[usize],
    ) {
        let mut left = 0..items;
        let next = || (!left.is_empty()).then(|| cut(&mut left, sizes.clone(), slots));
        let jobs: Vec<_> = std::iter::from_fn(next).collect();
        assert_eq!(Vec::from_iter(jobs.iter().map(|job| job.clone().count())), expected);
        assert!(jobs.into_iter().flatten().eq(0..items));
    }
}
