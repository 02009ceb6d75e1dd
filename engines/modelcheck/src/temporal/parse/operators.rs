//! The operators: how they are spelt, and what they mean in terms of the few that [`Formula`] has.

use super::codes;
use super::parser::{Fallible, Parser, fail};
use crate::temporal::Formula;

pub(super) const NOT: &str = "not ¬";
pub(super) const AND: &str = "& && ∧ and";
pub(super) const OR: &str = "or ∨ ||";
pub(super) const IMPLIES: &str = "=> -> ⇒ implies";
pub(super) const EQUIVALENT: &str = "<=> <-> ⇔ equivalent";

/// How many nodes may be copied. Each `<=>` of a nest doubles the formula.
const MOST_COPIED: usize = 10_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Prefix {
    Next,
    Finally,
    Globally,
    Yesterday,
    Once,
    Historically,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Infix {
    Until,
    WeakUntil,
    Release,
    Since,
    Trigger,
}

/// Those about the future come first.
pub(super) const PREFIXES: [(&str, Prefix); 6] = [
    ("X next ○", Prefix::Next),
    ("F finally eventually <> ◇ ⋄ ◊", Prefix::Finally),
    ("G globally always [] □", Prefix::Globally),
    ("Y yesterday", Prefix::Yesterday),
    ("O once", Prefix::Once),
    ("H historically", Prefix::Historically),
];

/// Those about the future come first.
pub(super) const INFIXES: [(&str, Infix); 5] = [
    ("U until stronguntil", Infix::Until),
    ("W weakuntil", Infix::WeakUntil),
    ("R release", Infix::Release),
    ("S since", Infix::Since),
    ("T trigger", Infix::Trigger),
];

impl Prefix {
    pub fn apply(self, operand: Formula) -> Formula {
        let anything = Box::new(Formula::Constant(true));
        match self {
            Prefix::Next => Formula::Next(operand.into()),
            Prefix::Finally => Formula::Until(anything, operand.into()),
            Prefix::Globally => not(Prefix::Finally.apply(not(operand))),
            Prefix::Yesterday => Formula::Yesterday(operand.into()),
            Prefix::Once => Formula::Since(anything, operand.into()),
            Prefix::Historically => not(Prefix::Once.apply(not(operand))),
        }
    }
}

/// `at` is the operator, which is blamed if the formula grows too large.
impl Parser<'_> {
    pub fn infix(&self, infix: Infix, p: Formula, q: Formula, at: &str) -> Fallible<Formula> {
        Ok(match infix {
            Infix::Until => Formula::Until(p.into(), q.into()),
            Infix::WeakUntil => {
                let neither = and(not(p), not(self.copy(&q, at)?));
                not(Formula::Until(not(q).into(), neither.into()))
            }
            Infix::Release => not(Formula::Until(not(p).into(), not(q).into())),
            Infix::Since => Formula::Since(p.into(), q.into()),
            Infix::Trigger => not(Formula::Since(not(p).into(), not(q).into())),
        })
    }

    pub fn equivalent(&self, p: Formula, q: Formula, at: &str) -> Fallible<Formula> {
        let both = and(self.copy(&p, at)?, self.copy(&q, at)?);
        Ok(or(both, and(not(p), not(q))))
    }

    pub fn at_most_one(&self, cases: &[Formula], at: &str) -> Fallible<Formula> {
        let mut pairs = Vec::new();
        for (index, one) in cases.iter().enumerate() {
            for other in &cases[..index] {
                pairs.push(and(self.copy(other, at)?, self.copy(one, at)?));
            }
        }
        Ok(not(any(&pairs)))
    }

    fn copy(&self, formula: &Formula, at: &str) -> Fallible<Formula> {
        self.copied.set(self.copied.get() + size(formula));
        if self.copied.get() <= MOST_COPIED {
            return Ok(formula.clone());
        }
        let message = format!("the formula is too large once each `{at}` is spelt out");
        Err(fail(self.error(codes::TOO_LARGE, message, at).with_help("split the property")))
    }
}

pub(super) fn not(formula: Formula) -> Formula {
    match formula {
        Formula::Not(inner) => *inner,
        _ => Formula::Not(formula.into()),
    }
}

pub(super) fn and(left: Formula, right: Formula) -> Formula {
    Formula::And(left.into(), right.into())
}

pub(super) fn or(left: Formula, right: Formula) -> Formula {
    Formula::Or(left.into(), right.into())
}

/// A balanced tree, since a glob may stand for thousands of events.
pub(super) fn any(cases: &[Formula]) -> Formula {
    match cases {
        [] => Formula::Constant(false),
        [only] => only.clone(),
        _ => or(any(&cases[..cases.len() / 2]), any(&cases[cases.len() / 2..])),
    }
}

fn size(formula: &Formula) -> usize {
    use Formula::{And, Exists, Next, Not, Or, Since, Until, Yesterday};
    1 + match formula {
        Not(p) | Next(p) | Yesterday(p) | Exists(p) => size(p),
        And(p, q) | Or(p, q) | Until(p, q) | Since(p, q) => size(p) + size(q),
        _ => 0,
    }
}
