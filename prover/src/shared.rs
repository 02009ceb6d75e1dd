//! What neighbouring sequents share, found at a cost that depends only on what they do not.

use ebrust_kernel::{Hypotheses, Hypothesis};

/// How many hypotheses at the beginning of two lists are the very same ones.
pub(crate) fn beginning(first: &Hypotheses, second: &Hypotheses) -> usize {
    let most = first.len().min(second.len());
    let ends = first.backwards().skip(first.len() - most);
    let pairs = ends.zip(second.backwards().skip(second.len() - most));
    most - pairs.take_while(|(a, b)| !std::ptr::eq(*a, *b)).count()
}

/// All but the first `count`, in order.
pub(crate) fn after(all: &Hypotheses, count: usize) -> impl Iterator<Item = &Hypothesis> {
    Vec::from_iter(all.backwards().take(all.len() - count)).into_iter().rev()
}
