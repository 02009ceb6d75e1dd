//! The words that give a component its structure. None is reserved: see [`Cursor::keyword_fits`].

use super::cursor::Cursor;
use crate::lexer::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    Context,
    Machine,
    Extends,
    Refines,
    Sees,
    Sets,
    Constants,
    Variables,
    Axioms,
    Invariants,
    Theorems,
    Theorem,
    Variant,
    Events,
    Event,
    Status,
    Ordinary,
    Convergent,
    Anticipated,
    Any,
    Where,
    With,
    Then,
    End,
    /// These three are among the [short words](super::camillex) alone.
    Constant,
    Variable,
    Extended,
    /// It is one only before a name on its line.
    Theory,
    /// Any of the words that start a definition, in a theory.
    Definition,
    /// A clause of a plug-in.
    Foreign,
}

use Keyword::*;

const SPELLINGS: &[(&str, Keyword)] = &[
    ("context", Context),
    ("machine", Machine),
    ("extends", Extends),
    ("refines", Refines),
    ("sees", Sees),
    ("sets", Sets),
    ("constants", Constants),
    ("variables", Variables),
    ("axioms", Axioms),
    ("axiom", Axioms),
    ("invariants", Invariants),
    ("invariant", Invariants),
    ("theorem", Theorem),
    ("theorems", Theorems),
    ("variant", Variant),
    ("variants", Variant),
    ("event", Event),
    ("events", Events),
    ("status", Status),
    ("ordinary", Ordinary),
    ("convergent", Convergent),
    ("anticipated", Anticipated),
    ("any", Any),
    ("where", Where),
    ("when", Where),
    ("with", With),
    ("witness", With),
    ("then", Then),
    ("begin", Then),
    ("end", End),
    ("includes", Foreign),
    ("synchronises", Foreign),
    ("record", Foreign),
    ("records", Foreign),
];

/// The words that give a component its structure, in lower case. They may be in capitals too.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    SPELLINGS.iter().filter(|(_, keyword)| *keyword != Foreign).map(|(text, _)| *text)
}

impl Keyword {
    /// The keyword that `word` spells, in lower case or in capitals.
    pub(crate) fn of(word: &str) -> Option<Keyword> {
        let (text, keyword) = SPELLINGS.iter().find(|(text, _)| text.eq_ignore_ascii_case(word))?;
        (word == *text || !word.bytes().any(|byte| byte.is_ascii_lowercase())).then_some(*keyword)
    }

    /// The one of `among` that `word` is a slip of the finger away from, and its spelling.
    pub(super) fn near(word: &str, among: &[Keyword]) -> Option<(&'static str, Keyword)> {
        if !(3..=16).contains(&word.len()) {
            return None;
        }
        let word = word.to_lowercase();
        let candidates = SPELLINGS.iter().filter(|(_, k)| among.contains(k) && *k != Foreign);
        candidates
            .map(|&(text, keyword)| (strsim::osa_distance(&word, text), text, keyword))
            .filter(|(distance, text, _)| *distance <= if text.len() > 6 { 2 } else { 1 })
            .min_by_key(|(distance, ..)| *distance)
            .map(|(_, text, keyword)| (text, keyword))
    }

    pub(super) fn spelling(self) -> &'static str {
        SPELLINGS.iter().find(|(_, keyword)| *keyword == self).map_or("", |(text, _)| text)
    }

    pub(crate) fn starts_component(self) -> bool {
        matches!(self, Context | Machine | Theory)
    }

    pub(crate) fn is_status(self) -> bool {
        matches!(self, Ordinary | Convergent | Anticipated)
    }
}

impl Cursor<'_> {
    pub(super) fn keyword(self) -> Option<Keyword> {
        let word = self.word()?;
        let is_title = |name: Cursor| {
            !name.starts_line() && (name.token().kind == Kind::Name || name.quoted(0).is_some())
        };
        Keyword::of(word)
            .or_else(|| (word == "theory" && is_title(self.after_word())).then_some(Theory))
    }

    /// Whether the word here is a keyword, in a place where a name could stand as well.
    /// What follows decides: `constants start end` may go on with `axioms`, but a context may not.
    pub(super) fn keyword_fits(self) -> bool {
        let Some(keyword) = self.keyword() else { return false };
        let after = self.after_word();
        let closes = after.at_end() || after.keyword() == Some(End) || after.at_event();
        match keyword {
            _ if after.rest().starts_with(',') => false,
            End => closes || after.keyword().is_some_and(Keyword::starts_component),
            Events => closes || (self.starts_line() && after.heads_events()),
            Status => after.keyword().is_some_and(Keyword::is_status),
            Ordinary | Convergent | Anticipated => self.at_event(),
            Event => after.word() == Some(ebrust_kernel::model::INITIALISATION),
            Theorem => after.at_label(),
            Axioms | Invariants if !self.word().is_some_and(|word| word.ends_with(['s', 'S'])) => {
                after.at_label()
            }
            Context | Machine | Theory | Foreign => false,
            _ => true,
        }
    }

    /// Whether `event` stands here, perhaps after a word such as `convergent`.
    pub(super) fn at_event(self) -> bool {
        let has_status = self.keyword().is_some_and(Keyword::is_status);
        (if has_status { self.after_word() } else { self }).keyword() == Some(Event)
    }
}
