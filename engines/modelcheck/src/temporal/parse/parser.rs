//! What all parts of the grammar share: tokens, brackets, limits and errors.

use std::cell::{Cell, RefCell};

use ebrust_kernel::{Diagnostic, Span};
use nom::error::{ErrorKind, ParseError};
use nom::{Err, IResult};

use super::{Checked, Parsed, Scope, codes};

/// How deeply operators and parentheses may nest.
const DEEPEST: usize = 64;
/// How many operands may be written. A chain of them is as deep a tree as a nest is.
const MOST_OPERANDS: usize = 500;

/// With no diagnostic, it only says that an alternative does not fit.
#[derive(Default)]
pub(super) struct Mistakes(pub Vec<Diagnostic>);

pub(super) type Fallible<T> = Result<T, Err<Mistakes>>;
pub(super) type Read<'a, T> = IResult<&'a str, T, Mistakes>;

impl ParseError<&str> for Mistakes {
    fn from_error_kind(_: &str, _: ErrorKind) -> Mistakes {
        Mistakes::default()
    }

    fn append(_: &str, _: ErrorKind, other: Mistakes) -> Mistakes {
        other
    }
}

/// Every `&str` that its methods take is a slice of `text`, and so knows its place.
pub(super) struct Parser<'a> {
    pub scope: &'a Scope<'a>,
    text: &'a str,
    depth: Cell<usize>,
    operands: Cell<usize>,
    /// The size of the parts that have been copied, to spell derived operators out.
    pub copied: Cell<usize>,
    warnings: RefCell<Vec<Diagnostic>>,
}

impl<'a> Parser<'a> {
    pub fn new(scope: &'a Scope<'a>, text: &'a str) -> Parser<'a> {
        let (depth, operands, copied, warnings) = Default::default();
        Parser { scope, text, depth, operands, copied, warnings }
    }

    pub fn finish<T>(&self, read: Read<'a, T>) -> Checked<Parsed<T>> {
        let whole = read.and_then(|(rest, value)| match rest.trim_start() {
            "" => Ok(Parsed { value, warnings: self.warnings.take() }),
            rest => Err(self.expected("an operator or the end", rest)),
        });
        whole.map_err(|error| match error {
            Err::Failure(Mistakes(errors)) => errors,
            _ => vec![self.unexpected("a property", self.text)],
        })
    }

    /// Reads an operand, within the limits.
    pub fn nested<T>(&self, input: &'a str, read: impl FnOnce() -> Read<'a, T>) -> Read<'a, T> {
        let message = if self.depth.get() >= DEEPEST {
            format!("this is nested more than {DEEPEST} deep")
        } else if self.operands.get() >= MOST_OPERANDS {
            format!("the property has more than {MOST_OPERANDS} parts")
        } else {
            self.operands.set(self.operands.get() + 1);
            self.depth.set(self.depth.get() + 1);
            let result = read();
            self.depth.set(self.depth.get() - 1);
            return result;
        };
        Err(fail(self.error(codes::TOO_LARGE, message, self.word_at(input))))
    }

    /// A symbol that has to come next.
    pub fn expect(&self, symbol: &str, input: &'a str) -> Read<'a, ()> {
        let rest = input.trim_start().strip_prefix(symbol);
        rest.map(|rest| (rest, ())).ok_or_else(|| self.expected(&format!("`{symbol}`"), input))
    }

    /// The text up to the first of `ends` that is outside all brackets.
    pub fn balanced(&self, input: &'a str, ends: &[char]) -> Read<'a, &'a str> {
        let mut open: Vec<char> = Vec::new();
        for (at, c) in input.char_indices() {
            match c {
                _ if open.is_empty() && ends.contains(&c) => {
                    return Ok((&input[at..], &input[..at]));
                }
                '(' => open.push(')'),
                '[' => open.push(']'),
                '{' => open.push('}'),
                ')' | ']' | '}' if open.last() == Some(&c) => drop(open.pop()),
                ')' | ']' | '}' => {
                    let end = open.last().unwrap_or(&ends[0]);
                    return Err(self.expected(&format!("`{end}`"), &input[at..]));
                }
                _ => {}
            }
        }
        let end = open.last().unwrap_or(&ends[0]);
        Err(self.expected(&format!("`{end}`"), &input[input.len()..]))
    }

    /// Moves the errors about a part of the text to their places in the whole.
    pub fn placed<T>(&self, part: &str, result: Checked<T>) -> Fallible<T> {
        let by = self.span(part).start;
        result.map_err(|mut errors| {
            for error in &mut errors {
                let related = error.related.iter_mut().map(|(span, _)| span);
                for span in error.span.iter_mut().chain(related) {
                    (span.start, span.end) = (span.start + by, span.end + by);
                }
            }
            Err::Failure(Mistakes(errors))
        })
    }

    /// Warns of an operator that ProB groups otherwise than most logics do.
    pub fn doubt(&self, operator: &str, written: &str, read: &str) {
        let message = format!("`{written}` is read as `{read}`, as in ProB");
        let warning = Diagnostic::warning(codes::GROUPING, message).at(self.span(operator));
        self.warnings.borrow_mut().push(warning.with_help("say what is meant with parentheses"));
    }

    pub fn error(&self, code: &'static str, message: impl Into<String>, part: &str) -> Diagnostic {
        Diagnostic::error(code, message).at(self.span(part))
    }

    pub fn expected(&self, what: &str, input: &'a str) -> Err<Mistakes> {
        fail(self.unexpected(what, input))
    }

    pub fn unexpected(&self, what: &str, input: &'a str) -> Diagnostic {
        let word = self.word_at(input);
        let found = if word.is_empty() { "the end".into() } else { format!("`{word}`") };
        self.error(codes::SYNTAX, format!("expected {what}, found {found}"), word)
    }

    /// The next character, or the whole word that it is in: `Flag` begins with an operator.
    pub fn word_at(&self, input: &'a str) -> &'a str {
        let input = input.trim_start();
        if !input.starts_with(is_in_word) {
            return &input[..input.chars().next().map_or(0, char::len_utf8)];
        }
        let start = self.text[..self.span(input).start].trim_end_matches(is_in_word).len();
        let word = &self.text[start..];
        &word[..word.find(|c| !is_in_word(c)).unwrap_or(word.len())]
    }

    fn span(&self, part: &str) -> Span {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        Span { source: 0, start, end: start + part.len() }
    }
}

pub(super) fn is_in_word(c: char) -> bool {
    ebrust_notation::continues_word(c) || c == 'λ'
}

pub(super) fn fail(error: Diagnostic) -> Err<Mistakes> {
    Err::Failure(Mistakes(vec![error]))
}

/// The longest of these spellings, which spaces separate. As in ProB, no space need follow it.
pub(super) fn token<'a>(spellings: &'static str) -> impl Fn(&'a str) -> Read<'a, &'a str> {
    move |input| {
        let input = input.trim_start();
        let fitting = spellings.split(' ').filter(|spelling| input.starts_with(spelling));
        let length = fitting.map(str::len).max().ok_or(Err::Error(Mistakes::default()))?;
        Ok((&input[length..], &input[..length]))
    }
}

/// The first entry of a table that comes next: the rest, its spelling and its meaning.
pub(super) fn lookup<'a, T: Copy>(
    table: &[(&'static str, T)],
    input: &'a str,
) -> Option<(&'a str, &'a str, T)> {
    table.iter().find_map(|(spellings, meaning)| {
        token(spellings)(input).ok().map(|(rest, spelling)| (rest, spelling, *meaning))
    })
}
