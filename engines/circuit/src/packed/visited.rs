//! The set of the states that were seen, to which many threads add at once. It has no numbers.
//!
//! The hash picks a shard, which is a table behind a lock. A thread collects many states for a
//! shard before it takes the lock, and can then prefetch their slots. A shard grows alone, so that
//! only a small part of the set ever exists twice.

use std::sync::Mutex;

use super::memory::{Budget, Exhausted, prefetch};
use super::stepper::fixed;
use super::table::{Table, hash, home, is_zero, place};
use super::threads::lock;

/// Doubling would copy less often, but leave half of all slots empty.
const GROWTH: f64 = 1.5;
/// How many probes ahead a slot is fetched.
const LOOKAHEAD: usize = 16;
const LEAST_SLOTS: f64 = 64.0;

pub struct Visited {
    words: usize,
    shards: Vec<Mutex<Shard>>,
}

/// Aligned so that threads in different shards share no cache line.
#[repr(align(128))]
struct Shard {
    table: Table,
    /// Zeros mark an empty slot, so the state of all zeros is kept here.
    has_zero: bool,
}

/// One thread's states on their way into the set.
pub struct Pending {
    buckets: Vec<Vec<u64>>,
    count: usize,
    homes: Vec<usize>,
    /// The states that turned out to be new.
    pub fresh: Vec<u64>,
}

impl Visited {
    pub fn new(words: usize, jobs: usize, budget: &Budget) -> Result<Visited, Exhausted> {
        let count = (4 * jobs.clamp(2, 64)).next_power_of_two();
        // Sizes are spread over one step of growth. The shards then grow at different times, and
        // the memory for each state is the same at any number of states.
        let slots = |shard: usize| LEAST_SLOTS * GROWTH.powf(shard as f64 / count as f64);
        let tables = (0..count).map(|at| Table::new(slots(at) as usize, words, budget));
        let shards = tables.map(|table| Ok(Mutex::new(Shard { table: table?, has_zero: false })));
        Ok(Visited { words, shards: shards.collect::<Result<_, _>>()? })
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
                    let words = fixed::<WORDS>(self.words);
                    if shard.table.lacks_room(bucket.len() / words) {
                        shard.table.grow(bucket.len() / words, GROWTH, words, hash, budget)?;
                    }
                    shard.insert::<WORDS>(bucket, self.words, homes, fresh);
                    bucket.clear();
                }
            }
        }
        pending.count = 0;
        Ok(())
    }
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
    pub fn is_full(&self) -> bool {
        self.count >= (128 * self.buckets.len()).max(4096)
    }

    pub fn clear(&mut self) {
        self.buckets.iter_mut().for_each(Vec::clear);
        self.fresh.clear();
        self.count = 0;
    }
}

impl Shard {
    fn insert<const WORDS: usize>(
        &mut self,
        states: &[u64],
        words: usize,
        homes: &mut Vec<usize>,
        fresh: &mut Vec<u64>,
    ) {
        let words = fixed::<WORDS>(words);
        let (table, slots) = (&mut self.table.block[..], self.table.slots);
        homes.clear();
        homes.extend(states.chunks_exact(words).map(|state| home(hash(state), slots) * words));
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
        self.table.filled += (fresh.len() - before) / words;
    }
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
        let table = Visited::new(words, 4, &budget).unwrap();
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
        assert!(Table::new(usize::MAX / 32, 1, &Budget::new(None)).is_err());
    }
}
