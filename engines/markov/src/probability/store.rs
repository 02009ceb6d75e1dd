//! Packed states in the order of their numbers, and the table that finds those.

use ebrust_circuit::packed::memory::{Block, Exhausted, prefetch};
use ebrust_circuit::packed::stepper::fixed;
use ebrust_machine::scc::Node;

const LEAST_SLOTS: usize = 1 << 10;

pub(super) struct Store {
    words: usize,
    states: Vec<u64>,
    len: usize,
    /// Open addressing. A slot has a state's hash above its number plus 1, or else is 0.
    table: Block,
    slots: usize,
}

impl Store {
    pub fn new(words: usize) -> Result<Store, Exhausted> {
        let (table, slots) = (Block::zeroed(LEAST_SLOTS)?, LEAST_SLOTS);
        Ok(Store { words, states: Vec::new(), len: 0, table, slots })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// A table that is about to grow counts with the one that replaces it.
    pub fn bytes(&self) -> usize {
        let tables = if self.is_crowded(self.len / 64) { 3 } else { 1 };
        size_of_val(&self.states[..]) + tables * self.slots * size_of::<u64>()
    }

    pub fn states(&self, first: usize, count: usize) -> &[u64] {
        &self.states[first * self.words..][..count * self.words]
    }

    fn is_crowded(&self, more: usize) -> bool {
        4 * (self.len + more) > 3 * self.slots
    }

    /// Makes room for so many calls of [`Store::number`].
    pub fn reserve(&mut self, more: usize) -> Result<(), Exhausted> {
        while self.is_crowded(more) {
            let mut larger = Block::zeroed(2 * self.slots)?;
            let table = larger.words();
            // Slots are in the order of their hashes, so this reads and writes memory in sequence.
            for &slot in self.table.words().iter().filter(|&&slot| slot != 0) {
                let mut at = home((slot >> 32) as u32, table.len());
                while table[at] != 0 {
                    at = (at + 1) & (table.len() - 1);
                }
                table[at] = slot;
            }
            (self.table, self.slots) = (larger, 2 * self.slots);
        }
        self.states.try_reserve(more * self.words).map_err(|_| Exhausted)
    }

    /// The state's hash. Its slot is fetched meanwhile.
    #[inline(always)]
    pub fn announce(&mut self, state: &[u64]) -> u32 {
        let mix = |word: u64| {
            let product = u128::from(word) * 0x9e37_79b9_7f4a_7c15;
            (product >> 64) as u64 ^ product as u64
        };
        let hash = mix(state.iter().fold(0x243f_6a88_85a3_08d3, |hash, word| mix(hash ^ word)));
        let hash = (hash >> 32) as u32;
        prefetch(&self.table.words()[home(hash, self.slots)]);
        hash
    }

    /// A state that is new gets the next number.
    #[inline(always)]
    pub fn number<const WORDS: usize>(&mut self, state: &[u64], hash: u32) -> Node {
        let (words, table) = (fixed::<WORDS>(self.words), self.table.words());
        let (state, mut at) = (&state[..words], home(hash, self.slots));
        while table[at] != 0 {
            let node = table[at] as Node - 1;
            if (table[at] >> 32) as u32 == hash
                && self.states[node as usize * words..][..words] == *state
            {
                return node;
            }
            at = (at + 1) & (self.slots - 1);
        }
        self.states.extend_from_slice(state);
        self.len += 1;
        table[at] = u64::from(hash) << 32 | self.len as u64;
        self.len as Node - 1
    }
}

#[inline(always)]
fn home(hash: u32, slots: usize) -> usize {
    ((u64::from(hash) * slots as u64) >> 32) as usize
}
