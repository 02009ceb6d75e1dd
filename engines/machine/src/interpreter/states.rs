//! The interpreter's states in the order of their numbers. A word takes as few bytes as it needs.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Word;
use crate::scc::Node;

#[derive(Default)]
pub struct States {
    bytes: Vec<u8>,
    /// Where each state ends, which is where the next begins.
    ends: Vec<usize>,
    /// Each number, with the hash of its state.
    numbers: HashTable<(Node, u32)>,
    packed: Vec<u8>,
}

/// The table takes its tags from the high bits, and its places from the low ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl States {
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes.len() + size_of_val(&self.ends[..]) + 2 * self.numbers.allocation_size()
    }

    fn packed(&self, node: usize) -> &[u8] {
        &self.bytes[node.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[node]]
    }

    /// A state that is new gets the next number, if `may_add`.
    pub fn number(&mut self, state: &[Word], may_add: bool) -> Option<Node> {
        self.packed.clear();
        for &word in state {
            let mut rest = (word << 1 ^ word >> 63) as u64;
            while rest >= 0x80 {
                self.packed.push(rest as u8 | 0x80);
                rest >>= 7;
            }
            self.packed.push(rest as u8);
        }
        let hash = FxBuildHasher.hash_one(&self.packed[..]) as u32;
        let is_it =
            |&(node, own): &(Node, u32)| own == hash && self.packed(node as usize) == self.packed;
        if let Some(&(node, _)) = self.numbers.find(spread(hash), is_it) {
            return Some(node);
        }
        let node = Node::try_from(self.count()).ok().filter(|_| may_add)?;
        self.bytes.extend_from_slice(&self.packed);
        self.ends.push(self.bytes.len());
        self.numbers.insert_unique(spread(hash), (node, hash), |&(_, hash)| spread(hash));
        Some(node)
    }

    /// Puts the words of a state in place of what `state` holds.
    pub fn read(&self, node: usize, state: &mut Vec<Word>) {
        state.clear();
        let (mut word, mut shift) = (0, 0);
        for &byte in self.packed(node) {
            word |= u64::from(byte & 0x7f) << shift;
            shift += 7;
            if byte < 0x80 {
                state.push((word >> 1) as Word ^ -((word & 1) as Word));
                (word, shift) = (0, 0);
            }
        }
    }
}
