//! Comments, which are turned into spaces before anything else reads the text.

use std::ops::Range;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until};
use nom::combinator::recognize;
use nom::{IResult, Parser};

use super::quoted;

/// The bytes of each comment, with its `//` or `/* */` and without the end of its line.
pub(crate) fn comments(text: &str) -> Vec<Range<usize>> {
    scan(text).0
}

/// `text` with the same offsets and lines but no comments, and the start of a `/*` left open.
pub(super) fn blank(text: &str) -> (String, Option<usize>) {
    let (comments, open) = scan(text);
    let mut code = String::with_capacity(text.len());
    for comment in comments {
        code.push_str(&text[code.len()..comment.start]);
        code.extend(text[comment].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    code.push_str(&text[code.len()..open.unwrap_or(text.len())]);
    (code, open)
}

fn scan(text: &str) -> (Vec<Range<usize>>, Option<usize>) {
    let (mut comments, mut at) = (Vec::<Range<usize>>::new(), 0);
    while let Some(skipped) = text[at..].find(['/', '\\', '"']) {
        at += skipped;
        let rest = &text[at..];
        let may_quote = text[..at].ends_with(quoted::may_follow)
            || comments.last().is_some_and(|last| last.end == at);
        at += if let Ok((_, comment)) = comment(rest) {
            comments.push(at..at + comment.len());
            comment.len()
        } else if rest.starts_with("/*") {
            return (comments, Some(at));
        } else if rest.starts_with("\\/") || rest.starts_with("/\\") {
            // The slash of `\/` starts no comment.
            2
        } else {
            may_quote.then(|| quoted::name(rest)).flatten().map_or(1, |(_, length)| length)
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
