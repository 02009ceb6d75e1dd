//! Integers as vectors of bits. Each is as wide as its interval needs, so none wraps around.

use super::Result;
use crate::gates::{Bit, Circuit};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Word {
    /// Two's complement, from the lowest bit to the sign.
    bits: Vec<Bit>,
    pub low: i128,
    pub high: i128,
}

pub(super) fn too_large() -> String {
    "an integer may need more than 120 bits".into()
}

/// The least interval around these results of checked arithmetic.
fn hull(ends: &[Option<i128>]) -> Result<(i128, i128)> {
    ends.iter().try_fold((i128::MAX, i128::MIN), |(low, high), end| {
        let end = end.filter(|end| end.unsigned_abs() < 1 << 120).ok_or_else(too_large)?;
        Ok((low.min(end), high.max(end)))
    })
}

impl Word {
    /// The number with these bits, which is known to lie from `low` to `high`.
    pub fn new((low, high): (i128, i128), bit: impl FnMut(usize) -> Bit) -> Word {
        let digits = |end: i128| 128 - end.max(!end).leading_zeros() as usize;
        let signed = digits(low).max(digits(high)) + usize::from(low < 0);
        let sign = (low >= 0).then_some(Bit::FALSE);
        Word { bits: (0..signed).map(bit).chain(sign).collect(), low, high }
    }

    pub fn constant(value: i128) -> Word {
        Word::new((value, value), |at| Bit::of(value >> at & 1 == 1))
    }

    /// 1 where the bit is true, and 0 elsewhere.
    pub fn flag(bit: Bit) -> Word {
        Word::new((0, 1), |_| bit)
    }

    pub fn bit(&self, at: usize) -> Bit {
        self.bits[at.min(self.bits.len() - 1)]
    }

    pub fn is_negative(&self) -> Bit {
        self.bit(usize::MAX)
    }

    pub fn span(&self) -> usize {
        usize::try_from(self.high - self.low + 1).unwrap_or(usize::MAX)
    }

    fn narrowed(&self, low: i128, high: i128) -> Word {
        Word::new((low, high), |at| self.bit(at))
    }

    /// The value of whichever option holds.
    pub fn select(options: &[(Word, Bit)], circuit: &mut Circuit) -> Word {
        let low = options.iter().map(|option| option.0.low).min().unwrap_or(0);
        let high = options.iter().map(|option| option.0.high).max().unwrap_or(0);
        Word::new((low, high), |at| {
            let ones = options.iter().map(|(word, holds)| circuit.and(*holds, word.bit(at)));
            let ones: Vec<Bit> = ones.collect();
            circuit.any(ones)
        })
    }

    pub fn choose(test: Bit, yes: Word, no: Word, circuit: &mut Circuit) -> Word {
        if test.is_constant() {
            return if test == Bit::TRUE { yes } else { no };
        }
        let interval = (yes.low.min(no.low), yes.high.max(no.high));
        Word::new(interval, |at| circuit.choose(test, yes.bit(at), no.bit(at)))
    }

    pub fn equals(&self, other: &Word, circuit: &mut Circuit) -> Bit {
        if self.high < other.low || other.high < self.low {
            return Bit::FALSE;
        }
        (0..self.bits.len().max(other.bits.len())).rev().fold(Bit::TRUE, |above, at| {
            let differs = circuit.xor(self.bit(at), other.bit(at));
            circuit.and(above, !differs)
        })
    }

    pub fn is_below(&self, other: &Word, circuit: &mut Circuit) -> Bit {
        if self.high < other.low || other.high <= self.low {
            return Bit::of(self.high < other.low);
        }
        let sign = self.bits.len().max(other.bits.len()) - 1;
        (0..=sign).fold(Bit::FALSE, |below, at| {
            let [own, others] = [self, other].map(|word| word.bit(at).negated_if(at == sign));
            circuit.majority(!own, others, below)
        })
    }

    pub fn is_within(&self, low: i128, high: i128, circuit: &mut Circuit) -> Bit {
        if low == high {
            return self.equals(&Word::constant(low), circuit);
        }
        let below = self.is_below(&Word::constant(low), circuit);
        let above = Word::constant(high).is_below(self, circuit);
        !circuit.or(below, above)
    }

    pub fn plus(&self, other: &Word, circuit: &mut Circuit) -> Result<Word> {
        let interval = hull(&[Some(self.low + other.low), Some(self.high + other.high)])?;
        Ok(self.sum(interval, |at| other.bit(at), Bit::FALSE, circuit))
    }

    pub fn minus(&self, other: &Word, circuit: &mut Circuit) -> Result<Word> {
        let interval = hull(&[Some(self.low - other.high), Some(self.high - other.low)])?;
        Ok(self.sum(interval, |at| !other.bit(at), Bit::TRUE, circuit))
    }

    fn sum(
        &self,
        interval: (i128, i128),
        other: impl Fn(usize) -> Bit,
        mut carry: Bit,
        circuit: &mut Circuit,
    ) -> Word {
        Word::new(interval, |at| {
            let half = circuit.xor(self.bit(at), other(at));
            let digit = circuit.xor(half, carry);
            carry = circuit.majority(self.bit(at), other(at), carry);
            digit
        })
    }

    pub fn times(&self, other: &Word, circuit: &mut Circuit) -> Result<Word> {
        let corners = |a: i128| [a.checked_mul(other.low), a.checked_mul(other.high)];
        let (low, high) = hull(&[corners(self.low), corners(self.high)].concat())?;
        // The sums on the way may wrap around, since the last is right modulo the width.
        let mut product = Word::constant(0).narrowed(low, high);
        let width = product.bits.len();
        for shift in (0..width).filter(|&shift| other.bit(shift) != Bit::FALSE) {
            let shifted = |at: usize| at.checked_sub(shift).map_or(Bit::FALSE, |at| self.bit(at));
            let row: Vec<Bit> =
                (0..width).map(|at| circuit.and(other.bit(shift), shifted(at))).collect();
            product = product.sum((low, high), |at| row[at], Bit::FALSE, circuit);
        }
        Ok(product)
    }

    fn negated_if(&self, negate: Bit, circuit: &mut Circuit) -> Result<Word> {
        let negated = Word::constant(0).minus(self, circuit)?;
        Ok(Word::choose(negate, negated, self.clone(), circuit))
    }

    fn magnitude(&self, circuit: &mut Circuit) -> Result<Word> {
        let magnitude = self.negated_if(self.is_negative(), circuit)?;
        Ok(magnitude.narrowed(self.low.max(0), self.high.max(-self.low)))
    }

    /// The quotient, truncated towards zero, and the remainder of the magnitudes.
    pub fn divided(&self, other: &Word, circuit: &mut Circuit) -> Result<(Word, Word)> {
        let (dividend, divisor) = (self.magnitude(circuit)?, other.magnitude(circuit)?);
        let (mut digits, mut rest) = (vec![Bit::FALSE; dividend.bits.len()], Word::constant(0));
        for at in (0..digits.len() - 1).rev() {
            let doubled = Word::new((0, 2 * rest.high + 1), |own| {
                own.checked_sub(1).map_or(dividend.bit(at), |lower| rest.bit(lower))
            });
            digits[at] = !doubled.is_below(&divisor, circuit);
            let high = doubled.high.min(divisor.high - 1).max(0);
            let reduced = doubled.minus(&divisor, circuit)?.narrowed(0, high);
            rest = Word::choose(digits[at], reduced, doubled.narrowed(0, high), circuit);
        }
        let quotient = Word::new((0, dividend.high / divisor.low.max(1)), |at| digits[at]);
        let negative = circuit.xor(self.is_negative(), other.is_negative());
        Ok((quotient.negated_if(negative, circuit)?, rest))
    }
}
