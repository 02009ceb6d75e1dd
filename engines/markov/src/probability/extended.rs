//! Floating-point numbers from 0 up, with 64 binary digits and an exponent that never runs out.
//!
//! The way out of a stiff component can be far less likely than the least `f64`.

use std::ops::{Add, Div, Mul};

/// `digits` times 2 to the `exponent`. The top digit is 1, unless the number is 0.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extended {
    digits: u64,
    exponent: i64,
}

impl Extended {
    /// An operation's relative error is below that of a rounding of `f64` divided by this.
    pub const FINER: usize = 1 << 9;

    fn new(digits: u128, exponent: i64) -> Extended {
        let Some(top) = digits.checked_ilog2() else { return Extended::default() };
        let digits = (digits << (127 - top) >> 64) as u64;
        Extended { digits, exponent: exponent + i64::from(top) - 63 }
    }

    /// Exact. The float is 0 or normal.
    pub fn from_float(value: f64) -> Extended {
        let bits = value.to_bits();
        let digits = if value == 0.0 { 0 } else { bits & ((1 << 52) - 1) | 1 << 52 };
        Extended::new(digits.into(), (bits >> 52) as i64 - 1075)
    }

    /// In one rounding, except that a number below 10^−280 only stays below that and above 0, and
    /// that one above 10^280 may become infinite.
    pub fn to_float(self) -> f64 {
        let power = f64::from_bits(((self.exponent.clamp(-1000, 1000) + 1023) as u64) << 52);
        self.digits as f64 * power
    }
}

impl From<u64> for Extended {
    fn from(value: u64) -> Extended {
        Extended::new(value.into(), 0)
    }
}

impl Add for Extended {
    type Output = Extended;

    fn add(self, other: Extended) -> Extended {
        if self.digits == 0 || other.digits == 0 {
            return if self.digits == 0 { other } else { self };
        }
        let exponent = self.exponent.max(other.exponent);
        let aligned =
            |own: Extended| u128::from(own.digits) << 63 >> (exponent - own.exponent).min(127);
        Extended::new(aligned(self) + aligned(other), exponent - 63)
    }
}

impl Mul for Extended {
    type Output = Extended;

    fn mul(self, other: Extended) -> Extended {
        let digits = u128::from(self.digits) * u128::from(other.digits);
        Extended::new(digits, self.exponent + other.exponent)
    }
}

impl Div for Extended {
    type Output = Extended;

    fn div(self, other: Extended) -> Extended {
        let digits = (u128::from(self.digits) << 64) / u128::from(other.digits);
        Extended::new(digits, self.exponent - other.exponent - 64)
    }
}
