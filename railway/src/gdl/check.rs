//! Splits the check into jobs, runs them on threads, and gathers a verdict for each invariant.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use ebrust_machine::{Counts, Limits};

use super::data::Data;
use super::invariants::{Clause, Invariant};
use super::job::{Job, Whole};
use super::machine::Machine;
use super::outcome::{Outcome, Verdict};
use crate::farm::End;

/// As a main thread has.
const STACK: usize = 8 << 20;

/// How to check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whether to search the whole system with the symbolic engine, and not split it into jobs.
    pub whole: bool,
}

/// Decides each invariant. The outcome does not depend on [`Limits::jobs`], the number of threads,
/// unless time or memory runs out.
pub fn check(data: &Data, options: &Options, limits: &Limits) -> Outcome {
    on_the_whole(data, |whole, parts| {
        if options.whole {
            let clauses = parts.iter().flatten().flatten().collect();
            let job = Job { clauses, is_whole: true };
            let (verdict, counts) = job.run(whole, &for_a_job(limits, 1));
            // A search ends at the first violation, so then each invariant needs one of its own.
            if !matches!(verdict, Verdict::Violated(_)) {
                return Outcome::uniform(&verdict, 1, counts);
            }
        }
        let jobs = Vec::from_iter(parts.iter().map(|parts| jobs(parts, options)));
        let results = run(&Vec::from_iter(jobs.iter().flatten()), whole, limits);
        gather(&jobs, results, Verdict::end, |verdict, _| verdict)
    })
}

/// Gives `decide` the whole system and the parts of each invariant, if the data make a machine.
pub(super) fn on_the_whole(
    data: &Data,
    decide: impl FnOnce(&Whole, &[Vec<Vec<Clause>>]) -> Outcome,
) -> Outcome {
    match Whole::of(&Machine::of(data)) {
        Ok(whole) => {
            let mut outcome = decide(&whole, &Invariant::ALL.map(|own| own.parts(data)));
            for finding in &mut outcome.findings {
                if let (Verdict::Holds, Some(doubt)) = (&finding.verdict, data.inputs.doubt()) {
                    finding.verdict = Verdict::Undecided(doubt);
                }
            }
            Outcome { instance: Some(whole.instance), ..outcome }
        }
        Err(reason) => Outcome::uniform(&Verdict::Undecided(reason), 0, Counts::default()),
    }
}

/// Each invariant gets the `verdict` of the first of its jobs whose `end` matters most. The results
/// are in the order of the jobs.
pub(super) fn gather<R>(
    jobs: &[Vec<Job>],
    results: impl IntoIterator<Item = (R, Counts)>,
    end: impl Fn(&R) -> End,
    verdict: impl Fn(R, &Job) -> Verdict,
) -> Outcome {
    let mut results = results.into_iter();
    let mut outcome = Outcome::uniform(&Verdict::Holds, 0, Counts::default());
    for (finding, jobs) in outcome.findings.iter_mut().zip(jobs) {
        finding.jobs = jobs.len();
        outcome.jobs += jobs.len();
        let mut own = Vec::new();
        for (job, (result, counts)) in jobs.iter().zip(results.by_ref()) {
            outcome.counts.states += counts.states;
            outcome.counts.transitions += counts.transitions;
            own.push((result, job));
        }
        if let Some((worst, job)) = own.into_iter().min_by_key(|(result, _)| end(result).rank()) {
            finding.verdict = verdict(worst, job);
        }
    }
    outcome
}

pub(super) fn jobs<'a>(parts: &'a [Vec<Clause>], options: &Options) -> Vec<Job<'a>> {
    let size = if options.whole { parts.len().max(1) } else { 1 };
    let job = |parts: &'a [Vec<Clause>]| Job {
        clauses: parts.iter().flatten().collect(),
        is_whole: options.whole,
    };
    parts.chunks(size).map(job).collect()
}

/// The results are in the order of the jobs.
fn run(jobs: &[&Job], whole: &Whole, limits: &Limits) -> Vec<(Verdict, Counts)> {
    let threads = limits.jobs.min(jobs.len()).max(1);
    let limits = &for_a_job(limits, threads);
    let results: Vec<OnceLock<_>> = jobs.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let work = || {
        let claims = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for at in claims.take_while(|&at| at < jobs.len()) {
            results[at].get_or_init(|| jobs[at].run(whole, limits));
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system refuses a thread, the others do its share.
            let _ = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work);
        }
        work();
    });
    results.into_iter().map(|result| result.into_inner().expect("every job was run")).collect()
}

/// A job's machine may well stop where the whole system would not.
pub(super) fn for_a_job(limits: &Limits, threads: usize) -> Limits {
    let mut own = limits.clone();
    (own.jobs, own.deadlock, own.memory) = (1, false, limits.memory.map(|bytes| bytes / threads));
    own
}
