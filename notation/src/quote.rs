//! Users' text inside messages.

const MAX_QUOTED: usize = 48;

/// `text` on one line, with its middle left out if it is long.
pub(crate) fn shortened(text: &str) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let chars: Vec<char> = line.chars().map(printable).collect();
    if chars.len() <= MAX_QUOTED {
        return chars.into_iter().collect();
    }
    let (head, tail) = (&chars[..MAX_QUOTED / 2], &chars[chars.len() - MAX_QUOTED / 2..]);
    head.iter().chain(&['…']).chain(tail).collect()
}

/// Control characters would act on the terminal that shows them.
pub(crate) fn printable(c: char) -> char {
    if c.is_control() && c != '\n' && c != '\t' { char::REPLACEMENT_CHARACTER } else { c }
}
