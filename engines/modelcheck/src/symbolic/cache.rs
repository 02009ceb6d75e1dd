//! Recent results of operations on diagrams. A newer one takes the slot of an older.

use ebrust_circuit::packed::memory;

use super::diagrams::Bdd;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Operator(u32);

impl Operator {
    const VACANT: Operator = Operator(0);
    pub const AND: Operator = Operator(1);
    pub const XOR: Operator = Operator(2);

    pub fn image(cluster: usize) -> Operator {
        Operator(3 + 4 * cluster as u32)
    }

    pub fn saturate(cluster: usize) -> Operator {
        Operator(4 + 4 * cluster as u32)
    }

    pub fn with_image(cluster: usize) -> Operator {
        Operator(6 + 4 * cluster as u32)
    }

    pub fn successors(cluster: usize) -> Operator {
        Operator(5 + 4 * cluster as u32)
    }
}

type Key = (Operator, Bdd, Bdd);

pub(super) struct Cache {
    /// Their number is a power of two.
    slots: Vec<(Key, Bdd)>,
}

impl Cache {
    /// Any diagram will do to fill the vacant slots.
    pub fn new(filler: Bdd) -> Cache {
        Cache { slots: vec![((Operator::VACANT, filler, filler), filler); 1 << 12] }
    }

    #[inline]
    fn slot(&self, (operator, f, g): Key) -> usize {
        let mixed = (f.id() << 32 | g.id()).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mixed =
            (mixed ^ mixed >> 32 ^ u64::from(operator.0)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        (mixed >> 32) as usize & (self.slots.len() - 1)
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<Bdd> {
        let (own, result) = self.slots[self.slot(key)];
        (own == key).then_some(result)
    }

    /// Hands the result back.
    #[inline]
    pub fn put(&mut self, key: Key, result: Bdd) -> Bdd {
        let slot = self.slot(key);
        self.slots[slot] = (key, result);
        result
    }

    /// Doubles the slots if there would then be no more than this many.
    pub fn grow(&mut self, most: usize) {
        let (count, mut slots) = (2 * self.slots.len(), Vec::new());
        if count <= most && slots.try_reserve_exact(count).is_ok() {
            memory::prefer_huge_pages(slots.spare_capacity_mut());
            // Each entry belongs in its old slot or in that slot's copy.
            slots.extend_from_slice(&self.slots);
            slots.extend_from_slice(&self.slots);
            self.slots = slots;
        }
    }

    pub fn clear(&mut self) {
        self.slots.iter_mut().for_each(|(key, _)| key.0 = Operator::VACANT);
    }
}
