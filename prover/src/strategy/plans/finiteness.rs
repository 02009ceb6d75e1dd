//! Plans that show a set to be finite, or to have a bound.

use ebrust_kernel::{Binder, Op, Term, Type};

use super::Plan;
use super::moves::{Move, law};
use super::scene::{Scene, comprehension, distinct, tuple};
use crate::encode::bounded_set;
use crate::rewrite::forms::{Side, is_function, is_total, occurs, operands};

/// How many finite sets, and how many integers, a hull is made of.
const PARTS: usize = 10;

pub(super) fn plans(scene: &Scene) -> Vec<Plan> {
    if let Some(set) = bounded_set(scene.goal) {
        let bounds = ["B92", "B93"].map(|name| Move::Apply(law(name, &[&set])));
        return vec![Plan::reduction(bounds)];
    }
    let Some([set]) = operands(scene.goal, Op::Finite) else { return beyond(scene) };
    let within = |whole: &Term| Plan::reduction([Move::Apply(law("B80", &[set, whole]))]);
    let mut plans = Vec::from_iter(by_form(set));
    plans.extend(scene.definition(set).map(|own| Plan::reduction([Move::Cut(finite(own))])));
    plans.extend(set.ty().member().and_then(|ty| hull(scene, ty)).as_ref().map(within));
    let supersets = scene.all(Op::SubsetEq).filter(|sides| sides[0] == *set);
    plans.extend(supersets.map(|sides| within(&sides[1])));
    if set.ty().source_and_target().is_some() && set.binder().is_none() {
        let [dom, ran] = [Side::Dom, Side::Ran].map(|own| own.column(set));
        let rows = Plan::reduction([Move::Apply(law("P20", &[set]))]);
        let is_function = scene.is_evident(&is_function(set));
        plans.push(if is_function {
            Plan::reduction([Move::Apply(law("B90", &[set]))])
        } else {
            rows
        });
        plans.push(within(&Term::binary(Op::Product, &dom, &ran)));
    }
    plans
}

/// An integer outside some finite sets lies above their bounds.
fn beyond(scene: &Scene) -> Vec<Plan> {
    let seeks = match scene.goal.as_app() {
        Some((Op::Not, [inner])) => {
            inner.any(&mut |own| own.is(Op::Diff)) || inner.binder().is_some()
        }
        Some(_) => false,
        None => scene.goal.any(&mut |own| own.is(Op::Not) || own.is(Op::Lt)),
    };
    let is_integers = |own: &&Term| own.ty().member() == Some(&Type::Int) && !own.is(Op::UpTo);
    let sets = scene
        .in_goal()
        .iter()
        .filter(|own| seeks && is_integers(own) && !own.is(Op::Empty) && scene.is_finite(own));
    let bounds = Vec::from_iter(sets.take(3).map(|own| Move::Apply(law("B93", &[own]))));
    Vec::from_iter((!bounds.is_empty()).then(|| Plan::guess(bounds)))
}

fn finite(set: &Term) -> Term {
    Term::unary(Op::Finite, set)
}

fn by_form(set: &Term) -> Vec<Plan> {
    let from = |parts: &[Term]| {
        Plan::reduction(Vec::from_iter(parts.iter().map(|own| Move::Cut(finite(own)))))
    };
    let union = |family: &Term| Plan::reduction([Move::Apply(law("P7", &[family, set]))]);
    let Some((op, parts)) = set.as_app() else {
        let (names, bodies) = set.open();
        return match set.binder() {
            Some(Binder::Union) => {
                let family = Term::bind(Binder::Comprehension, &names, &bodies);
                let first = image(&family, &names, &bodies).map_or(Vec::new(), |own| own.moves);
                vec![Plan::reduction([first, union(&family).moves].concat())]
            }
            Some(Binder::Comprehension) => {
                let wholes = bodies[0].conjuncts().into_iter().filter_map(|own| {
                    let [member, whole] = operands(&own, Op::In)? else { return None };
                    let is_fixed =
                        !names.iter().any(|name| occurs(name, whole)) && !whole.is(Op::Naturals);
                    (*member == bodies[1] && is_fixed)
                        .then(|| Move::Apply(law("B80", &[set, whole])))
                });
                wholes
                    .map(|own| Plan::reduction([own]))
                    .chain(image(set, &names, &bodies))
                    .collect()
            }
            _ => Vec::new(),
        };
    };
    match (op, parts) {
        (Op::UnionAll, [family]) => vec![union(family)],
        (Op::Dom | Op::Ran | Op::Diff | Op::RanRes | Op::RanSub, [first, ..])
        | (Op::DomRes | Op::DomSub, [_, first]) => vec![from(std::slice::from_ref(first))],
        (Op::Inter, _) => parts.chunks(1).map(from).collect(),
        (Op::Image, [r, of]) => {
            let x = Term::fresh("x", of.ty().member().cloned().unwrap_or(Type::Int));
            let row = Term::binary(Op::Image, r, &Term::unary(Op::Enum, &x));
            let rows = comprehension(std::slice::from_ref(&x), Term::binary(Op::In, &x, of), &row);
            let function = [Move::Cut(is_function(r)), Move::Cut(finite(of))];
            vec![Plan::reduction(function), from(&parts[..1]), union(&rows)]
        }
        (Op::Product | Op::Override | Op::Forward | Op::DirectProduct | Op::Parallel, _) => {
            vec![from(parts)]
        }
        _ => Vec::from_iter(op.arrow().map(|_| from(parts))),
    }
}

/// A comprehension has no more members than its variables have values.
fn image(set: &Term, names: &[Term], bodies: &[Term]) -> Option<Plan> {
    let (chosen, value) = (tuple(names), &bodies[1]);
    let is_pattern = value.leaves().len() == names.len()
        && names.iter().all(|own| value.leaves().contains(&own));
    let values = comprehension(names, bodies[0].clone(), &chosen);
    let function =
        comprehension(names, bodies[0].clone(), &Term::binary(Op::Maplet, &chosen, value));
    (!is_pattern).then(|| Plan::reduction([Move::Apply(law("P6", &[&values, &function, set]))]))
}

/// A finite set with every value of this type that anything in sight puts into a finite set.
fn hull(scene: &Scene, ty: &Type) -> Option<Term> {
    let whole = Term::all_of(ty);
    if scene.is_finite(&whole) {
        return Some(whole);
    }
    let mut parts = Vec::new();
    let is_plain = |own: &&Term| own.as_free().is_some() || own.is(Op::Apply) || own.is(Op::UpTo);
    let stated = scene.all(Op::Finite).map(|own| &own[0]);
    let sets = scene.terms.iter().filter(|own| own.ty().member().is_some()).filter(is_plain);
    for set in distinct(stated.chain(sets)) {
        let own = columns(set, ty);
        if !own.is_empty() && parts.len() < PARTS && is_usable(scene, set) && scene.is_finite(set) {
            parts.extend(own);
        }
    }
    let members = scene.terms.iter().filter(|own| own.ty() == ty && is_usable(scene, own));
    let zero = (*ty == Type::Int).then(|| Term::int(0));
    let members = distinct(members.take(PARTS).cloned().chain(zero));
    let listed = (!members.is_empty()).then(|| Term::app(Op::Enum, members));
    parts.extend(match ty {
        Type::Int => listed.map(|own| between(&own)),
        Type::Pair(a, b) => {
            hull(scene, a).zip(hull(scene, b)).map(|(a, b)| Term::binary(Op::Product, &a, &b))
        }
        Type::Set(member) => hull(scene, member).map(|own| Term::unary(Op::Pow, &own)),
        _ => listed,
    });
    Term::chain(Op::Union, parts)
}

fn is_usable(scene: &Scene, term: &Term) -> bool {
    is_total(term) || scene.is_evident(&ebrust_kernel::wd::condition(term))
}

/// The integers from the least of a list to the greatest.
fn between(list: &Term) -> Term {
    Term::binary(Op::UpTo, &Term::unary(Op::Min, list), &Term::unary(Op::Max, list))
}

/// The projections of a set of tuples whose members have this type.
fn columns(set: &Term, ty: &Type) -> Vec<Term> {
    match set.ty().member() {
        Some(member) if member == ty => vec![set.clone()],
        Some(Type::Pair(..)) => {
            [Side::Dom, Side::Ran].iter().flat_map(|side| columns(&side.column(set), ty)).collect()
        }
        _ => Vec::new(),
    }
}
