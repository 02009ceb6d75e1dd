//! Comments, which are turned into spaces before anything else reads the text.

use std::ops::Range;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until};
use nom::combinator::recognize;
use nom::{IResult, Parser};

use super::quoted;
use super::strings::{Setting, Use};

/// `text` with the same offsets and lines but no comments, and the start of a `/*` left open.
pub(super) fn blank(text: &str) -> (String, Option<usize>) {
    let (comments, open) = scan(text);
    (blanked(&text[..open.unwrap_or(text.len())], &comments), open)
}

pub(super) fn blanked(text: &str, parts: &[Range<usize>]) -> String {
    let mut code = String::with_capacity(text.len());
    for part in parts {
        code.push_str(&text[code.len()..part.start]);
        code.extend(text[part.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    code.push_str(&text[code.len()..]);
    code
}

pub(super) fn scan(text: &str) -> (Vec<Range<usize>>, Option<usize>) {
    let (mut comments, mut at) = (Vec::<Range<usize>>::new(), 0);
    let mut setting = Setting::new(text);
    while let Some(skipped) = text[at..].find(['/', '\\', '"']) {
        at += skipped;
        let rest = &text[at..];
        let may_quote = at == 0
            || text[..at].ends_with(quoted::may_follow)
            || comments.last().is_some_and(|last| last.end == at);
        at += if let Ok((_, comment)) = comment(rest) {
            comments.push(at..at + comment.len());
            comment.len()
        } else if rest.starts_with("/*") {
            return (comments, Some(at));
        } else if rest.starts_with("\\/") || rest.starts_with("/\\") {
            // The slash of `\/` starts no comment.
            2
        } else if rest.starts_with('"') {
            let (purpose, length) = setting.string(at, &comments, may_quote);
            comments.extend((purpose == Use::Comment).then_some(at..at + length));
            length
        } else {
            1
        };
    }
    (comments, None)
}

fn comment(input: &str) -> IResult<&str, &str> {
    alt((
        recognize((tag("//"), take_till(|c| c == '\n'))),
        recognize((tag("/*"), take_until("*/"), tag("*/"))),
    ))
    .parse(input)
}
