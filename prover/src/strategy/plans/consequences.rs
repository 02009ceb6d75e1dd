//! What follows from the facts and brings new terms into sight. None of these moves loses anything.

use ebrust_kernel::{Binder, Op, Term};

use super::moves::{Move, fact, law};
use super::rules::Rule;
use super::scene::{Scene, distinct, is_arrow, is_variable, replaced};
use crate::rewrite::forms::{Side, is_function, maplet, occurs, operands};

/// How many are drawn at once.
const MOST: usize = 8;

/// Makes assumptions of the premises that place the goal's scalars, so that plans treat a parameter
/// or a constant like a bound variable.
pub(super) fn about_the_goal(scene: &Scene) -> Vec<Move> {
    let is_scalar = |own: &Term| {
        own.as_free().is_some()
            && own.ty().member().is_none()
            && occurs(own, scene.goal)
            && scene.equation(own).is_none()
    };
    let places = |own: &&Term| match own.as_app() {
        Some((Op::In, [member, set])) => {
            member.leaves().into_iter().any(is_scalar) && !set.is_type()
        }
        Some((Op::Le | Op::Lt, sides)) => sides.iter().any(is_scalar),
        _ => false,
    };
    let premises = scene.facts[scene.assumptions.len()..].iter().filter(places);
    premises.take(MOST).map(|own| Move::Use(fact(own, &[]))).collect()
}

pub(super) fn moves(scene: &Scene) -> Vec<Move> {
    if let Some(own) = scene.assumptions.iter().find_map(|own| eliminated(scene, own)) {
        return vec![own];
    }
    let mut moves = Vec::new();
    let wants_terms = scene.goal.binder().is_some()
        || scene.goal.any(&mut |own| own.is(Op::Finite) || own.is(Op::Card));
    for own in &scene.facts {
        let is_near = |name: &Term| {
            name.as_free().is_some() && !name.is_type() && scene.in_goal().contains(name)
        };
        if own.binder() == Some(Binder::Exists)
            && wants_terms
            && !scene.assumptions.contains(own)
            && own.any(&mut |name| is_near(name))
        {
            moves.push(Move::Use(fact(own, &[])));
        }
        let Some([member, set]) = operands(own, Op::In) else { continue };
        if scene.near().contains(member) {
            moves.extend(restated(scene, own, set));
            moves.extend(in_families(scene, member, set).into_iter().map(Move::Cut));
            moves.extend(size(scene, member, set));
            moves.extend(by_definition(scene, own));
            moves.extend(value(scene, own));
        }
    }
    for value in scene.near().iter().filter(|own| own.is(Op::Apply) && own.ty().member().is_some())
    {
        for arrow in
            scene.arrows(&value.children()[0]).iter().filter(|own| is_needed(scene, value, own))
        {
            moves.extend(in_family(scene, value, &arrow.children()[1]).map(Move::Cut));
        }
    }
    moves.retain(|own| !matches!(own, Move::Cut(lemma) if is_assumed(scene, lemma)));
    distinct(moves).into_iter().take(MOST).collect()
}

fn is_assumed(scene: &Scene, lemma: &Term) -> bool {
    let parts = scene.simplify(lemma).conjuncts();
    parts.iter().any(|own| scene.is_opened(own))
        || parts.iter().all(|own| scene.facts.contains(own))
}

/// The encoding itself sees that a value of `A → (B → C)` is a function, but not its size.
fn is_needed(scene: &Scene, value: &Term, arrow: &Term) -> bool {
    !is_arrow(&arrow.children()[1]) || scene.terms.contains(&Term::unary(Op::Card, value))
}

/// The substitution for a variable that an assumption defines, or for a name with a truth value.
fn eliminated(scene: &Scene, equation: &Term) -> Option<Move> {
    let sides = operands(equation, Op::Eq)?;
    let is_literal = |own: &Term| own.is(Op::True) || own.is(Op::False);
    let is_defined = |&(old, new): &(&Term, &Term)| {
        let is_set = old.as_free().is_some() && is_literal(new) && occurs(old, scene.goal);
        (is_variable(old) || is_set) && !occurs(old, new) && !new.is(Op::Card)
    };
    let (old, _) = [(&sides[0], &sides[1]), (&sides[1], &sides[0])].into_iter().find(is_defined)?;
    Some(Move::Substitute { equation: equation.clone(), old: old.clone() })
}

/// A membership again, if its set is a name for a family.
pub(super) fn restated(scene: &Scene, membership: &Term, set: &Term) -> Option<Move> {
    let equation = scene.equation(set).filter(|_| scene.is_family(set))?.clone();
    let spelt = replaced(membership, set, &equation.children()[1]);
    (!is_assumed(scene, &spelt)).then(|| Move::Restate { fact: membership.clone(), equation })
}

fn in_family(scene: &Scene, member: &Term, set: &Term) -> Option<Term> {
    scene.is_family(set).then(|| Term::binary(Op::In, member, set))
}

/// The families that a member of the set belongs to, or that its two sides do.
fn in_families(scene: &Scene, member: &Term, set: &Term) -> Vec<Term> {
    let end = |member: &Term, relation: &Term, side: Side| {
        let arrows = scene.arrows(relation);
        arrows.iter().find_map(|own| in_family(scene, member, &own.children()[side.pick(0, 1)]))
    };
    let mut supersets = scene.all(Op::SubsetEq).filter(|own| own[0] == *set);
    let mut found = Vec::from_iter(supersets.find_map(|own| in_family(scene, member, &own[1])));
    if let Some((op @ (Op::Dom | Op::Ran), [relation])) = set.as_app() {
        found.extend(Side::of(op).and_then(|side| end(member, relation, side)));
    }
    if let Some((x, y)) = maplet(member) {
        found.extend([end(x, set, Side::Dom), end(y, set, Side::Ran)].into_iter().flatten());
    }
    found
}

/// A variable that a function relates to something is its value there.
fn value(scene: &Scene, membership: &Term) -> Vec<Move> {
    let [member, f] = membership.children() else { return Vec::new() };
    let is_value =
        |(x, y): &(&Term, &Term)| is_variable(y) && !occurs(y, x) && f.as_free().is_some();
    let Some((x, y)) = maplet(member).filter(is_value) else { return Vec::new() };
    let Some(arrow) = scene.arrows(f).into_iter().find(|_| scene.is_evident(&is_function(f)))
    else {
        return Vec::new();
    };
    let ends = [&arrow.children()[0], &Term::unary(Op::Dom, f)]
        .map(|own| Move::Cut(Term::binary(Op::In, x, own)));
    ends.into_iter().chain([Move::Apply(law("T19", &[f, x, y]))]).collect()
}

/// A total function is as large as its domain.
fn size(scene: &Scene, f: &Term, family: &Term) -> Option<Move> {
    let (op, [source, target]) = family.as_app()? else { return None };
    op.arrow().filter(|own| own.functional && own.total)?;
    let size = Term::unary(Op::Card, f);
    let is_known = scene.all(Op::Eq).any(|own| own[0] == size);
    (!is_known && scene.terms.contains(&size) && scene.is_finite(source))
        .then(|| Move::Apply(law("P8", &[source, f, target])))
}

/// What an assumed membership means, if that has a witness or the model defines it.
fn by_definition(scene: &Scene, membership: &Term) -> Option<Move> {
    let [member, set] = membership.children() else { return None };
    scene.assumptions.contains(membership).then_some(())?;
    let (instance, meaning) = match (set.as_app(), maplet(member)) {
        (Some((Op::Image, [r, of])), _) if !of.is(Op::Enum) => (law("T11", &[member, r, of]), None),
        (Some((Op::Image, [r, of])), _) if let [x] = of.children() => {
            (law("D21", &[member, r, x]), None)
        }
        (Some((Op::Forward, [r, s])), Some((x, y))) => (law("T12", &[x, y, r, s]), None),
        (Some((Op::Inter, [a, b])), _) => (law("D7", &[member, a, b]), None),
        (Some((Op::Dom, [r])), _) if scene.is_family(r) => (law("T9", &[member, r]), None),
        (Some((Op::Ran, [r])), _) => (law("T10", &[member, r]), None),
        (None, _) if set.as_free().is_some() => {
            let rule = scene.facts.iter().filter_map(Rule::of).find_map(|rule| {
                let left = &operands(&rule.conclusion, Op::Iff)?[0];
                Some(rule.matching(left, membership)?.completed(scene))
                    .filter(|own| own.open.is_empty())
            })?;
            (rule.instance(), Some(rule.conclusion.children()[1].clone()))
        }
        _ => return None,
    };
    let meaning = meaning.or_else(|| Some(instance.statement()?.children()[1].clone()))?;
    (!is_assumed(scene, &meaning)).then_some(Move::Apply(instance))
}
