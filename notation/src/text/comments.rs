//! Comments, which are turned into spaces before anything else reads the text.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until};
use nom::combinator::recognize;
use nom::{IResult, Parser};

/// `text` with the same offsets and lines but no comments, and the start of a `/*` left open.
pub(super) fn blank(text: &str) -> (String, Option<usize>) {
    let mut code = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find(['/', '\\']) {
        code.push_str(&rest[..at]);
        rest = &rest[at..];
        if let Ok((after, comment)) = comment(rest) {
            code.extend(comment.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
            rest = after;
        } else if rest.starts_with("/*") {
            let open = code.len();
            return (code, Some(open));
        } else {
            // The slash of `\/` starts no comment.
            let length = if rest.starts_with("\\/") || rest.starts_with("/\\") { 2 } else { 1 };
            code.push_str(&rest[..length]);
            rest = &rest[length..];
        }
    }
    (code + rest, None)
}

fn comment(input: &str) -> IResult<&str, &str> {
    alt((
        recognize((tag("//"), take_till(|c| c == '\n'))),
        recognize((tag("/*"), take_until("*/"), tag("*/"))),
    ))
    .parse(input)
}
