//! Formulas that their author has set out as a table, with one operator under another.

use ebrust_kernel::{Fixity, Op};
use rustc_hash::FxHashMap;

use super::Spelling;
use super::items::{Word, advance};
use crate::lexer::Kind;

/// The first infix operator of a line.
struct Cell {
    at: usize,
    /// The column that it would have with no padding.
    natural: usize,
}

/// For each token of a formula, how many more spaces keep it in its column.
///
/// Only the first operator of a line is aligned, and only with those that it was aligned with.
/// If the formula `heads` its line for want of a label, that line is indented apart from the rest.
pub(super) fn padding(
    words: &[Word],
    spaces: &[bool],
    heads: bool,
    spelling: Option<Spelling>,
) -> Vec<usize> {
    let mut columns: FxHashMap<(Op, usize), Vec<Cell>> = FxHashMap::default();
    // Where the last token ends, until its line has had an operator or a comment.
    let mut end = None;
    for (at, Word { item, comments, .. }) in words.iter().enumerate().skip(usize::from(heads)) {
        let start = match end.filter(|_| comments.is_empty()) {
            _ if item.starts_line => Some(item.column),
            end => end.map(|end| end + usize::from(spaces[at])),
        };
        end = start.map(|start| advance(start, &item.text(spelling)));
        if let (Some(natural), Some(Kind::Op(op))) = (start, item.kind())
            && matches!(op.fixity(), Fixity::Infix(_))
            && spaces[at]
            && !item.starts_line
        {
            columns.entry((op, item.column)).or_default().push(Cell { at, natural });
            end = None;
        }
    }
    let mut padding = vec![0; words.len()];
    for cells in columns.values().filter(|all| all.iter().any(|cell| words[cell.at].item.padded)) {
        let column = cells.iter().map(|cell| cell.natural).max().unwrap_or(0);
        cells.iter().for_each(|cell| padding[cell.at] = column - cell.natural);
    }
    padding
}
