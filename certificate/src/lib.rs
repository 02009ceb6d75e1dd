//! Stores proofs of Event-B sequents, and has the checker and cvc5 confirm them.
//!
//! [`Verifier::verify`] gives a certificate its [`Evidence`]. docs/reference/certificates.md has
//! the format, and says what each kind of evidence trusts.
//!
//! # What stays compatible
//!
//! What these pages show, and the files. Hidden items serve ebrust's other crates.

mod by_address;
#[doc(hidden)]
pub mod cvc5;
#[doc(hidden)]
pub mod digest;
#[doc(hidden)]
pub mod file;
mod stored;
#[doc(hidden)]
pub mod table;
mod translate;

use std::fmt;

use ebrust_checker::{Replayed, Theorem};
use ebrust_kernel::Sequent;

use cvc5::Answer;
use digest::Digests;
#[doc(hidden)]
pub use stored::Stored;

/// What stands behind an obligation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Evidence {
    /// The checker has replayed a whole proof.
    Checked(Theorem),
    /// The checker has replayed all but some queries, and cvc5 has confirmed each of those.
    Confirmed,
    /// As one of those two, but the checker has left a step to the evaluator.
    Evaluated,
    /// A query is not confirmed, for this reason. The obligation rests on the word of the search.
    Solver(String),
    /// There is no certificate.
    Missing,
    /// The certificate is none for this obligation, for this reason.
    Rejected(String),
}

impl Evidence {
    /// Whether it is `checked`, `confirmed` or `evaluated`.
    pub fn is_accepted(&self) -> bool {
        matches!(self, Evidence::Checked(_) | Evidence::Confirmed | Evidence::Evaluated)
    }

    /// Why it is not accepted.
    pub fn reason(&self) -> Option<&str> {
        match self {
            Evidence::Checked(_) | Evidence::Confirmed | Evidence::Evaluated => None,
            Evidence::Solver(reason) | Evidence::Rejected(reason) => Some(reason),
            Evidence::Missing => Some("there is no certificate"),
        }
    }
}

/// It prints as one word.
impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Evidence::Checked(_) => "checked",
            Evidence::Confirmed => "confirmed",
            Evidence::Evaluated => "evaluated",
            Evidence::Solver(_) => "solver",
            Evidence::Missing => "missing",
            Evidence::Rejected(_) => "rejected",
        })
    }
}

/// Verifies certificates. What it keeps between them saves time and changes no result.
#[derive(Default)]
pub struct Verifier {
    digests: Digests,
}

impl Verifier {
    /// Replays the text of a certificate for the obligation `COMPONENT/NAME`, which has this sequent.
    ///
    /// It runs `cvc5` if the proof has queries. Deep formulas need a large stack.
    pub fn verify(&mut self, obligation: &str, sequent: &Sequent, text: &[u8]) -> Evidence {
        let ask = |query: &ebrust_checker::Query| match cvc5::confirm(query) {
            Answer::Unsatisfiable => None,
            Answer::Unconfirmed(reason) => Some(Evidence::Solver(reason)),
        };
        match self.replay(obligation, sequent, text) {
            Ok(Replayed::Theorem(theorem)) => Evidence::Checked(theorem),
            Ok(Replayed::Unless(own)) => own.iter().find_map(ask).unwrap_or(Evidence::Confirmed),
            Ok(Replayed::Evaluated(own)) => own.iter().find_map(ask).unwrap_or(Evidence::Evaluated),
            Ok(_) => Evidence::Rejected("the checker has an answer of another kind".into()),
            Err(reason) => Evidence::Rejected(reason),
        }
    }

    fn replay(&mut self, name: &str, sequent: &Sequent, text: &[u8]) -> Result<Replayed, String> {
        let stored = file::read(text, name, self.digests.of_sequent(sequent))?;
        let proof = stored.proof().map_err(|cause| format!("it is damaged: {cause}"))?;
        ebrust_checker::check(sequent, &proof)
            .map_err(|why| format!("the checker rejects it: {why}"))
    }
}
