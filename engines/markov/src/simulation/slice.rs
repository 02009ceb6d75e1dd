//! One bit of each of the runs that a thread has under way.

use std::ops::{BitAnd, BitOr, Not};

use ebrust_circuit::packed::lanes::{self, BATCH, Lanes};

pub(super) const PARTS: usize = 4;
pub(super) const LANES: usize = PARTS * BATCH;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub(super) struct Slice(pub [Lanes; PARTS]);

impl Slice {
    pub fn get(&self, lane: usize) -> bool {
        self.0[lane / BATCH] >> (lane % BATCH) & 1 == 1
    }

    pub fn set(&mut self, lane: usize, bit: bool) {
        let (part, own): (_, Lanes) = (&mut self.0[lane / BATCH], 1 << (lane % BATCH));
        *part = *part & !own | own & Lanes::from(bit).wrapping_neg();
    }

    /// Visits the lanes that are set, in ascending order.
    #[inline(always)]
    pub fn each(self, mut visit: impl FnMut(usize)) {
        for (part, own) in self.0.into_iter().enumerate() {
            lanes::each(own, |lane| visit(part * BATCH + lane));
        }
    }
}

impl BitAnd for Slice {
    type Output = Slice;

    fn bitand(self, other: Slice) -> Slice {
        Slice(std::array::from_fn(|part| self.0[part] & other.0[part]))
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
