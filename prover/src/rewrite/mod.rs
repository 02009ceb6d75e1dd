//! The means of proof that need no solver.
//!
//! All three take formulas to be well defined, from left to right. None of them orders terms by
//! name or by hash, so no result depends on the numbers in fresh names.

mod facts;
pub(crate) mod forms;
pub(crate) mod linear;
pub(crate) mod saturate;
mod simplify;
#[cfg(test)]
mod tests;

pub(crate) use facts::Facts;
pub(crate) use simplify::{Simplifier, step};
