//! Proving a project's obligations, and telling the user how it went.

mod failure;
mod hinted;
mod json;
mod junit;
mod record;
mod state;
mod summary;
mod vacuity;
mod valuation;

use std::collections::HashSet;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use ebrust_kernel::Span;
use ebrust_kernel::model::Project;
use ebrust_pog::Obligation;
use ebrust_prover::{Cache, Effort, Job, Options, Outcome, Pool, Verdict};
use indicatif::{ProgressBar, ProgressStyle};

use crate::cluster::Cluster;
use crate::hints::Hint;
use crate::report::{Report, Status};
use crate::selection::full_name;
use crate::terminal;
pub use failure::details;
pub use junit::Suites;
pub use record::{Entry, Record, Standing};
pub use summary::foundations;

/// Nearly every probe is false, so its whole time may be spent in vain.
const PROBE_TIMEOUT: Duration = Duration::from_secs(2);

pub struct Run<'a> {
    pub pool: Pool,
    /// If there is one, its workers stand in for the pool's.
    pub cluster: Option<&'a mut Cluster>,
    pub cache: Option<&'a mut Cache>,
    pub options: Options,
    pub stop: &'a AtomicBool,
}

pub struct Results {
    attempts: Vec<Attempt>,
    /// The consistency probes that were proved.
    contradictions: Vec<Obligation>,
    /// The indices of the skipped lemmas whose proofs the cache has.
    recalled: HashSet<usize>,
    interrupted: bool,
    time: Duration,
}

struct Attempt {
    obligation: Obligation,
    outcome: Outcome,
    /// Whether the prover got to it before the run was interrupted.
    finished: bool,
    /// The hints that were tried on it. If it is proved, then by the last of them.
    hints: Vec<Span>,
}

impl Attempt {
    fn is_proved(&self) -> bool {
        matches!(self.outcome.verdict, Verdict::Proved(_))
    }

    fn is_refuted(&self) -> bool {
        matches!(self.outcome.verdict, Verdict::Refuted(_))
    }
}

impl Run<'_> {
    pub fn prove(&mut self, obligations: Vec<Obligation>, probes: Vec<Obligation>) -> Results {
        let start = Instant::now();
        let (options, mut probing) = (self.options.clone(), self.options.clone());
        probing.effort = Effort::Probe;
        probing.timeout = probing.timeout.min(PROBE_TIMEOUT);
        let asked = obligations.iter().map(|obligation| (obligation, &options));
        let all = asked.chain(probes.iter().map(|probe| (probe, &probing)));
        let jobs: Vec<Job> = all.map(|(o, options)| Job { sequent: &o.sequent, options }).collect();

        let (bar, mut finished) = (progress_bar(obligations.len()), vec![false; jobs.len()]);
        let mut outcomes = self.outcomes(&jobs, |index, _| {
            finished[index] = true;
            if let Some(obligation) = obligations.get(index).filter(|_| !bar.is_hidden()) {
                bar.set_message(terminal::plain(full_name(obligation)));
                bar.inc(1);
            }
        });
        bar.finish_and_clear();

        let probed = probes.into_iter().zip(outcomes.split_off(obligations.len()));
        let proved = probed.filter(|(_, outcome)| matches!(outcome.verdict, Verdict::Proved(_)));
        let interrupted = finished.contains(&false);
        let attempts = obligations.into_iter().zip(outcomes).zip(finished);
        Results {
            attempts: attempts
                .map(|((obligation, outcome), finished)| Attempt {
                    obligation,
                    outcome,
                    finished,
                    hints: Vec::new(),
                })
                .collect(),
            contradictions: proved.map(|(probe, _)| probe).collect(),
            recalled: HashSet::new(),
            interrupted,
            time: start.elapsed(),
        }
    }

    /// Looks in the cache for proofs of the `skipped` lemmas, with their hints or without.
    pub fn recall(&mut self, skipped: &[Obligation], hints: &[Hint], results: &mut Results) {
        let is_lemma = |index: &usize| skipped.get(*index).is_some_and(summary::is_assumed);
        let whole = |index: usize| Job { sequent: &skipped[index].sequent, options: &self.options };
        let mut ways: Vec<(usize, Vec<Job>)> =
            (0..skipped.len()).filter(is_lemma).map(|index| (index, vec![whole(index)])).collect();
        let plans = hints.iter().flat_map(|hint| &hint.further);
        for (index, parts) in plans.filter(|(index, _)| is_lemma(index)) {
            let jobs = parts.iter().map(|p| Job { sequent: &p.sequent, options: &p.options });
            ways.push((*index, jobs.collect()));
        }
        let jobs: Vec<Job> = ways.iter().flat_map(|(_, jobs)| jobs).copied().collect();
        if jobs.is_empty() {
            return;
        }
        // Nothing is sent anywhere, so what the cache lacks comes back unknown.
        let cache = self.cache.as_deref_mut();
        let outcomes = self.pool.prove_elsewhere(&jobs, cache, |_, _| {}, |_| Ok(()));
        let mut outcomes = &outcomes[..];
        for (index, jobs) in ways {
            let own = outcomes.split_off(..jobs.len()).expect("one outcome for each job");
            if own.iter().all(|outcome| matches!(outcome.verdict, Verdict::Proved(_))) {
                results.recalled.insert(index);
            }
        }
    }

    fn outcomes(&mut self, jobs: &[Job], progress: impl FnMut(usize, &Outcome)) -> Vec<Outcome> {
        let (cache, stop) = (self.cache.as_deref_mut(), self.stop);
        match &mut self.cluster {
            None => self.pool.prove(jobs, cache, stop, progress),
            Some(cluster) => {
                self.pool.prove_elsewhere(jobs, cache, progress, |open| cluster.prove(open, stop))
            }
        }
    }
}

/// It draws on standard error, and only if that is a terminal.
fn progress_bar(length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:24} {pos}/{len} {elapsed} {wide_msg}");
    let bar = ProgressBar::new(length as u64).with_style(style.expect("the template is valid"));
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}

/// `skipped` are the obligations that were not asked for.
pub fn present(project: &Project, results: &Results, skipped: &[Obligation], report: &mut Report) {
    let refuted = results.attempts.iter().filter(|attempt| attempt.is_refuted());
    let refuted: Vec<&Obligation> = refuted.map(|attempt| &attempt.obligation).collect();
    for warning in vacuity::warnings(project, &results.contradictions, &refuted) {
        report.diagnose(warning);
    }
    report.status = if results.attempts.iter().any(Attempt::is_refuted) {
        Status::Refuted
    } else if results.interrupted || !results.attempts.iter().all(Attempt::is_proved) {
        Status::Undecided
    } else {
        Status::Holds
    };
    let rows = summary::rows(project, results, skipped);
    if report.is_json() {
        return json::write(project, results, &rows, report);
    }
    summary::table(&rows, report);
    for attempt in results.attempts.iter().filter(|attempt| attempt.finished) {
        failure::write(project, attempt, report);
    }
    summary::last_line(results, skipped.len(), report);
}
