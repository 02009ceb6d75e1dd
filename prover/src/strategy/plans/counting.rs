//! Plans that compare the sizes of sets.

use ebrust_kernel::{Op, Term};

use super::super::attempts::{COMPARED, COUNTED};
use super::super::sums::termwise;
use super::Plan;
use super::moves::{Move, denials, fact, law, tried};
use super::rules::Rule;
use super::scene::{Scene, distinct, expressions};
use crate::rewrite::forms::operands;

/// How many sets a Venn diagram has at first and at most, and how many diagrams there are.
const SETS: [usize; 2] = [4, 6];
const DIAGRAMS: usize = 3;

pub(super) fn plans(scene: &Scene) -> Vec<Plan> {
    let mut plans = diagrams(scene);
    let by_summands = by_summands(scene);
    // Diagrams of many sets are costly.
    let at = if scene.in_goal().iter().filter(|own| own.is(Op::Card)).count() > SETS[1] {
        0
    } else {
        plans.len()
    };
    plans.splice(at..at, by_summands);
    let pigeonholes = scene.all(Op::In).filter_map(|own| pigeonhole(scene, own)).take(3);
    plans.extend(pigeonholes);
    let counts = scene.in_goal().iter().any(|own| own.is(Op::Card));
    plans.extend(counts.then(|| Plan::reduction([]).ending(Some(COMPARED))));
    plans
}

/// Compares two sums of sizes by an inclusion for each summand, one of them strict.
fn by_summands(scene: &Scene) -> Vec<Plan> {
    let Some(sums) = termwise(scene.goal) else { return Vec::new() };
    let compared = |name, gives: &Term| match gives.children() {
        [a, b]
            if a.is(Op::Card) && b.is(Op::Card) && a.children()[0].ty() == b.children()[0].ty() =>
        {
            Move::Apply(law(name, &[&b.children()[0], &a.children()[0]]))
        }
        _ => Move::Cut(gives.clone()),
    };
    let weak = [Move::Defined]
        .into_iter()
        .chain(sums.at_most.iter().map(|own| compared("B97", &own.gives)));
    let weak = Vec::from_iter(weak);
    let strict = |own: &super::super::sums::Summand| {
        [weak.clone(), vec![compared("B98", &own.gives)]].concat()
    };
    match sums.less {
        Some(less) => less.iter().map(strict).map(Plan::reduction).collect(),
        None => vec![Plan::reduction(weak)],
    }
}

fn counted(terms: &[Term]) -> Vec<Term> {
    terms.iter().filter_map(|own| Some(operands(own, Op::Card)?[0].clone())).collect()
}

/// The instances of the rules that count something of each member of a set.
fn instances(scene: &Scene) -> Vec<Rule> {
    let mut found = Vec::new();
    for rule in scene.facts.iter().filter_map(Rule::of) {
        let key =
            operands(&rule.conclusion, Op::Iff).map_or(rule.premises.first(), |own| Some(&own[0]));
        let counts = rule.conclusion.any(&mut |own| own.is(Op::Card) && rule.is_open(own));
        let facts = scene.facts.iter().filter(|own| counts && own.is(Op::In));
        let matched = facts.filter_map(|own| Some(rule.matching(key?, own)?.completed(scene)));
        found.extend(matched.filter(|own| own.open.is_empty()).take(3));
    }
    found.truncate(SETS[1]);
    found
}

/// For each type whose sets are counted, the diagram of those that are nearest to the goal.
fn diagrams(scene: &Scene) -> Vec<Plan> {
    let (instances, mut terms) = (instances(scene), scene.near().to_vec());
    let conclusions = Vec::from_iter(instances.iter().map(|own| scene.simplify(&own.conclusion)));
    conclusions.iter().for_each(|own| expressions(own, &mut terms));
    let is_counted = |set: &Term| {
        let counts = |own: &[Term]| own[0].ty() == set.ty() && !own[0].is_closed();
        scene.has(|own| operands(own, Op::Card).is_some_and(counts))
    };
    // A quantified fact may count any set that is a member of something.
    let members = scene.all(Op::In).map(|own| own[0].clone()).filter(is_counted);
    let mut sets = distinct([counted(&terms), members.collect(), counted(&scene.terms)].concat());
    let mut wholes = Vec::new();
    for own in scene.facts.iter().chain(&conclusions) {
        own.walk(&mut |own| {
            let sides = operands(own, Op::SubsetEq).filter(|own| own[1].is_closed());
            wholes.extend(
                sides
                    .filter(|own| sets.contains(&own[0]) || !own[0].is_closed())
                    .map(|own| own[1].clone()),
            );
        });
    }
    let types = distinct(sets.iter().map(|own| own.ty().clone()));
    sets = distinct(sets.into_iter().chain(wholes.into_iter().filter(|own| scene.is_finite(own))));
    let of =
        |ty, most| Vec::from_iter(sets.iter().filter(|own| own.ty() == ty).take(most).cloned());
    let count = |most: usize| {
        let diagrams = types.iter().map(|ty| of(ty, most)).filter(|own| own.len() > 1);
        Vec::from_iter(diagrams.take(DIAGRAMS).map(Move::Count).map(tried))
    };
    let defined = scene.goal.any(&mut |own| own.is(Op::Card)).then_some(Move::Defined);
    let before = Vec::from_iter(
        defined.into_iter().chain(instances.iter().map(|own| tried(Move::Apply(own.instance())))),
    );
    let is_near = !counted(&terms).is_empty();
    let plan = |own: Vec<Move>| {
        let plan = Plan::reduction([before.clone(), own].concat()).ending(Some(COUNTED));
        Plan { is_guess: !is_near, ..plan }
    };
    let is_flat = !scene.goal.is(Op::Finite);
    distinct(SETS.map(count))
        .into_iter()
        .filter(|own| is_flat && !own.is_empty())
        .map(plan)
        .collect()
}

/// What an injection or a surjection says of the sizes of its ends. A function between two sets that
/// are counted may be an injection if the goal is false.
fn pigeonhole(scene: &Scene, membership: &[Term]) -> Option<Plan> {
    let [f, family] = membership else { return None };
    let (op, [source, target]) = family.as_app()? else { return None };
    let arrow = op.arrow().filter(|own| own.functional && own.total)?;
    let is_counted = |set: &Term| scene.terms.contains(&Term::unary(Op::Card, set));
    let is_near = scene.in_goal().contains(f);
    let matters = scene.goal.any(&mut |own| own.is(Op::Card)) || (is_near && source == target);
    let (injection, surjection) =
        (law("P15", &[target, f, source]), law("P16", &[source, f, target]));
    let moves = match () {
        () if matters && arrow.injective && scene.is_finite(target) => vec![Move::Apply(injection)],
        () if matters && arrow.surjective && scene.is_finite(source) => {
            vec![Move::Apply(surjection)]
        }
        () if is_near && is_counted(source) && is_counted(target) => {
            let denied = denials(scene.goal).into_iter().map(|own| Move::Use(fact(&own, &[])));
            denied.chain([Move::Apply(injection)]).collect()
        }
        () => return None,
    };
    Some(Plan::guess(moves))
}
