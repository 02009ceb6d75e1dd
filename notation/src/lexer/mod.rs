//! The tokens of the mathematical language.

mod names;
mod spelling;

use ebrust_kernel::{Binder, Fixity, Op, Span};
use nom::branch::alt;
use nom::bytes::complete::take_while;
use nom::character::complete::{anychar, digit1, one_of, satisfy};
use nom::combinator::{opt, recognize};
use nom::error::{Error, ErrorKind};
use nom::{IResult, Parser};

pub use names::continues_word;
use names::starts_word;
pub(crate) use names::{continues_in_rodin, is_symbol, starts_in_rodin};
pub(crate) use spelling::{is_ascii_word, kinds, spellings};

/// The apostrophe of an after-value, and its look-alikes.
pub(crate) const PRIMES: [char; 3] = ['\'', '′', '’'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Name,
    Int,
    Op(Op),
    Binder(Binder),
    Lambda,
    Open(char),
    Close(char),
    Comma,
    Dot,
    Bar,
    OfType,
    Becomes,
    BecomesMember,
    BecomesSuchThat,
    /// A character that the language does not have.
    Unknown,
    /// What the parser sees after the last token.
    End,
}

impl Kind {
    /// Whether a formula can start with this token.
    pub(crate) fn starts_operand(self) -> bool {
        match self {
            Kind::Op(op) => {
                op == Op::Sub
                    || matches!(op.fixity(), Fixity::Atom | Fixity::Call | Fixity::Prefix(_))
            }
            Kind::Open(bracket) => bracket != '[',
            _ => matches!(self, Kind::Name | Kind::Int | Kind::Binder(_) | Kind::Lambda),
        }
    }

    /// Whether a formula can stop after this token.
    pub(crate) fn ends_operand(self) -> bool {
        match self {
            Kind::Op(op) => matches!(op.fixity(), Fixity::Atom | Fixity::Postfix),
            _ => matches!(self, Kind::Name | Kind::Int | Kind::Close(_)),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// All the tokens of a text that holds one formula and no comment.
///
/// `is_name` says which of the words that only ASCII reserves, such as `NAT`, are names here.
pub(crate) fn tokens(text: &str, source: usize, is_name: &dyn Fn(&str) -> bool) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start_matches(is_space);
    // One past the limit is enough for the parser to refuse them.
    while let Ok((after, kind)) = token(rest)
        && tokens.len() <= crate::formula::MAX_TOKENS
    {
        let (start, end) = (text.len() - rest.len(), text.len() - after.len());
        let spelt = &text[start..end];
        let kind = if is_ascii_word(spelt) && is_name(spelt) { Kind::Name } else { kind };
        tokens.push(Token { kind, span: Span { source, start, end } });
        rest = after.trim_start_matches(is_space);
    }
    tokens
}

/// One token. It fails only at the end of the input.
pub(crate) fn token(input: &str) -> IResult<&str, Kind> {
    alt((
        word.map(|text| spelling::word(text).unwrap_or(Kind::Name)),
        digit1.map(|_| Kind::Int),
        symbol,
        anychar.map(|_| Kind::Unknown),
    ))
    .parse(input)
}

pub(crate) fn word(input: &str) -> IResult<&str, &str> {
    recognize((satisfy(starts_word), take_while(continues_word), opt(one_of(&PRIMES[..]))))
        .parse(input)
}

fn symbol(input: &str) -> IResult<&str, Kind> {
    spelling::symbol(input).ok_or(nom::Err::Error(Error::new(input, ErrorKind::Tag)))
}

/// White space, with the zero-width characters that come with pasted text.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}
