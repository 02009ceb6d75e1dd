//! Equality, membership, inclusion and partitions.

use ebrust_checker::binders;
use ebrust_kernel::{Arrow, Binder, IBig, Op, Term, Type};

use crate::rewrite::forms::{
    decide_membership, differ, emptiness, enumeration, maplet, operands, singleton,
};
use crate::rewrite::linear::Linear;

pub(super) fn step(op: Op, operands: &[Term]) -> Option<Term> {
    use Op::*;
    match (op, operands) {
        (Neq, _) => Some(!&Term::app(Eq, operands)),
        (NotIn, _) => Some(!&Term::app(In, operands)),
        (NotSubset, _) => Some(!&Term::app(Subset, operands)),
        (NotSubsetEq, _) => Some(!&Term::app(SubsetEq, operands)),
        (Eq, [a, b]) => equality(a, b),
        (In, [member, set]) => membership(member, set),
        (SubsetEq, [a, b]) => inclusion(a, b),
        (Subset, [a, b]) if a == b || b.is(Empty) || a.is_type() => Some(Term::truth(false)),
        (Subset, [a, b]) if a.is(Empty) || b.is_type() => Some(!&Term::binary(Eq, a, b)),
        (Partition, [whole, parts @ ..]) => partition(whole, parts),
        _ => None,
    }
}

pub(super) fn equality(a: &Term, b: &Term) -> Option<Term> {
    use Op::*;
    let equal = |a, b| Term::binary(Eq, a, b);
    if a == b || differ(a, b) {
        return Some(Term::truth(a == b));
    }
    if *a.ty() == Type::Int {
        return Some(Term::truth(Linear::gap(a, b).as_constant()?.is_zero()));
    }
    match (a.as_app(), b.as_app()) {
        (Some((True | False | Empty, _)), _) => Some(equal(b, a)),
        (Some((BoolOf, [p])), Some((True, _))) => Some(p.clone()),
        (Some((BoolOf, [p])), Some((False, _))) => Some(!p),
        (Some((BoolOf, [p])), Some((BoolOf, [q]))) => Some(Term::binary(Iff, p, q)),
        (Some((Maplet, [a, b])), Some((Maplet, [c, d]))) => {
            Some(Term::and([equal(a, c), equal(b, d)]))
        }
        (Some((Enum, [a])), Some((Enum, [b]))) => Some(equal(a, b)),
        (Some((Converse, [a])), Some((Converse, [b]))) => Some(equal(a, b)),
        (_, Some((Empty, _))) => is_empty(a),
        _ => None,
    }
}

/// Another way to say `set = ∅`.
fn is_empty(set: &Term) -> Option<Term> {
    use Op::*;
    if set.binder() == Some(Binder::Comprehension) {
        return binders::rewrite(&emptiness(set));
    }
    match set.as_app()? {
        (Dom | Ran | Converse | Pow1, [inner]) => Some(emptiness(inner)),
        (Union | Override, parts) => Some(Term::and(parts.iter().map(emptiness))),
        (Product, parts) => Some(Term::or(parts.iter().map(emptiness))),
        (Diff, [a, b]) => Some(Term::binary(SubsetEq, a, b)),
        (UpTo, [low, high]) => Some(Term::binary(Lt, high, low)),
        // Not for the other total arrows, which also compare the sizes of the two sets.
        (TotalFun | TotalRel, [a, b]) => Some(Term::and([!&emptiness(a), emptiness(b)])),
        (Inter, [a, b]) => {
            let (member, other) = singleton(a).zip(Some(b)).or(singleton(b).zip(Some(a)))?;
            Some(!&Term::binary(In, member, other))
        }
        _ => None,
    }
}

fn membership(x: &Term, set: &Term) -> Option<Term> {
    use Op::*;
    let within = |x, set| Term::binary(In, x, set);
    if set.is_type() || is_own_image(x, set) {
        return Some(Term::truth(true));
    }
    if set.binder() == Some(Binder::Comprehension) {
        return binders::rewrite(&within(x, set));
    }
    match set.as_app()? {
        (Empty, _) => Some(Term::truth(false)),
        (Enum, [only]) => Some(Term::binary(Eq, x, only)),
        (Enum, members) if members.contains(x) => Some(Term::truth(true)),
        (Enum, members) if members.iter().any(|member| differ(x, member)) => {
            let possible = members.iter().filter(|member| !differ(x, member)).cloned();
            Some(within(x, &enumeration(possible, set.ty())))
        }
        (Naturals, _) if x.is(Card) => Some(Term::truth(true)),
        (Naturals, _) => Some(Term::truth(*x.as_int()? >= IBig::ZERO)),
        (Naturals1, _) => Some(Term::truth(*x.as_int()? > IBig::ZERO)),
        (UpTo, [low, high]) => {
            let decided = |a, b| Linear::gap(a, b).as_constant().is_some();
            (decided(low, x) || decided(x, high))
                .then(|| Term::and([Term::binary(Le, low, x), Term::binary(Le, x, high)]))
        }
        (Pow, [whole]) => Some(Term::binary(SubsetEq, x, whole)),
        (Pow1, [whole]) => Some(Term::and([Term::binary(SubsetEq, x, whole), !&emptiness(x)])),
        (Union, parts) => (parts.iter().any(|part| decide_membership(x, part) == Some(true)))
            .then(|| Term::truth(true)),
        (Diff, [whole, part]) if whole.is_type() => Some(!&within(x, part)),
        (Diff, [_, part]) => decide_membership(x, part)?.then(|| Term::truth(false)),
        (Product, [s, t]) => maplet(x).map(|(a, b)| Term::and([within(a, s), within(b, t)])),
        (Converse, [r]) => maplet(x).map(|(a, b)| Term::app(In, [pair(b, a), r.clone()])),
        (Id | Succ | Pred | Prj1 | Prj2, _) => {
            maplet(x).map(|(a, b)| Term::binary(Eq, &Term::binary(Apply, set, a), b))
        }
        (op, [source, target]) => arrow_membership(x, op.arrow()?, source, target),
        _ => None,
    }
}

fn pair(left: &Term, right: &Term) -> Term {
    Term::binary(Op::Maplet, left, right)
}

/// `x ↦ f(x) ∈ f`, `f(x) ∈ ran(f)` and `min(s) ∈ s`, which being well defined makes true.
fn is_own_image(member: &Term, set: &Term) -> bool {
    match member.as_app() {
        Some((Op::Maplet, [x, image])) => {
            operands(image, Op::Apply).is_some_and(|call| call[0] == *set && call[1] == *x)
        }
        Some((Op::Apply, [f, _])) => operands(set, Op::Ran).is_some_and(|ran| ran[0] == *f),
        Some((Op::Min | Op::Max, [own])) => own == set,
        _ => false,
    }
}

/// Membership of an arrow, where only the empty relation comes into question.
fn arrow_membership(f: &Term, arrow: Arrow, source: &Term, target: &Term) -> Option<Term> {
    [f, source, target].iter().any(|term| term.is(Op::Empty)).then(|| {
        let covered = [(true, f), (arrow.total, source), (arrow.surjective, target)];
        Term::and(covered.iter().filter(|(asked, _)| *asked).map(|(_, set)| emptiness(set)))
    })
}

fn inclusion(a: &Term, b: &Term) -> Option<Term> {
    use Op::*;
    let evident = a == b
        || a.is(Empty)
        || b.is_type()
        || operands(b, Union).is_some_and(|parts| parts.contains(a))
        || operands(a, Inter).is_some_and(|parts| parts.contains(b))
        || operands(a, Diff).is_some_and(|parts| parts[0] == *b);
    if evident {
        return Some(Term::truth(true));
    }
    if b.is(Empty) {
        return Some(emptiness(a));
    }
    // SIMP_SUBSETEQ_SING
    singleton(a).map(|member| Term::binary(In, member, b))
}

fn partition(whole: &Term, parts: &[Term]) -> Option<Term> {
    match parts {
        [] => Some(emptiness(whole)),
        [only] => Some(Term::binary(Op::Eq, whole, only)),
        _ if whole.is(Op::Empty) => Some(Term::and(parts.iter().map(emptiness))),
        _ => parts.iter().any(|part| part.is(Op::Empty)).then(|| {
            let kept = parts.iter().filter(|part| !part.is(Op::Empty));
            Term::app(Op::Partition, [whole].into_iter().chain(kept).cloned().collect::<Vec<_>>())
        }),
    }
}
