//! Plans that use what defines a name, a function or a fixed point.

use ebrust_kernel::{Binder, Op, Term};

use super::super::attempts::INSTANTIATED;
use super::moves::{Instance, Move, law, tried};
use super::rules::Rule;
use super::scene::{Scene, distinct, expressions, replaced};
use super::{Plan, reductions};
use crate::rewrite::forms::{occurs, operands};

/// How large a goal may grow by unfolding, how many instances are taken, and how many fixed points.
const SIZE: usize = 1500;
const INSTANCES: usize = 14;
const FIXED_POINTS: usize = 3;

pub(super) fn plans(scene: &Scene) -> Vec<Plan> {
    let mut plans = reductions::by_rules(scene);
    let instances = instances(scene);
    if !instances.is_empty() {
        plans.push(Plan::reduction(instances).ending(Some(INSTANTIATED)));
    }
    let unfoldings = [unfolded(scene, true), unfolded(scene, false), called(scene), implied(scene)];
    let unfoldings = distinct(unfoldings).into_iter().filter(|own| !own.is_empty());
    plans.extend(unfoldings.map(|own| Plan::reduction(own).ending(None)));
    plans
}

/// Replaces the goal's names by their definitions, and if `fully` then the names in those too.
fn unfolded(scene: &Scene, fully: bool) -> Vec<Move> {
    let (mut goal, mut moves) = (scene.goal.clone(), Vec::new());
    let mut names = Vec::from_iter(scene.in_goal().iter().cloned());
    while !names.is_empty() && moves.len() < 60 {
        let name = names.remove(0);
        let Some(equation) = scene.equation(&name).filter(|_| occurs(&name, &goal)) else {
            continue;
        };
        let new = scene.simplify(&replaced(&goal, &name, &equation.children()[1]));
        if new.size() <= SIZE {
            goal = new;
            if fully {
                expressions(&equation.children()[1], &mut names);
            }
            moves.push(Move::Substitute { equation: equation.clone(), old: name });
        }
    }
    moves
}

/// The rule's equation for a call, with that call on the left.
fn for_call(scene: &Scene, rule: &Rule, call: &Term) -> Option<Rule> {
    let left = &operands(&rule.conclusion, Op::Eq).filter(|own| own[0].is(Op::Apply))?[0];
    let rule = rule.matching(left, call).filter(|_| rule.is_open(left))?.completed(scene);
    let is_false = |own: &Term| scene.simplify(own).is(Op::Falsity);
    (rule.open.is_empty() && !rule.premises.iter().any(is_false)).then_some(rule)
}

/// The instances of equations at the calls in the subgoal, and at the calls that those bring in.
fn instances(scene: &Scene) -> Vec<Move> {
    let rules = Vec::from_iter(scene.facts.iter().filter_map(Rule::of));
    let (mut calls, mut moves) = (scene.near().to_vec(), Vec::new());
    let first = calls.len();
    for at in 0.. {
        let Some(call) = calls.get(at).cloned().filter(|_| moves.len() < INSTANCES) else { break };
        for rule in rules
            .iter()
            .filter(|_| call.is(Op::Apply))
            .filter_map(|own| for_call(scene, own, &call))
        {
            let is_certain = || rule.premises.iter().all(|own| scene.is_evident(own));
            if at < first {
                expressions(&scene.simplify(&rule.conclusion), &mut calls);
            } else if !is_certain() {
                continue;
            }
            moves.push(tried(Move::Use(rule.instance())));
        }
    }
    moves
}

/// Replaces a call in the goal by its value, if one equation without recursion gives that.
fn called(scene: &Scene) -> Vec<Move> {
    let rules = Vec::from_iter(scene.facts.iter().filter_map(Rule::of));
    let value = |call: &Term| {
        let mut rules = rules.iter().filter_map(|own| for_call(scene, own, call));
        let rule = rules.find(|own| !occurs(head(call), &own.conclusion.children()[1]))?;
        let equation = scene.simplify(&rule.conclusion);
        let substitution = Move::Substitute { equation, old: call.clone() };
        (call.ty().member().is_some()).then(|| vec![Move::Apply(rule.instance()), substitution])
    };
    scene.in_goal().iter().filter(|own| own.is(Op::Apply)).find_map(value).unwrap_or_default()
}

fn head(call: &Term) -> &Term {
    operands(call, Op::Apply).map_or(call, |own| head(&own[0]))
}

/// For a goal `∃x·P`, the witnesses that rules give for the assumptions.
fn implied(scene: &Scene) -> Vec<Move> {
    let is_existential = |own: &Term| own.binder() == Some(Binder::Exists);
    let rules =
        scene.facts.iter().filter_map(Rule::of).filter(|own| is_existential(&own.conclusion));
    let instance = |rule: Rule| {
        let first = rule.premises.first()?;
        let rule =
            scene.assumptions.iter().find_map(|own| rule.matching(first, own))?.completed(scene);
        let is_new = !scene.assumptions.contains(&scene.simplify(&rule.conclusion));
        (rule.open.is_empty() && is_new).then(|| tried(Move::Apply(rule.instance())))
    };
    rules.filter(|_| is_existential(scene.goal)).filter_map(instance).take(2).collect()
}

/// Names the least or greatest member of a family, and keeps just that it is that.
pub(super) fn fixed_points(scene: &Scene) -> Vec<Plan> {
    let mut moves = Vec::new();
    let is_fixed_point = |own: &&Term| {
        (own.is(Op::InterAll) || own.is(Op::UnionAll)) && own.children()[0].binder().is_some()
    };
    let all = Vec::from_iter(scene.near().iter().filter(is_fixed_point));
    let is_inner = |own: &&&Term| !all.iter().any(|other| other != *own && occurs(other, own));
    for &point in all.iter().filter(is_inner).take(FIXED_POINTS) {
        let (family, set) = (&point.children()[0], Term::fresh("s", point.ty().clone()));
        let bound = law(if point.is(Op::InterAll) { "P17" } else { "P18" }, &[&set, family]);
        moves.push(tried(Move::Cut(Term::binary(Op::In, point, family))));
        moves.extend([
            Move::Use(Instance { any: vec![set], ..bound }),
            Move::Abstract(point.clone()),
        ]);
    }
    Vec::from_iter((!moves.is_empty()).then(|| Plan::reduction(moves).ending(None)))
}
