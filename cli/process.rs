//! This process: its program, its share of the cores, and the request to stop it.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};
use std::{env, thread};

use ebrust_machine::Limits;
use ebrust_prover::Pool;

/// A process has only one handler for Ctrl-C and the other signals that ask it to end.
static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    // Without the handler Ctrl-C loses the report, but the cache is kept and the workers end.
    let _ = ctrlc::set_handler(|| STOP.store(true, Ordering::Relaxed));
    Arc::default()
});

/// From the first call on, Ctrl-C sets this flag and no longer ends the process.
pub fn stop() -> &'static Arc<AtomicBool> {
    &STOP
}

/// As many as `--jobs` asks for, or else one for each core.
pub fn threads(jobs: Option<NonZero<usize>>) -> usize {
    jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get)
}

/// The time runs from this call, and Ctrl-C ends the search.
pub fn limits(jobs: Option<NonZero<usize>>, timeout: Option<Duration>) -> Limits {
    let mut limits = Limits::default();
    limits.jobs = threads(jobs);
    limits.deadline = timeout.map(|timeout| Instant::now() + timeout);
    limits.stop = stop().clone();
    limits
}

/// Workers that are this very program.
pub fn pool() -> Pool {
    Pool::new(own_program(), &["worker"])
}

pub fn own_program() -> PathBuf {
    // On Linux the link still leads to this very program after a build has replaced its file.
    let own = env::current_exe().ok().filter(|path| path.exists());
    own.unwrap_or_else(|| format!("/proc/{}/exe", std::process::id()).into())
}
