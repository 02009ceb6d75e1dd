//! Comments, quoted names, lines and their indentation.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_till1};
use nom::character::complete::{anychar, char};
use nom::combinator::{not, recognize, value};
use nom::multi::fold_many0;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use crate::lexer::is_space;

/// A line that is not blank, with those that continue it, and without the space around it.
#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub indent: usize,
    pub start: usize,
    pub end: usize,
}

/// `text` with the same offsets. There is no `/* */`, because `/*` is common in a glob.
pub(crate) fn without_comments(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut rest = text;
    let comment = recognize((tag("//"), take_till(|c| c == '\n'))).map(|text| (text, true));
    let other = alt((recognize(quoted), recognize(anychar))).map(|text| (text, false));
    let mut piece = alt((comment, other));
    while let Ok((after, (text, is_comment))) = piece.parse(rest) {
        match is_comment {
            true => code.extend(text.bytes().map(|_| ' ')),
            false => code.push_str(text),
        }
        rest = after;
    }
    code
}

/// While a bracket is open, a line goes on over those that are indented further.
pub(crate) fn split(code: &str) -> Vec<Line> {
    let (mut lines, mut open, mut offset) = (Vec::<Line>::new(), 0, 0);
    for text in code.split_inclusive('\n') {
        let content = text.trim_start_matches(is_space);
        let margin = &text[..text.len() - content.len()];
        let (indent, start) = (margin.chars().count(), offset + margin.len());
        let end = start + content.trim_end_matches(is_space).len();
        offset += text.len();
        match lines.last_mut() {
            _ if content.is_empty() => {}
            Some(last) if open > 0 && last.indent > 0 && indent > last.indent => last.end = end,
            _ => {
                lines.push(Line { indent, start, end });
                open = 0;
            }
        }
        open += brackets_opened(content);
    }
    lines
}

fn brackets_opened(mut rest: &str) -> isize {
    let mut open = 0;
    while let Ok((after, c)) = alt((quoted.map(|_| '"'), anychar)).parse(rest) {
        open += isize::from("([{".contains(c)) - isize::from(")]}".contains(c));
        rest = after;
    }
    open
}

/// Each line with the lines that are indented under it.
pub(crate) fn blocks(mut lines: &[Line]) -> impl Iterator<Item = (Line, &[Line])> {
    std::iter::from_fn(move || {
        let (head, rest) = lines.split_first()?;
        let length = rest.iter().take_while(|line| line.indent > head.indent).count();
        lines = &rest[length..];
        Some((*head, &rest[..length]))
    })
}

/// Text up to white space, or any text in quotes.
pub(crate) fn name(input: &str) -> IResult<&str, String> {
    alt((quoted, preceded(not(char('"')), take_till1(is_space)).map(String::from))).parse(input)
}

pub(crate) fn quoted(input: &str) -> IResult<&str, String> {
    let escape = alt((value("\n", char('n')), value("\r", char('r')), tag("\""), tag("\\")));
    let piece = alt((is_not("\"\\\n"), preceded(char('\\'), escape)));
    let text = fold_many0(piece, String::new, |text, piece| text + piece);
    delimited(char('"'), text, char('"')).parse(input)
}
