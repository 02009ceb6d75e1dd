//! `ebrust prove`

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use ebrust_kernel::Diagnostic;
use ebrust_prover::{Cache, Options, Pool};

use crate::proof::{self, Run};
use crate::report::{Format, Report, Status};
use crate::selection::{Chosen, Selection};
use crate::{codes, hints, queries, watch};

/// Set by Ctrl-C, and by the other signals that ask a process to end.
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: Selection,
    /// The time for each obligation [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// How many obligations to prove at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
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
    /// Prove again whenever the model is saved
    #[arg(long)]
    watch: bool,
    /// Let the workers write to standard error
    #[arg(long)]
    verbose: bool,
}

pub fn run(args: &Args, format: Format) -> Status {
    // Without the handler Ctrl-C loses the report, but the cache is kept and the workers end.
    let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
    if args.watch {
        watch::watch(&args.selection.path, &INTERRUPTED, |stop| args.prove(format, stop))
    } else {
        args.prove(format, &INTERRUPTED).finish()
    }
}

impl Args {
    fn prove(&self, format: Format, stop: &AtomicBool) -> Report {
        let mut report = Report::new(format);
        let statuses =
            self.selection.each(&mut report, |chosen, report| self.project(chosen, stop, report));
        let good = if self.selection.is_partial() { "without failures" } else { "proved" };
        report.tally(&statuses, good);
        report
    }

    fn project(&self, chosen: Chosen, stop: &AtomicBool, report: &mut Report) {
        let Chosen { path, project, obligations, skipped } = chosen;
        let probes = match self.selection.is_partial() {
            true => Vec::new(),
            false => ebrust_pog::consistency(&project),
        };
        let mut options = Options::default();
        options.timeout = self.timeout.unwrap_or(options.timeout);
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
            queries::write(&folder, &obligations, stop, report);
        }
        let mut run = Run { pool: self.pool(), cache: cache.as_mut(), options, stop };
        let mut results = run.prove(obligations, probes);
        run.follow(&hints, &mut results, report);
        if let Some(error) = cache.as_ref().and_then(Cache::trouble) {
            let warning =
                Diagnostic::warning(codes::CACHE, format!("cannot write the cache: {error}"));
            report
                .diagnose(warning.with_help("set EBRUST_CACHE_DIR to a folder, or use --no-cache"));
        }
        proof::present(&project, &results, &skipped, report);
    }

    fn pool(&self) -> Pool {
        let mut pool = Pool::new(own_program(), &["worker"]);
        pool.workers = self.jobs.unwrap_or(pool.workers);
        pool.memory = (u64::from(self.memory) << 20) + crate::STACK as u64;
        pool.verbose = self.verbose;
        pool
    }
}

pub fn own_program() -> PathBuf {
    // On Linux the link still leads to this very program after a build has replaced its file.
    let own = std::env::current_exe().ok().filter(|path| path.exists());
    own.unwrap_or_else(|| "/proc/self/exe".into())
}

fn cache_folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("EBRUST_CACHE_DIR").filter(|folder| !folder.is_empty());
    chosen.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("ebrust")))
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected a number from 0.001 to 1000000")
}
