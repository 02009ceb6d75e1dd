//! A place in a text without comments. It is `Copy`, so looking ahead is moving a copy.

use ebrust_kernel::Span;

use super::quoted;
use crate::lexer::{self, Kind, Token, is_space};

/// It never rests on white space.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub text: &'a str,
    source: usize,
    at: usize,
    /// Where the last thing that it passed ends.
    behind: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, source: usize) -> Cursor<'a> {
        Cursor { text, source, at: 0, behind: 0 }.after(0)
    }

    pub(super) fn rest(self) -> &'a str {
        &self.text[self.at..]
    }

    pub(super) fn at_end(self) -> bool {
        self.at == self.text.len()
    }

    pub(super) fn at_label(self) -> bool {
        self.rest().starts_with('@')
    }

    pub(super) fn starts_line(self) -> bool {
        self.behind == 0 || self.text[self.behind..self.at].contains('\n')
    }

    /// The width of the white space before the line of the last thing passed.
    pub(super) fn last_indent(self) -> usize {
        indent_at(self.text, self.behind)
    }

    pub(super) fn indent(self) -> usize {
        indent_at(self.text, self.at)
    }

    pub(super) fn follows_space(self) -> bool {
        self.behind < self.at
    }

    /// The next `length` bytes.
    pub(super) fn span(self, length: usize) -> Span {
        Span { source: self.source, start: self.at, end: self.at + length }
    }

    /// The empty span at the end of the last thing passed.
    pub(super) fn behind(self) -> Span {
        Span { source: self.source, start: self.behind, end: self.behind }
    }

    pub(super) fn after(self, length: usize) -> Cursor<'a> {
        let behind = self.at + length;
        let at = self.text.len() - self.text[behind..].trim_start_matches(is_space).len();
        Cursor { at, behind, ..self }
    }

    pub(super) fn word(self) -> Option<&'a str> {
        lexer::word(self.rest()).ok().map(|(_, word)| word)
    }

    pub(super) fn after_word(self) -> Cursor<'a> {
        self.word().map_or(self, |word| self.after(word.len()))
    }

    /// Everything up to the next white space.
    pub(super) fn run(self) -> &'a str {
        self.rest().split(is_space).next().unwrap_or_default()
    }

    /// The name in quotes that stands `skipped` bytes on, and how far from here it ends.
    pub(super) fn quoted(self, skipped: usize) -> Option<(String, usize)> {
        let (before, rest) = self.text.split_at(self.at + skipped);
        let (name, length) = quoted::name(rest).filter(|_| before.ends_with(quoted::may_follow))?;
        Some((name, skipped + length))
    }

    pub(super) fn token(self) -> Token {
        let (after, kind) = lexer::token(self.rest()).unwrap_or((self.rest(), Kind::End));
        Token { kind, span: self.span(self.rest().len() - after.len()) }
    }
}

/// How many characters of white space start the line that `at` is in. A line whose start is far
/// away counts as not indented, so that a long one is not searched again and again.
pub(super) fn indent_at(text: &str, at: usize) -> usize {
    let near = &text[text.floor_char_boundary(at.saturating_sub(1000))..at];
    let line = near.rsplit('\n').next().unwrap_or_default();
    line.chars().take_while(|&c| is_space(c)).count()
}
