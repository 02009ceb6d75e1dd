//! The names of components and events, lists of identifiers, and labels.

use ebrust_kernel::syntax::Ident;
use ebrust_kernel::{Diagnostic, Op};

use super::components::Block;
use super::cursor::Cursor;
use super::keyword::Keyword;
use super::{Reader, Role};
use crate::codes;
use crate::lexer::{self, Kind, PRIMES, continues_word};
use crate::quote::shortened;

const MAX_SPACED_LABEL: usize = 200;

type Probe<R> = fn(&mut R, &Block) -> bool;

impl Reader<'_> {
    /// The name after `context`, `machine` or `event`.
    pub(super) fn title(&mut self, block: &Block) -> Ident {
        self.first_name(block)
            .unwrap_or_else(|| Ident { name: "".into(), span: self.cursor.behind() })
    }

    /// The names of one or more components or events.
    pub(super) fn references(&mut self, block: &Block, names: &mut Vec<Ident>) {
        if self.cursor.starts_line() && self.at_clause(block) {
            return;
        }
        names.extend(self.first_name(block));
        while self.pass_comma()
            || !(self.ends_references(block) || self.interrupts_list(block, None))
        {
            let Some(name) = self.first_name(block) else { return };
            names.push(name);
        }
    }

    /// Where a name must stand, a keyword on the same line is one: `event end refines begin`.
    fn first_name(&mut self, block: &Block) -> Option<Ident> {
        let length = name_length(self.cursor);
        let quoted = self.cursor.quoted(0).map(|(name, _)| name);
        let is_empty = quoted.as_ref().map_or(length == 0, String::is_empty);
        if is_empty || (self.cursor.starts_line() && self.at_clause(block)) {
            self.report(self.unexpected("a name"));
            return None;
        }
        let written = self.take_name(length);
        Some(Ident { name: quoted.map_or(written.name, Into::into), span: written.span })
    }

    fn ends_references(&self, block: &Block) -> bool {
        let word = self.cursor.word().filter(|word| word.len() == name_length(self.cursor));
        // After a list of components or events, a keyword is far likelier than a name like it.
        let is_keyword = word
            .and_then(Keyword::of)
            .is_some_and(|keyword| keyword != Keyword::Status || self.cursor.keyword_fits());
        is_keyword || self.ends_list(block)
    }

    /// Carrier sets, constants, variables or parameters.
    pub(super) fn declarations(&mut self, block: &Block, heading: Keyword, names: &mut Vec<Ident>) {
        // The others need a type, so a word that is in no formula cannot be one of them.
        let may_be_unused = matches!(heading, Keyword::Sets | Keyword::Variables);
        let (margin, before) = (may_be_unused.then(|| self.cursor.last_indent()), names.len());
        let is_over = |reader: &Self, count| {
            reader.ends_list(block) || (count > before && reader.interrupts_list(block, margin))
        };
        while self.pass_comma() || !is_over(self, names.len()) {
            let length = name_length(self.cursor);
            let text = &self.cursor.rest()[..length];
            if is_identifier(text) {
                names.push(self.take_name(length));
            } else if text.is_empty() {
                return self.report(self.unexpected("a name"));
            } else {
                self.report(no_identifier(text).at(self.cursor.span(length)));
                self.skip_until(|cursor| cursor.starts_line() || cursor.keyword_fits());
            }
        }
    }

    /// Passes the next `length` bytes, and gives them as a name.
    pub(super) fn take_name(&mut self, length: usize) -> Ident {
        let name = self.cursor.rest()[..length].into();
        let ident = Ident { name, span: self.cursor.span(length) };
        self.pass(Role::Name, length);
        ident
    }

    fn pass_comma(&mut self) -> bool {
        let found = self.cursor.rest().starts_with(',');
        if found {
            self.pass(Role::Comma, 1);
        }
        found
    }

    fn ends_list(&self, block: &Block) -> bool {
        let cursor = self.cursor;
        let heads_formulas = cursor.after_word().at_label();
        let is_theorem = heads_formulas && cursor.keyword() == Some(Keyword::Theorem);
        let is_slip = heads_formulas && self.misspelt(block.clauses).is_some();
        let is_clause = self.at_clause(block) || (block.is_theory() && self.short(block).is_some());
        cursor.at_end() || cursor.at_label() || is_clause || is_theorem || is_slip
    }

    fn at_clause(&self, block: &Block) -> bool {
        let cursor = self.cursor;
        cursor.keyword().is_some_and(|keyword| block.clauses.contains(&keyword))
            && cursor.word().map(str::len) == Some(name_length(cursor))
            && cursor.keyword_fits()
    }

    /// `@inv1`, `@inv1:`, `@"any text"` or `@some words:`, if one stands here. `parses` passes what
    /// follows a label, and says whether that is well-formed.
    pub(super) fn label(&mut self, block: &Block, parses: Probe<Self>) -> Option<Ident> {
        let run = self.cursor.rest().starts_with('@').then(|| self.cursor.run())?;
        let (name, length) = self.cursor.quoted(1).unwrap_or_else(|| {
            let length = run.find(':').filter(|&colon| !self.colon_is_inside(run, colon));
            let length = length.unwrap_or(run.strip_suffix(':').unwrap_or(run).len());
            let length = self.spaced_label(run, block, parses).unwrap_or(length);
            (self.cursor.rest()[1..length].into(), length)
        });
        let label = Ident { name: name.into(), span: self.cursor.span(length) };
        if label.name.is_empty() {
            let error = Diagnostic::error(codes::STRUCTURE, "this label is empty").at(label.span);
            self.report(error.with_help("write it straight after the `@`, as in `@inv1`"));
        }
        self.pass(Role::Label, length);
        if self.cursor.rest().starts_with(':') {
            self.pass(Role::Colon, 1);
            self.signs.seen = true;
        } else {
            self.signs.bare_label = true;
        }
        Some(label)
    }

    /// In CamilleX a label runs to its colon. That is the reading if `@a x: ℕ` has no other.
    fn spaced_label(&mut self, run: &str, block: &Block, parses: Probe<Self>) -> Option<usize> {
        let tail = &self.cursor.rest()[1..];
        let near = &tail[..tail.floor_char_boundary(MAX_SPACED_LABEL)];
        let length = 1 + near.find([':', '\n', '@'])?;
        let (label, rest) = self.cursor.rest().split_at(length);
        let is_ended = label.ends_with(|c| continues_word(c) || matches!(c, ')' | '.'))
            && rest.strip_prefix(':').is_some_and(|rest| rest.starts_with(lexer::is_space));
        if length <= run.len() || !is_ended || !self.has_colons() {
            return None;
        }
        let (start, count, pieces) = (self.cursor, self.diagnostics.len(), self.pieces.take());
        let mut parses_from = |length| {
            self.cursor = start.after(length);
            parses(self, block)
        };
        let is_only = !parses_from(run.len()) && parses_from(length + 1);
        (self.cursor, self.pieces) = (start, pieces);
        self.diagnostics.truncate(count);
        is_only.then_some(length)
    }

    /// Tells `@req:1 x > 0` from `@req:x > 0`: only there can what follows not go on a formula.
    fn colon_is_inside(&self, run: &str, colon: usize) -> bool {
        let tail = run[colon + 1..].trim_end_matches(':');
        let next = self.cursor.after(run.len());
        let kind = next.token().kind;
        tail.ends_with(continues_word)
            && tail.chars().all(|c| continues_word(c) || matches!(c, '-' | '.' | ':'))
            && !lexer::is_ascii_word(tail)
            && !next.starts_line()
            && kind.starts_operand()
            && !matches!(kind, Kind::Open('(') | Kind::Op(Op::Sub))
    }
}

pub(super) fn name_length(cursor: Cursor) -> usize {
    cursor.quoted(0).map_or_else(|| bare_length(cursor.rest()), |(_, length)| length)
}

/// A name runs to white space, or to a comma outside parentheses: `send(a,b)` is one.
pub(super) fn bare_length(rest: &str) -> usize {
    let mut depth = 0_usize;
    let ends = |c| {
        match c {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        lexer::is_space(c) || c == '@' || (c == ',' && depth == 0)
    };
    rest.find(ends).unwrap_or(rest.len())
}

pub(super) fn is_identifier(text: &str) -> bool {
    lexer::token(text) == Ok(("", Kind::Name)) && !text.ends_with(PRIMES)
}

pub(super) fn no_identifier(text: &str) -> Diagnostic {
    let help = if text.ends_with(PRIMES) {
        "a prime marks an after-value, which needs no declaration"
    } else if matches!(lexer::word(text), Ok(("", _))) {
        "it is a reserved word of the mathematical language; choose another name"
    } else if text.contains('=') {
        "declare the name alone, and give its value in an axiom such as `partition(S, {a}, {b})`"
    } else {
        "an identifier is a letter or `_`, followed by letters, digits and `_`"
    };
    let message = format!("`{}` cannot be declared as an identifier", shortened(text));
    Diagnostic::error(codes::NAME, message).with_help(help)
}
