//! Linear expressions in the variables that have no value yet.

use std::collections::BTreeMap;

use dashu_int::ops::DivEuclid;

use super::Evaluator;
use crate::value::Runs;
use crate::{IBig, Op, Term, Type};

/// `constant + Σ coefficient·variable`. An element of a carrier set counts as its index.
#[derive(Clone, Default)]
pub(super) struct Linear {
    /// By slot. None is zero.
    pub coefficients: BTreeMap<usize, IBig>,
    pub constant: IBig,
}

impl Linear {
    fn constant(constant: IBig) -> Linear {
        Linear { coefficients: BTreeMap::new(), constant }
    }

    /// `self + factor·other`
    pub fn plus(mut self, factor: &IBig, other: &Linear) -> Linear {
        self.constant += factor * &other.constant;
        for (slot, coefficient) in &other.coefficients {
            *self.coefficients.entry(*slot).or_default() += factor * coefficient;
        }
        self.coefficients.retain(|_, coefficient| !coefficient.is_zero());
        self
    }

    /// The coefficient of `slot`, if no other variable has one.
    pub fn only(&self, slot: usize) -> Option<IBig> {
        let alone = self.coefficients.keys().all(|other| *other == slot);
        alone.then(|| self.coefficients.get(&slot).cloned().unwrap_or_default())
    }

    /// The values of `slot`, the only variable, that put this expression between two bounds.
    pub fn solve(&self, slot: usize, low: Option<IBig>, high: Option<IBig>) -> Option<Runs> {
        let factor = self.only(slot)?;
        let [low, high] = [low, high].map(|end| end.map(|end| end - &self.constant));
        if factor.is_zero() {
            let always = Runs::between(low, high).contains(&IBig::ZERO);
            let end = |n: u8| (!always).then(|| n.into());
            return Some(Runs::between(end(1), end(0)));
        }
        let (factor, low, high) = match factor < IBig::ZERO {
            true => (-factor, high.map(|n| -n), low.map(|n| -n)),
            false => (factor, low, high),
        };
        let floor = |n: IBig| n.div_euclid(&factor);
        Some(Runs::between(low.map(|n| -floor(-n)), high.map(floor)))
    }
}

impl Evaluator<'_> {
    /// `term` as a linear expression. If it is one, it is well defined for all values.
    pub fn linear(&mut self, term: &Term) -> Option<Linear> {
        if !matches!(term.ty(), Type::Int | Type::Given(_)) {
            return None;
        }
        if self.is_ready(term) {
            return Some(Linear::constant(self.value(term).ok()?.position()?.0));
        }
        self.spend(2).ok()?;
        if let Some(slot) = self.slot_of(term) {
            return Some(Linear { coefficients: [(slot, IBig::ONE)].into(), constant: IBig::ZERO });
        }
        let (one, zero) = (IBig::ONE, Linear::default());
        match term.as_app()? {
            (Op::Add, operands) => {
                operands.iter().try_fold(zero, |sum, x| Some(sum.plus(&one, &self.linear(x)?)))
            }
            (Op::Sub, [a, b]) => self.difference(a, b),
            (Op::Neg, [a]) => Some(zero.plus(&-one, &self.linear(a)?)),
            (Op::Mul, operands) => operands.iter().try_fold(Linear::constant(one), |a, b| {
                let b = self.linear(b)?;
                let (factor, other) = if a.coefficients.is_empty() { (a, b) } else { (b, a) };
                factor.coefficients.is_empty().then(|| zero.clone().plus(&factor.constant, &other))
            }),
            _ => None,
        }
    }

    pub fn difference(&mut self, a: &Term, b: &Term) -> Option<Linear> {
        Some(self.linear(a)?.plus(&IBig::NEG_ONE, &self.linear(b)?))
    }
}
