//! One bit of each of the runs that a thread has under way.

use std::ops::{BitAnd, BitOr, Not};

use ebrust_circuit::packed::lanes::{self, BATCH, Lanes};

pub(super) const LANES: usize = 2 * BATCH;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(32))]
pub(super) struct Slice(pub [Lanes; 2]);

impl Slice {
    pub fn get(&self, lane: usize) -> bool {
        self.0[lane / BATCH] >> (lane % BATCH) & 1 == 1
    }

    pub fn set(&mut self, lane: usize, bit: bool) {
        let (half, own): (_, Lanes) = (&mut self.0[lane / BATCH], 1 << (lane % BATCH));
        *half = *half & !own | own & Lanes::from(bit).wrapping_neg();
    }

    /// Visits the lanes that are set, in ascending order.
    #[inline(always)]
    pub fn each(self, mut visit: impl FnMut(usize)) {
        lanes::each(self.0[0], &mut visit);
        lanes::each(self.0[1], |lane| visit(BATCH + lane));
    }
}

impl BitAnd for Slice {
    type Output = Slice;

    fn bitand(self, other: Slice) -> Slice {
        Slice([self.0[0] & other.0[0], self.0[1] & other.0[1]])
    }
}

impl BitOr for Slice {
    type Output = Slice;

    fn bitor(self, other: Slice) -> Slice {
        !(!self & !other)
    }
}

impl Not for Slice {
    type Output = Slice;

    fn not(self) -> Slice {
        Slice(self.0.map(Not::not))
    }
}
