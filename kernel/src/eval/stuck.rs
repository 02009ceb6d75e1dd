//! Why a formula has no value.

use std::fmt;

use crate::Term;
use crate::value::{Value, spelt_out};

/// Why the evaluator gives no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stuck {
    /// The formula has no meaning for these values.
    IllDefined(Fault),
    /// The formula is beyond the evaluator or its budget, for this reason.
    Undecided(String),
}

/// An operator that was applied outside its domain.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The application. Variables of the binders around it are loose.
    pub term: Term,
    /// What the operator needs, in words.
    pub reason: &'static str,
    /// The values of those variables, outermost first.
    pub(super) bound: Vec<Option<Value>>,
}

impl Stuck {
    pub fn is_ill_defined(&self) -> bool {
        matches!(self, Stuck::IllDefined(_))
    }

    pub(super) fn undecided(reason: impl Into<String>) -> Stuck {
        Stuck::Undecided(reason.into())
    }

    pub(super) fn too_large() -> Stuck {
        Stuck::undecided("a set is infinite or too large to list")
    }

    pub(super) fn mistyped() -> Stuck {
        Stuck::undecided("a value does not have the type of its identifier")
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = spelt_out(&self.term, |index| self.bound.iter().rev().nth(index)?.as_ref());
        write!(f, "`{term}` is ill defined: {}", self.reason)
    }
}

impl fmt::Display for Stuck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Stuck::IllDefined(fault) => fault.fmt(f),
            Stuck::Undecided(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for Stuck {}
