//! The model checkers.
//!
//! | To check | Use |
//! |---|---|
//! | the invariants in every state | [`explicit`], [`symbolic`], [`bounded`], [`inductive`] |
//! | a property in LTL or CTL | [`temporal`] |
//! | that a machine refines its abstraction | [`refines`] |
//!
//! It is one of ebrust's inner crates, whose interfaces may change in any release. Programs use
//! what `ebrust-animator` re-exports.

pub mod bounded;
pub mod explicit;
mod graph;
pub mod inductive;
pub mod refines;
pub mod symbolic;
pub mod temporal;
