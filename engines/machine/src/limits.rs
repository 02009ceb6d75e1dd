//! What every engine is given: how far it may go, and what stops it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use ebrust_kernel::Deadline;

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
        }
    }
}

impl Limits {
    /// Why a search must end now, if the user or the clock says so.
    pub fn interruption(&self) -> Option<&'static str> {
        Deadline::reason(self.deadline, Some(&self.stop))
    }

    /// The clock and the stop flag together, as [`Choices`](crate::Choices) takes them.
    pub fn until(&self) -> Deadline {
        Deadline::new(self.deadline, self.stop.clone())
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
