//! What a text in double quotes is, which depends on the words before it.
//!
//! It is a name where one is due. CamilleX takes it for a comment before an element, and its first
//! versions put each formula in quotes.

use std::ops::Range;

use super::camillex::is_short;
use super::cursor::indent_at;
use super::keyword::Keyword::{self, *};
use super::quoted;
use crate::lexer::{self, Kind, PRIMES, continues_word, is_space};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Comment,
    /// A name, a formula, or a stray quote.
    Code,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Naming {
    /// The name of a component or an event is due.
    Title,
    /// One of a list of them is.
    Reference,
    /// The list may go on.
    Listed,
    No,
}

pub(super) struct Setting<'a> {
    text: &'a str,
    /// How much of the text, and how many of its comments, have been taken into account.
    done: (usize, usize),
    naming: Naming,
    /// The last run of characters that is in no comment.
    last: &'a str,
}

impl<'a> Setting<'a> {
    pub(super) fn new(text: &'a str) -> Setting<'a> {
        Setting { text, done: (0, 0), naming: Naming::No, last: "" }
    }

    /// What the quote at `at` opens, and its length. `comments` are all those before it.
    pub(super) fn string(
        &mut self,
        at: usize,
        comments: &[Range<usize>],
        may_quote: bool,
    ) -> (Use, usize) {
        for comment in &comments[self.done.1..] {
            self.pass(comment.start);
            self.done.0 = comment.end;
        }
        self.done.1 = comments.len();
        self.pass(at);
        let rest = &self.text[at..];
        let is_formula = self.naming == Naming::No
            && (self.last.ends_with(':') || Keyword::of(self.last) == Some(Variant));
        let closed = (may_quote || is_formula).then(|| string_length(rest)).flatten();
        let length = match closed {
            Some(length) if is_formula => Some(length),
            Some(length) if self.is_comment(at, at + length) => return (Use::Comment, length),
            _ => may_quote.then(|| quoted::name(rest)).flatten().map(|(_, length)| length),
        };
        if let Some(length) = length {
            self.run("\"", false);
            self.done.0 = at + length;
        }
        (Use::Code, length.unwrap_or(1))
    }

    fn pass(&mut self, end: usize) {
        for (number, line) in self.text[self.done.0..end].split('\n').enumerate() {
            for (index, run) in line.split(is_space).filter(|run| !run.is_empty()).enumerate() {
                self.run(run, number > 0 && index == 0);
            }
        }
        self.done.0 = end;
    }

    fn run(&mut self, run: &'a str, starts_line: bool) {
        let last_word = &run[run.trim_end_matches(continues_word).len()..];
        let ends_list = run.contains('@')
            || Keyword::of(run).is_some_and(|keyword| keyword != Status)
            || (starts_line && is_short(run));
        self.naming = match (self.naming, Keyword::of(last_word)) {
            (_, Some(Refines | Sees | Extends)) => Naming::Reference,
            (Naming::Reference | Naming::Listed, _) if run.ends_with(',') => Naming::Reference,
            (Naming::Reference, _) => Naming::Listed,
            (_, Some(Context | Machine | Event)) => Naming::Title,
            (Naming::Listed, _) if !ends_list => Naming::Listed,
            _ => Naming::No,
        };
        self.last = run;
    }

    fn is_comment(&self, start: usize, end: usize) -> bool {
        let after = &self.text[end..];
        let next = after.trim_start_matches(is_space);
        let word = lexer::word(next).map(|(_, word)| word).ok();
        let keyword = word.and_then(Keyword::of);
        if next.len() == after.len() && !next.is_empty() && !next.starts_with('@') {
            return false;
        }
        match self.naming {
            Naming::Title | Naming::Reference => false,
            // Another name of the list would not stand level with the element that follows.
            Naming::Listed => {
                let is_single = |word: &str| !word.ends_with('s') && word != "end";
                let is_element = keyword.is_some() || word.is_some_and(is_short);
                let before = self.text[..start].trim_end_matches(|c| c != '\n' && is_space(c));
                let next_indent = indent_at(self.text, self.text.len() - next.len());
                is_element
                    && !matches!(keyword, Some(Any | Where | With | Then | End))
                    && word.is_some_and(|word| is_single(word) && word == word.to_lowercase())
                    && before.ends_with('\n')
                    && indent_at(self.text, start) == next_indent
            }
            _ if matches!(Keyword::of(self.last), Some(Sets | Constants | Variables | Any)) => {
                word.is_some() && keyword.is_none()
            }
            // In the middle of a formula it is a mistake, and must not vanish.
            _ => {
                let opens = ["@", "\"", "//", "/*"].iter().any(|mark| next.starts_with(mark));
                let is_name = lexer::token(next).is_ok_and(|(_, kind)| kind == Kind::Name);
                self.last.chars().next_back().is_none_or(ends_element)
                    && (next.is_empty() || opens || is_name)
            }
        }
    }
}

fn ends_element(c: char) -> bool {
    let ends_operand = lexer::token(&c.to_string()).is_ok_and(|(_, kind)| kind.ends_operand());
    ends_operand || continues_word(c) || PRIMES.contains(&c) || c == '"'
}

/// It may run over several lines, and a backslash escapes any character.
fn string_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    let closes = |c| {
        let is_end = c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        is_end
    };
    text[1..].find(closes).map(|at| at + 2)
}
