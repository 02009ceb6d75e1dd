//! `ebrust prove`

use std::cell::Cell;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use ebrust_kernel::Diagnostic;
use ebrust_prover::{Cache, Options, Pool};

use super::seconds;
use crate::cluster::{self, Cluster};
use crate::output::{self, Existing};
use crate::proof::{self, Record, Run, Suites};
use crate::report::{Format, Report, Status};
use crate::selection::{Chosen, Selection};
use crate::{codes, hints, process, queries, watch};

#[derive(clap::Args)]
#[group(id = "proving")]
pub struct Args {
    #[command(flatten)]
    pub selection: Selection,
    /// The time for each obligation [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// How many obligations to prove at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZero<usize>>,
    /// The memory for each worker, in MiB
    #[arg(long, value_name = "MIB", default_value_t = 4096)]
    #[arg(value_parser = clap::value_parser!(u32).range(64..))]
    memory: u32,
    /// Neither read nor write the cache
    #[arg(long)]
    no_cache: bool,
    /// Also write each obligation to this folder, as an SMT-LIB query
    #[arg(long, value_name = "DIR")]
    smt: Option<PathBuf>,
    /// Also write the results as JUnit XML, for a CI system
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Replace the files that are in the way
    #[arg(long)]
    force: bool,
    /// Run again whenever the model is saved, until Ctrl-C
    #[arg(long)]
    watch: bool,
    /// Let the workers write to standard error
    #[arg(long)]
    verbose: bool,
    #[command(flatten)]
    cluster: cluster::Args,
}

pub fn run(args: &Args, format: Format) -> Status {
    args.run_with(None, &[], format, |_, _, _| {})
}

impl Args {
    /// Proves, once or at each change, and leaves each record to `then`, which may write `page`.
    ///
    /// `inputs` are the files that `then` reads beside the model.
    pub fn run_with(
        &self,
        page: Option<&PathBuf>,
        inputs: &[PathBuf],
        format: Format,
        then: impl Fn(&Record, Existing, &mut Report),
    ) -> Status {
        let existing = Cell::new(Existing::given(self.force));
        inputs.iter().for_each(|file| ebrust_notation::inputs::note(file));
        let outputs = page.into_iter().chain(&self.junit);
        let refusal = output::first_refusal_for(&self.selection.path, outputs, existing.get())
            .or_else(|| self.smt_refusal(existing.get()));
        if let Some(refusal) = refusal {
            return Report::refuse(format, refusal);
        }
        let interrupted = process::stop();
        // What a later round finds in its way is from the first.
        let job = |stop: &AtomicBool| {
            self.prove(format, stop, existing.replace(Existing::Replace), &then)
        };
        match self.watch {
            true => watch::watch(&self.selection.path, inputs, interrupted, job),
            false => job(interrupted).finish(),
        }
    }

    /// What decides the verdicts beside the model, in words.
    pub fn conditions(&self) -> Vec<(&'static str, String)> {
        let cache = if self.no_cache { "not used" } else { "used; such verdicts are marked" };
        vec![
            ("Time for each obligation", format!("{} s", self.options().timeout.as_secs_f64())),
            ("Memory for each worker", format!("{} MiB", self.memory)),
            ("Cache of earlier verdicts", cache.into()),
        ]
    }

    /// Each of several projects has a folder of its own, below the one that is named.
    fn smt_refusal(&self, existing: Existing) -> Option<Diagnostic> {
        let (folder, path) = (self.smt.as_ref()?, &self.selection.path);
        let homes = ebrust_notation::projects(path).unwrap_or_default();
        let inner =
            homes.iter().filter_map(|home| Some(folder.join(home.strip_prefix(path).ok()?)));
        [folder.clone()].into_iter().chain(inner).find_map(|own| queries::refusal(&own, existing))
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.timeout = self.timeout.unwrap_or(options.timeout);
        options
    }

    fn prove(
        &self,
        format: Format,
        stop: &AtomicBool,
        existing: Existing,
        then: &impl Fn(&Record, Existing, &mut Report),
    ) -> Report {
        let (mut report, mut suites) = (Report::new(format), Suites::default());
        let mut cluster = self.cluster.cluster(self.jobs);
        let statuses = self.selection.each(&mut report, |chosen, report| {
            let record = self.project(chosen, cluster.as_mut(), stop, existing, report);
            if self.junit.is_some() {
                suites.add(&record, report);
            }
            then(&record, existing, report);
        });
        if let Some(path) = &self.junit {
            output::deliver(path, &suites.xml(&report), existing, &mut report);
        }
        let good = if self.selection.is_partial() { "without failures" } else { "proved" };
        report.tally(&statuses, good);
        report
    }

    fn project(
        &self,
        chosen: Chosen,
        cluster: Option<&mut Cluster>,
        stop: &AtomicBool,
        existing: Existing,
        report: &mut Report,
    ) -> Record {
        let Chosen { path, project, written, obligations, skipped } = chosen;
        let probes = match self.selection.is_partial() {
            true => Vec::new(),
            false => ebrust_pog::consistency(&project),
        };
        let options = self.options();
        let mut cache = cache_folder().filter(|_| !self.no_cache).map(Cache::new);
        let subject = hints::Subject {
            path,
            project: &project,
            obligations: &obligations,
            skipped: &skipped,
            options: &options,
        };
        let hints = hints::read(&subject, report);
        if let Some(folder) = &self.smt {
            let folder = report.project().map_or(folder.clone(), |name| folder.join(name));
            queries::write(&folder, &obligations, stop, existing, report);
        }
        let mut run = Run { pool: self.pool(), cluster, cache: cache.as_mut(), options, stop };
        let mut results = run.prove(obligations, probes);
        run.follow(&hints, &mut results, report);
        run.recall(&skipped, &hints, &mut results);
        run.cluster.into_iter().for_each(|cluster| cluster.tell(report));
        if let Some(error) = cache.as_ref().and_then(Cache::trouble) {
            let warning =
                Diagnostic::warning(codes::CACHE, format!("cannot write the cache: {error}"));
            report
                .diagnose(warning.with_help("set EBRUST_CACHE_DIR to a folder, or use --no-cache"));
        }
        proof::present(&project, &results, &skipped, report);
        Record { project, written, results, skipped }
    }

    fn pool(&self) -> Pool {
        let mut pool = process::pool();
        pool.workers = self.jobs.unwrap_or(pool.workers);
        pool.memory = (u64::from(self.memory) << 20) + crate::STACK as u64;
        pool.verbose = self.verbose;
        pool
    }
}

fn cache_folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("EBRUST_CACHE_DIR").filter(|folder| !folder.is_empty());
    chosen.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("ebrust")))
}
