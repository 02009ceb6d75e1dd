//! What each bit plainly implies. This is how the circuit knows that a field has only one code.

use super::{Bit, Gate};

/// The longest list that is kept for a bit.
const LONGEST: usize = 24;

/// For each bit, an ascending list of bits whose conjunction is equivalent to it.
#[derive(Default)]
pub(super) struct Implied {
    lists: Vec<Bit>,
    /// Where each bit's list ends, which is where the next begins.
    ends: Vec<u32>,
}

impl Implied {
    pub fn of(&self, bit: Bit) -> &[Bit] {
        let at = bit.0 as usize;
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.lists[start as usize..self.ends[at] as usize]
    }

    /// Adds the lists of the newest gate, whose output is `bit`, and of its negation.
    pub fn push(&mut self, bit: Bit, gate: Gate) {
        let (mut if_true, mut if_false) = (vec![bit], Vec::new());
        if let Gate::And(a, b) = gate {
            if_true = [self.of(a), self.of(b)].concat();
            if_true.sort_unstable();
            if_true.dedup();
            if if_true.len() > LONGEST {
                if_true.truncate(LONGEST - 1);
                if_true.push(bit);
            }
            let common = self.of(!a).iter().filter(|own| self.of(!b).contains(own));
            if_false.extend(common.take(LONGEST - 1));
        }
        if_false.push(!bit);
        for list in [if_true, if_false] {
            self.lists.extend(list);
            self.ends.push(self.lists.len() as u32);
        }
    }

    pub fn excludes(&self, a: Bit, b: Bit) -> bool {
        conflict(self.of(a), self.of(b))
            || covers(self.of(a), self.of(!b))
            || covers(self.of(b), self.of(!a))
    }
}

fn conflict(mut a: &[Bit], mut b: &[Bit]) -> bool {
    while let ([x, after_x @ ..], [y, after_y @ ..]) = (a, b) {
        if *x == !*y {
            return true;
        }
        if x < y { a = after_x } else { b = after_y }
    }
    false
}

fn covers(whole: &[Bit], part: &[Bit]) -> bool {
    let mut rest = whole.iter();
    part.len() <= whole.len() && part.iter().all(|bit| rest.any(|own| own == bit))
}
