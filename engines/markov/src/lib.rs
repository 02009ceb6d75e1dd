//! Machines with weights on their events, as Markov chains.
//!
//! A [`Chain`] has exact answers in [`probability`], estimates in [`simulation`], and its text for
//! other tools in [`prism`].
//!
//! It is one of ebrust's inner crates, whose interfaces may change in any release. Programs use
//! what `ebrust-animator` re-exports.

mod chain;
pub mod prism;
pub mod probability;
pub mod simulation;
#[cfg(test)]
mod testing;

pub use chain::{Chain, Halt, Misweight};
