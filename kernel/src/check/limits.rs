//! How large a project may be. docs/reference/limits.md lists the limits.

use crate::syntax::Ident;
use crate::{Diagnostic, Span};

const CODE: &str = "E0312";

/// Of machines that refine each other, or of contexts that extend each other.
pub(super) const LONGEST_CHAIN: usize = 500;
/// Each component has its own table of what it inherits, so a small text can ask for much memory.
pub(super) const MOST_INHERITED: usize = 5_000_000;
/// A label is repeated in the name of each of its obligations.
const LONGEST_NAME: usize = 1000;
/// After so many errors no more names are suggested, as each suggestion tries all that are known.
pub(super) const MOST_SUGGESTIONS: usize = 100;

pub(super) fn long_chain(span: Span) -> Diagnostic {
    let message = format!("this chain is longer than the limit of {LONGEST_CHAIN} components");
    Diagnostic::error(CODE, message).at(span).with_help("merge some of its steps")
}

pub(super) fn inherits_too_much(span: Span) -> Diagnostic {
    let message = format!(
        "the components up to this one inherit more than the limit of {MOST_INHERITED} names \
         and clauses, so it and those after it are not checked"
    );
    Diagnostic::error(CODE, message).at(span).with_help("split the project")
}

pub(super) fn long_name(ident: &Ident) -> Option<Diagnostic> {
    let message = || format!("this name is longer than the limit of {LONGEST_NAME} characters");
    ident.name.chars().nth(LONGEST_NAME).map(|_| Diagnostic::error(CODE, message()).at(ident.span))
}
