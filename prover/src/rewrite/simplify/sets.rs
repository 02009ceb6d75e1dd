//! Set algebra and finiteness.

use ebrust_kernel::{IBig, Op, Term};

use super::pruned;
use crate::rewrite::forms::{decide_membership, empty, enumeration, never_empty, operands};
use crate::rewrite::linear::Linear;

pub(super) fn step(term: &Term) -> Option<Term> {
    use Op::*;
    let nothing = || empty(term.ty());
    let only_empty = || Some(Term::unary(Enum, &empty(term.ty().member()?)));
    match term.as_app()? {
        (Finite, [set]) => finiteness(set),
        (Enum, [a, b]) if (a.is(True) && b.is(False)) || (a.is(False) && b.is(True)) => {
            Some(Term::app(Bools, []))
        }
        (Enum, members) => Some(Term::app(Enum, pruned(members, |_| false)?)),
        (Union, parts) => union(term, parts),
        (Inter, parts) => intersection(term, parts),
        (Diff, [a, b]) => difference(a, b),
        (Product | Pow1 | UnionAll, parts) if parts.iter().any(|s| s.is(Empty)) => Some(nothing()),
        (Pow, [set]) if set.is(Empty) => only_empty(),
        (UnionAll, [sets]) if sets.is(Pow) => Some(sets.children()[0].clone()),
        (InterAll, [sets]) if sets.is(Pow) => Some(nothing()),
        (UnionAll, [sets]) => Term::chain(Union, operands(sets, Enum)?.to_vec()),
        (InterAll, [sets]) => Term::chain(Inter, operands(sets, Enum)?.to_vec()),
        (UpTo, [low, high]) => match Linear::gap(low, high).as_constant()? {
            gap if gap.is_zero() => Some(Term::unary(Enum, low)),
            gap => (*gap < IBig::ZERO).then(nothing),
        },
        // With nothing on one side, `∅` is the one relation, unless it must cover the other side.
        (op, [source, target]) => {
            let arrow = op.arrow()?;
            let (no_source, no_target) = (source.is(Empty), target.is(Empty));
            let covers = (no_source || !arrow.total) && (no_target || !arrow.surjective);
            ((no_source || no_target) && covers).then(only_empty)?
        }
        _ => None,
    }
}

fn union(term: &Term, parts: &[Term]) -> Option<Term> {
    if let Some(whole) = parts.iter().find(|part| part.is_type()) {
        return Some(whole.clone());
    }
    if parts.iter().all(|part| part.is(Op::Enum)) {
        return Some(enumeration(parts.iter().flat_map(Term::children).cloned(), term.ty()));
    }
    let kept = pruned(parts, |part| part.is(Op::Empty))?;
    Some(Term::chain(Op::Union, kept).unwrap_or_else(|| empty(term.ty())))
}

fn intersection(term: &Term, parts: &[Term]) -> Option<Term> {
    if parts.iter().any(|part| part.is(Op::Empty)) {
        return Some(empty(term.ty()));
    }
    if let Some(kept) = pruned(parts, Term::is_type) {
        return Some(Term::chain(Op::Inter, kept).unwrap_or_else(|| parts[0].clone()));
    }
    let [a, b] = parts else { return None };
    filtered(a, |member| decide_membership(member, b))
}

fn difference(a: &Term, b: &Term) -> Option<Term> {
    if a == b || a.is(Op::Empty) || b.is_type() {
        return Some(empty(a.ty()));
    }
    match b.as_app()? {
        (Op::Empty, _) => Some(a.clone()),
        // SIMP_TYPE_SETMINUS_SETMINUS
        (Op::Diff, [whole, part]) if a.is_type() && whole.is_type() => Some(part.clone()),
        _ => filtered(a, |member| decide_membership(member, b).map(|inside| !inside)),
    }
}

/// The members of an enumeration that pass `test`, if it can tell for each of them.
pub(super) fn filtered(set: &Term, test: impl Fn(&Term) -> Option<bool>) -> Option<Term> {
    let mut kept = Vec::new();
    for member in operands(set, Op::Enum)? {
        kept.extend(test(member)?.then(|| member.clone()));
    }
    Some(enumeration(kept, set.ty()))
}

/// A carrier set may be finite or not, so no rule speaks of one.
fn finiteness(set: &Term) -> Option<Term> {
    use Op::*;
    let all_finite = |sets: &[Term]| Term::and(sets.iter().map(|set| Term::unary(Finite, set)));
    match set.as_app()? {
        (Empty | Enum | UpTo | Bools, _) => Some(Term::truth(true)),
        (Integers | Naturals | Naturals1 | Succ | Pred, _) => Some(Term::truth(false)),
        (Union | Pow | Pow1 | Converse, parts) => Some(all_finite(parts)),
        (Product, parts) => parts.iter().all(never_empty).then(|| all_finite(parts)),
        _ => None,
    }
}
