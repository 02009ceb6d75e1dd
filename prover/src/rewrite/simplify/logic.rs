//! Connectives. Operands keep their order, since each may guard those after it.

use ebrust_kernel::{Op, Term};
use rustc_hash::FxHashSet;

use super::pruned;
use crate::rewrite::forms::{negation, opposite};

pub(super) fn step(op: Op, operands: &[Term]) -> Option<Term> {
    match (op, operands) {
        (Op::Not, [p]) => opposite(p),
        (Op::And, _) => junction(operands, true),
        (Op::Or, _) => junction(operands, false),
        (Op::Implies, [p, q]) => implication(p, q),
        (Op::Iff, [p, q]) => equivalence(p, q).or_else(|| equivalence(q, p)),
        (Op::BoolOf, [p]) => match p.as_app()? {
            (Op::Truth, _) => Some(Term::app(Op::True, [])),
            (Op::Falsity, _) => Some(Term::app(Op::False, [])),
            (Op::Eq, [value, other]) if other.is(Op::True) => Some(value.clone()),
            _ => None,
        },
        _ => None,
    }
}

/// SIMP_SPECIAL_AND_*, SIMP_MULTI_AND and SIMP_MULTI_AND_NOT, and their duals for `∨`.
fn junction(operands: &[Term], conjunction: bool) -> Option<Term> {
    let (neutral, absorbing) =
        if conjunction { (Op::Truth, Op::Falsity) } else { (Op::Falsity, Op::Truth) };
    let present: FxHashSet<&Term> = operands.iter().collect();
    let decides = |p: &Term| p.is(absorbing) || opposite(p).is_some_and(|q| present.contains(&q));
    if operands.iter().any(decides) {
        return Some(Term::truth(!conjunction));
    }
    let kept = pruned(operands, |p| p.is(neutral))?;
    Some(if conjunction { Term::and(kept) } else { Term::or(kept) })
}

fn implication(p: &Term, q: &Term) -> Option<Term> {
    if p.is(Op::Truth) {
        return Some(q.clone());
    }
    if p.is(Op::Falsity) || q.is(Op::Truth) {
        return Some(Term::truth(true));
    }
    if q.is(Op::Falsity) {
        return Some(!p);
    }
    // DERIV_IMP_IMP
    if let Some((Op::Implies, [inner, conclusion])) = q.as_app() {
        return Some(Term::binary(Op::Implies, &Term::binary(Op::And, p, inner), conclusion));
    }
    // SIMP_MULTI_IMP, SIMP_MULTI_IMP_AND and SIMP_MULTI_IMP_AND_NOT_*
    let given = p.conjuncts();
    let decided = |part: &Term| match given.contains(part) {
        true => Some(Term::truth(true)),
        false => given.contains(&negation(part)).then(|| Term::truth(false)),
    };
    let conclusion = decided(q).or_else(|| {
        (q.is(Op::And) || q.is(Op::Or))
            .then(|| q.map_children(|part| decided(part).unwrap_or_else(|| part.clone())))
    })?;
    (conclusion != *q).then(|| Term::binary(Op::Implies, p, &conclusion))
}

/// SIMP_SPECIAL_EQV_*, SIMP_MULTI_EQV and SIMP_MULTI_EQV_NOT.
fn equivalence(p: &Term, q: &Term) -> Option<Term> {
    match p.as_app() {
        Some((Op::Truth, _)) => Some(q.clone()),
        Some((Op::Falsity, _)) => Some(!q),
        _ if p == q => Some(Term::truth(true)),
        _ => (opposite(p)? == *q).then(|| Term::truth(false)),
    }
}
