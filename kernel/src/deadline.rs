//! When work must end: at an instant, or when the user interrupts it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// One end for all the phases of a run. The default never comes.
#[derive(Clone, Debug, Default)]
pub struct Deadline {
    at: Option<Instant>,
    stop: Option<Arc<AtomicBool>>,
}

impl Deadline {
    /// It passes `at` that instant, or when `stop` is set, as on Ctrl-C.
    pub fn new(at: Option<Instant>, stop: Arc<AtomicBool>) -> Deadline {
        Deadline { at, stop: Some(stop) }
    }

    /// The same, but no later than `time` from now: for a phase with a limit of its own.
    pub fn within(&self, time: Duration) -> Deadline {
        let at = self.at.into_iter().chain(Instant::now().checked_add(time)).min();
        Deadline { at, stop: self.stop.clone() }
    }

    /// Leaves at least `grace` from now, for work that saves what has been found.
    pub fn extended(&self, grace: Duration) -> Deadline {
        match self.passed() {
            Some(_) => Deadline::default().within(grace),
            None => Deadline { at: self.at.and_then(|at| at.checked_add(grace)), ..self.clone() },
        }
    }

    /// Why work must end now, if it must.
    pub fn passed(&self) -> Option<&'static str> {
        Deadline::reason(self.at, self.stop.as_deref())
    }

    /// As [`Deadline::passed`], for a caller that holds the parts.
    #[doc(hidden)]
    pub fn reason(at: Option<Instant>, stop: Option<&AtomicBool>) -> Option<&'static str> {
        if stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) {
            return Some("the search was interrupted");
        }
        at.is_some_and(|at| Instant::now() >= at).then_some("the time ran out")
    }

    /// The time that is left, which is [`Duration::MAX`] if there is no limit.
    pub fn left(&self) -> Duration {
        match (self.passed(), self.at) {
            (Some(_), _) => Duration::ZERO,
            (None, at) => at.map_or(Duration::MAX, |at| at.duration_since(Instant::now())),
        }
    }

    /// Whether it can pass before its time.
    #[doc(hidden)]
    pub fn is_interruptible(&self) -> bool {
        self.stop.is_some()
    }
}
