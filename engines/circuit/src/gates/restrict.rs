//! Simpler forms of bits that matter only where another is true.

use rustc_hash::FxHashMap;

use super::{Bit, Circuit, Gate};

/// How far below a bit its gates are rebuilt. Deeper ones stay shared with the other users.
const DEPTH: usize = 24;

/// What the outputs of gates are, given that some bit is true.
pub struct Assumption(FxHashMap<usize, Bit>);

impl Circuit {
    pub fn assume(&self, bit: Bit) -> Assumption {
        let (mut known, mut pending) = (FxHashMap::default(), vec![bit]);
        while let Some(bit) = pending.pop() {
            if !bit.is_constant() && known.insert(bit.gate(), Bit::of(!bit.is_negated())).is_none()
            {
                match self.gates[bit.gate()] {
                    Gate::And(a, b) if !bit.is_negated() => pending.extend([a, b]),
                    _ => pending.extend(self.implied.of(bit)),
                }
            }
        }
        Assumption(known)
    }

    /// A bit that equals `bit` wherever the assumption holds.
    pub fn restrict(&mut self, bit: Bit, given: &mut Assumption) -> Bit {
        self.rebuilt(bit, given, DEPTH)
    }

    fn rebuilt(&mut self, bit: Bit, given: &mut Assumption, depth: usize) -> Bit {
        if let Some(known) = given.0.get(&bit.gate()) {
            return known.negated_if(bit.is_negated());
        }
        let output = match self.gates[bit.gate()] {
            Gate::And(a, b) if depth > 0 => match self.rebuilt(a, given, depth - 1) {
                Bit::FALSE => Bit::FALSE,
                a => {
                    let b = self.rebuilt(b, given, depth - 1);
                    self.and(a, b)
                }
            },
            Gate::Xor(a, b) if depth > 0 => {
                let [a, b] = [a, b].map(|operand| self.rebuilt(operand, given, depth - 1));
                self.xor(a, b)
            }
            _ => return bit,
        };
        given.0.insert(bit.gate(), output);
        output.negated_if(bit.is_negated())
    }
}
