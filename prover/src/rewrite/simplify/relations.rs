//! Relations and the application of functions.

use ebrust_checker::binders;
use ebrust_kernel::{Binder, Op, Term};

use super::sets::filtered;
use crate::rewrite::forms::{
    Side, decide_membership, empty, enumeration, maplet, maplets, never_empty, operands, singleton,
    universe,
};

pub(super) fn step(term: &Term) -> Option<Term> {
    use Op::*;
    match term.as_app()? {
        (Apply, [f, x]) => application(f, x),
        (Override, parts) => overriding(parts),
        (DomSub, [set, r]) | (RanSub, [r, set]) if set.is(Empty) => Some(r.clone()),
        (_, parts) if parts.iter().any(|part| part.is(Empty)) => Some(empty(term.ty())),
        (Dom, [r]) => column(term, Side::Dom, r),
        (Ran, [r]) => column(term, Side::Ran, r),
        (Converse, [r]) => converse(term, r),
        (Image, [r, set]) => image(term, r, set),
        (op @ (DomRes | DomSub), [set, r]) | (op @ (RanRes | RanSub), [r, set]) => {
            restriction(Side::of(op)?, matches!(op, DomRes | RanRes), set, r)
        }
        (Backward, [p, q]) => Some(Term::binary(Forward, q, p)),
        (Forward, [p, q]) if p.is(Id) => Some(q.clone()),
        (Forward, [p, q]) if q.is(Id) => Some(p.clone()),
        _ => None,
    }
}

/// Simplifies `term`, which is the domain or range of `r`.
fn column(term: &Term, side: Side, r: &Term) -> Option<Term> {
    if r.is_builtin_function() {
        return universe(term);
    }
    match r.as_app() {
        Some((Op::Converse, [r])) => Some(side.other().column(r)),
        Some((Op::Product, [a, b])) => {
            never_empty(side.pick(b, a)).then(|| side.pick(a, b).clone())
        }
        _ => map_pairs(term, r, |a, b| side.pick(a, b).clone()),
    }
}

fn converse(term: &Term, r: &Term) -> Option<Term> {
    match r.as_app() {
        Some((Op::Converse, [r])) => Some(r.clone()),
        Some((Op::Id, _)) => Some(r.clone()),
        Some((Op::Succ, _)) => Some(Term::app(Op::Pred, [])),
        Some((Op::Pred, _)) => Some(Term::app(Op::Succ, [])),
        Some((Op::Product, [a, b])) => Some(Term::binary(Op::Product, b, a)),
        _ => map_pairs(term, r, |a, b| Term::binary(Op::Maplet, b, a)),
    }
}

/// The set like `term` of what `change` makes of each pair of an enumeration or comprehension.
fn map_pairs(term: &Term, r: &Term, change: impl Fn(&Term, &Term) -> Term) -> Option<Term> {
    if r.binder() == Some(Binder::Comprehension) {
        return binders::rewrite(term);
    }
    Some(enumeration(maplets(r)?.into_iter().map(|(a, b)| change(a, b)), term.ty()))
}

fn image(term: &Term, r: &Term, set: &Term) -> Option<Term> {
    if set.is_type() || operands(set, Op::Dom).is_some_and(|dom| dom[0] == *r) {
        return Some(Side::Ran.column(r));
    }
    if r.binder() == Some(Binder::Comprehension) && set.is(Op::Enum) {
        return binders::rewrite(term);
    }
    match r.as_app()? {
        (Op::Id, _) => Some(set.clone()),
        (Op::Product, [a, b]) => ((a == set || a.is_type()) && never_empty(set)).then(|| b.clone()),
        _ => {
            let kept = filtered(r, |pair| decide_membership(maplet(pair)?.0, set))?;
            Some(if kept.is(Op::Empty) { empty(term.ty()) } else { Side::Ran.column(&kept) })
        }
    }
}

/// `r` with only (`keep`) or without the pairs that have their `side` in `set`.
fn restriction(side: Side, keep: bool, set: &Term, r: &Term) -> Option<Term> {
    let own_column = operands(set, side.pick(Op::Dom, Op::Ran)).is_some_and(|of| of[0] == *r);
    if set.is_type() || own_column {
        return Some(if keep { r.clone() } else { empty(r.ty()) });
    }
    filtered(r, |pair| {
        let (a, b) = maplet(pair)?;
        Some(decide_membership(side.pick(a, b), set)? == keep)
    })
}

fn overriding(parts: &[Term]) -> Option<Term> {
    let covers_all = |part: &Term| match part.as_app() {
        Some((Op::Product, [a, b])) => a.is_type() && never_empty(b),
        _ => part.is_builtin_function(),
    };
    let hidden = |index: usize| {
        let (part, later) = (&parts[index], &parts[index + 1..]);
        part.is(Op::Empty) || later.iter().any(|other| other == part || covers_all(other))
    };
    let kept: Vec<Term> =
        (0..parts.len()).filter(|&index| !hidden(index)).map(|i| parts[i].clone()).collect();
    (kept.len() < parts.len())
        .then(|| Term::chain(Op::Override, kept).unwrap_or_else(|| empty(parts[0].ty())))
}

/// As `f(x)` is well defined, any pair of `f` that starts with `x` gives its value.
///
/// No rule turns `(s ◁ f)(x)` or the like into `f(x)`: `f` itself may be no function.
fn application(f: &Term, x: &Term) -> Option<Term> {
    use Op::*;
    if f.binder() == Some(Binder::Comprehension) {
        return binders::rewrite(&Term::binary(Apply, f, x));
    }
    // SIMP_FUNIMAGE_FUNIMAGE_CONVERSE and SIMP_FUNIMAGE_CONVERSE_FUNIMAGE
    let undoes = |f: &Term, g: &Term| operands(f, Converse).is_some_and(|of| of[0] == *g);
    if let Some([g, y]) = operands(x, Apply)
        && (undoes(f, g) || undoes(g, f))
    {
        return Some(y.clone());
    }
    match f.as_app()? {
        (Id, _) => Some(x.clone()),
        (Prj1, _) => Some(maplet(x)?.0.clone()),
        (Prj2, _) => Some(maplet(x)?.1.clone()),
        (Succ, _) => Some(Term::binary(Add, x, &Term::int(1))),
        (Pred, _) => Some(Term::binary(Sub, x, &Term::int(1))),
        (Product, [_, values]) => singleton(values).cloned(),
        (Enum, [only]) => Some(maplet(only)?.1.clone()),
        _ => listed_value(f, x).cloned(),
    }
}

/// A `y` such that `x ↦ y` is spelt out as a member of `f`.
fn listed_value<'a>(f: &'a Term, x: &Term) -> Option<&'a Term> {
    match f.as_app()? {
        (Op::Enum, pairs) => pairs.iter().filter_map(maplet).find(|(a, _)| *a == x).map(|p| p.1),
        (Op::Override, parts) => listed_value(parts.last()?, x),
        (Op::Union, parts) => parts.iter().find_map(|part| listed_value(part, x)),
        _ => None,
    }
}
