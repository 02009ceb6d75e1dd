//! Quantifier-free formulas over Booleans and integers, shared and folded as they are built.
//!
//! Most of a grounded formula is decided by its constants. Folding it here is far cheaper than
//! asking the solver to, and tells the grounding which branches it need not build.

mod arithmetic;
mod solver;
mod z3_copy;

use std::ops::Not;

use ebrust_kernel::IBig;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

pub(super) use arithmetic::Bounds;
pub use solver::serve_circuits;
pub(super) use solver::{Answer, Assignment, Solver, in_fresh_context};

/// A truth value: a gate's number, with the lowest bit set for its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Bit(usize);

/// An integer: a gate's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Num(usize);

/// A gate's inputs all have lower numbers than the gate.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Gate {
    True,
    Flag,
    And(Box<[Bit]>),
    Iff(Bit, Bit),
    AtMost(Num, Num),
    Equal(Num, Num),
    Constant(IBig),
    Unknown,
    Sum(Box<[Num]>),
    Product(Num, Num),
    /// Rounds towards zero, and gives 0 for a divisor of 0.
    Quotient(Num, Num),
    /// Never negative, and 0 for a divisor that is not positive.
    Remainder(Num, Num),
    If(Bit, Num, Num),
}

pub(super) struct Circuit {
    gates: Vec<(Gate, Bounds)>,
    numbers: FxHashMap<Gate, usize>,
    /// [`Circuit::bits`] for each integer that is made of others.
    bits: FxHashMap<Num, usize>,
}

impl Bit {
    pub const TRUE: Bit = Bit(0);
    pub const FALSE: Bit = Bit(1);

    fn gate(self) -> usize {
        self.0 >> 1
    }

    fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

impl From<bool> for Bit {
    fn from(holds: bool) -> Bit {
        if holds { Bit::TRUE } else { Bit::FALSE }
    }
}

impl Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        Bit(self.0 ^ 1)
    }
}

impl Circuit {
    pub fn new() -> Circuit {
        Circuit {
            gates: vec![(Gate::True, Bounds::NONE)],
            numbers: FxHashMap::default(),
            bits: FxHashMap::default(),
        }
    }

    pub fn size(&self) -> usize {
        self.gates.len()
    }

    /// A new truth value for the solver to choose.
    pub fn flag(&mut self) -> Bit {
        self.gates.push((Gate::Flag, Bounds::NONE));
        Bit((self.gates.len() - 1) << 1)
    }

    pub fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        let mut inputs = Vec::new();
        for bit in bits {
            match bit {
                Bit::TRUE => {}
                Bit::FALSE => return Bit::FALSE,
                _ => inputs.push(bit),
            }
        }
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => Bit::TRUE,
            [only] => only,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => Bit::FALSE,
            _ => self.bit(Gate::And(inputs.into())),
        }
    }

    pub fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(bits.into_iter().map(Not::not))
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a, b) {
            (Bit::TRUE, other) | (other, Bit::TRUE) => other,
            (Bit::FALSE, _) | (_, Bit::FALSE) => Bit::FALSE,
            _ => self.all([a, b]),
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub fn implies(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(a, !b)
    }

    pub fn iff(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (Bit::TRUE, other) => other,
            (Bit::FALSE, other) => !other,
            (a, b) if a.gate() == b.gate() => Bit::from(a == b),
            (a, b) => self.bit(Gate::Iff(a, b)),
        }
    }

    pub fn choose_bit(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        if then == otherwise {
            return then;
        }
        let (then, otherwise) = (self.and(condition, then), self.and(!condition, otherwise));
        self.or(then, otherwise)
    }

    fn bit(&mut self, gate: Gate) -> Bit {
        Bit(self.share(gate, Bounds::NONE) << 1)
    }

    fn share(&mut self, gate: Gate, bounds: Bounds) -> usize {
        *self.numbers.entry(gate).or_insert_with_key(|gate| {
            self.gates.push((gate.clone(), bounds));
            self.gates.len() - 1
        })
    }
}

impl Gate {
    fn inputs(&self) -> Vec<usize> {
        match self {
            Gate::True | Gate::Flag | Gate::Constant(_) | Gate::Unknown => Vec::new(),
            Gate::And(bits) => bits.iter().map(|bit| bit.gate()).collect(),
            Gate::Iff(a, b) => vec![a.gate(), b.gate()],
            Gate::AtMost(a, b)
            | Gate::Equal(a, b)
            | Gate::Product(a, b)
            | Gate::Quotient(a, b)
            | Gate::Remainder(a, b) => {
                vec![a.0, b.0]
            }
            Gate::Sum(terms) => terms.iter().map(|term| term.0).collect(),
            Gate::If(condition, a, b) => vec![condition.gate(), a.0, b.0],
        }
    }
}
