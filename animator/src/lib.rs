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
//!
//! Every checker takes [`Limits`] and gives an [`Answer`]. The crate links Z3.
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

mod answer;
pub mod bounded;
#[doc(hidden)] // The pictures of the CLI and the railway.
pub mod chart;
mod circuit;
pub mod explicit;
mod graph;
pub mod instance;
mod limits;
mod lower;
pub mod markov;
mod packed;
#[doc(hidden)] // The command `ebrust prism`.
pub mod prism;
pub mod probability;
#[doc(hidden)] // The tests compare the engines with it.
pub mod reference;
pub mod refines;
#[doc(hidden)] // The command `ebrust animate`.
pub mod repl;
pub mod simulation;
mod solve;
pub mod step;
pub mod symbolic;
pub mod system;
pub mod temporal;
#[cfg(test)]
mod testing;
pub mod trace;

pub use answer::{Answer, Counts, Occurrence, Progress, State, Step, Verdict, Violation};
pub use instance::{Choices, Instance, Unsettled};
pub use limits::Limits;
pub use system::System;
