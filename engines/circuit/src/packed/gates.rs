//! The gates that matter, as straight-line code over numbered slots, and its interpreter.

use super::lanes::Lanes;
use crate::gates::{Bit, Circuit, Gate};

/// A slot, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wire(u32);

impl Wire {
    pub fn slot(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub fn read(self, slots: &[Lanes]) -> Lanes {
        slots[self.slot()] ^ Lanes::from(self.0 & 1).wrapping_neg()
    }
}

#[derive(Clone, Copy)]
pub enum Operation {
    And(Wire, Wire),
    Xor(Wire, Wire),
}

impl Operation {
    pub fn operands(self) -> [Wire; 2] {
        let (Operation::And(a, b) | Operation::Xor(a, b)) = self;
        [a, b]
    }
}

/// The slots are the inputs, then one that stays false, then one for each operation.
pub struct Gates {
    inputs: usize,
    operations: Vec<Operation>,
    /// The slot of each live gate of the circuit.
    places: Vec<u32>,
    /// Which slots the caller reads.
    outputs: Vec<bool>,
}

impl Gates {
    /// The gates that `outputs` depend on. The circuit reads no input from `inputs` on.
    pub fn new(circuit: &Circuit, inputs: usize, outputs: &[Bit]) -> Gates {
        let mut live = vec![false; circuit.gates().len()];
        outputs.iter().for_each(|bit| live[bit.gate()] = true);
        for (at, gate) in circuit.gates().iter().enumerate().rev() {
            if let (true, Gate::And(a, b) | Gate::Xor(a, b)) = (live[at], gate) {
                live[a.gate()] = true;
                live[b.gate()] = true;
            }
        }
        let places = vec![u32::MAX >> 1; live.len()];
        let mut gates = Gates { inputs, operations: Vec::new(), places, outputs: Vec::new() };
        for (at, gate) in circuit.gates().iter().enumerate().filter(|&(at, _)| live[at]) {
            let slot = match *gate {
                Gate::False => inputs,
                Gate::Input(index) => index,
                Gate::And(a, b) => gates.push(Operation::And(gates.wire(a), gates.wire(b))),
                Gate::Xor(a, b) => gates.push(Operation::Xor(gates.wire(a), gates.wire(b))),
            };
            gates.places[at] = slot as u32;
        }
        gates.outputs = vec![false; gates.slots()];
        outputs.iter().for_each(|bit| gates.outputs[gates.places[bit.gate()] as usize] = true);
        gates
    }

    fn push(&mut self, operation: Operation) -> usize {
        self.operations.push(operation);
        self.slots() - 1
    }

    /// Where to read one of the outputs.
    pub fn wire(&self, bit: Bit) -> Wire {
        Wire(self.places[bit.gate()] << 1 | u32::from(bit.is_negated()))
    }

    pub fn slots(&self) -> usize {
        self.first_result() + self.operations.len()
    }

    /// The slot of the first operation.
    pub fn first_result(&self) -> usize {
        self.inputs + 1
    }

    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    pub fn outputs(&self) -> &[bool] {
        &self.outputs
    }

    pub fn interpret(&self, slots: &mut [Lanes]) {
        for (slot, operation) in (self.first_result()..).zip(&self.operations) {
            slots[slot] = match *operation {
                Operation::And(a, b) => a.read(slots) & b.read(slots),
                Operation::Xor(a, b) => a.read(slots) ^ b.read(slots),
            };
        }
    }
}
