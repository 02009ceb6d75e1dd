//! Running a circuit on packed states: what the engines over the lowering have in common.

pub mod evaluator;
pub mod expander;
pub mod gates;
pub mod lanes;
pub mod memory;
pub mod native;
pub mod numbering;
pub mod stepper;
mod table;
pub mod threads;
pub mod visited;
pub mod widening;
