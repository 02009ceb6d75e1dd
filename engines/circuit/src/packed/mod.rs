//! Running a circuit on packed states: what the engines over the lowering have in common.

pub mod evaluator;
pub mod gates;
pub mod lanes;
pub mod memory;
pub mod native;
pub mod stepper;
pub mod widening;
