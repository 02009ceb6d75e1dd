//! Runs moves on many states at once, each in one bit of every word.

use std::array::from_fn;
use std::ops::Range;

use ebrust_circuit::gates::{Bit, Gate};
use rustc_hash::FxHashMap;

use super::net::Net;

pub(super) const WORDS: usize = 4;
pub(super) const LANES: usize = 64 * WORDS;
pub(super) type Lanes = [u64; WORDS];
pub(super) const ALL: Lanes = [u64::MAX; WORDS];

/// Twice the number of a slot, and one more for its negation.
type Operand = u32;

/// The gates for some bits. They write to consecutive slots, from the first that no state bit has.
pub(super) struct Routine {
    gates: Vec<(Operand, Operand, bool)>,
    /// How many of the gates the first bit needs.
    first: usize,
    outputs: Vec<Operand>,
}

pub(super) struct Machine<'a> {
    net: &'a Net,
    /// For each move, whether it is enabled and then what it writes.
    moves: Vec<Routine>,
    /// The bits of the state, then one that is always false, and then the results of gates.
    slots: Vec<Lanes>,
    written: Vec<Lanes>,
}

impl Routine {
    pub fn new(net: &Net, bits: &[Bit]) -> Routine {
        let (circuit, width) = (&net.program.circuit, net.program.width);
        let (mut slots, mut gates, mut first) =
            (FxHashMap::<usize, usize>::default(), Vec::new(), None);
        let operand = |slots: &FxHashMap<usize, usize>, bit: Bit| {
            2 * slots[&bit.gate()] as u32 + u32::from(bit.is_negated())
        };
        for part in [&bits[..bits.len().min(1)], bits] {
            for gate in circuit.cone(part.iter().copied(), |own| !slots.contains_key(&own)) {
                let slot = match circuit.gates()[gate] {
                    Gate::False => width,
                    Gate::Input(at) => at,
                    own @ (Gate::And(a, b) | Gate::Xor(a, b)) => {
                        gates.push((
                            operand(&slots, a),
                            operand(&slots, b),
                            matches!(own, Gate::Xor(..)),
                        ));
                        width + gates.len()
                    }
                };
                slots.insert(gate, slot);
            }
            first.get_or_insert(gates.len());
        }
        let outputs = bits.iter().map(|&bit| operand(&slots, bit)).collect();
        Routine { gates, first: first.unwrap_or_default(), outputs }
    }

    fn run(&self, gates: Range<usize>, slots: &mut Vec<Lanes>, width: usize) {
        slots.resize(slots.len().max(width + 1 + self.gates.len()), [0; WORDS]);
        for (at, &(a, b, is_xor)) in (width + 1 + gates.start..).zip(&self.gates[gates]) {
            let (a, b) = (read(slots, a), read(slots, b));
            slots[at] = if is_xor { from_fn(|own| a[own] ^ b[own]) } else { and(a, b) };
        }
    }
}

fn read(slots: &[Lanes], operand: Operand) -> Lanes {
    slots[operand as usize / 2].map(|word| word ^ u64::from(operand & 1).wrapping_neg())
}

pub(super) fn and(a: Lanes, b: Lanes) -> Lanes {
    from_fn(|at| a[at] & b[at])
}

pub(super) fn has(words: &[u64], lane: usize) -> bool {
    words[lane / 64] >> (lane % 64) & 1 == 1
}

pub(super) fn put(words: &mut [u64], lane: usize, truth: bool) {
    words[lane / 64] = words[lane / 64] & !(1 << (lane % 64)) | u64::from(truth) << (lane % 64);
}

impl<'a> Machine<'a> {
    pub fn new(net: &'a Net) -> Machine<'a> {
        let moves = net.program.moves.iter().map(|own| {
            let bits = [own.enabled].into_iter().chain(own.writes.iter().map(|write| write.1));
            Routine::new(net, &Vec::from_iter(bits))
        });
        let slots = vec![[0; WORDS]; net.program.width + 1];
        Machine { net, moves: moves.collect(), slots, written: Vec::new() }
    }

    pub fn state(&mut self) -> &mut [Lanes] {
        &mut self.slots[..self.net.program.width]
    }

    /// The state, and after it what gates have left.
    pub fn slots(&self) -> &[Lanes] {
        &self.slots
    }

    /// Puts one state into all the lanes.
    pub fn load(&mut self, state: &[bool]) {
        self.state()
            .iter_mut()
            .zip(state)
            .for_each(|(own, &bit)| *own = [u64::from(bit).wrapping_neg(); WORDS]);
    }

    /// Takes the move in those of the `lanes` that enable it, and gives those.
    pub fn fire(&mut self, step: usize, lanes: Lanes) -> Lanes {
        let (routine, width) = (&self.moves[step], self.net.program.width);
        routine.run(0..routine.first, &mut self.slots, width);
        let fired = and(read(&self.slots, routine.outputs[0]), lanes);
        if fired != [0; WORDS] {
            routine.run(routine.first..routine.gates.len(), &mut self.slots, width);
            self.written.clear();
            self.written.extend(routine.outputs[1..].iter().map(|&own| read(&self.slots, own)));
            for (&(at, _), new) in self.net.program.moves[step].writes.iter().zip(&self.written) {
                let old = self.slots[at];
                self.slots[at] = from_fn(|own| old[own] & !fired[own] | new[own] & fired[own]);
            }
        }
        fired
    }

    /// The values of the bits that the routine was made for.
    pub fn evaluate(&mut self, routine: &Routine) -> impl Iterator<Item = Lanes> {
        routine.run(0..routine.gates.len(), &mut self.slots, self.net.program.width);
        routine.outputs.iter().map(|&own| read(&self.slots, own))
    }

    /// Whether the routine's first bit is true in the first lane.
    pub fn holds(&mut self, routine: &Routine) -> bool {
        self.evaluate(routine).next().is_some_and(|own| has(&own, 0))
    }
}
