//! Contexts and machines in the text notations of Camille and CamilleX, or copied from Rodin.
//!
//! The reader never gives up: after an error it goes on from the next label or keyword.

mod camillex;
mod clauses;
mod comments;
mod components;
mod cursor;
mod keyword;
mod names;
mod pasted;
mod pieces;
mod quoted;
mod strings;
mod theories;
mod typed;

use std::ops::Range;

use ebrust_kernel::syntax::Component;
use ebrust_kernel::{Diagnostic, Span};

use crate::codes;
use crate::quote::shortened;
use crate::unit::{Contents, Unit};
use camillex::Signs;
use cursor::Cursor;
pub(crate) use keyword::Keyword;
pub use keyword::keywords;
pub(crate) use pieces::{Piece, Role, pieces};
pub(crate) use quoted::{written_label, written_name};
pub(crate) use typed::spelt_out;

const COMPONENTS: &[Keyword] = &[Keyword::Context, Keyword::Machine, Keyword::Theory];

/// What `import` writes into a component whose text would mean something else than its Rodin file.
pub(crate) const UNCONVERTED: &str = "unconverted";

/// Whether the last `end` of a text may be left out, as it may in a file of CamilleX.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Expected,
    Optional,
}

pub(crate) fn read(text: &str, source: usize, ending: Ending) -> Contents {
    let pasted = pasted::read(text, source);
    pasted.map_or_else(|| read_noting(text, source, ending, None), |(contents, _)| contents)
}

/// The bytes of each comment, with its marks and without the end of its line.
pub(crate) fn comments(text: &str) -> Vec<Range<usize>> {
    pasted::read(text, 0).map_or_else(|| comments::scan(text).0, |(_, comments)| comments)
}

/// Whether what is typed at the end of `text` is part of a comment.
pub fn ends_in_comment(text: &str) -> bool {
    let (comments, open) = comments::scan(text);
    let is_open =
        |last: &Range<usize>| last.end == text.len() && text[last.start..].starts_with("//");
    open.is_some() || comments.last().is_some_and(is_open)
}

/// Nothing unless `text` was copied from Rodin. Then its errors, whose spans name source 0.
pub(crate) fn as_pasted(text: &str) -> Option<Result<(), Vec<Diagnostic>>> {
    pasted::read(text, 0).map(|(contents, _)| pieces::errors(contents))
}

/// Whether `text` starts as a component does. Prose that starts with `machine` does not go on so.
pub(crate) fn starts_component(text: &str) -> bool {
    let code = comments::blank(text).0;
    let cursor = Cursor::new(&code, 0);
    let name = cursor.after_word();
    let next = name.after(names::name_length(name));
    let is_clause = next.keyword().is_some() || next.word().is_some_and(camillex::is_short);
    let has_end = || code.lines().any(|line| Keyword::of(line.trim()) == Some(Keyword::End));
    cursor.keyword().is_some_and(Keyword::starts_component)
        && name.follows_space()
        && (is_clause || next.at_end() || has_end())
}

fn read_noting(
    text: &str,
    source: usize,
    ending: Ending,
    pieces: Option<&mut Vec<Piece>>,
) -> Contents {
    let (code, open_comment) = comments::blank(text);
    let (cursor, signs) = (Cursor::new(&code, source), Signs::default());
    let mut reader =
        Reader { cursor, diagnostics: Vec::new(), pieces, ending, signs, is_abandoned: false };
    let mut units = Vec::new();
    reader.skip_to_component();
    while !reader.cursor.at_end() {
        reader.is_abandoned = false;
        let component = match reader.clause_keyword(COMPONENTS) {
            Some(Keyword::Context) => Component::Context(reader.context()),
            Some(Keyword::Theory) => Component::Context(reader.theory()),
            _ => Component::Machine(reader.machine()),
        };
        // Stray text counts against the component before it, which an early `end` may have cut.
        reader.skip_to_component();
        units.push(Unit::new(component, std::mem::take(&mut reader.diagnostics)));
    }
    if let Some(start) = open_comment {
        let error = Diagnostic::error(codes::UNFINISHED, "this comment is never closed");
        reader.report(error.at(Span { source, start, end: start + 2 }).with_help("add `*/`"));
        if let Some(mut last) = units.pop() {
            last.diagnostics.retain(|other| other.code != codes::UNFINISHED);
            last.diagnostics.append(&mut reader.diagnostics);
            units.push(Unit::new(last.component, last.diagnostics));
        }
    }
    Contents { units, diagnostics: reader.diagnostics, ..Contents::default() }
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    diagnostics: Vec<Diagnostic>,
    /// All that has been passed, if the formatter asks for it.
    pieces: Option<&'a mut Vec<Piece>>,
    ending: Ending,
    signs: Signs<'a>,
    /// Whether the rest of the component has been passed unread.
    is_abandoned: bool,
}

impl Reader<'_> {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    fn skip_to_component(&mut self) {
        let starts = |cursor: Cursor| cursor.keyword().is_some_and(|k| COMPONENTS.contains(&k));
        if self.cursor.at_end() || starts(self.cursor) || self.misspelt(COMPONENTS).is_some() {
            return;
        }
        self.report(self.unexpected("`context` or `machine`"));
        self.skip_until(|cursor| cursor.starts_line() && starts(cursor));
    }

    /// Passes one of `among`. One that is misspelt is reported, and then counts as well spelt.
    fn clause_keyword(&mut self, among: &[Keyword]) -> Option<Keyword> {
        let keyword = match self.cursor.keyword() {
            Some(keyword) => Some(keyword).filter(|keyword| among.contains(keyword))?,
            None => {
                let (spelling, keyword) = self.misspelt(among)?;
                let help = format!("did you mean `{spelling}`?");
                self.report(self.unexpected("a keyword").with_help(help));
                keyword
            }
        };
        self.pass(Role::Keyword(keyword), self.cursor.word().map_or(0, str::len));
        Some(keyword)
    }

    fn misspelt(&self, among: &[Keyword]) -> Option<(&'static str, Keyword)> {
        Keyword::near(self.cursor.word().filter(|word| Keyword::of(word).is_none())?, among)
    }

    fn unexpected(&self, expected: &str) -> Diagnostic {
        let found = self.cursor.run();
        if found.is_empty() {
            let message = format!("expected {expected}, but the file ends here");
            return Diagnostic::error(codes::STRUCTURE, message).at(self.cursor.behind());
        }
        let message = format!("expected {expected}, found `{}`", shortened(found));
        Diagnostic::error(codes::STRUCTURE, message).at(self.cursor.span(found.len()))
    }

    /// Passes at least one run of characters, and more until `stop` holds.
    fn skip_until(&mut self, stop: impl Fn(Cursor) -> bool) {
        loop {
            self.cursor = self.cursor.after(self.cursor.run().len());
            if self.cursor.at_end() || stop(self.cursor) {
                return;
            }
        }
    }
}
