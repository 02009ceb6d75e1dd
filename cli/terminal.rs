//! Writing to streams that may be closed, and to terminals that obey what they are sent.

use std::env;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use ebrust_kernel::Op;

#[derive(Clone, Copy)]
pub enum Style {
    Bold = 1,
    Red = 31,
    Green = 32,
    Yellow = 33,
}

pub fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn warn(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// One line that only shows: what would move the cursor or reorder the text is spelt out.
pub fn plain(text: impl Display) -> String {
    spelt_out(text.to_string(), |c| c.escape_default().to_string())
}

/// Rodin's symbols for four operators are private characters, which few fonts have. `spell` is
/// given the ASCII that takes their place.
pub fn legible(text: String, spell: fn(&str) -> String) -> String {
    let is_private = |c| ('\u{E000}'..='\u{F8FF}').contains(&c);
    if !text.contains(is_private) {
        return text;
    }
    let private = Op::ALL.iter().filter(|op| op.unicode().starts_with(is_private));
    private.fold(text, |text, op| text.replace(op.unicode(), &spell(op.ascii())))
}

/// The same JSON, with escapes also for the control characters that JSON allows in a string.
pub fn plain_json(line: String) -> String {
    spelt_out(line, |c| format!("\\u{:04x}", u32::from(c)))
}

pub fn plain_lines(text: &str) -> String {
    text.lines().map(|line| plain(line) + "\n").collect()
}

fn spelt_out(text: String, spell: fn(char) -> String) -> String {
    if !text.contains(acts) {
        return text;
    }
    text.chars().map(|c| if acts(c) { spell(c) } else { c.into() }).collect()
}

fn acts(c: char) -> bool {
    c.is_control() || reorders(c)
}

/// Whether `c` breaks a line or changes the direction of writing, without being a control code.
pub fn reorders(c: char) -> bool {
    matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// In quotes, if a shell would otherwise take it for something else.
pub fn shell_word(word: &str) -> String {
    let is_bare = |c: char| c.is_alphanumeric() || "-_./=".contains(c);
    match !word.is_empty() && word.chars().all(is_bare) {
        true => word.into(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
