//! Operators that give an integer.

use dashu_int::ops::{BitTest, UnsignedAbs};

use super::{Evaluator, Result, Stuck};
use crate::value::{Filter, Region, Repr, Runs, Set, Side, Value};
use crate::{IBig, Op, Term, ops};

/// The most bits that a product or a power may have.
const MAX_BITS: usize = 1 << 20;

impl Evaluator<'_> {
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub fn arithmetic(&mut self, term: &Term, op: Op, operands: &[Term]) -> Result<IBig> {
        match op {
            Op::Neg => Ok(-self.int(&operands[0])?),
            Op::Card => {
                let set = self.set(&operands[0])?;
                self.size(&set)?.ok_or_else(|| self.ill_defined(term, "the set is infinite"))
            }
            Op::Min | Op::Max => {
                let set = self.set(&operands[0])?;
                self.extreme(term, &set, op == Op::Min)
            }
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Power => {
                operands[1..].iter().try_fold(self.int(&operands[0])?, |a, b| {
                    let b = self.int(b)?;
                    self.calculate(term, op, a, b)
                })
            }
            ops!(predicate | any_set | other) => Err(Stuck::mistyped()),
        }
    }

    fn calculate(&mut self, term: &Term, op: Op, a: IBig, b: IBig) -> Result<IBig> {
        let fault = match op {
            Op::Div | Op::Mod if b.is_zero() => Some("the divisor is zero"),
            Op::Mod | Op::Power if a < IBig::ZERO => Some("the left operand is negative"),
            Op::Mod | Op::Power if b < IBig::ZERO => Some("the right operand is negative"),
            _ => None,
        };
        if let Some(reason) = fault {
            return Err(self.ill_defined(term, reason));
        }
        self.spend((a.bit_len() + b.bit_len()) / 256)?;
        #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
        match op {
            Op::Add => Ok(a + b),
            Op::Sub => Ok(a - b),
            Op::Mul => self.multiply(&a, &b),
            Op::Power => self.power(&a, &b),
            Op::Neg | Op::Card | Op::Min | Op::Max | ops!(predicate | any_set | other) => {
                Err(Stuck::mistyped())
            }
            Op::Div | Op::Mod => {
                self.afford(a.bit_len())?;
                // Both truncate towards zero, as Event-B does.
                Ok(if op == Op::Div { a / b } else { a % b })
            }
        }
    }

    pub fn multiply(&mut self, a: &IBig, b: &IBig) -> Result<IBig> {
        self.afford(a.bit_len() + b.bit_len())?;
        Ok(a * b)
    }

    /// Neither operand is negative.
    pub fn power(&mut self, base: &IBig, exponent: &IBig) -> Result<IBig> {
        if *base <= IBig::ONE {
            return Ok(if exponent.is_zero() { IBig::ONE } else { base.clone() });
        }
        let exponent = usize::try_from(exponent).unwrap_or(usize::MAX);
        self.afford((base.unsigned_abs().bit_len() - 1).saturating_mul(exponent))?;
        Ok(base.pow(exponent))
    }

    /// Pays for multiplying or dividing, with a number of so many bits.
    fn afford(&mut self, bits: usize) -> Result<()> {
        if bits > MAX_BITS {
            return Err(Stuck::undecided(format!("a number would exceed {MAX_BITS} bits")));
        }
        let words = bits / 64;
        self.spend(words * words.isqrt() / 16)
    }

    fn extreme(&mut self, term: &Term, set: &Set, least: bool) -> Result<IBig> {
        let empty = |this: &Self| this.ill_defined(term, "the set is empty");
        if let Some(members) = set.members() {
            let member = if least { members.first() } else { members.last() };
            return member.and_then(Value::as_int).cloned().ok_or_else(|| empty(self));
        }
        if let Repr::Region(region) = set.repr()
            && let Region::Runs(runs) = &**region
        {
            let mut ends = runs.intervals();
            let end = if least { ends.swap_remove(0).0 } else { ends.pop().and_then(|e| e.1) };
            let reason =
                if least { "the set has no lower bound" } else { "the set has no upper bound" };
            return end.ok_or_else(|| self.ill_defined(term, reason));
        }
        // Any member bounds the answer, and what lies beyond it may well be finite.
        let member = self.some_member(set)?.ok_or_else(|| empty(self))?;
        let member = member.as_int().cloned();
        let beyond = if least { Runs::between(None, member) } else { Runs::between(member, None) };
        let beyond = self.filter(set, &Filter::keep(Side::Whole, &beyond.into()))?;
        let beyond = if beyond.is_normal() { beyond } else { self.expand(&beyond)? };
        self.extreme(term, &beyond, least)
    }
}
