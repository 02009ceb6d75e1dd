//! The meaning of Event-B: formulas, types, static checks and evaluation.
//!
//! This crate reads no file and knows no solver. A formula exists in two forms: [`syntax::Formula`]
//! is what a user wrote, with its places, and [`Term`] is what it means, with its types.

pub mod check;
mod diagnostic;
pub mod eval;
mod hypotheses;
pub mod infer;
pub mod model;
mod op;
pub mod random;
mod sequent;
mod signature;
pub mod syntax;
mod term;
mod types;
pub mod value;
pub mod wd;

pub use dashu_int::IBig;
pub use diagnostic::{Diagnostic, Severity, Span};
pub use hypotheses::Hypotheses;
pub use op::{Arrow, Binder, Fixity, Level, Op};
pub use sequent::{Hypothesis, Sequent};
pub use signature::{Shape, Signature};
pub use term::{IllTyped, Kind, Term};
pub use types::{Decl, Name, Type};
