//! This process: its program, its share of the cores, and the request to stop it.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::{Duration, Instant};

use ebrust_machine::Limits;
use ebrust_project::{Workers, paths};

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
pub fn workers() -> Workers {
    Workers::of_ebrust(paths::own_program())
}

/// Applies `--max-states` and `--memory`.
pub fn cap(limits: &mut Limits, states: Option<NonZero<u64>>, mib: Option<NonZero<u32>>) {
    limits.states = states.map(NonZero::get);
    limits.memory = mib.map(|mib| (mib.get() as usize).saturating_mul(1 << 20));
}
