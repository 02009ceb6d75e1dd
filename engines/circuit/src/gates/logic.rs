//! Connectives that take several gates.

use super::{Bit, Circuit};

/// The most bits that are compared, each with each, to find those that exclude one another.
const LARGEST_GROUP: usize = 256;

impl Circuit {
    /// The disjunction, as a balanced tree, so that similar lists share their subtrees.
    pub fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        let bits: Vec<Bit> = bits.into_iter().collect();
        if bits.contains(&Bit::TRUE) {
            return Bit::TRUE;
        }
        let live: Vec<Bit> = bits.iter().copied().filter(|&bit| bit != Bit::FALSE).collect();
        self.unions.get(&live).copied().unwrap_or_else(|| self.tree(&bits))
    }

    fn tree(&mut self, bits: &[Bit]) -> Bit {
        match bits {
            [] => Bit::FALSE,
            [only] => *only,
            _ => {
                let (left, right) = bits.split_at(bits.len().next_power_of_two() / 2);
                let (left, right) = (self.tree(left), self.tree(right));
                self.or(left, right)
            }
        }
    }

    pub fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.any(bits.into_iter().map(|bit| !bit))
    }

    /// Has [`Circuit::any`] of these bits give `union`, which must be equivalent to it.
    pub fn name_union(&mut self, bits: &[Bit], union: Bit) {
        self.unions.insert(bits.to_vec(), union);
    }

    pub fn choose(&mut self, test: Bit, yes: Bit, no: Bit) -> Bit {
        if yes == no {
            return yes;
        }
        let (yes, no) = (self.and(test, yes), self.and(!test, no));
        self.or(yes, no)
    }

    pub fn majority(&mut self, a: Bit, b: Bit, c: Bit) -> Bit {
        let (both, either) = (self.and(a, b), self.or(a, b));
        let helped = self.and(either, c);
        self.or(both, helped)
    }

    pub fn at_most_one(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        let (mut one, mut two) = (Bit::FALSE, Bit::FALSE);
        for bit in self.condensed(bits) {
            let again = self.and(one, bit);
            (one, two) = (self.or(one, bit), self.or(two, again));
        }
        !two
    }

    /// Fewer bits, of which as many are true: neighbours that exclude one another are joined.
    pub fn condensed(&mut self, bits: impl IntoIterator<Item = Bit>) -> Vec<Bit> {
        let mut groups: Vec<Vec<Bit>> = Vec::new();
        for bit in bits.into_iter().filter(|&bit| bit != Bit::FALSE) {
            let admits = |group: &&mut Vec<Bit>| {
                group.len() < LARGEST_GROUP && group.iter().all(|&own| self.excludes(own, bit))
            };
            match groups.last_mut().filter(admits) {
                Some(group) => group.push(bit),
                None => groups.push(vec![bit]),
            }
        }
        groups.into_iter().map(|group| self.any(group)).collect()
    }
}
