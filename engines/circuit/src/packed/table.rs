//! The hash table for packed states: open addressing with linear probing, in slots of some words.
//!
//! [`visited`](super::visited) keeps states in the slots, and [`numbering`](super::numbering)
//! their numbers. Each passes the words in a slot with every call, so that they can be a constant.
//! Whole states are compared, so two are never taken for one.

use super::memory::{Block, Budget, Exhausted, zeroed};

/// A table grows rather than be filled beyond this many quarters.
const QUARTERS: usize = 3;

pub(super) struct Table {
    /// Zeros mark an empty slot.
    pub block: Block,
    pub slots: usize,
    pub filled: usize,
}

impl Table {
    pub fn new(slots: usize, words: usize, budget: &Budget) -> Result<Table, Exhausted> {
        budget.take(slots * words)?;
        Ok(Table { block: zeroed(slots * words)?, slots, filled: 0 })
    }

    #[inline(always)]
    pub fn lacks_room(&self, more: usize) -> bool {
        4 * (self.filled + more) > QUARTERS * self.slots
    }

    /// Grows by a power of `factor` until `more` entries fit. `hash` gives the hash of an entry.
    #[inline(always)]
    pub fn grow(
        &mut self,
        more: usize,
        factor: f64,
        words: usize,
        hash: impl Fn(&[u64]) -> u64,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let mut slots = self.slots;
        while 4 * (self.filled + more) > QUARTERS * slots {
            slots = (slots as f64 * factor) as usize;
        }
        let mut larger = Table::new(slots, words, budget)?;
        let table = &mut larger.block[..];
        // Slots are in the order of their hashes, so this reads and writes memory in sequence.
        for entry in self.block.chunks_exact(words).filter(|entry| !is_zero(entry)) {
            place(table, home(hash(entry), slots) * words, entry);
        }
        budget.give_back(self.slots * words);
        (self.block, self.slots) = (larger.block, slots);
        Ok(())
    }
}

/// From word `at` on, where the first slot begins that `matches`, or else the first empty one.
#[inline(always)]
pub(super) fn probe(
    table: &[u64],
    mut at: usize,
    words: usize,
    matches: impl Fn(&[u64]) -> bool,
) -> Result<usize, usize> {
    loop {
        let slot = &table[at..at + words];
        if matches(slot) {
            return Ok(at);
        } else if is_zero(slot) {
            return Err(at);
        }
        at += words;
        if at == table.len() {
            at = 0;
        }
    }
}

/// Adds an entry whose probe starts at word `at`, and says whether it is new.
#[inline(always)]
pub(super) fn place(table: &mut [u64], at: usize, entry: &[u64]) -> bool {
    let found = probe(table, at, entry.len(), |slot| are_equal(slot, entry));
    found.map_err(|empty| table[empty..empty + entry.len()].copy_from_slice(entry)).is_err()
}

#[inline(always)]
pub(super) fn are_equal(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).fold(0, |differ, (a, b)| differ | (a ^ b)) == 0
}

#[inline(always)]
pub(super) fn is_zero(words: &[u64]) -> bool {
    words.iter().fold(0, |any, word| any | word) == 0
}

/// The slot at which a probe starts. The hash's high bits choose it, as its low ones do a shard.
#[inline(always)]
pub(super) fn home(hash: u64, slots: usize) -> usize {
    ((u128::from(hash) * slots as u128) >> 64) as usize
}

#[inline(always)]
pub(super) fn hash(state: &[u64]) -> u64 {
    let mix = |word: u64| {
        let product = u128::from(word) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    };
    mix(state.iter().fold(0x243f_6a88_85a3_08d3, |hash, word| mix(hash ^ word)))
}
