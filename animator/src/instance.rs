//! A system with values for its carrier sets and constants.

use ebrust_kernel::Term;
use ebrust_kernel::eval::Env;

use crate::System;

#[derive(Clone)]
#[non_exhaustive]
pub struct Instance {
    pub system: System,
    /// The carrier sets and the constants, which satisfy the axioms.
    pub env: Env,
    /// A predicate on the variables. A state where it is false is counted and its invariants are
    /// checked, but no event is tried in it, and it is no deadlock.
    pub bound: Option<Term>,
}
