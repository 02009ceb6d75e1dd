//! An instance as a Boolean circuit over packed states, so that no engine sees an Event-B operator.
//!
//! [`lower`] makes the [`gates`], and [`packed`] runs them on many states at once.
//!
//! It is one of ebrust's inner crates, whose interfaces may change in any release. Programs use
//! what `ebrust-animator` re-exports.

pub mod gates;
pub mod lower;
pub mod packed;
