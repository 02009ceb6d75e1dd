//! Discharges Event-B sequents with rewriting and Z3.

mod strategy;
mod verdict;

pub use strategy::{Options, Prover};
pub use verdict::{Counterexample, Evidence, GaveUp, Verdict};
