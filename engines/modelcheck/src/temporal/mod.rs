//! Temporal logic: LTL, CTL and progress, under fairness.

mod automaton;
mod check;
mod ctl;
mod cycles;
mod demands;
mod formula;
mod ltl;
pub mod parse;
mod product;
mod run;
mod table;
#[cfg(test)]
mod tests;

pub use check::check;
use formula::{Events, Formula, Group};
pub use formula::{Fairness, Property};
