//! Packed states in the order of their numbers, and the table that finds a state's number.

use ebrust_machine::State;
use ebrust_machine::scc::Node;

use super::memory::{Budget, Exhausted, prefetch};
use super::stepper::fixed;
use super::table::{self, Table, are_equal, home, probe};
use super::widening::Failure;
use crate::lower::Layout;

const LEAST_SLOTS: usize = 1 << 10;
/// The slots are small beside the states and their edges, so it pays to copy them seldom.
const GROWTH: usize = 2;

/// Many threads may look states up, but only one adds them.
pub struct Numbering {
    words: usize,
    states: Vec<u64>,
    /// A slot is one word, with the high half of a state's hash above its number plus 1.
    table: Table,
    /// Unlimited: a search compares [`Numbering::bytes`] with its limit between batches.
    budget: Budget,
}

impl Numbering {
    pub fn new(words: usize) -> Result<Numbering, Exhausted> {
        let budget = Budget::new(None);
        let table = Table::new(LEAST_SLOTS, 1, &budget)?;
        Ok(Numbering { words, states: Vec::new(), table, budget })
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.table.filled
    }

    /// A table that is about to grow counts with the one that replaces it.
    pub fn bytes(&self) -> usize {
        let tables = if self.table.lacks_room(self.count() / 64) { 1 + GROWTH } else { 1 };
        size_of_val(&self.states[..]) + tables * size_of_val(&self.table.block[..])
    }

    #[inline(always)]
    pub fn states(&self, first: usize, count: usize) -> &[u64] {
        &self.states[first * self.words..][..count * self.words]
    }

    /// The states one after another.
    pub fn into_states(self) -> Vec<u64> {
        self.states
    }

    /// The numbers of these states. Those that are new get the next ones.
    pub fn encode<'a, H>(
        &mut self,
        layout: &Layout,
        states: impl IntoIterator<Item = &'a State>,
    ) -> Result<Vec<Node>, Failure<H>> {
        let (mut numbers, mut misfits) = (Vec::new(), Vec::new());
        for state in states {
            match layout.encode(state) {
                Some(words) => numbers.push(self.number::<0>(&words, hash(&words))?),
                None => misfits.push(state.clone()),
            }
        }
        if misfits.is_empty() { Ok(numbers) } else { Err(Failure::Outgrown(misfits)) }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, hash: u32) {
        prefetch(&self.table.block[self.home(hash)]);
    }

    /// The state's number, or else the slot that it would take.
    #[inline(always)]
    pub(super) fn find<const WORDS: usize>(&self, state: &[u64], hash: u32) -> Result<Node, usize> {
        let (words, table) = (fixed::<WORDS>(self.words), &self.table.block[..]);
        let is_state =
            |node: Node| are_equal(&self.states[node as usize * words..][..words], &state[..words]);
        let matches = |slot: &[u64]| {
            (slot[0] >> 32) as u32 == hash && (slot[0] as Node).checked_sub(1).is_some_and(is_state)
        };
        probe(table, self.home(hash), 1, matches).map(|at| table[at] as Node - 1)
    }

    /// A state that is new gets the next number.
    #[inline(always)]
    pub(super) fn number<const WORDS: usize>(
        &mut self,
        state: &[u64],
        hash: u32,
    ) -> Result<Node, Exhausted> {
        self.find::<WORDS>(state, hash).or_else(|empty| {
            self.states.try_reserve(state.len()).map_err(|_| Exhausted)?;
            self.states.extend_from_slice(state);
            self.table.filled += 1;
            self.table.block[empty] = u64::from(hash) << 32 | self.table.filled as u64;
            if self.table.lacks_room(0) {
                self.grow()?;
            }
            Ok(self.table.filled as Node - 1)
        })
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        home(u64::from(hash) << 32, self.table.slots)
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Exhausted> {
        self.table.grow(0, GROWTH as f64, 1, |slot| slot[0] >> 32 << 32, &self.budget)
    }
}

#[inline(always)]
pub(super) fn hash(state: &[u64]) -> u32 {
    (table::hash(state) >> 32) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn states_with_one_hash_keep_their_own_numbers_as_the_table_grows() {
        let mut numbering = Numbering::new(2).unwrap();
        for node in (0..2000).chain(0..2000) {
            let hash = [0, 7 << 28, u32::MAX][node as usize % 3];
            assert_eq!(numbering.number::<0>(&[0, node.into()], hash).unwrap(), node);
        }
    }
}
