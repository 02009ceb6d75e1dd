//! From gates to instructions on vector registers.
//!
//! A value leaves its register when its next use is the farthest away (Belady, 1966), and spare
//! memory is used again at once, which keeps the data in the cache.

use ebrust_circuit::gates::{Bit, Circuit, Gate};

use super::Width;
use super::schedule::{Job, Schedule};
use crate::simulation::slice::Slice;

/// This vector register holds all ones. AVX2 has none above it.
const ONES: u8 = 15;
const MOST_VECTORS: usize = 32;
/// A value that is needed again within so many gates is worth a register.
const SOON: u32 = 40;
const NEVER: u32 = u32::MAX;

// The registers of the first three arguments in the System V convention: rdi, rsi and rdx.
const INPUTS: u8 = 7;
const OUTPUTS: u8 = 6;
const SPARE: u8 = 2;

// vmovdqa, vpand, vpandn, vpor, vpxor and vpcmpeqd.
const LOAD: u8 = 0x6f;
const STORE: u8 = 0x7f;
const AND: u8 = 0xdb;
const AND_NOT: u8 = 0xdf;
const OR: u8 = 0xeb;
const XOR: u8 = 0xef;
const EQUAL: u8 = 0x76;
/// vpternlogd, whose target is its first operand too.
const TERNARY: u8 = 0x25;
/// vzeroupper and ret.
const EPILOGUE: [u8; 4] = [0xc5, 0xf8, 0x77, 0xc3];

#[derive(Clone, Copy)]
enum Operand {
    Vector(u8),
    /// The register that points at some slices, and which of those it is.
    Memory(u8, usize),
}

/// Where the output of a gate is.
#[derive(Clone, Default)]
struct Value {
    vector: Option<u8>,
    home: Option<Operand>,
    /// Both hold its negation.
    is_negated: bool,
    /// When it is still to be read, the soonest last.
    uses: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Assembler {
    pub bytes: Vec<u8>,
    is_512: bool,
    values: Vec<Value>,
    /// The gate in each vector register.
    held: [Option<usize>; MOST_VECTORS],
    pub inputs: usize,
    pub spare: usize,
    vacant: Vec<usize>,
    /// Spare slices that the instruction in the making may yet read, for the last time.
    leaving: Vec<usize>,
    now: u32,
}

impl Assembler {
    pub fn assemble(circuit: &Circuit, outputs: &[Bit], width: Width) -> Assembler {
        let (gates, is_512) = (circuit.gates(), width == Width::Avx512);
        let Schedule { jobs, leaves } = Schedule::new(circuit, outputs, if is_512 { 3 } else { 2 });
        let mut this =
            Assembler { values: vec![Value::default(); gates.len()], is_512, ..Self::default() };
        for (now, job) in jobs.iter().enumerate().rev() {
            let read = match *job {
                Job::Compute(gate) => &leaves[gate][..],
                Job::Output(_, bit) => &[bit.gate()],
            };
            read.iter().for_each(|&gate| this.values[gate].uses.push(now as u32));
        }
        for (gate, value) in gates.iter().zip(&mut this.values) {
            if let (Gate::Input(at), false) = (*gate, value.uses.is_empty()) {
                (value.home, this.inputs) =
                    (Some(Operand::Memory(INPUTS, at)), this.inputs.max(at + 1));
            }
        }
        (this.values[0].vector, this.values[0].is_negated) = (Some(ONES), true);
        this.emit(if is_512 { TERNARY } else { EQUAL }, ONES, ONES, Operand::Vector(ONES));
        this.bytes.extend(is_512.then_some(u8::MAX));
        for &job in &jobs {
            match job {
                Job::Compute(gate) if is_plain(gates[gate], &leaves[gate]) => {
                    this.compute(gate, gates[gate])
                }
                Job::Compute(gate) => this.combine(gate, gates, leaves[gate].clone()),
                Job::Output(at, bit) => this.output(at, bit),
            }
            this.vacant.append(&mut this.leaving);
            this.now += 1;
        }
        this.bytes.extend(EPILOGUE);
        this
    }

    fn compute(&mut self, at: usize, gate: Gate) {
        let (Gate::And(a, b) | Gate::Xor(a, b)) = gate else { return };
        let is_negated = |bit: Bit| bit.is_negated() != self.values[bit.gate()].is_negated;
        // Only the second operand can be in memory, and only the first can be negated.
        let (first, second) = match self.values[a.gate()].vector {
            Some(_) => (a, b),
            None => (b, a),
        };
        let (opcode, first, second, is_negated) = match (gate, is_negated(a), is_negated(b)) {
            (Gate::Xor(..), x, y) => (XOR, first, second, x != y),
            (_, false, false) => (AND, first, second, false),
            (_, true, true) => (OR, first, second, true),
            (_, true, false) => (AND_NOT, a, b, false),
            (_, false, true) => (AND_NOT, b, a, false),
        };
        let (left, right) = (self.load(first.gate()), self.operand(second.gate()));
        [first, second].into_iter().for_each(|bit| self.used(bit.gate()));
        let vector = self.claim(at);
        self.values[at].is_negated = is_negated;
        self.emit(opcode, vector, left, right);
    }

    /// Works out a gate as a function of its leaves, by its truth table.
    fn combine(&mut self, at: usize, gates: &[Gate], mut leaves: Vec<usize>) {
        // The first operand is overwritten, and only the last can be in memory.
        let is_spent = |value: &Value| value.vector.is_some() && value.uses.len() == 1;
        leaves.sort_by_key(|&leaf| {
            (!is_spent(&self.values[leaf]), self.values[leaf].vector.is_some())
        });
        leaves[1..].sort_by_key(|&leaf| self.values[leaf].vector.is_none());
        let [first, second, third] =
            [0, 1, 2].map(|place: usize| leaves[place.min(leaves.len() - 1)]);
        let stored = |(&leaf, column): (&usize, u8)| {
            (leaf, if self.values[leaf].is_negated { !column } else { column })
        };
        let table = truth_table(
            gates,
            at,
            &Vec::from_iter(leaves.iter().zip([0xf0, 0xcc, 0xaa]).map(stored)),
        );
        let (left, right) = (self.load(second), self.operand(third));
        let vector = self.values[first]
            .vector
            .filter(|_| is_spent(&self.values[first]))
            .unwrap_or_else(|| {
                let (source, vector) = (self.operand(first), self.vacate());
                self.emit(LOAD, vector, 0, source);
                vector
            });
        self.emit(TERNARY, vector, left, right);
        self.bytes.push(table);
        leaves.into_iter().for_each(|leaf| self.used(leaf));
        (self.held[usize::from(vector)], self.values[at].vector) = (Some(at), Some(vector));
    }

    fn output(&mut self, at: usize, bit: Bit) {
        let (mut vector, home) = (self.load(bit.gate()), Operand::Memory(OUTPUTS, at));
        let is_negated = bit.is_negated() != self.values[bit.gate()].is_negated;
        self.used(bit.gate());
        if is_negated {
            let free = self.vacate();
            self.emit(XOR, free, ONES, Operand::Vector(vector));
            vector = free;
        }
        self.emit(STORE, vector, 0, home);
    }

    fn operand(&mut self, gate: usize) -> Operand {
        let Value { vector, home, uses, .. } = &self.values[gate];
        let is_wanted_soon = uses.iter().nth_back(1).is_some_and(|next| next - self.now < SOON);
        match (vector, *home) {
            (None, Some(home)) if !is_wanted_soon => home,
            _ => Operand::Vector(self.load(gate)),
        }
    }

    fn load(&mut self, gate: usize) -> u8 {
        self.values[gate].vector.unwrap_or_else(|| {
            let (vector, home) = (self.claim(gate), self.values[gate].home);
            self.emit(LOAD, vector, 0, home.expect("a value that is still needed is somewhere"));
            vector
        })
    }

    fn claim(&mut self, gate: usize) -> u8 {
        let vector = self.vacate();
        (self.held[usize::from(vector)], self.values[gate].vector) = (Some(gate), Some(vector));
        vector
    }

    /// A register that is free, or else the one that is needed last.
    fn vacate(&mut self) -> u8 {
        let next_use = |gate: usize| self.values[gate].uses.last().copied();
        let need = |&at: &usize| self.held[at].and_then(next_use).unwrap_or(NEVER);
        // The low registers have shorter instructions.
        let all = (0..if self.is_512 { MOST_VECTORS } else { usize::from(ONES) })
            .filter(|&at| at != usize::from(ONES));
        let vector = all.rev().max_by_key(need).unwrap_or(0);
        if let Some(gate) = self.held[vector].take() {
            self.values[gate].vector = None;
            if self.values[gate].home.is_none() {
                let slot = self.vacant.pop().unwrap_or(self.spare);
                self.spare = self.spare.max(slot + 1);
                self.values[gate].home = Some(Operand::Memory(SPARE, slot));
                self.emit(STORE, vector as u8, 0, Operand::Memory(SPARE, slot));
            }
        }
        vector as u8
    }

    /// Counts a use. After the last, the register is free.
    fn used(&mut self, gate: usize) {
        let value = &mut self.values[gate];
        value.uses.pop();
        if value.uses.is_empty() {
            if let Some(held) = value.vector.and_then(|at| self.held.get_mut(usize::from(at))) {
                *held = None;
            }
            if let Some(Operand::Memory(SPARE, slot)) = value.home {
                self.leaving.push(slot);
            }
        }
    }

    /// An instruction with the prefix VEX.256.66 or EVEX.512.66. A move has 0 for `left`.
    fn emit(&mut self, opcode: u8, target: u8, left: u8, right: Operand) {
        let (high_target, tail) = (!target >> 3 & 1, (!left & 15) << 3 | 0b101);
        let other = if let Operand::Vector(vector) = right { vector } else { 0 };
        match other {
            _ if self.is_512 => {
                let map = if opcode == TERNARY { 3 } else { 1 };
                let high = high_target << 7 | (!other >> 3 & 3) << 5 | !target & 16;
                self.bytes.extend([0x62, high | map, tail, 0x40 | (!left & 16) >> 1]);
            }
            8.. => self.bytes.extend([0xc4, high_target << 7 | 0x41, tail]),
            _ => self.bytes.extend([0xc5, high_target << 7 | tail]),
        }
        let register = (target & 7) << 3;
        match right {
            Operand::Vector(vector) => self.bytes.extend([opcode, 0xc0 | register | vector & 7]),
            // EVEX counts a short displacement in vectors.
            Operand::Memory(base, at @ ..128) if self.is_512 => {
                self.bytes.extend([opcode, 0x40 | register | base, at as u8])
            }
            Operand::Memory(base, at) => {
                let stride = size_of::<Slice>() / if base == SPARE && !self.is_512 { 2 } else { 1 };
                self.bytes.extend([opcode, 0x80 | register | base]);
                self.bytes.extend(((at * stride) as u32).to_le_bytes());
            }
        }
    }
}

fn is_plain(gate: Gate, leaves: &[usize]) -> bool {
    matches!(gate, Gate::And(a, b) | Gate::Xor(a, b) if leaves == [a.gate(), b.gate()])
}

/// The value of a gate in eight cases, given those of its leaves.
fn truth_table(gates: &[Gate], at: usize, leaves: &[(usize, u8)]) -> u8 {
    let of = |bit: Bit| {
        let known = leaves.iter().find(|(leaf, _)| *leaf == bit.gate()).map(|(_, column)| *column);
        known.unwrap_or_else(|| truth_table(gates, bit.gate(), leaves))
            ^ if bit.is_negated() { u8::MAX } else { 0 }
    };
    match gates[at] {
        Gate::And(a, b) => of(a) & of(b),
        Gate::Xor(a, b) => of(a) ^ of(b),
        Gate::False | Gate::Input(_) => unreachable!("every path ends at a leaf"),
    }
}
