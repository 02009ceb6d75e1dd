//! What CamilleX adds to Camille's notation, but for [strings](super::strings) and
//! [typed declarations](super::typed).
//!
//! Its short words, such as `set` and `var`, are common names. So each starts a clause only where
//! it could hardly be one.

use std::cell::OnceCell;

use ebrust_kernel::{Diagnostic, Op};
use rustc_hash::FxHashSet;

use super::clauses::continues_formula;
use super::components::{Block, MACHINE};
use super::cursor::Cursor;
use super::keyword::Keyword::{self, *};
use super::names::name_length;
use super::{Ending, Reader};
use crate::codes;
use crate::lexer::Kind;

pub(super) const IN_CONTEXT: &[(&str, Keyword)] = &[
    ("extend", Extends),
    ("ext", Extends),
    ("set", Sets),
    ("constant", Constant),
    ("cst", Constant),
    ("axm", Axioms),
    ("thm", Theorem),
    ("extended", Foreign),
];

pub(super) const IN_MACHINE: &[(&str, Keyword)] = &[
    ("vars", Variables),
    ("variable", Variable),
    ("var", Variable),
    ("invs", Invariants),
    ("contains", Foreign),
    ("rec", Foreign),
    ("extended", Foreign),
    ("ext", Foreign),
    ("refined", Foreign),
    ("ref", Foreign),
];

/// The words that start a clause of each extension.
const EXTENSIONS: &[(&[&str], &str)] = &[
    (&["includes"], "machine inclusion"),
    (&["synchronises"], "event synchronisation"),
    (&["record", "records", "rec", "extended", "ext", "refined", "ref"], "records"),
    (&["contains"], "contained diagrams"),
];

pub(super) fn is_short(word: &str) -> bool {
    IN_CONTEXT.iter().chain(IN_MACHINE).any(|(short, _)| *short == word)
}

/// What tells whether a text is CamilleX's.
#[derive(Default)]
pub(super) struct Signs<'a> {
    /// Whether a short word, or a label with a colon, has been passed.
    pub seen: bool,
    /// Whether a label without a colon has, which CamilleX refuses.
    pub bare_label: bool,
    /// The words that stand next to an operator.
    operands: OnceCell<FxHashSet<&'a str>>,
    colons: OnceCell<bool>,
}

impl Reader<'_> {
    /// The short word here, if what follows suits it.
    pub(super) fn short(&self, block: &Block) -> Option<Keyword> {
        let (word, after) = (self.cursor.word()?, self.cursor.after_word());
        let (_, keyword) = block.short.iter().find(|(short, _)| *short == word)?;
        let fits = match (word, keyword) {
            (_, Axioms | Invariants | Theorem) => after.at_label(),
            ("extended" | "ext" | "refined" | "ref", Foreign) => {
                matches!(after.word(), Some("record" | "rec"))
            }
            (_, Definition) => matches!(after.token().kind, Kind::Name | Kind::Unknown),
            _ => after.token().kind == Kind::Name,
        };
        fits.then_some(*keyword)
    }

    /// Whether a word that could be one more name of a list starts a clause. It does not if it is
    /// indented beyond the `margin`.
    pub(super) fn interrupts_list(&self, block: &Block, margin: Option<usize>) -> bool {
        let (cursor, after) = (self.cursor, self.cursor.after_word());
        let is_clause = |k: &Keyword| *k == Foreign || (*k == Event && block.clauses.contains(k));
        let long = cursor.keyword().filter(|k| is_clause(k) && after.token().kind == Kind::Name);
        let (Some(keyword), Some(word)) = (self.short(block).or(long), cursor.word()) else {
            return false;
        };
        let is_typed = matches!(keyword, Constant | Variable)
            && matches!(after.after_word().token().kind, Kind::Op(Op::In | Op::Eq));
        // Events are indented as a rule, and what follows the name shows one.
        let margin = margin.filter(|_| keyword != Event || !after.at_bare_event());
        let heads_line = cursor.starts_line()
            && (!after.starts_line() || matches!(word, "vars" | "records"))
            && !after.keyword_fits()
            && margin.is_none_or(|margin| cursor.indent() <= margin);
        let operands = || self.signs.operands.get_or_init(|| operands(cursor.text));
        after.at_label() || is_typed || (heads_line && !operands().contains(word))
    }

    /// Whether the text stops here, and may do so without the `end` of its last component.
    pub(super) fn may_stop(&mut self) -> bool {
        let is_usual = self.ending == Ending::Optional;
        let may = self.cursor.at_end() && !self.signs.bare_label && (is_usual || self.signs.seen);
        if may && !is_usual {
            let message = "the text stops without an `end`, and is taken to be whole";
            let warning = Diagnostic::warning(codes::DOUBTFUL, message).at(self.cursor.behind());
            self.report(warning.with_help("see that nothing was cut off, and add `end`"));
        }
        may
    }

    /// Whether each label of the text has a colon later on its line.
    pub(super) fn has_colons(&self) -> bool {
        let has_colon = |rest: &str| rest.lines().next().is_some_and(|line| line.contains(':'));
        *self.signs.colons.get_or_init(|| self.cursor.text.split('@').skip(1).all(has_colon))
    }

    /// Passes the rest of a component from the first clause of an extension, and names them all.
    /// Any of the rest may rest on them, so its errors would mislead.
    pub(super) fn extensions(&mut self) {
        let first = self.cursor.span(self.cursor.word().map_or(0, str::len));
        let mut used = Vec::new();
        loop {
            let cursor = self.cursor;
            let is_clause =
                cursor.keyword() == Some(Foreign) || self.short(MACHINE) == Some(Foreign);
            let heads = cursor.starts_line() && cursor.after_word().word().is_some();
            let word = cursor.word().unwrap_or_default().to_lowercase();
            let known = EXTENSIONS.iter().find(|(words, _)| words.contains(&&*word));
            let known = known.filter(|_| is_clause && (heads || used.is_empty()));
            used.extend(known.map(|(_, name)| *name).filter(|name| !used.contains(name)));
            self.skip_until(|_| true);
            let is_next = self.cursor.keyword().is_some_and(Keyword::starts_component)
                && self.cursor.starts_line()
                && !continues_formula(self.cursor.after_word());
            if self.cursor.at_end() || is_next {
                break;
            }
        }
        let message = format!("CamilleX's extensions are not supported: {}", used.join(", "));
        let help = "give ebrust the Rodin files that CamilleX generates, or write plain Event-B";
        self.report(Diagnostic::error(codes::UNSUPPORTED, message).at(first).with_help(help));
        self.is_abandoned = true;
    }
}

impl Cursor<'_> {
    /// Whether an event of CamilleX 1 stands here: a name, with no `event` before it.
    pub(super) fn at_bare_event(self) -> bool {
        let after = self.after(name_length(self));
        let is_clause = |keyword: Keyword| {
            keyword.is_status()
                || matches!(keyword, Refines | Extends | Any | Where | With | Then | End | Foreign)
        };
        self.word().is_some_and(|word| Keyword::of(word).is_none())
            && (after.keyword().is_some_and(is_clause) || after.word() == Some("extended"))
    }

    /// Whether it is such an event, and could not be the end of a list of names.
    pub(super) fn heads_events(self) -> bool {
        let after = self.after(name_length(self));
        let has_body = matches!(after.keyword(), Some(Any | Where | With | Then))
            && (after.after_word().at_label() || after.keyword() == Some(Any));
        let has_link = !after.starts_line() && after.keyword() != Some(End);
        self.at_bare_event()
            && (self.word() == Some(ebrust_kernel::model::INITIALISATION)
                || (self.starts_line() && (has_body || has_link)))
    }
}

fn operands(text: &str) -> FxHashSet<&str> {
    let (mut cursor, mut is_due, mut found) = (Cursor::new(text, 0), false, FxHashSet::default());
    while !cursor.at_end() {
        let token = cursor.token();
        let length = match cursor.at_label() {
            true => cursor.rest().find(|c: char| c == ':' || c.is_whitespace()).unwrap_or(1),
            false => token.span.end - token.span.start,
        };
        let after = cursor.after(length);
        if token.kind == Kind::Name && (is_due || continues_formula(after)) {
            found.extend(cursor.word());
        }
        is_due = !token.kind.ends_operand() && token.kind != Kind::Unknown;
        cursor = after;
    }
    found
}
