//! A circuit as AVX2 code, whose vectors are twice as wide as Cranelift's.
//!
//! Each gate is one instruction. A value leaves its register when its next use is the farthest
//! away (Belady, 1966), and spare memory is used again at once, which keeps the data in the cache.

use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use ebrust_circuit::gates::{Bit, Circuit, Gate};
use ebrust_circuit::packed::native::Code;

use super::slice::Slice;

const VECTORS: usize = 15;
/// The last vector register holds all ones.
const ONES: u8 = 15;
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
/// vzeroupper and ret.
const EPILOGUE: [u8; 4] = [0xc5, 0xf8, 0x77, 0xc3];

type Function = unsafe extern "C" fn(*const Slice, *mut Slice, *mut Slice);

pub(super) struct Avx {
    function: Function,
    /// How many inputs, outputs and spare slices the code touches.
    sizes: [usize; 3],
    _code: Code,
}

impl Avx {
    /// `None` if the processor or the system cannot run it.
    pub fn compile(circuit: &Circuit, outputs: &[Bit]) -> Option<Avx> {
        if !is_supported() {
            return None;
        }
        let Assembler { bytes, inputs, spare, .. } = Assembler::assemble(circuit, outputs);
        let sizes = [inputs, outputs.len(), spare];
        i32::try_from(sizes.iter().max()? * size_of::<Slice>()).ok()?;
        let mut code = Code(None);
        let module = code.0.insert(JITModule::new(JITBuilder::new(default_libcall_names()).ok()?));
        let id = module.declare_anonymous_function(&module.make_signature()).ok()?;
        module.define_function_bytes(id, 64, &bytes, &[]).ok()?;
        module.finalize_definitions().ok()?;
        let address = module.get_finalized_function(id);
        // SAFETY: the code takes three pointers in the host's C convention, which `is_supported`
        // has checked, and changes only vector registers, none of which that convention preserves.
        let function = unsafe { std::mem::transmute::<*const u8, Function>(address) };
        Some(Avx { function, sizes, _code: code })
    }

    pub fn run(&self, inputs: &[Slice], outputs: &mut [Slice], spare: &mut Vec<Slice>) {
        assert!(inputs.len() >= self.sizes[0] && outputs.len() >= self.sizes[1]);
        spare.resize(self.sizes[2], Slice::default());
        // SAFETY: the code lives as long as `self`, and stays within `sizes`. Slices are aligned.
        unsafe { (self.function)(inputs.as_ptr(), outputs.as_mut_ptr(), spare.as_mut_ptr()) };
    }
}

fn is_supported() -> bool {
    #[cfg(all(target_arch = "x86_64", unix))]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(all(target_arch = "x86_64", unix)))]
    false
}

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

/// What the code does next.
#[derive(Clone, Copy)]
enum Job {
    Compute(usize),
    Output(usize, Bit),
}

#[derive(Default)]
struct Assembler {
    bytes: Vec<u8>,
    values: Vec<Value>,
    /// The gate in each vector register.
    held: [Option<usize>; VECTORS],
    inputs: usize,
    spare: usize,
    vacant: Vec<usize>,
    /// Spare slices that the instruction in the making may yet read, for the last time.
    leaving: Vec<usize>,
    now: u32,
}

/// Depth first, so that most values are used as soon as they are made.
fn schedule(circuit: &Circuit, outputs: &[Bit]) -> Vec<Job> {
    let (mut jobs, mut done) = (Vec::new(), vec![false; circuit.gates().len()]);
    // The flags come last among the outputs, and most of the others depend on them.
    for (at, &output) in outputs.iter().enumerate().rev() {
        let mut pending = vec![(output.gate(), false)];
        while let Some((gate, is_ready)) = pending.pop() {
            match circuit.gates()[gate] {
                _ if is_ready => jobs.push(Job::Compute(gate)),
                Gate::And(a, b) | Gate::Xor(a, b) if !std::mem::replace(&mut done[gate], true) => {
                    pending.extend([(gate, true), (a.gate(), false), (b.gate(), false)]);
                }
                _ => {}
            }
        }
        jobs.push(Job::Output(at, output));
    }
    jobs
}

impl Assembler {
    fn assemble(circuit: &Circuit, outputs: &[Bit]) -> Assembler {
        let (gates, jobs) = (circuit.gates(), schedule(circuit, outputs));
        let mut this = Assembler { values: vec![Value::default(); gates.len()], ..Self::default() };
        for (now, job) in jobs.iter().enumerate().rev() {
            let read = match *job {
                Job::Compute(gate) if let Gate::And(a, b) | Gate::Xor(a, b) = gates[gate] => {
                    &[a, b][..]
                }
                Job::Compute(_) => &[],
                Job::Output(_, bit) => &[bit],
            };
            read.iter().for_each(|bit| this.values[bit.gate()].uses.push(now as u32));
        }
        for (gate, value) in gates.iter().zip(&mut this.values) {
            if let (Gate::Input(at), false) = (*gate, value.uses.is_empty()) {
                (value.home, this.inputs) =
                    (Some(Operand::Memory(INPUTS, at)), this.inputs.max(at + 1));
            }
        }
        (this.values[0].vector, this.values[0].is_negated) = (Some(ONES), true);
        this.emit(EQUAL, ONES, ONES, Operand::Vector(ONES));
        for &job in &jobs {
            match job {
                Job::Compute(gate) => this.compute(gate, gates[gate]),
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
        let vector = (0..VECTORS).rev().max_by_key(need).unwrap_or(0);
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

    /// An instruction on 256 bits with the prefix VEX.66.0F. A move has 0 for `left`.
    fn emit(&mut self, opcode: u8, target: u8, left: u8, right: Operand) {
        let (high_target, tail) = (!target >> 3 & 1, (!left & 15) << 3 | 0b101);
        match right {
            Operand::Vector(8..) => self.bytes.extend([0xc4, high_target << 7 | 0x41, tail]),
            _ => self.bytes.extend([0xc5, high_target << 7 | tail]),
        }
        match right {
            Operand::Vector(vector) => {
                self.bytes.extend([opcode, 0xc0 | (target & 7) << 3 | vector & 7])
            }
            Operand::Memory(base, at) => {
                self.bytes.extend([opcode, 0x80 | (target & 7) << 3 | base]);
                self.bytes.extend(((at * size_of::<Slice>()) as u32).to_le_bytes());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    fn the_code_computes_the_circuit(
        #[values(0, 30, 3000)] size: usize,
        #[values(1, 2, 3)] seed: u64,
    ) {
        let (mut random, mut circuit) = (fastrand::Rng::with_seed(seed), Circuit::default());
        let inputs: Vec<_> = (0..64).map(|_| Slice([random.u128(..), random.u128(..)])).collect();
        let mut bits = vec![(Bit::TRUE, !Slice::default()), (Bit::FALSE, Slice::default())];
        bits.extend(inputs.iter().enumerate().map(|(at, &input)| (circuit.input(at), input)));
        for _ in 0..size {
            let [(a, x), (b, y)] = [20, bits.len()].map(|reach| {
                let (bit, value) = bits[bits.len() - 1 - random.usize(..reach)];
                if random.bool() { (!bit, !value) } else { (bit, value) }
            });
            bits.push(match random.bool() {
                true => (circuit.and(a, b), x & y),
                false => (circuit.xor(a, b), x & !y | !x & y),
            });
        }
        let wanted =
            bits.iter().chain(&bits[..9]).filter(|bit| bit.0.is_constant() || random.bool());
        let (outputs, expected): (Vec<Bit>, Vec<Slice>) = wanted.copied().unzip();
        let avx = Avx::compile(&circuit, &outputs);
        assert_eq!(avx.is_some(), is_supported());
        if let Some(avx) = avx {
            let mut found = vec![Slice::default(); outputs.len()];
            avx.run(&inputs, &mut found, &mut Vec::new());
            assert!(found == expected);
        }
    }
}
