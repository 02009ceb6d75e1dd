//! Integers: order, sums, products, and `card`, `min` and `max`.

use dashu_int::ops::{BitTest, UnsignedAbs};
use ebrust_kernel::{IBig, Op, Term};

use crate::rewrite::forms::{differ, never_empty, singleton};
use crate::rewrite::linear::Linear;

/// A power that may have more bits than this is left as it is.
const POWER_BITS: usize = 1024;

pub(super) fn step(term: &Term) -> Option<Term> {
    use Op::*;
    match term.as_app()? {
        (Gt, [a, b]) => Some(Term::binary(Lt, b, a)),
        (Ge, [a, b]) => Some(Term::binary(Le, b, a)),
        (Lt, [a, b]) => Some(Term::truth(*Linear::gap(a, b).as_constant()? > IBig::ZERO)),
        (Le, [a, b]) => Some(Term::truth(*Linear::gap(a, b).as_constant()? >= IBig::ZERO)),
        (Add | Sub | Neg, _) => shorter_sum(term),
        (Mul, factors) => product(factors).or_else(|| shorter_sum(term)),
        (Div, [a, b]) => quotient(a, b),
        (Mod, [a, b]) => remainder(a, b),
        (Power, [a, b]) => power(a, b),
        (Card, [set]) => cardinal(set),
        (op @ (Min | Max), [set]) => extremum(op, set),
        _ => None,
    }
}

fn is(term: &Term, value: i8) -> bool {
    term.as_int() == Some(&IBig::from(value))
}

/// Collects like terms, but only if that shortens the sum, so that this rule ends.
fn shorter_sum(term: &Term) -> Option<Term> {
    Some(Linear::of(term).to_term()).filter(|sum| sum.size() < term.size())
}

fn product(factors: &[Term]) -> Option<Term> {
    let literal: IBig = factors.iter().filter_map(Term::as_int).product();
    if literal.is_zero() {
        return Some(Term::int(0));
    }
    let first = (!literal.is_one()).then(|| Term::int(literal));
    let others = factors.iter().filter(|factor| factor.as_int().is_none()).cloned();
    let kept: Vec<Term> = first.into_iter().chain(others).collect();
    (kept.len() < factors.len()).then(|| Term::chain(Op::Mul, kept).unwrap_or_else(|| Term::int(1)))
}

fn quotient(a: &Term, b: &Term) -> Option<Term> {
    match (a.as_int(), b.as_int()) {
        _ if is(b, 0) => None,
        // Like `÷`, this division rounds towards zero.
        (Some(a), Some(b)) => Some(Term::int(a / b)),
        _ if is(a, 0) || is(b, 1) => Some(a.clone()),
        _ => (a == b).then(|| Term::int(1)),
    }
}

fn remainder(a: &Term, b: &Term) -> Option<Term> {
    match (a.as_int(), b.as_int()) {
        (Some(a), Some(b)) => (*a >= IBig::ZERO && *b > IBig::ZERO).then(|| Term::int(a % b)),
        _ => (is(a, 0) || is(b, 1) || a == b).then(|| Term::int(0)),
    }
}

fn power(base: &Term, exponent: &Term) -> Option<Term> {
    match (base.as_int(), exponent.as_int()) {
        (Some(base), Some(exponent)) => {
            let exponent = usize::try_from(exponent).ok()?;
            let bits = base.unsigned_abs().bit_len().max(1).saturating_mul(exponent);
            (*base >= IBig::ZERO && bits <= POWER_BITS).then(|| Term::int(base.pow(exponent)))
        }
        _ if is(exponent, 0) => Some(Term::int(1)),
        _ => (is(exponent, 1) || is(base, 1)).then(|| base.clone()),
    }
}

fn cardinal(set: &Term) -> Option<Term> {
    use Op::*;
    let card = |set| Term::unary(Card, set);
    match set.as_app()? {
        (Empty, _) => Some(Term::int(0)),
        (Bools, _) => Some(Term::int(2)),
        (Enum, members) => (members.iter().enumerate())
            .all(|(index, a)| members[..index].iter().all(|b| differ(a, b)))
            .then(|| Term::int(members.len())),
        (UpTo, [low, high]) => {
            Some(Term::int((Linear::gap(low, high).as_constant()? + IBig::ONE).max(IBig::ZERO)))
        }
        (Converse, [r]) => Some(card(r)),
        (Pow, [s]) => Some(Term::binary(Power, &Term::int(2), &card(s))),
        // An empty factor would make the product finite even if the other is not.
        (Product, [a, b]) if never_empty(a) && never_empty(b) => {
            Some(Term::binary(Mul, &card(a), &card(b)))
        }
        (Product, [a, b]) if singleton(b).is_some() => Some(card(a)),
        (Product, [a, b]) if singleton(a).is_some() => Some(card(b)),
        _ => None,
    }
}

fn extremum(op: Op, set: &Term) -> Option<Term> {
    use Op::*;
    match (op, set.as_app()?) {
        (Min, (Naturals, _)) => Some(Term::int(0)),
        (Min, (Naturals1, _)) => Some(Term::int(1)),
        (Min, (UpTo, [bound, _])) | (Max, (UpTo, [_, bound])) | (_, (Enum, [bound])) => {
            Some(bound.clone())
        }
        // SIMP_LIT_MIN and SIMP_LIT_MAX
        (_, (Enum, members)) => {
            let literals = members.iter().filter_map(Term::as_int);
            let best = if op == Min { literals.min() } else { literals.max() }?;
            let kept = members.iter().filter(|member| member.as_int().is_none_or(|n| n == best));
            let kept: Vec<Term> = kept.cloned().collect();
            (kept.len() < members.len()).then(|| Term::unary(op, &Term::app(Enum, kept)))
        }
        _ => None,
    }
}
