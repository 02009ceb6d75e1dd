//! The set of the states that were seen: whole states, so that two are never taken for one.
//!
//! The hash picks a shard, which is an open-addressing table behind a lock. A thread collects many
//! states for a shard before it takes the lock, and can then prefetch their slots. A shard grows
//! alone, so that only a small part of the table ever exists twice.

use std::sync::{Mutex, MutexGuard};

use ebrust_circuit::packed::memory::{Block, Budget, Exhausted, prefetch};
use ebrust_circuit::packed::stepper::fixed;

/// A shard grows rather than be filled beyond this many quarters.
const QUARTERS: usize = 3;
/// Doubling would copy less often, but leave half of all slots empty.
const GROWTH: f64 = 1.5;
/// How many probes ahead a slot is fetched.
const LOOKAHEAD: usize = 16;
const LEAST_SLOTS: f64 = 64.0;

pub(super) struct Table {
    words: usize,
    shards: Vec<Mutex<Shard>>,
}

/// Aligned so that threads in different shards share no cache line.
#[repr(align(128))]
struct Shard {
    block: Block,
    slots: usize,
    filled: usize,
    /// Zeros mark an empty slot, so the state of all zeros is kept here.
    has_zero: bool,
}

/// One thread's states on their way into the table.
pub(super) struct Pending {
    buckets: Vec<Vec<u64>>,
    count: usize,
    homes: Vec<usize>,
    /// The states that turned out to be new.
    pub fresh: Vec<u64>,
}

impl Table {
    pub fn new(words: usize, jobs: usize, budget: &Budget) -> Result<Table, Exhausted> {
        let count = (4 * jobs.clamp(2, 64)).next_power_of_two();
        // Sizes are spread over one step of growth. The shards then grow at different times, and
        // the memory for each state is the same at any number of states.
        let slots = |shard: usize| LEAST_SLOTS * GROWTH.powf(shard as f64 / count as f64);
        let shards = (0..count).map(|at| Shard::new(slots(at) as usize, words, budget));
        let shards = shards.map(|shard| shard.map(Mutex::new)).collect::<Result<_, _>>()?;
        Ok(Table { words, shards })
    }

    pub fn pending(&self) -> Pending {
        let buckets = vec![Vec::new(); self.shards.len()];
        Pending { buckets, count: 0, homes: Vec::new(), fresh: Vec::new() }
    }

    /// Adds the pending states, and appends those that are new to [`Pending::fresh`].
    pub fn insert<const WORDS: usize>(
        &self,
        pending: &mut Pending,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let Pending { buckets, homes, fresh, .. } = pending;
        // A busy shard is left for the second round.
        for wait in [false, true] {
            for (shard, bucket) in self.shards.iter().zip(&mut *buckets) {
                if !bucket.is_empty()
                    && let Some(mut shard) =
                        if wait { Some(lock(shard)) } else { shard.try_lock().ok() }
                {
                    shard.make_room::<WORDS>(bucket.len() / self.words, self.words, budget)?;
                    shard.insert::<WORDS>(bucket, self.words, homes, fresh);
                    bucket.clear();
                }
            }
        }
        pending.count = 0;
        Ok(())
    }
}

/// A lock is poisoned only by a panic, which ends the search anyway.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("another thread of the search has panicked")
}

impl Pending {
    #[inline(always)]
    pub fn push(&mut self, state: &[u64]) {
        let shard = hash(state) as usize & (self.buckets.len() - 1);
        self.buckets[shard].extend_from_slice(state);
        self.count += 1;
    }

    /// Whether there are enough states to be worth the locks.
    #[inline(always)]
    pub fn is_ripe(&self) -> bool {
        self.count >= (128 * self.buckets.len()).max(4096)
    }

    pub fn clear(&mut self) {
        self.buckets.iter_mut().for_each(Vec::clear);
        self.fresh.clear();
        self.count = 0;
    }
}

impl Shard {
    fn new(slots: usize, words: usize, budget: &Budget) -> Result<Shard, Exhausted> {
        budget.take(slots * words)?;
        Ok(Shard { block: Block::zeroed(slots * words)?, slots, filled: 0, has_zero: false })
    }

    fn make_room<const WORDS: usize>(
        &mut self,
        more: usize,
        words: usize,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let words = fixed::<WORDS>(words);
        let mut slots = self.slots;
        while 4 * (self.filled + more) > QUARTERS * slots {
            slots = (slots as f64 * GROWTH) as usize;
        }
        if slots == self.slots {
            return Ok(());
        }
        let mut larger = Shard::new(slots, words, budget)?;
        let table = larger.block.words();
        // Slots are in the order of their hashes, so this reads and writes memory in sequence.
        for state in self.block.words().chunks_exact(words).filter(|state| !is_zero(state)) {
            place(table, home(state, slots) * words, state);
        }
        budget.give_back(self.slots * words);
        (self.block, self.slots) = (larger.block, slots);
        Ok(())
    }

    fn insert<const WORDS: usize>(
        &mut self,
        states: &[u64],
        words: usize,
        homes: &mut Vec<usize>,
        fresh: &mut Vec<u64>,
    ) {
        let words = fixed::<WORDS>(words);
        let table = self.block.words();
        homes.clear();
        homes.extend(states.chunks_exact(words).map(|state| home(state, self.slots) * words));
        homes.iter().take(LOOKAHEAD).for_each(|&home| prefetch(&table[home]));
        let before = fresh.len();
        for (at, state) in states.chunks_exact(words).enumerate() {
            if let Some(&home) = homes.get(at + LOOKAHEAD) {
                prefetch(&table[home]);
                // A probe often runs on into the next cache line.
                prefetch(&table[(home + 2 * words + 1).min(table.len() - 1)]);
            }
            let is_new = match is_zero(state) {
                true => !std::mem::replace(&mut self.has_zero, true),
                false => place(table, homes[at], state),
            };
            if is_new {
                fresh.extend_from_slice(state);
            }
        }
        self.filled += (fresh.len() - before) / words;
    }
}

/// Puts a state in the first empty slot from word `at` on, unless it is met on the way.
#[inline(always)]
fn place(table: &mut [u64], mut at: usize, state: &[u64]) -> bool {
    loop {
        let slot = &mut table[at..at + state.len()];
        if slot.iter().zip(state).fold(0, |differ, (a, b)| differ | (a ^ b)) == 0 {
            return false;
        }
        if is_zero(slot) {
            slot.copy_from_slice(state);
            return true;
        }
        at += state.len();
        if at == table.len() {
            at = 0;
        }
    }
}

#[inline(always)]
fn is_zero(state: &[u64]) -> bool {
    state.iter().fold(0, |any, word| any | word) == 0
}

/// The high bits of the hash choose the slot, as the low ones have chosen the shard.
#[inline(always)]
fn home(state: &[u64], slots: usize) -> usize {
    ((u128::from(hash(state)) * slots as u128) >> 64) as usize
}

#[inline(always)]
fn hash(state: &[u64]) -> u64 {
    let mix = |word: u64| {
        let product = u128::from(word) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    };
    mix(state.iter().fold(0x243f_6a88_85a3_08d3, |hash, word| mix(hash ^ word)))
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    /// States that differ in one word only, among them the state of all zeros.
    fn state(number: u64, words: usize) -> Vec<u64> {
        let mut state = vec![0; words];
        state[number as usize % words] = number << 20;
        state
    }

    #[rstest]
    fn each_state_is_new_to_exactly_one_thread(#[values(1, 2, 5)] words: usize) {
        let budget = Budget::new(None);
        let table = Table::new(words, 4, &budget).unwrap();
        let insert = |thread: u64| {
            let mut pending = table.pending();
            for number in (0..20_000).map(|number| (number + 100 * thread) % 15_000) {
                pending.push(&state(number, words));
                if number % 500 == 0 {
                    table.insert::<0>(&mut pending, &budget).unwrap();
                }
            }
            table.insert::<0>(&mut pending, &budget).unwrap();
            pending.fresh
        };
        let fresh: Vec<u64> = std::thread::scope(|scope| {
            let threads = [0, 1, 2, 3].map(|thread| scope.spawn(move || insert(thread)));
            threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
        });
        let mut fresh: Vec<&[u64]> = fresh.chunks(words).collect();
        let mut expected: Vec<Vec<u64>> = (0..15_000).map(|number| state(number, words)).collect();
        fresh.sort();
        expected.sort();
        assert_eq!(fresh, expected);
    }

    #[test]
    fn memory_that_the_system_refuses_is_an_error() {
        assert!(Block::zeroed(usize::MAX / 32).is_err());
    }
}
