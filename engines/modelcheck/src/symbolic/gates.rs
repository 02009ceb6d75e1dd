//! From the gates of a circuit to diagrams.

use ebrust_circuit::gates::{Bit, Circuit, Gate};
use rustc_hash::FxHashMap;

use super::diagrams::{Bdd, Diagrams, Result};

/// A gate of a check that takes more steps than this gets no diagram of its own.
const STEPS_FOR_A_GATE: u64 = if cfg!(test) { 8 } else { 1 << 12 };

pub(super) struct Gates<'a> {
    circuit: &'a Circuit,
    /// The place of each bit of the state.
    places: &'a [u32],
    functions: Vec<Option<Bdd>>,
}

impl<'a> Gates<'a> {
    pub fn new(circuit: &'a Circuit, places: &'a [u32]) -> Gates<'a> {
        Gates { circuit, places, functions: vec![None; circuit.gates().len()] }
    }

    pub fn roots(&self) -> impl Iterator<Item = Bdd> {
        self.functions.iter().flatten().copied()
    }

    /// The states where the bit is true, however large the diagram.
    pub fn function(&mut self, dd: &mut Diagrams, bit: Bit) -> Result<Bdd> {
        for gate in self.missing(bit) {
            self.functions[gate] = self.build(dd, gate)?;
        }
        Ok(self.known(bit).expect("each gate comes after its operands"))
    }

    /// Makes the diagrams below some bits that are cheap, for [`Gates::within`].
    pub fn prepare(
        &mut self,
        dd: &mut Diagrams,
        bits: impl IntoIterator<Item = Bit>,
    ) -> Result<()> {
        for gate in self.circuit.cone(bits, |gate| self.functions[gate].is_none()) {
            let built = dd.attempt(STEPS_FOR_A_GATE, |dd| self.build(dd, gate))?;
            self.functions[gate] = built.flatten();
        }
        Ok(())
    }

    /// The states of a set where a prepared bit is true.
    ///
    /// The conjunction of the invariants can be vast over all states and trivial over the
    /// reachable ones, so its pieces are cut down to the set before they are put together.
    pub fn within(&self, dd: &mut Diagrams, set: Bdd, bit: Bit) -> Result<Bdd> {
        let mut parts: FxHashMap<usize, Bdd> = FxHashMap::default();
        let part = |dd: &mut Diagrams, parts: &FxHashMap<usize, Bdd>, bit: Bit| {
            let own = self.known(bit).unwrap_or_else(|| signed(parts[&bit.gate()], bit));
            dd.and(set, own)
        };
        for gate in self.missing(bit) {
            let own = match self.circuit.gates()[gate] {
                Gate::And(a, b) => {
                    let (a, b) = (part(dd, &parts, a)?, part(dd, &parts, b)?);
                    dd.and(a, b)?
                }
                Gate::Xor(a, b) => {
                    let (a, b) = (part(dd, &parts, a)?, part(dd, &parts, b)?);
                    dd.xor(a, b)?
                }
                Gate::False | Gate::Input(_) => unreachable!("these are cheap"),
            };
            parts.insert(gate, own);
        }
        part(dd, &parts, bit)
    }

    /// A diagram that agrees with a prepared bit within the set.
    pub fn on(&self, dd: &mut Diagrams, set: Bdd, bit: Bit) -> Result<Bdd> {
        self.known(bit).map_or_else(|| self.within(dd, set, bit), Ok)
    }

    fn known(&self, bit: Bit) -> Option<Bdd> {
        Some(signed(self.functions[bit.gate()]?, bit))
    }

    /// `None` if an operand has no diagram.
    fn build(&self, dd: &mut Diagrams, gate: usize) -> Result<Option<Bdd>> {
        let both = |a, b| self.known(a).zip(self.known(b));
        match self.circuit.gates()[gate] {
            Gate::False => Ok(Some(dd.none)),
            Gate::Input(bit) => dd.variable(2 * self.places[bit]).map(Some),
            Gate::And(a, b) => both(a, b).map(|(a, b)| dd.and(a, b)).transpose(),
            Gate::Xor(a, b) => both(a, b).map(|(a, b)| dd.xor(a, b)).transpose(),
        }
    }

    /// The gates without a diagram on which a bit depends, operands first.
    fn missing(&self, bit: Bit) -> Vec<usize> {
        self.circuit.cone([bit], |gate| self.functions[gate].is_none())
    }
}

fn signed(f: Bdd, bit: Bit) -> Bdd {
    if bit.is_negated() { !f } else { f }
}
