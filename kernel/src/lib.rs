//! The meaning of Event-B: checked models, typed formulas, and their evaluation.
//!
//! This crate reads no file and knows no solver. `ebrust-notation` makes its models and terms from
//! text, and `ebrust-pog` re-exports it as `ebrust_pog::kernel`.
//!
//! - [`model`] has contexts and machines, and a [`Diagnostic`] says what is wrong with one.
//! - A [`Term`] is a predicate or an expression with its [`Type`]. Match on its [`Kind`].
//! - A [`Sequent`] is hypotheses and a goal.
//! - [`eval`] gives a term its [`value`], and [`wd`] the condition for it to have one.
//!
//! ```
//! use ebrust_kernel::{Op, Term};
//!
//! let term = ebrust_notation::term("n + 1 ∈ 0‥9", &[]).unwrap();
//! let Some((Op::In, [member, _])) = term.as_app() else { panic!("it is a membership") };
//! assert!(member.mentions("n"));
//! assert_eq!(Term::binary(Op::Ge, member, &Term::int(0)).to_string(), "n + 1 ≥ 0");
//! ```
//!
//! # What stays compatible
//!
//! What these pages show. Hidden items and the serde forms serve ebrust's other crates, and may
//! change in any release. The enums that spell out the language, such as [`Op`] and [`Kind`], are
//! exhaustive on purpose: a match that forgets a case should not compile. [`IBig`] is the one type
//! that comes from another project.

mod deadline;
mod diagnostic;
pub mod eval;
mod hypotheses;
pub mod model;
mod op;
mod sequent;
mod signature;
mod term;
mod types;
pub mod value;
pub mod wd;

// From text to a model, for the readers and the editor.
#[doc(hidden)]
pub mod check;
#[doc(hidden)]
pub mod infer;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod theory;

// For the tests of other crates.
#[doc(hidden)]
pub mod random;

#[doc(no_inline)]
pub use dashu_int::IBig;
#[doc(hidden)]
pub use deadline::Budget;
pub use deadline::Deadline;
pub use diagnostic::{Diagnostic, Severity, Span};
pub use hypotheses::Hypotheses;
pub use op::{Arrow, Binder, Op};
pub use sequent::{Hypothesis, Sequent};
pub use term::{IllTyped, Kind, Term};
pub use types::{Decl, Name, Type};

// The tables of the operators, for the parser and for generators of terms.
#[doc(hidden)]
pub use op::{Fixity, Level};
#[doc(hidden)]
pub use signature::{Shape, Signature};
