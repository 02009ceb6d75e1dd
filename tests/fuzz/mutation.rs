//! Damage to a text. Much of it is to whole words and lines, so that it gets past the lexer.

use std::ops::Range;

use fastrand::Rng;

const SCRAPS: &str = "( ) { } [ ] @ : , . · ∣ λ ∀ ⋃ ⦂ − ≔ :∈ ' /* */ // # * = _ \\ \" < > & ; \
                      \n \r \t \0 \u{1b} \u{85} \u{a0} \u{2028} \u{301} \u{feff} é İ 𝔸 \
                      end event theorem status variant any machine convergent extends \
                      &#10; &#0; &lt; /> <!-- =\"\" \"\" null true";
const NUMBERS: &str = "0 1 2 3 7 -1 0.5 1e308 nan 255 65536 4294967296 9223372036854775807 \
                       18446744073709551615 18446744073709551616";

/// Sample `index` after one to four changes, which may bring in parts of any sample.
pub fn mutated(samples: &[String], index: usize, rng: &mut Rng) -> String {
    let mut text = samples[index].clone();
    for _ in 0..rng.choice([1, 1, 1, 2, 2, 4]).unwrap() {
        change(&mut text, &samples[rng.usize(..samples.len())], rng);
    }
    text
}

fn change(text: &mut String, other: &str, rng: &mut Rng) {
    let pick = rng.choice([characters, word, word, word, line]).unwrap();
    let (here, there) = (pick(text, rng), pick(other, rng));
    let scrap = one_of(SCRAPS, rng);
    match rng.u8(..20) {
        0 => text.truncate(here.start),
        1..=3 => text.replace_range(here, ""),
        4..=5 => text.insert_str(here.start, &text[here.clone()].repeat(rng.usize(1..3))),
        6 if here.len() < 200 => text.insert_str(here.start, &text[here.clone()].repeat(300)),
        7..=8 => text.insert_str(here.start, scrap),
        9 => text.insert_str(here.start, &format!(" {scrap} ")),
        10 => text.replace_range(here, scrap),
        11..=12 => text.replace_range(number(text, here), one_of(NUMBERS, rng)),
        13 => text.insert_str(here.start, &other[there]),
        _ => text.replace_range(here, &other[there]),
    }
}

fn one_of<'a>(list: &'a str, rng: &mut Rng) -> &'a str {
    rng.choice(Vec::from_iter(list.split(' '))).unwrap()
}

fn characters(text: &str, rng: &mut Rng) -> Range<usize> {
    let start = text.floor_char_boundary(rng.usize(..=text.len()));
    start..text.floor_char_boundary(start + rng.usize(..12))
}

/// A run of letters and digits, or else one character that is no space.
fn word(text: &str, rng: &mut Rng) -> Range<usize> {
    let is_inner = |c: char| c.is_alphanumeric() || c == '_';
    let at = text.len() - text[characters(text, rng).start..].trim_start().len();
    match text[at..].chars().next() {
        Some(c) if !is_inner(c) => at..at + c.len_utf8(),
        _ => around(text, at, is_inner),
    }
}

fn line(text: &str, rng: &mut Rng) -> Range<usize> {
    let Range { start, end } = around(text, characters(text, rng).start, |c| c != '\n');
    start..text.len().min(end + 1)
}

/// The first number from `here` on, or else `here`.
fn number(text: &str, here: Range<usize>) -> Range<usize> {
    let is_digit = |c: char| c.is_ascii_digit();
    let found = text[here.start..].find(is_digit);
    found.map_or(here.clone(), |ahead| around(text, here.start + ahead, is_digit))
}

fn around(text: &str, at: usize, fits: impl Fn(char) -> bool) -> Range<usize> {
    text[..at].trim_end_matches(&fits).len()
        ..text.len() - text[at..].trim_start_matches(&fits).len()
}
