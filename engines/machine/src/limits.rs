//! What every engine is given: how far it may go, and what stops it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use ebrust_kernel::{Budget, Deadline};

use crate::memory;

/// A search that meets one of these is [`Verdict::Incomplete`](crate::Verdict::Incomplete).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Whether a state that enables no event is a violation.
    pub deadlock: bool,
    /// How many threads may work.
    pub jobs: usize,
    /// The most events after the initialisation.
    pub depth: Option<usize>,
    pub states: Option<u64>,
    /// Bytes.
    pub memory: Option<usize>,
    pub deadline: Option<Instant>,
    /// Set from outside, as on Ctrl-C.
    pub stop: Arc<AtomicBool>,
    /// A search with a budget of work keeps to the interpreter, which counts it.
    #[doc(hidden)]
    pub budget: Option<Budget>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            deadlock: true,
            jobs: 1,
            depth: None,
            states: None,
            memory: None,
            deadline: None,
            stop: Arc::default(),
            budget: None,
        }
    }
}

impl Limits {
    /// Why a search must end now, if the user or the clock says so.
    pub fn interruption(&self) -> Option<&'static str> {
        Deadline::reason(self.deadline, Some(&self.stop)).or_else(|| self.budget.as_ref()?.passed())
    }

    /// The clock and the stop flag together, as [`Choices`](crate::Choices) takes them.
    pub fn until(&self) -> Deadline {
        Deadline::new(self.deadline, self.stop.clone()).with_budget(self.budget.clone())
    }

    /// For confirming a violation that is in hand, which is worth a short delay.
    #[doc(hidden)]
    pub fn grace(&self) -> Deadline {
        Deadline::new(self.deadline, self.stop.clone()).extended(Duration::from_millis(400))
    }

    /// For meeting a worker's violation again, which is worth more than a prompt stop.
    #[doc(hidden)]
    pub fn without_deadline(&self) -> Limits {
        Limits { deadline: None, ..self.clone() }
    }

    /// The same, with a share of the available memory as the limit if none is given.
    #[doc(hidden)]
    pub fn with_default_memory(&self) -> Limits {
        Limits { memory: self.memory.or_else(memory::default_limit), ..self.clone() }
    }
}
