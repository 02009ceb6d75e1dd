//! Replays proofs of Event-B sequents, with no search and no solver.
//!
//! [`check`] is the only way to a [`Theorem`]. docs/reference/certificates.md describes the steps.
//!
//! # Well-definedness
//!
//! Every formula is read under **one total interpretation**, in which logic is classical. `f(x)`
//! depends on `f[{x}]` alone, and lies in it if it can. Each other partial operator has some value
//! where it is not defined. A formula that is well defined keeps its meaning.
//!
//! A replay supposes that the hypotheses are true and the goal is false, so that all of them are
//! well defined, as [`Sequent`] says. It keeps **one invariant**: under that supposition each fact
//! that it holds is true, and each term that it has *marked* is well defined. Only a marked term
//! is rewritten, since a rewrite may rely on that. The proof ends when the facts conflict.
//!
//! # What stays compatible
//!
//! What these pages show. Hidden items serve the search and the reader of certificates.

#![deny(clippy::unwrap_used, unsafe_code)]

#[doc(hidden)]
pub mod binders;
mod closure;
mod connectives;
mod evaluation;
#[doc(hidden)]
pub mod laws;
mod linear;
#[doc(hidden)]
pub mod partition;
#[doc(hidden)]
pub mod proof;
mod replay;
mod rewriting;
mod shape;

use std::fmt;

use ebrust_kernel::{Sequent, Term};

#[doc(hidden)]
pub use {
    closure::decisive, replay::Checkpoint, replay::Replay, rewriting::is_primitive, shape::Shape,
    shape::Shapes,
};

/// A sequent that [`check`] has found to be valid, given that it is well defined.
#[derive(Clone, Debug)]
pub struct Theorem {
    sequent: Sequent,
}

impl Theorem {
    /// What was proved.
    pub fn sequent(&self) -> &Sequent {
        &self.sequent
    }
}

/// What a proof comes to, if each of its steps is right.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Replayed {
    /// It leaves nothing to a solver.
    Theorem(Theorem),
    /// The sequent is valid if each of these is unsatisfiable.
    Unless(Vec<Query>),
    /// The same, with any number of queries, if the evaluator is right too.
    Evaluated(Vec<Query>),
}

/// Predicates that a proof takes to contradict each other, under the total interpretation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Query {
    pub premises: Vec<Term>,
    /// Which of the solver's ways to search should confirm it.
    pub tactic: u8,
}

/// Why a proof is none. It prints as the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection(String);

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Rejection {}

/// Replays a proof of the sequent.
///
/// # Errors
/// A step is wrong, the steps do not end in a conflict, or they take too much work.
pub fn check(sequent: &Sequent, proof: &proof::Proof) -> Result<Replayed, Rejection> {
    let queries = replay::replay(sequent, proof).map_err(Rejection)?;
    let evaluates = proof.steps.iter().any(|step| matches!(step, proof::Step::Evaluate { .. }));
    Ok(match queries.is_empty() {
        _ if evaluates => Replayed::Evaluated(queries),
        true => Replayed::Theorem(Theorem { sequent: sequent.clone() }),
        false => Replayed::Unless(queries),
    })
}

/// The error is the cause of a rejection.
type Checked<T = ()> = Result<T, String>;

fn require(holds: bool, otherwise: &str) -> Checked {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

/// Whether the term is well defined whatever its identifiers stand for.
#[doc(hidden)]
pub fn is_total(term: &Term) -> bool {
    !term.any(&mut Term::is_partial)
}

#[doc(hidden)]
pub fn occurs(variable: &Term, term: &Term) -> bool {
    term.any(&mut |part| part == variable)
}
