//! The families of obligations. Those that share their hypotheses share a file.

pub(crate) mod action;
pub(crate) mod clause;
pub(crate) mod deadlock;
pub(crate) mod equality;
pub(crate) mod guard;
pub(crate) mod invariant;
pub(crate) mod liveness;
pub(crate) mod simulation;
pub(crate) mod theory;
pub(crate) mod vacuity;
pub(crate) mod variant;
pub(crate) mod witness;
