//! The operators that give an integer: case by case where there are few, and else on words.

#![deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]

use ebrust_kernel::value::Value;
use ebrust_kernel::{Op, ops};

use super::constants::small;
use super::symbolic::FEW;
use super::word::{Word, too_large};
use super::{Lowering, Result, Sym};
use crate::gates::Bit;

/// Whether it is cheaper to go through each pair of cases than to use words.
fn are_few(a: &Sym, b: &Sym) -> bool {
    let spelt = |sym: &Sym| !matches!(sym, Sym::Word(_));
    let (m, n) = (a.count(), b.count());
    spelt(a) && spelt(b) && (m.min(n) <= 1 || m * n <= 4 * FEW)
}

/// `None` where it is ill defined.
fn exactly(op: Op, a: i128, b: i128) -> Result<Option<i128>> {
    let result = match op {
        Op::Div | Op::Mod if b == 0 => return Ok(None),
        Op::Mod | Op::Power if a < 0 || b < 0 => return Ok(None),
        Op::Add => a.checked_add(b),
        Op::Sub => a.checked_sub(b),
        Op::Mul => a.checked_mul(b),
        Op::Div => a.checked_div(b),
        Op::Mod => a.checked_rem(b),
        Op::Power => a.checked_pow(b.try_into().unwrap_or(u32::MAX)),
        Op::Neg | Op::Card | Op::Min | Op::Max | ops!(predicate | any_set | other) => {
            unreachable!("{op:?} takes no two integers")
        }
    };
    result.map(Some).ok_or_else(too_large)
}

impl Lowering {
    pub(super) fn arithmetic(&mut self, op: Op, operands: &[Sym]) -> Result<Sym> {
        match op {
            Op::Neg => self.calculate(Op::Sub, &Sym::int(0), &operands[0]),
            Op::Card => self.cardinality(&operands[0]),
            Op::Min | Op::Max => self.extreme(&operands[0], op == Op::Min),
            ops!(predicate | any_set | other) => unreachable!("{op:?} gives no integer"),
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Power => {
                let step = |a: Sym, b| self.calculate(op, &a, b);
                operands[1..].iter().try_fold(operands[0].clone(), step)
            }
        }
    }

    pub(super) fn calculate(&mut self, op: Op, a: &Sym, b: &Sym) -> Result<Sym> {
        if are_few(a, b) {
            return self.calculate_cases(op, a, b);
        }
        let (x, y) = (self.word(a)?, self.word(b)?);
        if matches!(op, Op::Mod | Op::Power) {
            self.demand(!x.is_negative());
            self.demand(!y.is_negative());
        }
        if matches!(op, Op::Div | Op::Mod) {
            let by_zero = y.equals(&Word::constant(0), &mut self.circuit);
            self.demand(!by_zero);
        }
        self.spend(1)?;
        let circuit = &mut self.circuit;
        Ok(Sym::from(match op {
            Op::Add => x.plus(&y, circuit)?,
            Op::Sub => x.minus(&y, circuit)?,
            Op::Mul if x.low == x.high => y.times(&x, circuit)?,
            Op::Mul => x.times(&y, circuit)?,
            Op::Div => x.divided(&y, circuit)?.0,
            Op::Mod => x.divided(&y, circuit)?.1,
            Op::Power => return self.power(&x, b),
            Op::Neg | Op::Card | Op::Min | Op::Max | ops!(predicate | any_set | other) => {
                unreachable!("{op:?} takes no two integers")
            }
        }))
    }

    fn calculate_cases(&mut self, op: Op, a: &Sym, b: &Sym) -> Result<Sym> {
        let mut results = Vec::new();
        for (x, holds) in self.cases(a, Bit::TRUE)? {
            for (y, both) in self.cases(b, holds)? {
                let (x, y) = small(&x).zip(small(&y)).ok_or_else(too_large)?;
                match exactly(op, x, y)? {
                    Some(result) => results.push((Value::int(result), both)),
                    None => self.demand(!both),
                }
            }
        }
        Ok(Sym::of_cases(self.merged(results)?))
    }

    fn power(&mut self, base: &Word, exponent: &Sym) -> Result<Sym> {
        let (mut options, mut power, mut reached) = (Vec::new(), Word::constant(1), 0);
        for (wanted, holds) in self.cases(exponent, Bit::TRUE)? {
            let wanted = small(&wanted).filter(|&n| n < 128).ok_or_else(too_large)?;
            while reached < wanted {
                self.spend(1)?;
                (power, reached) = (base.times(&power, &mut self.circuit)?, reached + 1);
            }
            options.push((power.clone().into(), holds));
        }
        self.select(options)
    }

    pub(super) fn is_below(&mut self, a: &Sym, b: &Sym) -> Result<Bit> {
        if let (Sym::Known(a), Sym::Known(b)) = (a, b) {
            return Ok(Bit::of(a < b));
        }
        if are_few(a, b) {
            return self.by_cases(a, |this, x| this.by_cases(b, |_, y| Ok(Bit::of(x < y))));
        }
        Ok(self.word(a)?.is_below(&self.word(b)?, &mut self.circuit))
    }

    fn cardinality(&mut self, set: &Sym) -> Result<Sym> {
        let members = self.distinct(set)?;
        let sure = members.iter().filter(|member| member.1 == Bit::TRUE).count();
        let unsure = members.iter().map(|member| member.1).filter(|bit| !bit.is_constant());
        let flags: Vec<Word> = self.circuit.condensed(unsure).into_iter().map(Word::flag).collect();
        Ok(self.total(&flags)?.plus(&Word::constant(sure as i128), &mut self.circuit)?.into())
    }

    /// The sum, as a balanced tree of adders.
    fn total(&mut self, words: &[Word]) -> Result<Word> {
        self.spend(1)?;
        match words {
            [] => Ok(Word::constant(0)),
            [only] => Ok(only.clone()),
            _ => {
                let (left, right) = words.split_at(words.len() / 2);
                self.total(left)?.plus(&self.total(right)?, &mut self.circuit)
            }
        }
    }

    fn extreme(&mut self, set: &Sym, least: bool) -> Result<Sym> {
        let listing = self.list(set)?;
        let (mut plain, mut found) = (listing.plain.clone(), Bit::FALSE);
        if !least {
            plain.reverse();
        }
        for (_, holds) in &mut plain {
            (*holds, found) = (self.circuit.and(*holds, !found), self.circuit.or(found, *holds));
        }
        let mut best = Sym::of_cases(self.merged(plain)?);
        for (member, holds) in &listing.loose {
            let (a, b) = if least { (member, &best) } else { (&best, member) };
            let beats = self.is_below(a, b)?;
            let beats = self.circuit.or(beats, !found);
            let wins = self.circuit.and(*holds, beats);
            best = self.select(vec![(member.clone(), wins), (best, !wins)])?;
            found = self.circuit.or(found, *holds);
        }
        self.demand(found);
        Ok(best)
    }
}
