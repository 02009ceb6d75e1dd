//! Lists of hypotheses that share their beginnings.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Index;
use std::sync::Arc;

use crate::Hypothesis;

/// The hypotheses of a sequent, in order.
///
/// A copy costs nothing and shares them all, also after it has grown. So the obligations of a
/// machine hold its axioms and invariants once between them.
#[derive(Clone, Default)]
pub struct Hypotheses {
    last: Option<Arc<Link>>,
    len: usize,
}

struct Link {
    hypothesis: Hypothesis,
    earlier: Option<Arc<Link>>,
}

impl Hypotheses {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// From the first to the last.
    pub fn iter(&self) -> std::vec::IntoIter<&Hypothesis> {
        let mut all = Vec::with_capacity(self.len);
        all.extend(self.backwards());
        all.reverse();
        all.into_iter()
    }

    /// Adds one at the end, and leaves every copy as it was.
    pub fn push(&mut self, hypothesis: Hypothesis) {
        self.last = Some(Arc::new(Link { hypothesis, earlier: self.last.take() }));
        self.len += 1;
    }

    /// Drops those that `keep` refuses. The rest are then shared with no copy.
    pub fn retain(&mut self, mut keep: impl FnMut(&Hypothesis) -> bool) {
        *self = self.iter().filter(|hypothesis| keep(hypothesis)).cloned().collect();
    }

    /// From the last to the first, at no cost for those that are not reached. Two lists that have
    /// one of them at the same address share all before it too.
    #[doc(hidden)] // For the prover, which finds what two lists share.
    pub fn backwards(&self) -> impl Iterator<Item = &Hypothesis> {
        std::iter::successors(self.last.as_deref(), |link| link.earlier.as_deref())
            .map(|link| &link.hypothesis)
    }
}

/// Link by link, since recursion would need a stack as deep as the list is long.
impl Drop for Hypotheses {
    fn drop(&mut self) {
        while let Some(link) = self.last.take().and_then(Arc::into_inner) {
            self.last = link.earlier;
        }
    }
}

/// It walks from the end, so [`Hypotheses::iter`] is the way to visit many.
impl Index<usize> for Hypotheses {
    type Output = Hypothesis;

    fn index(&self, index: usize) -> &Hypothesis {
        let from_end = self.len.checked_sub(index + 1);
        from_end.and_then(|steps| self.backwards().nth(steps)).expect("the index is in range")
    }
}

impl Extend<Hypothesis> for Hypotheses {
    fn extend<I: IntoIterator<Item = Hypothesis>>(&mut self, more: I) {
        more.into_iter().for_each(|hypothesis| self.push(hypothesis));
    }
}

impl FromIterator<Hypothesis> for Hypotheses {
    fn from_iter<I: IntoIterator<Item = Hypothesis>>(all: I) -> Hypotheses {
        let mut list = Hypotheses::default();
        list.extend(all);
        list
    }
}

impl<'a> IntoIterator for &'a Hypotheses {
    type Item = &'a Hypothesis;
    type IntoIter = std::vec::IntoIter<&'a Hypothesis>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl PartialEq for Hypotheses {
    fn eq(&self, other: &Hypotheses) -> bool {
        self.len == other.len && self.backwards().eq(other.backwards())
    }
}

impl Eq for Hypotheses {}

impl Hash for Hypotheses {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len.hash(state);
        self.backwards().for_each(|hypothesis| hypothesis.hash(state));
    }
}

impl fmt::Debug for Hypotheses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Term;

    fn named(origin: &str) -> Hypothesis {
        Hypothesis { origin: origin.into(), predicate: Term::truth(true) }
    }

    #[test]
    fn copies_grow_apart_and_share_what_they_had() {
        let common: Hypotheses = ["a", "b"].into_iter().map(named).collect();
        let (mut left, mut right) = (common.clone(), common);
        left.push(named("c"));
        right.push(named("d"));
        assert!(std::ptr::eq(&left[1], &right[1]));
        assert_ne!(left, right);
        drop(right);
        assert_eq!(Vec::from_iter(left.iter().map(|each| &*each.origin)), ["a", "b", "c"]);
    }

    #[test]
    fn a_long_list_needs_no_deep_stack() {
        let long: Hypotheses = std::iter::repeat_n(named("a"), 300_000).collect();
        assert_eq!(long.iter().len(), 300_000);
    }
}
