//! A text as the reader divides it. Since no keyword is reserved, only it knows what a word is.

use std::ops::Range;

use ebrust_kernel::Diagnostic;

use super::{Ending, Keyword, Reader, read_noting};
use crate::lexer::Kind;
use crate::unit::Contents;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Keyword(Keyword),
    /// Of a component or an event, or one that is being declared.
    Name,
    /// The name of an event that has no keyword before it.
    Event,
    /// In a list of names.
    Comma,
    Label,
    /// After a label, or before the type of a declared name.
    Colon,
    /// Part of a formula, and perhaps its `first`.
    Token {
        kind: Kind,
        first: bool,
    },
}

pub(crate) struct Piece {
    pub role: Role,
    pub bytes: Range<usize>,
}

/// All of `text` but its comments and white space, or else its errors, whose spans name source 0.
pub(crate) fn pieces(text: &str) -> Result<Vec<Piece>, Vec<Diagnostic>> {
    let mut pieces = Vec::new();
    let contents = read_noting(text, 0, Ending::Optional, Some(&mut pieces));
    errors(contents).map(|()| pieces)
}

pub(super) fn errors(contents: Contents) -> Result<(), Vec<Diagnostic>> {
    let of_units = contents.units.into_iter().flat_map(|unit| unit.diagnostics);
    let mut errors: Vec<_> = of_units.chain(contents.diagnostics).collect();
    errors.retain(Diagnostic::is_error);
    errors.sort_by_key(|error| error.span);
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

impl Reader<'_> {
    /// Passes the next `length` bytes.
    pub(super) fn pass(&mut self, role: Role, length: usize) {
        if let Some(pieces) = &mut self.pieces {
            let span = self.cursor.span(length);
            pieces.push(Piece { role, bytes: span.start..span.end });
        }
        self.cursor = self.cursor.after(length);
    }
}
