//! Splits the check into jobs, runs them on threads, and gathers a verdict for each invariant.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use ebrust_animator::{Counts, Instance, Limits, Step};
use ebrust_kernel::Diagnostic;

use super::data::Data;
use super::invariants::{Clause, Invariant};
use super::job::{Job, Whole};
use super::machine::Machine;

/// As a main thread has.
const STACK: usize = 8 << 20;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whether to search the whole system with the symbolic engine, and not split it into jobs.
    pub whole: bool,
}

#[non_exhaustive]
pub struct Outcome {
    /// One for each invariant, in their order.
    pub findings: Vec<Finding>,
    pub jobs: usize,
    /// The states and transitions of all the jobs, added up.
    pub counts: Counts,
    /// The whole system, of which the traces are steps.
    pub instance: Option<Instance>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    pub invariant: Invariant,
    pub verdict: Verdict,
    /// How many jobs checked it.
    pub jobs: usize,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    /// In every reachable state, whether or not the other invariants do.
    Holds,
    /// The evaluator has run the trace on the whole system.
    Violated(Box<Breach>),
    Undecided(String),
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Breach {
    /// The clause of [`components`](super::components) that is broken.
    pub label: String,
    /// What is wrong, at the rule that is probably at fault.
    pub diagnostic: Diagnostic,
    /// A sentence for each step after the initialisation.
    pub story: Vec<String>,
    /// A shortest one, unless a limit stopped another job of the invariant.
    pub trace: Vec<Step>,
}

/// Decides each invariant. The outcome does not depend on [`Limits::jobs`], the number of threads,
/// unless time or memory runs out.
pub fn check(data: &Data, options: &Options, limits: &Limits) -> Outcome {
    let machine = Machine::of(data);
    let whole = match Whole::of(&machine) {
        Ok(whole) => whole,
        Err(reason) => {
            return Outcome::uniform(&Verdict::Undecided(reason), 0, Counts::default(), None);
        }
    };
    let parts = Invariant::ALL.map(|invariant| invariant.parts(data));
    if options.whole {
        let clauses = parts.iter().flatten().flatten().collect();
        let (verdict, counts) = Job { clauses, is_whole: true }.run(&whole, &for_a_job(limits, 1));
        // A search ends at the first violation, so then each invariant needs one of its own.
        if !matches!(verdict, Verdict::Violated(_)) {
            return Outcome::uniform(&verdict, 1, counts, Some(whole.instance));
        }
    }
    let jobs = parts.each_ref().map(|parts| jobs(parts, options));
    let mut results = run(&Vec::from_iter(jobs.iter().flatten()), &whole, limits).into_iter();
    let mut outcome = Outcome::uniform(&Verdict::Holds, 0, Counts::default(), Some(whole.instance));
    for (finding, jobs) in outcome.findings.iter_mut().zip(&jobs) {
        finding.jobs = jobs.len();
        outcome.jobs += jobs.len();
        for (verdict, counts) in results.by_ref().take(jobs.len()) {
            outcome.counts.states += counts.states;
            outcome.counts.transitions += counts.transitions;
            if verdict.rank() < finding.verdict.rank() {
                finding.verdict = verdict;
            }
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

impl Outcome {
    /// The finding that speaks for all: the violation with the shortest trace, of which the others
    /// may be consequences, or else one that is undecided.
    pub fn worst(&self) -> &Finding {
        let worst = self.findings.iter().min_by_key(|finding| finding.verdict.rank());
        worst.expect("there are five invariants")
    }

    pub(super) fn uniform(
        verdict: &Verdict,
        jobs: usize,
        counts: Counts,
        instance: Option<Instance>,
    ) -> Outcome {
        let finding = |invariant| Finding { invariant, verdict: verdict.clone(), jobs };
        Outcome { findings: Invariant::ALL.map(finding).into(), jobs, counts, instance }
    }
}

impl Verdict {
    /// The lower, the more it matters.
    fn rank(&self) -> (u8, usize) {
        match self {
            Verdict::Violated(breach) => (0, breach.trace.len()),
            Verdict::Undecided(_) => (1, 0),
            Verdict::Holds => (2, 0),
        }
    }
}
