//! Every way to spell a token.

use std::cmp::Reverse;
use std::sync::LazyLock;

use ebrust_kernel::{Binder, Fixity, Op};
use rustc_hash::FxHashMap;

use super::{Kind, starts_word};

/// The Unicode spelling comes first, then the one in ASCII.
const PUNCTUATION: &[(Kind, &[&str])] = &[
    (Kind::Open('('), &["("]),
    (Kind::Open('['), &["["]),
    (Kind::Open('{'), &["{"]),
    (Kind::Close(')'), &[")"]),
    (Kind::Close(']'), &["]"]),
    (Kind::Close('}'), &["}"]),
    (Kind::Comma, &[","]),
    (Kind::Dot, &["·", ".", "⋅", "∙", "•"]),
    (Kind::Bar, &["∣", "|"]),
    (Kind::OfType, &["⦂", "oftype"]),
    (Kind::Lambda, &["λ", "%"]),
    (Kind::Binder(Binder::Forall), &["∀", "!"]),
    (Kind::Binder(Binder::Exists), &["∃", "#"]),
    (Kind::Binder(Binder::Union), &["⋃", "UNION"]),
    (Kind::Binder(Binder::Inter), &["⋂", "INTER"]),
    (Kind::Becomes, &["≔", ":="]),
    (Kind::BecomesMember, &[":∈", "::"]),
    (Kind::BecomesSuchThat, &[":∣", ":|"]),
];

/// What other keyboards, word processors and PDF files make of the operators.
const LOOK_ALIKES: &[(Op, &[&str])] = &[
    (Op::Implies, &["⟹"]),
    (Op::Iff, &["⟺"]),
    (Op::Le, &["⩽", "≦", "=<"]),
    (Op::Ge, &["⩾", "≧"]),
    (Op::And, &["⋀"]),
    (Op::Or, &["⋁"]),
    (Op::Naturals1, &["ℕ₁"]),
    (Op::Pow1, &["ℙ₁"]),
    (Op::Empty, &["⌀"]),
    (Op::Maplet, &["⟼", ",,"]),
    (Op::Rel, &["⟷"]),
    (Op::TotalFun, &["⟶"]),
    (Op::PartialSurj, &["+>>"]),
    (Op::TotalSurj, &["->>"]),
    (Op::Diff, &["⧵"]),
    (Op::Product, &["⨯", "✕"]),
    (Op::Parallel, &["‖"]),
    (Op::Forward, &["\u{37E}", "⨾"]),
    (Op::DomRes, &["⊲"]),
    (Op::RanRes, &["⊳"]),
    (Op::Div, &["∕"]),
    (Op::Backward, &["◦"]),
    (Op::Converse, &["˜", "⁻¹"]),
];

/// The character that `c` stands for, alone or in a longer symbol such as `|−>`.
fn usual(c: char) -> char {
    match c {
        '−' | '‐'..='—' => '-',
        '∗' | '⁎' => '*',
        '∣' | '│' | '¦' => '|',
        '∶' => ':',
        '∊' => '∈',
        // The wide forms of East Asian keyboards.
        '！'..='～' => char::from_u32(u32::from(c) - 0xFEE0).unwrap_or(c),
        _ => c,
    }
}

/// Words that only the ASCII notation reserves. Rodin stores Unicode, so there they are names.
const ASCII_WORDS: &[&str] = &[
    "true", "false", "not", "or", "INT", "NAT", "NAT1", "POW", "POW1", "circ", "oftype", "UNION",
    "INTER",
];

#[derive(Default)]
struct Table {
    words: FxHashMap<&'static str, Kind>,
    /// By the [`usual`] form of the first character, longest first.
    symbols: FxHashMap<char, Vec<(&'static str, Kind)>>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    // The parser tells `−` as negation from `−` as subtraction, and reads `{}` as two brackets.
    for &op in Op::ALL.iter().filter(|op| op.fixity() != Fixity::Brackets && **op != Op::Neg) {
        table.add(Kind::Op(op), &[op.unicode()]);
        if op != Op::Empty {
            table.add(Kind::Op(op), &[op.ascii()]);
        }
    }
    PUNCTUATION.iter().for_each(|(kind, spellings)| table.add(*kind, spellings));
    LOOK_ALIKES.iter().for_each(|(op, spellings)| table.add(Kind::Op(*op), spellings));
    table
        .symbols
        .values_mut()
        .for_each(|all| all.sort_by_key(|(text, _)| Reverse(text.chars().count())));
    table
});

impl Table {
    fn add(&mut self, kind: Kind, spellings: &[&'static str]) {
        for &text in spellings {
            let first = text.chars().next().unwrap_or_default();
            if starts_word(first) {
                self.words.insert(text, kind);
            } else {
                self.symbols.entry(usual(first)).or_default().push((text, kind));
            }
        }
    }
}

pub(super) fn word(text: &str) -> Option<Kind> {
    TABLE.words.get(text).copied()
}

/// The longest symbol that `input` starts with, and what follows it.
pub(super) fn symbol(input: &str) -> Option<(&str, Kind)> {
    let candidates = TABLE.symbols.get(&usual(input.chars().next()?))?;
    candidates.iter().find_map(|(text, kind)| {
        let mut rest = input.chars();
        let fits = text.chars().all(|c| rest.next().map(usual) == Some(usual(c)));
        fits.then_some((rest.as_str(), *kind))
    })
}

/// Every kind of token that is a symbol or a reserved word.
pub(crate) fn kinds() -> impl Iterator<Item = Kind> {
    let ops = Op::ALL.iter().filter(|op| op.fixity() != Fixity::Brackets && **op != Op::Neg);
    ops.map(|op| Kind::Op(*op)).chain(PUNCTUATION.iter().map(|(kind, _)| *kind))
}

/// The usual way to write a symbol in ASCII, and in Unicode.
pub(crate) fn spellings(kind: Kind) -> Option<(&'static str, &'static str)> {
    if let Kind::Op(op) = kind {
        return Some((op.ascii(), op.unicode()));
    }
    let (_, all) = PUNCTUATION.iter().find(|(each, _)| *each == kind)?;
    Some((all.get(1).unwrap_or(&all[0]), all[0]))
}

pub(crate) fn is_ascii_word(text: &str) -> bool {
    ASCII_WORDS.contains(&text)
}
