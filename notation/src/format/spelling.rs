//! From one spelling of the symbols to the other.

use std::borrow::Cow;

use ebrust_kernel::Op;

use crate::lexer::{self, Kind, PRIMES};

/// How the symbols of formulas are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    Unicode,
    Ascii,
}

/// Each symbol that has two spellings, in ASCII and in Unicode.
///
/// The four operators for which Rodin has private characters are left out: few fonts show them.
///
/// ```
/// assert!(ebrust_notation::symbols().any(|pair| pair == ("|->", "↦")));
/// ```
pub fn symbols() -> impl Iterator<Item = (&'static str, &'static str)> {
    let pairs = lexer::kinds().filter_map(lexer::spellings);
    pairs.filter(|(ascii, unicode)| ascii != unicode && !is_private(unicode))
}

pub(super) fn is_private(symbol: &str) -> bool {
    symbol.starts_with(|c| ('\u{E000}'..='\u{F8FF}').contains(&c))
}

/// One formula without comments, with its white space kept. Unicode is Rodin's, with its private
/// characters.
pub(crate) fn respell(formula: &str, to: Spelling) -> String {
    let mut parts: Vec<(&str, Cow<str>)> = Vec::new();
    let mut tokens = lexer::tokens(formula, 0, &|_| false).into_iter().peekable();
    let mut at = 0;
    while let Some(token) = tokens.next() {
        let close = tokens.next_if(|next| is_empty_set(token.kind, next.kind));
        let kind = close.map_or(token.kind, |_| Kind::Op(Op::Empty));
        let (start, end) = (token.span.start, close.unwrap_or(token).span.end);
        parts.push((&formula[at..start], spelt(kind, &formula[start..end], to)));
        at = end;
    }
    let mut text = String::with_capacity(formula.len());
    for (index, (space, token)) in parts.iter().enumerate() {
        let touching = parts[index + 1..].iter().take_while(|(space, _)| space.is_empty());
        let apart = glues(token, touching.map(|(_, next)| &**next));
        text.extend([*space, &**token, if apart { " " } else { "" }]);
    }
    text + &formula[at..]
}

pub(super) fn is_empty_set(first: Kind, second: Kind) -> bool {
    (first, second) == (Kind::Open('{'), Kind::Close('}'))
}

pub(super) fn spelt(kind: Kind, written: &str, to: Spelling) -> Cow<'_, str> {
    match (lexer::spellings(kind), to) {
        (Some((ascii, _)), Spelling::Ascii) => ascii.into(),
        (Some((_, unicode)), Spelling::Unicode) => unicode.into(),
        _ => written.strip_suffix(PRIMES).map_or(written.into(), |stem| format!("{stem}'").into()),
    }
}

/// Whether `token` would be misread with the `following` ones straight after it.
pub(super) fn glues<'a>(token: &str, following: impl Iterator<Item = &'a str>) -> bool {
    // No symbol is longer than five characters.
    let ahead: String = following.flat_map(str::chars).take(5).collect();
    let starts_comment = token == "/" && ahead.starts_with(['/', '*']);
    let runs_on = token.ends_with(lexer::continues_word) && lexer::word(&ahead).is_ok();
    let joined = format!("{token}{ahead}");
    let left = lexer::token(&joined).map_or(0, |(left, _)| left.len());
    starts_comment || runs_on || left < ahead.len()
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case::white_space_is_kept(" x:NAT\n  & s={ } ", Spelling::Unicode, " x∈ℕ\n  ∧ s=∅ ")]
    #[case::private_characters("f<+g", Spelling::Unicode, "f\u{E103}g")]
    #[case::words_stay_apart("¬a∨b", Spelling::Ascii, "not a or b")]
    #[case::symbols_stay_apart("a<−b∧c÷∗d", Spelling::Ascii, "a<-b&c/ *d")]
    #[case::no_longer_symbol("a∈=b", Spelling::Ascii, "a: =b")]
    fn respelling(#[case] formula: &str, #[case] to: Spelling, #[case] expected: &str) {
        assert_eq!(respell(formula, to), expected);
    }
}
