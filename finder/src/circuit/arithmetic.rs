//! Integer gates, each with the interval that its value must lie in.

use dashu_int::ops::BitTest;
use ebrust_kernel::IBig;
use serde::{Deserialize, Serialize};

use super::{Bit, Circuit, Gate, Num};

/// An interval. A missing end is infinite or beyond machine words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bounds {
    pub low: Option<i64>,
    pub high: Option<i64>,
}

impl Bounds {
    pub const NONE: Bounds = Bounds { low: None, high: None };

    fn is_below(self, other: Bounds) -> bool {
        self.high.zip(other.low).is_some_and(|(high, low)| high < low)
    }

    fn combine(self, other: Bounds, low: End, high: End) -> Bounds {
        Bounds {
            low: self.low.zip(other.low).and_then(|(a, b)| low(a, b)),
            high: self.high.zip(other.high).and_then(|(a, b)| high(a, b)),
        }
    }

    fn times(self, other: Bounds) -> Option<Bounds> {
        let (a, b, c, d) = (self.low?, self.high?, other.low?, other.high?);
        let corners = [a.checked_mul(c)?, a.checked_mul(d)?, b.checked_mul(c)?, b.checked_mul(d)?];
        Some(Bounds { low: corners.into_iter().min(), high: corners.into_iter().max() })
    }

    /// The value in the interval that is nearest to zero.
    pub fn smallest(self) -> i64 {
        self.low.unwrap_or(0).max(0).min(self.high.unwrap_or(i64::MAX))
    }
}

type End = fn(i64, i64) -> Option<i64>;

impl Circuit {
    pub fn constant(&mut self, value: impl Into<IBig>) -> Num {
        let value = value.into();
        let word = i64::try_from(&value).ok();
        Num(self.share(Gate::Constant(value), Bounds { low: word, high: word }))
    }

    /// A new integer for the solver to choose within `bounds`, which are ignored if empty.
    pub fn unknown(&mut self, bounds: Bounds) -> Num {
        let bounds = if bounds.is_below(bounds) { Bounds::NONE } else { bounds };
        self.gates.push((Gate::Unknown, bounds));
        Num(self.gates.len() - 1)
    }

    pub fn as_constant(&self, num: Num) -> Option<&IBig> {
        match &self.gates[num.0].0 {
            Gate::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// A generous guess at the length of a value. Repeated squaring would outgrow any memory.
    pub fn bits(&self, num: Num) -> usize {
        const UNKNOWN: usize = 1024;
        let constant = self.as_constant(num).map(BitTest::bit_len);
        constant.or_else(|| self.bits.get(&num).copied()).unwrap_or(UNKNOWN)
    }

    fn compound(&mut self, gate: Gate, bounds: Bounds) -> Num {
        let inputs = gate.inputs().into_iter().map(|input| self.bits(Num(input)));
        let bits =
            if let Gate::Product(..) = gate { inputs.sum() } else { inputs.max().unwrap_or(0) };
        let num = Num(self.share(gate, bounds));
        self.bits.insert(num, bits);
        num
    }

    pub fn bounds(&self, num: Num) -> Bounds {
        self.gates[num.0].1
    }

    pub fn at_most(&mut self, a: Num, b: Num) -> Bit {
        let (left, right) = (self.bounds(a), self.bounds(b));
        match self.as_constant(a).zip(self.as_constant(b)) {
            Some((a, b)) => Bit::from(a <= b),
            None if a == b => Bit::TRUE,
            None if left.high.zip(right.low).is_some_and(|(high, low)| high <= low) => Bit::TRUE,
            None if right.is_below(left) => Bit::FALSE,
            None => self.bit(Gate::AtMost(a, b)),
        }
    }

    pub fn less(&mut self, a: Num, b: Num) -> Bit {
        !self.at_most(b, a)
    }

    pub fn equal(&mut self, a: Num, b: Num) -> Bit {
        let (left, right) = (self.bounds(a), self.bounds(b));
        let constants = self.as_constant(a).is_some() && self.as_constant(b).is_some();
        if a == b || constants || left.is_below(right) || right.is_below(left) {
            return Bit::from(a == b);
        }
        self.bit(Gate::Equal(a.min(b), a.max(b)))
    }

    pub fn sum(&mut self, terms: impl IntoIterator<Item = Num>) -> Num {
        let (mut offset, mut inputs) = (IBig::ZERO, Vec::new());
        for term in terms {
            match self.as_constant(term) {
                Some(value) => offset += value,
                None => inputs.push(term),
            }
        }
        if offset != IBig::ZERO || inputs.is_empty() {
            inputs.push(self.constant(offset));
        }
        if let [only] = inputs[..] {
            return only;
        }
        inputs.sort_unstable();
        let add = |a: Bounds, b| a.combine(b, i64::checked_add, i64::checked_add);
        let bounds = inputs.iter().map(|&term| self.bounds(term)).reduce(add);
        self.compound(Gate::Sum(inputs.into()), bounds.unwrap_or(Bounds::NONE))
    }

    pub fn plus(&mut self, num: Num, offset: i64) -> Num {
        let offset = self.constant(offset);
        self.sum([num, offset])
    }

    pub fn negative(&mut self, num: Num) -> Num {
        let minus_one = self.constant(-1);
        self.product(minus_one, num)
    }

    pub fn difference(&mut self, a: Num, b: Num) -> Num {
        let b = self.negative(b);
        self.sum([a, b])
    }

    pub fn product(&mut self, a: Num, b: Num) -> Num {
        match (self.as_constant(a), self.as_constant(b)) {
            (Some(a), Some(b)) => self.constant(a * b),
            (Some(one), _) if *one == IBig::ONE => b,
            (_, Some(one)) if *one == IBig::ONE => a,
            _ => {
                let bounds = self.bounds(a).times(self.bounds(b)).unwrap_or(Bounds::NONE);
                self.compound(Gate::Product(a.min(b), a.max(b)), bounds)
            }
        }
    }

    pub fn quotient(&mut self, a: Num, b: Num) -> Num {
        match self.as_constant(a).zip(self.as_constant(b)) {
            Some((a, b)) => self.constant(quotient(a, b)),
            None => self.compound(Gate::Quotient(a, b), Bounds::NONE),
        }
    }

    pub fn remainder(&mut self, a: Num, b: Num) -> Num {
        match self.as_constant(a).zip(self.as_constant(b)) {
            Some((a, b)) => self.constant(remainder(a, b)),
            None => {
                let high = self.bounds(b).high.map(|divisor| divisor.max(1) - 1);
                self.compound(Gate::Remainder(a, b), Bounds { low: Some(0), high })
            }
        }
    }

    pub fn choose_num(&mut self, condition: Bit, then: Num, otherwise: Num) -> Num {
        match condition {
            Bit::TRUE => then,
            _ if condition == Bit::FALSE || then == otherwise => otherwise,
            _ => {
                let (least, most): (End, End) = (|a, b| Some(a.min(b)), |a, b| Some(a.max(b)));
                let bounds = self.bounds(then).combine(self.bounds(otherwise), least, most);
                self.compound(Gate::If(condition, then, otherwise), bounds)
            }
        }
    }

    /// How many of `bits` are true.
    pub fn count(&mut self, bits: &[Bit]) -> Num {
        let (zero, one) = (self.constant(0), self.constant(1));
        let terms: Vec<Num> = bits.iter().map(|&bit| self.choose_num(bit, one, zero)).collect();
        self.sum(terms)
    }
}

pub(super) fn remainder(a: &IBig, b: &IBig) -> IBig {
    if *b > IBig::ZERO { (a % b + b) % b } else { IBig::ZERO }
}

pub(super) fn quotient(a: &IBig, b: &IBig) -> IBig {
    if *b == IBig::ZERO { IBig::ZERO } else { a / b }
}
