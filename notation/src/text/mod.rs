//! Contexts and machines in Camille's text notation.
//!
//! The reader never gives up: after an error it goes on from the next label or keyword.

mod clauses;
mod comments;
mod components;
mod cursor;
mod keyword;
mod names;
mod pieces;
mod quoted;

use ebrust_kernel::syntax::Component;
use ebrust_kernel::{Diagnostic, Span};

use crate::codes;
use crate::quote::shortened;
use crate::unit::{Contents, Unit};
pub(crate) use comments::comments;
use cursor::Cursor;
pub(crate) use keyword::Keyword;
pub use keyword::keywords;
pub(crate) use pieces::{Piece, Role, pieces};
pub(crate) use quoted::{written_label, written_name};

const COMPONENTS: &[Keyword] = &[Keyword::Context, Keyword::Machine];

/// What `import` writes into a component whose text would mean something else than its Rodin file.
pub(crate) const UNCONVERTED: &str = "unconverted";

pub(crate) fn read(text: &str, source: usize) -> Contents {
    read_noting(text, source, None)
}

fn read_noting(text: &str, source: usize, pieces: Option<&mut Vec<Piece>>) -> Contents {
    let (code, open_comment) = comments::blank(text);
    let cursor = Cursor::new(&code, source);
    let mut reader = Reader { cursor, diagnostics: Vec::new(), pieces };
    let mut units = Vec::new();
    reader.skip_to_component();
    while !reader.cursor.at_end() {
        let component = match reader.clause_keyword(COMPONENTS) {
            Some(Keyword::Context) => Component::Context(reader.context()),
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
    Contents { units, diagnostics: reader.diagnostics }
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    diagnostics: Vec<Diagnostic>,
    /// All that has been passed, if the formatter asks for it.
    pieces: Option<&'a mut Vec<Piece>>,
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
