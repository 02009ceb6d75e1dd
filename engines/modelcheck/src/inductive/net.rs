//! A circuit as the search sees it: signals, and what each move does to them.

use ebrust_circuit::gates::{Bit, Circuit, Gate, Move, Program};
use ebrust_circuit::lower::Fact;
use ebrust_machine::EMPTY_BOUND;
use rustc_hash::FxHashMap;

use super::Exclusion;

/// Twice the number of a signal, and one more for its negation.
pub(super) type Literal = u32;

pub(super) struct Net {
    pub program: Program,
    /// The gates that clauses may mention. The bits of the state come first, in their order.
    pub signals: Vec<Bit>,
    /// What a signal means, and whether that is so where it is true.
    facts: Vec<Option<(Fact, bool)>>,
    /// By gate.
    numbers: Vec<Option<u32>>,
    /// For each bit of the state, the signals that depend on it.
    pub readers: Vec<Vec<u32>>,
    /// For each move, the new values of the signals that it may change, ascending.
    effects: Vec<Vec<(u32, Bit)>>,
    /// For each literal, the moves that may make it true.
    pub producers: Vec<Vec<u32>>,
    /// Where the evaluator must look at a state.
    pub bad: Bit,
    pub initial: Vec<Vec<bool>>,
}

/// A bit after a move, and whether the move may make it true, and false.
type Change = (Bit, [bool; 2]);

impl Net {
    pub fn new(
        mut program: Program,
        known: Vec<(Bit, Fact)>,
        initial: Vec<Vec<bool>>,
        deadlock: bool,
    ) -> Net {
        let Program { circuit, moves, may_stop, within_bound, suspect, width, .. } = &mut program;
        let mut bad = *suspect;
        if deadlock {
            let enabled = circuit.any(moves.iter().map(|own| own.enabled).chain([*may_stop]));
            let stuck = circuit.and(*within_bound, !enabled);
            bad = circuit.or(bad, stuck);
        }
        let mut signals = Vec::from_iter((0..*width).map(|at| circuit.input(at)));
        let (mut numbers, mut facts) = (vec![None; circuit.gates().len()], vec![None; *width]);
        (0..).zip(&signals).for_each(|(at, own)| numbers[own.gate()] = Some(at));
        for (bit, fact) in known.into_iter().filter(|own| !own.0.is_constant()) {
            let at = *numbers[bit.gate()].get_or_insert_with(|| {
                signals.push(bit.negated_if(bit.is_negated()));
                facts.push(None);
                signals.len() as u32 - 1
            });
            facts[at as usize].get_or_insert((fact, !bit.is_negated()));
        }
        let mut readers = vec![Vec::new(); *width];
        for (at, &signal) in (0..).zip(&signals) {
            for gate in circuit.cone([signal], |_| true) {
                if let Gate::Input(input) = circuit.gates()[gate] {
                    readers[input].push(at);
                }
            }
        }
        let mut producers = vec![Vec::new(); 2 * signals.len()];
        let effects = (0..).zip(&*moves).map(|(at, own)| {
            let all = effects(circuit, own, &signals, &readers);
            for &(signal, (_, may)) in &all {
                (0..2)
                    .filter(|&side| may[side])
                    .for_each(|side| producers[2 * signal as usize + side].push(at));
            }
            all.into_iter().map(|(signal, (bit, _))| (signal, bit)).collect()
        });
        let effects = effects.collect();
        Net { program, signals, facts, numbers, readers, effects, producers, bad, initial }
    }

    pub fn gate(&self, bit: Bit) -> Gate {
        self.program.circuit.gates()[bit.gate()]
    }

    /// `None` unless the bit is a signal or the negation of one.
    pub fn literal(&self, bit: Bit) -> Option<Literal> {
        Some(2 * (*self.numbers.get(bit.gate())?)? + u32::from(bit.is_negated()))
    }

    pub fn bit(&self, literal: Literal) -> Bit {
        self.signals[literal as usize / 2].negated_if(literal & 1 == 1)
    }

    /// The signals that a move may change, with their new values.
    pub fn effects(&self, step: u32) -> &[(u32, Bit)] {
        &self.effects[step as usize]
    }

    /// Where the literal is true after the move, if that is enabled.
    pub fn after(&self, step: u32, literal: Literal) -> Bit {
        let effects = self.effects(step);
        let place = effects.binary_search_by_key(&(literal / 2), |own| own.0);
        place.map_or(self.bit(literal), |at| effects[at].1.negated_if(literal & 1 == 1))
    }

    /// The bits that are all true where the move leads into the cube.
    pub fn before(&self, step: u32, cube: &[Literal]) -> Vec<Bit> {
        let after = cube.iter().map(|&own| self.after(step, own));
        [self.program.moves[step as usize].enabled].into_iter().chain(after).collect()
    }

    /// The moves that may lead into the cube from outside.
    pub fn entries(&self, cube: &[Literal]) -> Vec<u32> {
        let mut steps =
            Vec::from_iter(cube.iter().flat_map(|&own| &self.producers[own as usize]).copied());
        steps.sort_unstable();
        steps.dedup();
        steps
    }

    /// The literals of which a derived signal is the conjunction, if it is one.
    pub fn conjuncts(&self, signal: Bit) -> Option<Vec<Literal>> {
        let Gate::And(a, b) = self.gate(signal) else { return None };
        let (mut pending, mut found) = (vec![a, b], Vec::new());
        while let Some(bit) = pending.pop() {
            match (self.literal(bit), self.gate(bit)) {
                (Some(literal), _) => found.push(literal),
                (_, Gate::And(a, b)) if !bit.is_negated() => pending.extend([a, b]),
                _ => return None,
            }
        }
        found.sort_unstable();
        found.dedup();
        Some(found)
    }

    /// The value of each gate below the bits, in a state.
    pub fn values(
        &self,
        bits: impl IntoIterator<Item = Bit>,
        state: impl Fn(usize) -> bool,
    ) -> Values {
        let mut values = Values(FxHashMap::default());
        for gate in self.program.circuit.cone(bits, |_| true) {
            let value = match self.program.circuit.gates()[gate] {
                Gate::False => false,
                Gate::Input(at) => state(at),
                Gate::And(a, b) => values.of(a) && values.of(b),
                Gate::Xor(a, b) => values.of(a) != values.of(b),
            };
            values.0.insert(gate, value);
        }
        values
    }

    /// A bound that lets no event be tried is a mistake, and must not pass for a check.
    pub fn vacuity(&self) -> Option<String> {
        let within = self.program.within_bound;
        let is_within = |state: &Vec<bool>| self.values([within], |at| state[at]).of(within);
        (!self.initial.iter().any(is_within)).then(|| EMPTY_BOUND.into())
    }

    pub fn meaning(&self, cube: &[Literal]) -> Option<Exclusion> {
        let fact = |literal: &Literal| {
            let (fact, truth) = self.facts[*literal as usize / 2].clone()?;
            Some((fact, truth == (literal & 1 == 0)))
        };
        cube.iter().map(fact).collect()
    }
}

pub(super) struct Values(FxHashMap<usize, bool>);

impl Values {
    pub fn of(&self, bit: Bit) -> bool {
        self.0[&bit.gate()] != bit.is_negated()
    }
}

fn effects(
    circuit: &mut Circuit,
    step: &Move,
    signals: &[Bit],
    readers: &[Vec<u32>],
) -> Vec<(u32, Change)> {
    let mut changes = FxHashMap::<usize, Change>::default();
    for &(at, new) in &step.writes {
        let old = signals[at];
        changes.insert(
            old.gate(),
            (new, [!circuit.excludes(new, !old), !circuit.excludes(!new, old)]),
        );
    }
    let mut touched = Vec::from_iter(step.writes.iter().flat_map(|own| &readers[own.0]).copied());
    touched.sort_unstable();
    touched.dedup();
    for gate in circuit.cone(touched.iter().map(|&own| signals[own as usize]), |_| true) {
        let (Gate::And(a, b) | Gate::Xor(a, b)) = circuit.gates()[gate] else { continue };
        if [a, b].iter().any(|own| changes.contains_key(&own.gate())) {
            let [(a, first), (b, second)] = [a, b].map(|bit| match changes.get(&bit.gate()) {
                Some(&(new, [rises, falls])) if bit.is_negated() => (!new, [falls, rises]),
                Some(&change) => change,
                None => (bit, [false; 2]),
            });
            let change = match circuit.gates()[gate] {
                Gate::And(..) => {
                    (circuit.and(a, b), [0, 1].map(|side| first[side] || second[side]))
                }
                _ => (circuit.xor(a, b), [true; 2]),
            };
            changes.insert(gate, change);
        }
    }
    touched.into_iter().map(|own| (own, changes[&signals[own as usize].gate()])).collect()
}
