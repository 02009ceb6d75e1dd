//! When work must end: at an instant, when the user interrupts it, or when a budget is spent.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// One end for all the phases of a run. The default never comes.
#[derive(Clone, Debug, Default)]
pub struct Deadline {
    at: Option<Instant>,
    stop: Option<Arc<AtomicBool>>,
    budget: Option<Budget>,
}

/// An amount of work, which unlike time is the same in every run. A unit is a few nanoseconds.
/// Clones share what has been spent.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Budget {
    spent: Arc<AtomicU64>,
    most: u64,
}

impl Budget {
    pub fn new(most: u64) -> Budget {
        Budget { spent: Arc::default(), most }
    }

    /// The same count, with an end after at most `more` further units.
    pub fn part(&self, more: u64) -> Budget {
        Budget { most: self.most.min(self.spent().saturating_add(more)), ..self.clone() }
    }

    pub fn charge(&self, work: u64) {
        self.spent.fetch_add(work, Ordering::Relaxed);
    }

    pub fn spent(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }

    pub fn left(&self) -> u64 {
        self.most.saturating_sub(self.spent())
    }

    /// Why work must end, if all is spent.
    pub fn passed(&self) -> Option<&'static str> {
        (self.left() == 0).then_some("the budget of work ran out")
    }
}

impl Deadline {
    /// It passes `at` that instant, or when `stop` is set, as on Ctrl-C.
    pub fn new(at: Option<Instant>, stop: Arc<AtomicBool>) -> Deadline {
        Deadline { at, stop: Some(stop), budget: None }
    }

    /// The same, but it also passes once this budget is spent.
    #[doc(hidden)]
    pub fn with_budget(self, budget: Option<Budget>) -> Deadline {
        Deadline { budget, ..self }
    }

    #[doc(hidden)]
    pub fn budget(&self) -> Option<&Budget> {
        self.budget.as_ref()
    }

    #[doc(hidden)]
    pub fn charge(&self, work: u64) {
        self.budget.iter().for_each(|budget| budget.charge(work));
    }

    /// The same, but no later than `time` from now: for a phase with a limit of its own.
    pub fn within(&self, time: Duration) -> Deadline {
        let at = self.at.into_iter().chain(Instant::now().checked_add(time)).min();
        Deadline { at, ..self.clone() }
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
        Deadline::reason(self.at, self.stop.as_deref()).or_else(|| self.budget.as_ref()?.passed())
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
