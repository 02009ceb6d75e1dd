//! Proving a whole project: the cache, hints, and probes for contradictory hypotheses.

mod accepted;
mod certified;
mod hinted;
mod liveness;
mod proofs;
mod state;
mod subgoals;
mod vacuity;
mod valuation;

use std::collections::HashSet;
use std::env;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use ebrust_kernel::Diagnostic;
use ebrust_pog::Obligation;
use ebrust_prover::{Backlog, Cache, Effort, Job, Outcome, Pool, Verdict};

use crate::hints::{self, Hint, Part};
use crate::{Log, Obligations, Project, STACK, Selection, Status, Workers, codes};

pub use ebrust_verifier::{Evidence, Verified};
pub use proofs::{Entry, Proofs, Summary};
#[doc(hidden)]
pub use {
    certified::verify, liveness::Liveness, proofs::Attempt, proofs::is_assumed, state::Binding,
    state::State, subgoals::Subgoal,
};

/// Nearly every probe is false, so its whole time may be spent in vain.
const PROBE_TIMEOUT: Duration = Duration::from_secs(2);

/// The defaults are those of `ebrust prove`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// With globs in it, the hypotheses are not probed for contradictions.
    pub selection: Selection,
    /// The time for each obligation.
    pub timeout: Duration,
    /// How many obligations are proved at once. `None` is one for each core.
    pub jobs: Option<NonZero<usize>>,
    /// The bytes that each worker may allocate.
    pub memory: u64,
    /// The folder of earlier verdicts. By default `EBRUST_CACHE_DIR`, or else the user's cache.
    pub cache: Option<PathBuf>,
    /// Whether to make a certificate for each proof, and verify it: see [`Entry::evidence`].
    pub certify: bool,
    /// Whether to find every open subgoal of each obligation that is unknown.
    #[doc(hidden)]
    pub subgoals: bool,
    /// Whether workers write to standard error.
    pub verbose: bool,
    /// Set from outside to interrupt the proofs.
    pub stop: Arc<AtomicBool>,
}

impl Default for Options {
    fn default() -> Options {
        let chosen = env::var_os("EBRUST_CACHE_DIR").filter(|folder| !folder.is_empty());
        Options {
            selection: Selection::default(),
            timeout: ebrust_prover::Options::default().timeout,
            jobs: None,
            memory: 4 << 30,
            cache: chosen.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("ebrust"))),
            certify: false,
            subgoals: false,
            verbose: false,
            stop: Arc::default(),
        }
    }
}

impl Project {
    /// Proves the obligations, and tries the hints on those that are left undecided.
    ///
    /// Components with errors have no obligations, so only [`Log::status`] says whether all is proved.
    pub fn prove(&self, workers: &Workers, options: &Options, log: &mut Log) -> Proofs<'_> {
        let obligations = self.obligations(&options.selection, log);
        self.plan(obligations, options, log).run(workers, None, &options.stop, &mut |_| {}, log)
    }

    /// Generates the obligations, and replays their certificates from the folder, as `ebrust verify` does.
    ///
    /// Of the options, the selection, `jobs` and `stop` count.
    pub fn verify(
        &self,
        folder: &Path,
        options: &Options,
        log: &mut Log,
    ) -> Vec<(Obligation, Verified)> {
        certified::verify(self.obligations(&options.selection, log), folder, options, log)
    }

    /// The first half of [`Project::prove`]: it reads the hints.
    #[doc(hidden)]
    pub fn plan(&self, obligations: Obligations, options: &Options, log: &mut Log) -> Plan<'_> {
        let mut prover = ebrust_prover::Options::default();
        prover.timeout = options.timeout;
        let Obligations { selected, skipped } = &obligations;
        let (path, project) = (&*self.path, &self.model);
        let subject =
            hints::Subject { path, project, obligations: selected, skipped, options: &prover };
        let hints = hints::read(&subject, log);
        Plan { project: self, obligations, hints, options: options.clone(), prover }
    }
}

/// Obligations with their hints, ready to be proved.
#[doc(hidden)]
pub struct Plan<'a> {
    pub obligations: Obligations,
    project: &'a Project,
    hints: Vec<Hint>,
    options: Options,
    prover: ebrust_prover::Options,
}

/// Workers on other machines.
#[doc(hidden)]
pub trait Remote {
    /// An error is the reason for the sequents that are left.
    fn prove(&mut self, backlog: &mut Backlog, stop: &AtomicBool) -> Result<(), &'static str>;
    /// Logs what has gone wrong since the last call.
    fn tell(&mut self, log: &mut Log);
}

/// For a progress bar. The obligations are one round, the parts of the hints another, and
/// certificates a third.
#[doc(hidden)]
pub enum Round<'a> {
    Begun(usize),
    /// `None` for a part of a hint.
    Tried(Option<&'a Obligation>),
    /// The verdict on the obligation with this index, which no hint will change.
    Decided(usize, &'a Obligation, &'a Outcome),
    /// A proof has been written down for a certificate.
    Recorded,
    Ended,
}

impl<'a> Plan<'a> {
    pub fn run(
        self,
        workers: &Workers,
        remote: Option<&mut dyn Remote>,
        stop: &AtomicBool,
        progress: &mut dyn FnMut(Round),
        log: &mut Log,
    ) -> Proofs<'a> {
        let Plan { project, obligations, hints, options, prover } = self;
        let mut pool = workers.0.clone();
        pool.workers = options.jobs.unwrap_or(pool.workers);
        (pool.memory, pool.verbose) =
            (options.memory.saturating_add(STACK as u64), options.verbose);
        let cache = options.cache.map(Cache::new);
        let mut run = Run { pool, remote, cache, options: prover, stop };
        let is_partial = options.selection.is_partial();
        let mut proofs = run.prove(project, obligations, &hints, is_partial, progress);
        run.follow(&hints, &mut proofs, progress, log);
        if options.subgoals {
            run.itemize(&mut proofs, progress);
        }
        run.recall(&hints, &mut proofs);
        if options.certify {
            run.certify(&hints, &mut proofs, progress, log);
        }
        run.remote.into_iter().for_each(|remote| remote.tell(log));
        if let Some(error) = run.cache.as_ref().and_then(Cache::trouble) {
            let warning =
                Diagnostic::warning(codes::CACHE, format!("cannot write the cache: {error}"));
            log.diagnose(warning.with_help("set EBRUST_CACHE_DIR to a folder, or use --no-cache"));
        }
        let refuted = proofs.attempts.iter().filter(|attempt| attempt.is_refuted());
        let refuted: Vec<&Obligation> = refuted.map(|attempt| &attempt.obligation).collect();
        log.diagnose_all(vacuity::warnings(&project.model, &proofs.contradictions, &refuted));
        log.diagnose_all(vacuity::false_hypotheses(&proofs.attempts));
        log.status = if !refuted.is_empty() {
            Status::Refuted
        } else if proofs.interrupted || !proofs.attempts.iter().all(Attempt::is_proved) {
            Status::Undecided
        } else {
            Status::Holds
        };
        proofs
    }
}

struct Run<'a, 'r> {
    pool: Pool,
    /// If there is one, its workers stand in for the pool's.
    remote: Option<&'r mut dyn Remote>,
    cache: Option<Cache>,
    options: ebrust_prover::Options,
    stop: &'a AtomicBool,
}

impl Run<'_, '_> {
    fn prove<'a>(
        &mut self,
        project: &'a Project,
        Obligations { selected: obligations, skipped }: Obligations,
        hints: &[Hint],
        is_partial: bool,
        progress: &mut dyn FnMut(Round),
    ) -> Proofs<'a> {
        let probes = if is_partial { Vec::new() } else { ebrust_pog::consistency(&project.model) };
        let start = Instant::now();
        let (options, mut probing) = (self.options.clone(), self.options.clone());
        probing.effort = Effort::Probe;
        probing.timeout = probing.timeout.min(PROBE_TIMEOUT);
        let asked = obligations.iter().map(|obligation| (obligation, &options));
        let all = asked.chain(probes.iter().map(|probe| (probe, &probing)));
        let jobs: Vec<Job> = all.map(|(o, options)| Job { sequent: &o.sequent, options }).collect();

        let mut finished = vec![false; jobs.len()];
        progress(Round::Begun(obligations.len()));
        let hinted: HashSet<usize> = hints.iter().flat_map(|own| &own.plans).map(|p| p.0).collect();
        let mut outcomes = self.outcomes(&jobs, |index, outcome| {
            finished[index] = true;
            let Some(obligation) = obligations.get(index) else { return };
            progress(Round::Tried(Some(obligation)));
            if !matches!(outcome.verdict, Verdict::Unknown(_)) || !hinted.contains(&index) {
                progress(Round::Decided(index, obligation, outcome));
            }
        });
        progress(Round::Ended);

        let probed = probes.into_iter().zip(outcomes.split_off(obligations.len()));
        let proved = probed.filter(|(_, outcome)| matches!(outcome.verdict, Verdict::Proved(_)));
        let interrupted = finished.contains(&false);
        let attempts = obligations.into_iter().zip(outcomes).zip(finished);
        Proofs {
            project,
            skipped,
            is_partial,
            attempts: attempts
                .map(|((obligation, outcome), finished)| Attempt {
                    obligation,
                    outcome,
                    finished,
                    hints: Vec::new(),
                    open: Vec::new(),
                    accepted: None,
                    certificate: None,
                })
                .collect(),
            contradictions: proved.map(|(probe, _)| probe).collect(),
            recalled: HashSet::new(),
            interrupted,
            time: start.elapsed(),
        }
    }

    /// Looks in the cache for proofs of the skipped lemmas, with their hints or without.
    fn recall(&mut self, hints: &[Hint], results: &mut Proofs) {
        let skipped = &results.skipped;
        let is_lemma = |index: &usize| skipped.get(*index).is_some_and(proofs::is_assumed);
        let whole = |index: usize| Job { sequent: &skipped[index].sequent, options: &self.options };
        let mut ways: Vec<(usize, Vec<Job>)> =
            (0..skipped.len()).filter(is_lemma).map(|index| (index, vec![whole(index)])).collect();
        let plans = hints.iter().flat_map(|hint| &hint.further);
        for (index, parts) in plans.filter(|(index, _)| is_lemma(index)) {
            ways.push((*index, Part::jobs(parts).collect()));
        }
        let jobs: Vec<Job> = ways.iter().flat_map(|(_, jobs)| jobs).copied().collect();
        if jobs.is_empty() {
            return;
        }
        // Nothing is sent anywhere, so what the cache lacks comes back unknown.
        let cache = self.cache.as_mut();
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
        let (cache, stop) = (self.cache.as_mut(), self.stop);
        match &mut self.remote {
            None => self.pool.prove(jobs, cache, stop, progress),
            Some(remote) => {
                self.pool.prove_elsewhere(jobs, cache, progress, |open| remote.prove(open, stop))
            }
        }
    }
}
