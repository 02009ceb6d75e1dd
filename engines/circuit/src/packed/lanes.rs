//! Bit slicing: a batch of states as one word for each bit of a state, with a lane for each state.
//!
//! One machine instruction then evaluates a gate for the whole batch.

/// One bit for each state of a batch.
pub type Lanes = u128;

/// The most states in a batch.
pub const BATCH: usize = Lanes::BITS as usize;

/// Up to this many states are sliced sooner bit by bit than by a whole transposition.
const FEW: usize = 4;

/// The first `count` lanes.
#[inline]
pub fn first(count: usize) -> Lanes {
    if count == BATCH { Lanes::MAX } else { (1 << count) - 1 }
}

/// Visits the lanes that are set, in ascending order.
#[inline(always)]
pub fn each(lanes: Lanes, mut visit: impl FnMut(usize)) {
    for (mut half, base) in [(lanes as u64, 0), ((lanes >> 64) as u64, 64)] {
        while half != 0 {
            visit(base + half.trailing_zeros() as usize);
            half &= half - 1;
        }
    }
}

/// Makes lane `s` of `slices[b]` bit `b` of state `s`. Each state has `words` words, and there are
/// 64 slices for each word.
pub fn slice(states: &[u64], words: usize, slices: &mut [Lanes]) {
    for (word, slices) in slices.chunks_exact_mut(64).enumerate() {
        let column = states.chunks_exact(words).map(|state| state[word]).enumerate();
        if states.len() <= FEW * words {
            slices.fill(0);
            column.for_each(|(lane, bits)| each(bits.into(), |bit| slices[bit] |= 1 << lane));
            continue;
        }
        let mut rows = [[0; 2]; 64];
        column.for_each(|(lane, bits)| rows[lane % 64][lane / 64] = bits);
        transpose(&mut rows);
        for (slice, [low, high]) in slices.iter_mut().zip(rows) {
            *slice = Lanes::from(high) << 64 | Lanes::from(low);
        }
    }
}

/// Transposes two 64 by 64 matrices side by side, by exchanging ever smaller blocks.
fn transpose(rows: &mut [[u64; 2]; 64]) {
    exchange::<32>(rows);
    exchange::<16>(rows);
    exchange::<8>(rows);
    exchange::<4>(rows);
    exchange::<2>(rows);
    exchange::<1>(rows);
}

/// Exchanges the blocks of this size that lie off the diagonal of each block of twice the size.
fn exchange<const SIZE: usize>(rows: &mut [[u64; 2]; 64]) {
    let low_columns = u64::MAX / ((1 << SIZE) + 1);
    for block in rows.chunks_exact_mut(2 * SIZE) {
        let (upper, lower) = block.split_at_mut(SIZE);
        for (upper, lower) in upper.as_flattened_mut().iter_mut().zip(lower.as_flattened_mut()) {
            let differ = (*upper >> SIZE ^ *lower) & low_columns;
            *upper ^= differ << SIZE;
            *lower ^= differ;
        }
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    fn a_slice_holds_one_bit_of_each_state(
        #[values(1, FEW, FEW + 1, 64, 65, BATCH)] count: usize,
        #[values(1, 3)] words: usize,
    ) {
        let mut random = fastrand::Rng::with_seed(1);
        let states: Vec<u64> = (0..count * words).map(|_| random.u64(..)).collect();
        let mut slices = vec![Lanes::MAX; 64 * words];
        slice(&states, words, &mut slices);
        for (bit, &slice) in slices.iter().enumerate() {
            let is_set = |state: &usize| states[state * words + bit / 64] >> (bit % 64) & 1 == 1;
            let mut lanes = Vec::new();
            each(slice, |lane| lanes.push(lane));
            assert_eq!(lanes, (0..count).filter(is_set).collect::<Vec<_>>());
        }
    }
}
