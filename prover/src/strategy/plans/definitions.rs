//! Plans that use what defines a name, a function or a fixed point.

use ebrust_kernel::{Binder, Op, Term};

use super::moves::{Instance, Move, law, tried};
use super::rules::Rule;
use super::scene::{Scene, distinct, expressions, plus, replaced};
use super::{Plan, reductions};
use crate::rewrite::forms::{occurs, operands};
use crate::strategy::attempts::INSTANTIATED;

/// How large a goal may grow by unfolding, and how many of each of these one plan takes.
const SIZE: usize = 300;
const NAMES: usize = 40;
const INSTANCES: usize = 14;
const QUOTIENTS: usize = 3;
const PLACES: usize = 3;
const FIXED_POINTS: usize = 3;

pub(super) fn plans(scene: &Scene) -> Vec<Plan> {
    let mut plans = reductions::by_rules(scene);
    let instances = instances(scene);
    if !instances.is_empty() {
        plans.push(Plan::reduction(instances).ending(Some(INSTANTIATED)));
    }
    plans.extend(regrouped(scene));
    let unfoldings =
        [spelt_out(scene), unfolded(scene), called(scene)].into_iter().chain(implied(scene));
    let unfoldings = distinct(unfoldings).into_iter().filter(|own| !own.is_empty());
    plans.extend(unfoldings.map(|own| Plan::reduction(own).ending(None)));
    plans
}

/// Spells out the goal, and the sets that its scalars are known to lie in.
fn spelt_out(scene: &Scene) -> Vec<Move> {
    let places = |own: &&Term| {
        operands(own, Op::In).is_some_and(|of| {
            of[0].ty().member().is_none()
                && of[1].as_free().is_some()
                && scene.in_goal().contains(&of[0])
        })
    };
    let goal = restatements(scene, scene.goal);
    let facts = scene.facts.iter().filter(places).filter(|_| !goal.is_empty()).take(PLACES);
    let facts = Vec::from_iter(facts.flat_map(|own| restatements(scene, own)).map(tried));
    [facts, goal].concat()
}

/// Replaces a predicate's names by their definitions, and then the names in those too.
fn restatements(scene: &Scene, predicate: &Term) -> Vec<Move> {
    let (mut left, mut moves) = (vec![predicate.clone()], Vec::new());
    while let Some(fact) = left.pop() {
        let names = fact.free_names();
        let Some(equation) = names.iter().find_map(|own| scene.equation(&own.into())) else {
            continue;
        };
        let new =
            scene.simplify(&replaced(&fact, &equation.children()[0], &equation.children()[1]));
        if new.size() > SIZE || moves.len() > NAMES {
            return Vec::new();
        }
        left.extend(if predicate == scene.goal { vec![new] } else { new.conjuncts() });
        moves.push(Move::Restate { fact, equation: equation.clone() });
    }
    moves
}

/// Replaces the goal's names by their definitions, also in the assumptions. If some stand for
/// binders, the others are kept.
fn unfolded(scene: &Scene) -> Vec<Move> {
    let mut equations =
        Vec::from_iter(scene.in_goal().iter().filter_map(|own| scene.equation(own)));
    let is_binder = |own: &&Term| own.children()[1].binder().is_some();
    if equations.iter().any(is_binder) {
        equations.retain(is_binder);
    }
    let unfold =
        |own: &Term| Move::Substitute { equation: own.clone(), old: own.children()[0].clone() };
    equations.into_iter().filter(|own| own.size() <= SIZE).take(NAMES).map(unfold).collect()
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
        let mut found = Vec::from_iter(
            rules
                .iter()
                .filter(|_| call.is(Op::Apply))
                .filter_map(|own| for_call(scene, own, &call)),
        );
        // An equation on `n + 1` is a last resort for an argument that is no sum.
        let is_exact = |own: &Rule| own.conclusion.children()[0] == call;
        if found.iter().any(is_exact) {
            found.retain(is_exact);
        }
        for rule in found {
            let is_certain = || rule.premises.iter().all(|own| scene.is_evident(own));
            if at < first {
                expressions(&scene.simplify(&rule.conclusion), &mut calls);
            } else if !is_certain() {
                continue;
            }
            moves.push(tried(Move::Use(rule.instance())));
        }
    }
    moves.extend(quotients(scene, &calls).into_iter().map(Move::Use).map(tried));
    moves
}

/// For an equation such as `f(a ∪ b) = f(a) + f(b)`, writes the argument of one call in the goal in
/// terms of the others.
fn regrouped(scene: &Scene) -> Vec<Plan> {
    let (mut plans, goal) = (Vec::new(), scene.in_goal());
    for rule in scene.facts.iter().filter_map(Rule::of) {
        let Some([left, right]) = operands(&rule.conclusion, Op::Eq) else { continue };
        let Some([f, _]) = operands(left, Op::Apply).filter(|own| own[1].is(Op::Union)) else {
            continue;
        };
        let is_call = |own: &&Term| operands(own, Op::Apply).is_some_and(|of| of[0] == *f);
        let (parts, calls) =
            (right.children().iter().filter(is_call), Vec::from_iter(goal.iter().filter(is_call)));
        let ([a, b], [_, _, _]) = (&Vec::from_iter(parts)[..], &calls[..]) else { continue };
        for at in 0..calls.len() {
            let [whole, x, y] = [0, 1, 2].map(|next| calls[(at + next) % calls.len()]);
            let Some(rule) = rule.matching(a, x).and_then(|own| own.matching(b, y)) else {
                continue;
            };
            let arguments = [&rule.conclusion.children()[0], whole].map(|own| &own.children()[1]);
            let equation = scene.simplify(&Term::binary(Op::Eq, arguments[0], arguments[1]));
            let old = scene.simplify(arguments[0]);
            let moves = [
                Move::Cut(equation.clone()),
                Move::Apply(rule.instance()),
                Move::Substitute { equation, old },
            ];
            plans.push(Plan::guess(moves));
        }
    }
    plans
}

/// What the solver does not know of dividing by an unknown.
fn quotients(scene: &Scene, terms: &[Term]) -> Vec<Instance> {
    let divides =
        |own: &&Term| (own.is(Op::Div) || own.is(Op::Mod)) && own.children()[1].as_int().is_none();
    let pairs = distinct(terms.iter().filter(divides).map(Term::children));
    let mut laws = Vec::new();
    for sides in pairs.iter().take(QUOTIENTS) {
        let (m, n) = (&sides[0], &sides[1]);
        laws.push(law("P21", &[m, n]));
        let is_below = |own: &&[Term]| {
            own[1] == *n
                && scene.simplify(&Term::binary(Op::Eq, &plus(&own[0], 1), m)).is(Op::Truth)
        };
        let is_next = operands(m, Op::Add).is_some_and(|own| own.contains(&Term::int(1)));
        laws.extend((is_next || pairs.iter().any(is_below)).then(|| law("P22", &[m, n])));
        for factors in terms
            .iter()
            .filter_map(|own| operands(own, Op::Mul))
            .filter(|own| own.len() == 2)
            .take(2)
        {
            let other = factors.iter().position(|own| own == n).map(|at| &factors[1 - at]);
            laws.extend(other.map(|own| law("P23", &[m, n, own])));
        }
    }
    laws
}

/// Replaces a call in the goal by its value, if one equation without recursion gives that.
fn called(scene: &Scene) -> Vec<Move> {
    let rules = Vec::from_iter(scene.facts.iter().filter_map(Rule::of));
    let value = |call: &Term| {
        let rules = Vec::from_iter(rules.iter().filter_map(|own| for_call(scene, own, call)));
        let is_certain =
            |own: &Rule| rules.len() == 1 || own.premises.iter().all(|own| scene.is_evident(own));
        let is_direct = |own: &Rule| !occurs(head(call), &own.conclusion.children()[1]);
        let rule = rules.iter().find(|own| is_direct(own) && is_certain(own))?;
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
fn implied(scene: &Scene) -> Vec<Vec<Move>> {
    let is_existential = |own: &Term| own.binder() == Some(Binder::Exists);
    let rules =
        scene.facts.iter().filter_map(Rule::of).filter(|own| is_existential(&own.conclusion));
    let instance = |rule: Rule| {
        let first = rule.premises.first()?;
        let matched = scene.assumptions.iter().find_map(|own| rule.matching(first, own));
        let shares = |own: &Rule| {
            own.conclusion.any(&mut |own| {
                own.as_free().is_some()
                    && own.ty().sides().is_none()
                    && own.ty().source_and_target().is_some()
                    && occurs(own, scene.goal)
            })
        };
        let rule =
            matched.or_else(|| rule.at_variables(scene).into_iter().find(shares))?.completed(scene);
        let is_new = !scene.assumptions.contains(&scene.simplify(&rule.conclusion));
        (rule.open.is_empty() && is_new).then(|| vec![Move::Apply(rule.instance())])
    };
    rules.filter(|_| is_existential(scene.goal)).filter_map(instance).take(3).collect()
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
