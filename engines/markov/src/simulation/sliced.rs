//! The circuit of a step in the form that runs, with a lane for each of many runs.

use std::sync::OnceLock;

use ebrust_circuit::gates::{Bit, Circuit};
use ebrust_circuit::lower::Layout;
use ebrust_circuit::packed::gates::{Gates, Wire};
use ebrust_circuit::packed::lanes::{self, BATCH, Lanes};
use ebrust_circuit::packed::native::Native;
use ebrust_circuit::packed::stepper::BATCHES_TO_INTERPRET;

use super::Task;
use super::avx::{Avx, Width};
use super::circuit::{Flags, Step};
use super::slice::{PARTS, Slice};

pub(super) struct Sliced {
    pub layout: Layout,
    /// The initial states, packed.
    pub start: Vec<Vec<u64>>,
    /// How many bits the state and the cost have together.
    pub registers: usize,
    pub words: [usize; 2],
    /// Where each flag is among the outputs.
    flags: Flags<usize>,
    /// How many slices hold either the inputs or the outputs.
    size: usize,
    code: Code,
}

enum Code {
    Wide(Avx),
    Narrow(Narrow),
}

/// The code for processors without AVX2, which does one part of the lanes after another.
struct Narrow {
    gates: Gates,
    native: OnceLock<Option<Native>>,
    outputs: Vec<Wire>,
}

/// One thread's inputs and outputs of the circuit.
pub(super) struct Buffers {
    /// The registers, and then the random bits.
    pub now: Vec<Slice>,
    /// The registers after the step, and then the flags.
    pub next: Vec<Slice>,
    spare: Vec<Slice>,
    slots: Vec<Lanes>,
    rounds: usize,
}

impl Sliced {
    /// The error says why the evaluator must be used.
    pub fn new(task: &Task, layout: &Layout) -> Result<Sliced, String> {
        let Step { circuit, next: mut outputs, words, flags } =
            Step::new(task.chain.lowered(layout)?, task.options.steps);
        let (registers, inputs) = (outputs.len(), outputs.len() + 64 * (words[0] + words[1]));
        let flags = flags.map(|flag| {
            outputs.push(flag);
            outputs.len() - 1
        });
        let wide = [Width::Avx512, Width::Avx2]
            .into_iter()
            .filter(|_| task.options.is_wide)
            .find_map(|width| Avx::compile(&circuit, &outputs, width));
        let narrow = || Code::Narrow(Narrow::new(&circuit, inputs, &outputs));
        let (code, size) = (wide.map_or_else(narrow, Code::Wide), inputs.max(outputs.len()));
        let start = task.start.iter().map(|state| layout.encode(state)).collect::<Option<_>>();
        let start = start.ok_or("an initial state cannot be packed")?;
        Ok(Sliced { layout: layout.clone(), start, registers, words, flags, size, code })
    }

    pub fn buffers(&self) -> Buffers {
        let slices = vec![Slice::default(); self.size];
        Buffers {
            now: slices.clone(),
            next: slices,
            spare: Vec::new(),
            slots: Vec::new(),
            rounds: 0,
        }
    }

    /// Fills [`Buffers::next`] for the `busy` lanes, given the random words of one lane after another.
    pub fn evaluate(&self, buffers: &mut Buffers, random: &[u64], busy: Slice) -> Flags<Slice> {
        let words = self.words[0] + self.words[1];
        buffers.slots.resize(buffers.slots.len().max(64 * words), 0);
        for part in (0..PARTS).filter(|&part| busy.0[part] != 0) {
            let slices = &mut buffers.slots[..64 * words];
            lanes::slice(&random[part * BATCH * words..][..BATCH * words], words, slices);
            let inputs = buffers.now[self.registers..].iter_mut();
            inputs.zip(slices).for_each(|(input, slice)| input.0[part] = *slice);
        }
        match &self.code {
            Code::Wide(avx) => avx.run(&buffers.now, &mut buffers.next, &mut buffers.spare, busy),
            Code::Narrow(narrow) => narrow.run(buffers, busy),
        }
        self.flags.map(|at| buffers.next[at])
    }
}

impl Narrow {
    fn new(circuit: &Circuit, inputs: usize, outputs: &[Bit]) -> Narrow {
        let gates = Gates::new(circuit, inputs, outputs);
        let outputs = outputs.iter().map(|&bit| gates.wire(bit)).collect();
        Narrow { gates, native: OnceLock::new(), outputs }
    }

    fn run(&self, Buffers { now, next, slots, rounds, .. }: &mut Buffers, busy: Slice) {
        *rounds += 1;
        if *rounds == BATCHES_TO_INTERPRET / 2 {
            // The interpreter goes on if this fails.
            self.native.get_or_init(|| Native::compile(&self.gates, &|| false).ok());
        }
        slots.resize(self.gates.slots(), 0);
        for part in (0..PARTS).filter(|&part| busy.0[part] != 0) {
            let inputs = slots[..self.gates.first_result() - 1].iter_mut();
            inputs.zip(&*now).for_each(|(slot, input)| *slot = input.0[part]);
            match self.native.get() {
                Some(Some(native)) => native.run(slots),
                _ => self.gates.interpret(slots),
            }
            next.iter_mut().zip(&self.outputs).for_each(|(to, wire)| to.0[part] = wire.read(slots));
        }
    }
}
