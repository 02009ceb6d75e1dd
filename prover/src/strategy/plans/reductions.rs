//! Plans that trade the goal for smaller ones, by its form.

use ebrust_kernel::{Arrow, Op, Term, Type};

use super::Plan;
use super::consequences::restated;
use super::moves::{Move, law};
use super::rules::Rule;
use super::scene::{Scene, is_arrow, is_variable, pattern};
use crate::rewrite::forms::{emptiness, is_function, maplet, maplets, operands, singleton};

/// How many rules are applied to one goal.
const RULES: usize = 3;

fn cuts(lemmas: impl IntoIterator<Item = Term>) -> Plan {
    Plan::reduction(Vec::from_iter(lemmas.into_iter().map(Move::Cut)))
}

fn applying(name: &'static str, values: &[&Term]) -> Plan {
    Plan::reduction([Move::Apply(law(name, values))])
}

/// Those that come before any guess.
pub(super) fn first(scene: &Scene) -> Vec<Plan> {
    let mut plans = match scene.goal.as_app() {
        Some((Op::In, [member, set])) => membership(scene, member, set),
        Some((Op::Eq, [a, b])) if a.ty().member().is_some() && !b.is(Op::Empty) => {
            vec![applying("B9", &[a, b])]
        }
        Some((Op::Partition, [_, parts @ ..])) => {
            let pairs = (0..parts.len()).flat_map(|j| (0..j).map(move |i| (&parts[i], &parts[j])));
            vec![cuts(pairs.map(|(a, b)| emptiness(&Term::binary(Op::Inter, a, b))))]
        }
        Some((Op::Not, [inner])) => Vec::from_iter(inhabited(scene, inner)),
        _ => Vec::new(),
    };
    // A function on `BOOL` that is spelt out stands for a choice between two values.
    let chooses = |own: &&Term| operands(own, Op::Apply).is_some_and(|of| of[0].is(Op::Enum));
    let flags = scene.in_goal().iter().filter(chooses).map(|own| &own.children()[1]);
    let flag = flags.filter(|own| *own.ty() == Type::Bool).find(|own| own.as_free().is_some());
    plans.extend(flag.map(|own| case(Term::binary(Op::Eq, own, &Term::app(Op::True, [])))));
    let updated = |own: &Term| {
        let [f, z] = operands(own, Op::Apply)? else { return None };
        let (x, _) = maplet(singleton(operands(f, Op::Override)?.last()?)?)?;
        let same = Term::binary(Op::Eq, z, x);
        let is_open = !scene.is_evident(&same) && !scene.is_evident(&!&same);
        (is_variable(z) && is_open && own.ty().member().is_some()).then_some(same)
    };
    plans.extend(scene.in_goal().iter().find_map(updated).map(case));
    plans
}

fn case(predicate: Term) -> Plan {
    Plan::reduction([Move::Case(predicate)]).ending(None)
}

fn membership(scene: &Scene, member: &Term, set: &Term) -> Vec<Plan> {
    let within = |set: &Term| Term::binary(Op::In, member, set);
    match set.as_app() {
        Some((Op::Dom, [f])) => {
            let is_total = |own: &&Term| {
                own.as_app().and_then(|own| own.0.arrow()).is_some_and(|own| own.total)
            };
            let arrows = scene.arrows(f);
            let sources = arrows.iter().filter(is_total).map(|own| &own.children()[0]);
            sources.take(1).map(|own| cuts([within(own)])).collect()
        }
        Some((Op::Ran, [f])) if f.is(Op::Override) => Vec::from_iter(moved(member, f)),
        Some((Op::Diff, [a, b])) => vec![cuts([within(a), !&within(b)])],
        Some((Op::Inter, parts)) => vec![cuts(parts.iter().map(within))],
        Some(_) if is_arrow(set) => Vec::from_iter(relation(scene, member, set)),
        _ => Vec::from_iter(
            restated(scene, scene.goal, set).map(|own| Plan::reduction([own]).ending(None)),
        ),
    }
}

/// Membership of an arrow: by the one update of a member, or by the arrow's definition.
fn relation(scene: &Scene, f: &Term, set: &Term) -> Option<Plan> {
    let (op, [source, target]) = set.as_app()? else { return None };
    if *scene.goal == is_function(f) {
        return Some(applying("T17", &[f]));
    }
    if let Some([old, update]) = operands(f, Op::Override)
        && let Some((x, y)) = singleton(update).and_then(maplet)
        && matches!(op, Op::TotalFun | Op::PartialFun)
        && scene.is_evident(&Term::binary(Op::In, old, set))
    {
        return Some(applying(
            if op == Op::TotalFun { "A7" } else { "A8" },
            &[old, source, target, x, y],
        ));
    }
    let Arrow { functional, injective, total, surjective } = op.arrow()?;
    let laws = match (functional, injective) {
        (false, _) => ["D27", "D28", "D29", "D30"],
        (true, false) => ["D31", "D32", "D33", "D34"],
        (true, true) => ["D35", "D36", "D37", "D37"],
    };
    Some(applying(laws[usize::from(total) + 2 * usize::from(surjective)], &[f, source, target]))
}

/// An old value of an updated function is still in its place, or else in one that was updated.
fn moved(value: &Term, updated: &Term) -> Option<Plan> {
    let (old, updates) = updated.children().split_first()?;
    let Some([_, place]) = operands(value, Op::Apply).filter(|own| own[0] == *old) else {
        return Some(cuts([Term::binary(Op::In, value, &Term::unary(Op::Ran, old))]).ending(None));
    };
    let changed = updates.iter().filter_map(maplets).flatten().map(|own| own.0);
    let holds = |place| Term::binary(Op::In, &Term::binary(Op::Maplet, place, value), updated);
    Some(cuts([Term::or([place].into_iter().chain(changed).map(holds))]))
}

/// A set of sets is not empty if it has a witness.
fn inhabited(scene: &Scene, emptiness: &Term) -> Option<Plan> {
    let [set, _] = operands(emptiness, Op::Eq).filter(|own| own[1].is(Op::Empty))? else {
        return None;
    };
    if let Some(own) = scene.all(Op::In).find(|own| own[1] == *set) {
        return Some(applying("B55", &[&own[0], set]));
    }
    let x = Term::fresh("x", set.ty().member().filter(|own| own.member().is_some())?.clone());
    let member = Term::binary(Op::In, &x, scene.definition(set).unwrap_or(set));
    Some(cuts([Term::exists(&[x], member)]).ending(None))
}

/// Those that come after the guesses.
pub(super) fn last(scene: &Scene) -> Vec<Plan> {
    let mut plans = Vec::from_iter(pointwise(scene.goal));
    let cases = scene.assumptions.iter().rev().find_map(|own| {
        let cases = match own.as_app()? {
            (Op::In, [x, set]) if set.is(Op::Union) => {
                set.children().iter().map(|own| Term::binary(Op::In, x, own)).collect()
            }
            (Op::Or, cases) => cases.to_vec(),
            _ => return None,
        };
        let is_known = |own: &Term| {
            [own.clone(), !own].iter().any(|own| {
                scene.simplify(own).conjuncts().iter().all(|own| scene.assumptions.contains(own))
            })
        };
        let (last, others) = cases.split_last()?;
        let moves = others.iter().cloned().map(Move::Case).chain([Move::Cut(last.clone())]);
        (!cases.iter().any(is_known)).then(|| Vec::from_iter(moves))
    });
    plans.extend(cases.map(|own| Plan::reduction(own).ending(None)));
    plans
}

/// An inclusion, or an empty set, member by member.
fn pointwise(goal: &Term) -> Option<Plan> {
    let (op @ (Op::SubsetEq | Op::Eq), [a, b]) = goal.as_app()? else { return None };
    let (names, member) =
        pattern(a.ty().member().filter(|_| op == Op::SubsetEq || b.is(Op::Empty))?);
    let is_flat = maplet(&member).is_none_or(|_| names.len() == 2);
    let inclusion = match is_flat {
        true => Move::Apply(law(if names.len() == 2 { "T15" } else { "T16" }, &[a, b])),
        false => {
            let [inside, also] = [a, b].map(|own| Term::binary(Op::In, &member, own));
            Move::Cut(Term::forall(&names, Term::binary(Op::Implies, &inside, &also)))
        }
    };
    Some(Plan::reduction([inclusion]))
}

/// The rules whose conclusion is the goal, or says what the goal means.
pub(super) fn by_rules(scene: &Scene) -> Vec<Plan> {
    let plan = |rule: Rule| {
        let means = operands(&rule.conclusion, Op::Iff).map(|own| vec![own[0].clone()]);
        let parts = means.clone().unwrap_or_else(|| rule.conclusion.conjuncts());
        let rule = parts.iter().find_map(|own| rule.matching(own, scene.goal))?.completed(scene);
        let moves = rule.open.is_empty().then(|| [Move::Apply(rule.instance())])?;
        Some(if means.is_some() { Plan::reduction(moves) } else { Plan::guess(moves) })
    };
    scene
        .rules_for_the_goal()
        .into_iter()
        .filter_map(Rule::of)
        .filter_map(plan)
        .take(RULES)
        .collect()
}
