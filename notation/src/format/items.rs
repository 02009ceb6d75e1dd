//! A text as one row of tokens and comments, each with the place that its author gave it.

use std::borrow::Cow;
use std::ops::Range;

use ebrust_kernel::{Diagnostic, Op, Span};

use super::Spelling;
use super::spelling::{is_empty_set, is_private, spelt};
use crate::lexer::{Kind, is_space};
use crate::text::{self, Piece, Role};

const TAB: usize = 4;

pub(super) struct Document<'a> {
    pub items: Vec<Item<'a>>,
}

pub(super) struct Item<'a> {
    /// A comment has none.
    pub role: Option<Role>,
    written: &'a str,
    pub span: Span,
    pub column: usize,
    /// How many line ends stand between it and the item before.
    pub breaks: usize,
    /// Whether a line ends after the last item that is no comment.
    pub starts_line: bool,
    /// Whether nothing at all stands between it and the item before.
    pub touches: bool,
    /// Whether more than one space does.
    pub padded: bool,
    /// Whether it is the digits of a negative literal: `−1` is a number, and `− 1` a negation.
    pub signed: bool,
}

/// An item that is no comment, after the comments that lead up to it.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub comments: &'a [Item<'a>],
    pub item: &'a Item<'a>,
    pub role: Role,
}

impl<'a> Document<'a> {
    pub(super) fn read(text: &'a str) -> Result<Document<'a>, Vec<Diagnostic>> {
        let pieces = with_empty_sets(text, text::pieces(text)?);
        let pieces = pieces.into_iter().map(|piece| (Some(piece.role), piece.bytes));
        let comments = text::comments(text).into_iter().map(|bytes| (None, bytes));
        let mut all: Vec<_> = pieces.chain(comments).collect();
        all.sort_by_key(|(_, bytes)| bytes.start);
        let mut document = Document { items: Vec::with_capacity(all.len()) };
        all.into_iter().for_each(|(role, bytes)| document.add(text, role, bytes));
        Ok(document)
    }

    /// Also gives the comments after the last word.
    pub(super) fn words(&self) -> (Vec<Word<'_>>, &[Item<'_>]) {
        let (mut words, mut rest) = (Vec::new(), &self.items[..]);
        while let Some((at, role)) = rest.iter().enumerate().find_map(|(at, i)| Some((at, i.role?)))
        {
            words.push(Word { comments: &rest[..at], item: &rest[at], role });
            rest = &rest[at + 1..];
        }
        (words, rest)
    }

    fn add(&mut self, text: &'a str, role: Option<Role>, bytes: Range<usize>) {
        let last = self.items.last();
        let gap = &text[last.map_or(0, |last| last.span.end)..bytes.start];
        let (breaks, touches) = (gap.matches('\n').count(), gap.is_empty());
        let comment = last.filter(|last| last.role.is_none());
        let after_sign = touches && self.ends_with_sign();
        self.items.push(Item {
            role,
            written: &text[bytes.clone()],
            span: Span { source: 0, start: bytes.start, end: bytes.end },
            column: advance(last.map_or(0, |last| advance(last.column, last.written)), gap),
            breaks,
            starts_line: breaks > 0
                || comment.is_some_and(|last| last.starts_line || last.written.contains('\n')),
            touches,
            padded: advance(0, gap) > 1,
            signed: after_sign && matches!(role, Some(Role::Token { kind: Kind::Int, .. })),
        });
    }

    /// Whether the last item is a minus that has no left operand.
    fn ends_with_sign(&self) -> bool {
        let Some((last, before)) = self.items.split_last() else { return false };
        let Some(Role::Token { kind: Kind::Op(Op::Sub), first }) = last.role else { return false };
        first || !before.iter().rev().find_map(Item::kind).is_some_and(Kind::ends_operand)
    }
}

impl Item<'_> {
    /// That of a token of a formula.
    pub(super) fn kind(&self) -> Option<Kind> {
        match self.role? {
            Role::Token { kind, .. } => Some(kind),
            _ => None,
        }
    }

    pub(super) fn text(&self, spelling: Option<Spelling>) -> Cow<'_, str> {
        match (self.role, spelling) {
            (None, _) => self.written.trim_end_matches(is_space).replace("\r\n", "\n").into(),
            (Some(Role::Keyword(_)), _) => self.written.to_ascii_lowercase().into(),
            (Some(Role::Token { kind, .. }), Some(spelling)) => {
                // Few fonts show Rodin's private characters.
                let text = spelt(kind, self.written, spelling);
                if is_private(&text) { spelt(kind, self.written, Spelling::Ascii) } else { text }
            }
            (Some(Role::Token { kind: Kind::Op(Op::Empty), .. }), None) => {
                self.written.replace(is_space, "").into()
            }
            _ => self.written.into(),
        }
    }

    /// Whether the two are read alike, however they are spelt and placed.
    pub(super) fn means(&self, other: &Item) -> bool {
        let plain = Some(Spelling::Ascii);
        (self.role, self.signed, self.text(plain)) == (other.role, other.signed, other.text(plain))
    }
}

/// Makes one token of each `{}`, which is how ASCII spells `∅`.
fn with_empty_sets(text: &str, mut pieces: Vec<Piece>) -> Vec<Piece> {
    pieces.dedup_by(|close, open| {
        let (Role::Token { kind, first }, Role::Token { kind: next, .. }) = (open.role, close.role)
        else {
            return false;
        };
        let is_one = is_empty_set(kind, next)
            && text[open.bytes.end..close.bytes.start].chars().all(is_space);
        if is_one {
            open.role = Role::Token { kind: Kind::Op(Op::Empty), first };
            open.bytes.end = close.bytes.end;
        }
        is_one
    });
    pieces
}

/// The column after `text`, if it starts at `column`.
pub(super) fn advance(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, c| match c {
        '\n' => 0,
        '\t' => (column / TAB + 1) * TAB,
        '\u{300}'..='\u{36F}' | '\u{200B}' | '\u{2060}' | '\u{FEFF}' => column,
        _ => column + 1,
    })
}
