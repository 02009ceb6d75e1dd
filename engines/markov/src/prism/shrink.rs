//! Equivalent bits that are smaller when they are written as trees.
//!
//! The circuit shares its gates freely, so arithmetic on a few bits can expand to far more than
//! its truth table. Such a gate is rebuilt from that table, by cases on one input after another.

use ebrust_circuit::gates::{Bit, Circuit, Gate};
use rustc_hash::FxHashMap;

const MOST_INPUTS: usize = 13;
/// A tree of this size is not worth the trouble.
const SMALL: u64 = 30;
/// Bounds the time that is spent on a circuit that is too large in any case.
const MOST_TABLES: usize = 4000;

struct Shrinker<'a> {
    circuit: &'a mut Circuit,
    /// For each gate, its size as a tree, and its inputs in order unless they are too many.
    measures: Vec<(u64, Option<Vec<usize>>)>,
    tables: usize,
}

/// A bit in the place of each gate that the outputs depend on.
pub(super) fn shrink(circuit: &mut Circuit, outputs: &[Bit]) -> FxHashMap<usize, Bit> {
    let cone = circuit.cone(outputs.iter().copied(), |_| true);
    let mut this = Shrinker { circuit, measures: Vec::new(), tables: 0 };
    let mut smaller: FxHashMap<usize, Bit> = FxHashMap::default();
    for gate in cone {
        let new = |bit: Bit| smaller[&bit.gate()].negated_if(bit.is_negated());
        let bit = match this.circuit.gates()[gate] {
            Gate::False => Bit::FALSE,
            Gate::Input(at) => this.circuit.input(at),
            Gate::And(a, b) => this.circuit.and(new(a), new(b)),
            Gate::Xor(a, b) => this.circuit.xor(new(a), new(b)),
        };
        smaller.insert(gate, this.smallest(bit));
    }
    smaller
}

impl Shrinker<'_> {
    fn smallest(&mut self, bit: Bit) -> Bit {
        let (size, Some(inputs)) = self.measure(bit).clone() else { return bit };
        if size <= SMALL || self.tables == MOST_TABLES {
            return bit;
        }
        self.tables += 1;
        let rebuilt = self.by_cases(&self.table(bit, &inputs), &inputs);
        if self.measure(rebuilt).0 < size { rebuilt } else { bit }
    }

    fn measure(&mut self, bit: Bit) -> &(u64, Option<Vec<usize>>) {
        for &gate in &self.circuit.gates()[self.measures.len()..] {
            self.measures.push(match gate {
                Gate::False => (1, Some(Vec::new())),
                Gate::Input(at) => (1, Some(vec![at])),
                Gate::And(a, b) | Gate::Xor(a, b) => {
                    let (a, b) = (&self.measures[a.gate()], &self.measures[b.gate()]);
                    let inputs = a.1.as_deref().zip(b.1.as_deref()).and_then(|(a, b)| union(a, b));
                    (a.0.saturating_add(b.0).saturating_add(1), inputs)
                }
            });
        }
        &self.measures[bit.gate()]
    }

    /// Row `r` has the value where input `i` of the list is bit `i` of `r`.
    fn table(&self, bit: Bit, inputs: &[usize]) -> Vec<bool> {
        let cone = self.circuit.cone([bit], |_| true);
        let (rows, mut table) = (1usize << inputs.len(), Vec::new());
        let mut words: FxHashMap<usize, u64> = FxHashMap::default();
        let read = |words: &FxHashMap<usize, u64>, bit: Bit| {
            if bit.is_negated() { !words[&bit.gate()] } else { words[&bit.gate()] }
        };
        for first in (0..rows).step_by(64) {
            for &gate in &cone {
                let word = match self.circuit.gates()[gate] {
                    Gate::False => 0,
                    Gate::Input(at) => {
                        let place = inputs.partition_point(|&own| own < at);
                        (0..64).map(|lane| ((first + lane) as u64 >> place & 1) << lane).sum()
                    }
                    Gate::And(a, b) => read(&words, a) & read(&words, b),
                    Gate::Xor(a, b) => read(&words, a) ^ read(&words, b),
                };
                words.insert(gate, word);
            }
            let word = read(&words, bit);
            table.extend((0..rows.min(64)).map(|lane| word >> lane & 1 == 1));
        }
        table
    }

    fn by_cases(&mut self, table: &[bool], inputs: &[usize]) -> Bit {
        let Some((&last, rest)) = inputs.split_last() else { return Bit::of(table[0]) };
        let (unset, set) = table.split_at(table.len() / 2);
        let no = self.by_cases(unset, rest);
        if unset == set {
            return no;
        }
        let (test, yes) = (self.circuit.input(last), self.by_cases(set, rest));
        if yes == !no { self.circuit.xor(test, no) } else { self.circuit.choose(test, yes, no) }
    }
}

fn union(a: &[usize], b: &[usize]) -> Option<Vec<usize>> {
    let mut both = [a, b].concat();
    both.sort_unstable();
    both.dedup();
    (both.len() <= MOST_INPUTS).then_some(both)
}
