//! An instance as a Boolean circuit over the bits of a state: what the lowering gives the engines.

mod implied;
mod logic;
mod restrict;

use ebrust_kernel::Name;
use ebrust_kernel::value::Value;
use rustc_hash::{FxHashMap, FxHashSet};

use implied::Implied;

/// A gate's output, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bit(u32);

impl Bit {
    pub const FALSE: Bit = Bit(0);
    pub const TRUE: Bit = Bit(1);

    pub fn of(truth: bool) -> Bit {
        Bit(u32::from(truth))
    }

    pub fn is_constant(self) -> bool {
        self.gate() == 0
    }

    pub fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Bit {
        Bit(self.0 ^ u32::from(negate))
    }
}

impl std::ops::Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    False,
    /// A bit of the state.
    Input(usize),
    And(Bit, Bit),
    Xor(Bit, Bit),
}

/// Shared gates, each after its operands. Gate 0 is [`Gate::False`].
pub struct Circuit {
    gates: Vec<Gate>,
    known: FxHashMap<Gate, Bit>,
    implied: Implied,
    /// Lists of bits whose disjunction has a cheaper form.
    unions: FxHashMap<Vec<Bit>, Bit>,
}

impl Default for Circuit {
    fn default() -> Circuit {
        let mut implied = Implied::default();
        implied.push(Bit::FALSE, Gate::False);
        let (known, unions) = Default::default();
        Circuit { gates: vec![Gate::False], known, implied, unions }
    }
}

impl Circuit {
    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    pub fn input(&mut self, index: usize) -> Bit {
        self.share(Gate::Input(index))
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (Bit::FALSE, _) => Bit::FALSE,
            (Bit::TRUE, other) => other,
            (a, b) if self.excludes(a, b) => Bit::FALSE,
            (a, b) if self.excludes(a, !b) => a,
            (a, b) if self.excludes(!a, b) => b,
            (a, b) => self.share(Gate::And(a, b)),
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let plain = |bit: Bit| bit.negated_if(bit.is_negated());
        let differ = match (plain(a.min(b)), plain(a.max(b))) {
            (a, b) if a == b => Bit::FALSE,
            (Bit::FALSE, other) => other,
            (a, b) => self.share(Gate::Xor(a, b)),
        };
        differ.negated_if(a.is_negated() != b.is_negated())
    }

    /// Whether the two are plainly never true together.
    pub fn excludes(&self, a: Bit, b: Bit) -> bool {
        a == Bit::FALSE || b == Bit::FALSE || self.implied.excludes(a, b)
    }

    /// The gates on which some bits depend, ascending, as far as they pass a test.
    pub fn cone(
        &self,
        bits: impl IntoIterator<Item = Bit>,
        test: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(bits));
        while let Some(gate) = pending.pop().map(Bit::gate) {
            if test(gate)
                && seen.insert(gate)
                && let Gate::And(a, b) | Gate::Xor(a, b) = self.gates[gate]
            {
                pending.extend([a, b]);
            }
        }
        let mut cone = Vec::from_iter(seen);
        cone.sort_unstable();
        cone
    }

    /// The bits of which this one is the conjunction, the earliest gate first.
    pub fn conjuncts(&self, bit: Bit) -> Vec<Bit> {
        let (mut seen, mut pending, mut found) = (FxHashSet::default(), vec![bit], Vec::new());
        while let Some(bit) = pending.pop() {
            match self.gates[bit.gate()] {
                _ if !seen.insert(bit) => {}
                Gate::And(a, b) if !bit.is_negated() => pending.extend([a, b]),
                _ => found.push(bit),
            }
        }
        found.sort_unstable();
        found
    }

    fn share(&mut self, gate: Gate) -> Bit {
        *self.known.entry(gate).or_insert_with(|| {
            let bit = Bit(2 * self.gates.len() as u32);
            self.gates.push(gate);
            self.implied.push(bit, gate);
            bit
        })
    }
}

/// The behaviour of an instance on the states that fit one layout.
///
/// Each such state has exactly one pattern of bits. In a state where `suspect` is false, the moves
/// are exactly its transitions, and no check fails.
pub struct Program {
    pub circuit: Circuit,
    /// How many bits a state has. Bit `i` is bit `i % 64` of word `i / 64`.
    pub width: usize,
    pub moves: Vec<Move>,
    /// The evaluator must look at this state: a check fails, something is ill defined, or a
    /// successor does not fit the layout. A deadlock is not included.
    pub suspect: Bit,
    /// The state is within the instance's bound. Outside it no move is enabled.
    pub within_bound: Bit,
    /// The state is no deadlock even if no move is enabled. The evaluator may know of more such.
    pub may_stop: Bit,
    /// The truth of each predicate that was asked for. Where one has none, the state is suspect.
    pub observed: Vec<Bit>,
}

/// One choice of an event's parameters and after-state.
pub struct Move {
    /// An index into [`System::rules`](ebrust_machine::System::rules).
    pub rule: usize,
    /// The values of the concrete event's parameters, if the program is labelled.
    pub parameters: Vec<Value>,
    /// Otherwise, those of them that are the same in every state.
    pub fixed: Vec<(Name, Value)>,
    pub enabled: Bit,
    /// The bits that may change, with their new values, which matter only where it is enabled.
    pub writes: Vec<(usize, Bit)>,
}
