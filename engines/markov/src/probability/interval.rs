//! Bounds on a number that is not negative, and arithmetic that rounds them outwards.
//!
//! # Exact ends
//!
//! A probability is [`Interval::ZERO`] or [`Interval::ONE`] only where the graph shows it to be:
//! [`Interval::widened`] keeps a positive upper bound from 0, and a lower bound from 1.

/// Smaller numbers are not told apart, which keeps every product clear of underflow.
const TINY: f64 = 1e-250;
/// A lower bound stops here, short of overflow.
const VAST: f64 = 1e250;

/// The true value lies between these, or is one of them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub(super) const ZERO: Interval = Interval::point(0.0);
    pub(super) const ONE: Interval = Interval::point(1.0);
    pub(super) const ANY_CHANCE: Interval = Interval { low: 0.0, high: 1.0 };

    /// The middle, if the width is at most `precision`. Above 1 the width is taken relative to
    /// the value.
    pub fn value(self, precision: f64) -> Option<f64> {
        let is_narrow = self.is_exact() || self.high - self.low <= precision * self.low.max(1.0);
        is_narrow.then(|| self.low.midpoint(self.high))
    }

    /// Whether the graph alone gives the value, which is then 0, 1 or infinite.
    pub fn is_exact(self) -> bool {
        self.low == self.high
    }

    pub(super) const fn point(value: f64) -> Interval {
        Interval { low: value, high: value }
    }

    /// Makes up for so many roundings of sums, products and quotients on the way to each bound.
    #[inline(always)]
    pub(super) fn widened(self, roundings: usize) -> Interval {
        // A rounding is off by half an epsilon at most. The excess pays for the products of
        // errors, and for the rounding here.
        let slack = (roundings * 5 / 8 + 2) as f64 * f64::EPSILON;
        let low = if self.low < TINY { 0.0 } else { self.low.min(VAST) * (1.0 - slack) };
        let high = if self.high == 0.0 { 0.0 } else { self.high.max(TINY) * (1.0 + slack) };
        Interval { low, high }
    }

    /// Adds `factor` times `other`, in two roundings that are yet to be made up for.
    #[inline(always)]
    pub(super) fn plus(self, factor: f64, other: Interval) -> Interval {
        Interval { low: self.low + factor * other.low, high: self.high + factor * other.high }
    }

    #[inline(always)]
    pub(super) fn at_most(self, most: f64) -> Interval {
        Interval { low: self.low, high: self.high.min(most) }
    }

    /// The divisor's upper bound is above 0.
    pub(super) fn over(self, divisor: Interval) -> Interval {
        let high = if divisor.low == 0.0 { f64::INFINITY } else { self.high / divisor.low };
        Interval { low: self.low / divisor.high, high }.widened(1)
    }

    pub(super) fn average(all: &[Interval]) -> Interval {
        if all.iter().all(|own| *own == all[0]) {
            return all[0];
        }
        sum(all).over(Interval::point(all.len() as f64))
    }
}

/// By halves, so that the error grows with the logarithm of their number.
fn sum(all: &[Interval]) -> Interval {
    match all.split_at(all.len() / 2) {
        ([], only) => only[0],
        (left, right) => sum(left).plus(1.0, sum(right)).widened(1),
    }
}
