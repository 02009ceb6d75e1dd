//! A table keyed by the address of a term.

use ebrust_kernel::Term;
use rustc_hash::FxHashMap;

/// Unlike a map keyed by equality, this never descends into a term, and it keeps apart terms that
/// differ in the names of bound variables, which users see in reports.
pub(crate) struct ByAddress<T> {
    /// Each entry holds its term, so that no other term can come to have the address.
    entries: FxHashMap<usize, (Term, T)>,
}

impl<T> Default for ByAddress<T> {
    fn default() -> Self {
        ByAddress { entries: FxHashMap::default() }
    }
}

impl<T: Copy> ByAddress<T> {
    pub fn get(&self, term: &Term) -> Option<T> {
        self.entries.get(&address(term)).map(|entry| entry.1)
    }

    pub fn insert(&mut self, term: &Term, value: T) -> T {
        self.entries.insert(address(term), (term.clone(), value));
        value
    }
}

fn address(term: &Term) -> usize {
    std::ptr::from_ref(term.kind()).addr()
}
