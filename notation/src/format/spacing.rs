//! Where the tokens of a formula have a space between them.

use std::borrow::Cow;

use ebrust_kernel::{Fixity, Op};

use super::Spelling;
use super::items::Item;
use super::spelling::glues;
use crate::lexer::{Kind, continues_word};
use crate::text::Keyword;

/// For each token of a formula, whether a space comes before it.
pub(super) fn spaces(tokens: &[&Item], spelling: Option<Spelling>) -> Vec<bool> {
    let kinds: Vec<Kind> = tokens.iter().filter_map(|token| token.kind()).collect();
    let texts: Vec<Cow<str>> = tokens.iter().map(|token| token.text(spelling)).collect();
    let mut spaces = vec![true; tokens.len()];
    // Going backwards, the names of a binder run from its `·` to its symbol.
    let mut in_names = false;
    for at in (1..tokens.len()).rev() {
        let (left, right) = (kinds[at - 1], kinds[at]);
        in_names = right == Kind::Dot
            || (in_names && !matches!(right, Kind::Binder(_) | Kind::Lambda | Kind::Open('{')));
        let is_sign = left == Kind::Op(Op::Sub) && (at == 1 || !kinds[at - 2].ends_operand());
        let wanted = match (left, right) {
            (_, Kind::Int) if is_sign => !tokens[at].signed,
            _ if is_sign => false,
            // With a space after it, the word would mark the formula `−1 > 0` as a theorem.
            (Kind::Name, Kind::Op(Op::Sub)) if at == 1 && is_theorem(&texts[0]) => {
                !tokens[at].touches
            }
            (Kind::Comma, _) => !in_names,
            _ if is_prefix(left) => texts[at - 1].ends_with(continues_word) && left != Kind::Lambda,
            _ => !clings_to_next(left) && !clings_to_last(left, right),
        };
        let touching = (at..tokens.len()).take_while(|&next| next == at || !spaces[next]);
        spaces[at] = wanted || glues(&texts[at - 1], touching.map(|next| &*texts[next]));
    }
    spaces
}

fn is_theorem(word: &str) -> bool {
    Keyword::of(word) == Some(Keyword::Theorem)
}

fn is_prefix(kind: Kind) -> bool {
    matches!(kind, Kind::Binder(_) | Kind::Lambda | Kind::Op(Op::Not))
}

fn clings_to_next(kind: Kind) -> bool {
    match kind {
        Kind::Op(op) => op == Op::UpTo || op.fixity() == Fixity::Call,
        _ => matches!(kind, Kind::Open(_) | Kind::Dot),
    }
}

fn clings_to_last(last: Kind, kind: Kind) -> bool {
    match kind {
        Kind::Op(op) => op == Op::UpTo || op.fixity() == Fixity::Postfix,
        Kind::Open(_) => last.ends_operand(),
        _ => matches!(kind, Kind::Close(_) | Kind::Comma | Kind::Dot),
    }
}
