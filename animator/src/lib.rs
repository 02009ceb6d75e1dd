//! Runs Event-B machines: stepping, model checking and probabilities.
//!
//! A machine and its abstractions are flattened into a [`System`]. With values for its carrier sets
//! and constants that is an [`Instance`], on which the rest works:
//!
//! | To | Use |
//! |---|---|
//! | take a step, or replay a trace | [`step`] |
//! | check the invariants in every state | [`explicit`], [`symbolic`], [`bounded`] |
//! | check a temporal property, or refinement | [`temporal`], [`refines`] |
//! | ask how likely a goal is | [`markov`], and then [`probability`] or [`simulation`] |
//! | save or load a trace | [`trace`] |
//! | step through a machine by commands, and draw a trace | [`repl`], [`chart`] |
//!
//! Every checker takes [`Limits`] and gives an [`Answer`]. The crate links Z3.
//! The engines live in inner crates, and this one offers what programs may rely on.
//!
//! ```
//! use ebrust_animator::{Choices, Instance, Limits, System, Verdict, explicit};
//!
//! let text = "
//! machine counter variables x invariants @small x ∈ 0‥2 events
//!   event INITIALISATION then @x x ≔ 0 end
//!   event up then @x x ≔ x + 1 end
//! end";
//! let loaded = ebrust_notation::load_text("counter.eventb", text);
//! let instance = Instance::new(System::new(&loaded.project.machines[0]), &Choices::default())?;
//! let answer = explicit::check(&instance, &Limits::default(), &Default::default(), &|_| {});
//!
//! let Verdict::Violated(violation) = answer.verdict else { panic!("x reaches 3") };
//! assert_eq!(violation.message, "the invariant `small` of `counter` is false");
//! let values = violation.trace.iter().map(|step| instance.show(&step.state[0]));
//! assert_eq!(Vec::from_iter(values), ["0", "1", "2", "3"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Items that these pages hide serve ebrust's other crates and its tests. They are no part of the
//! promise of compatibility, and may change in any release.

pub mod chart;

#[doc(hidden)] // For `ebrust animate`.
pub mod page;
#[doc(hidden)]
pub mod picture;

pub mod repl;

pub use ebrust_machine::{Answer, Counts, Occurrence, Progress, State, Step, Verdict, Violation};
pub use ebrust_machine::{Choices, Instance, Limits, Ranges, System, Unsettled};
pub use ebrust_markov::{probability, simulation};
pub use ebrust_modelcheck::{bounded, explicit, refines, symbolic, temporal};

/// A system with values for its carrier sets and constants.
pub mod instance {
    pub use ebrust_machine::instance::{Assumption, Cause, Choices, Instance, Theory, Unsettled};
}

/// An instance with weights on its events, as a Markov chain.
pub mod markov {
    pub use ebrust_machine::weights::{Goal, Weighting};
    pub use ebrust_markov::{Chain, Halt, Misweight};
}

/// One step of a machine, on the reference evaluator.
///
/// A state of `None` is the one before the initialisation. A violation comes with an empty trace.
pub mod step {
    pub use ebrust_machine::step::{Coverage, Mismatch, Problem, check_state, replay, successors};
}

/// A machine and its abstractions, flattened into one rule for each event.
pub mod system {
    pub use ebrust_machine::system::{Check, Kind, Level, Rule, Source, System};
}

/// Traces as users keep them: JSON in which every value is text.
pub mod trace {
    pub use ebrust_machine::trace::{AbstractStep, Saved, SavedOccurrence, SavedStep};
    pub use ebrust_machine::trace::{SavedViolation, Valuation, load};
}
