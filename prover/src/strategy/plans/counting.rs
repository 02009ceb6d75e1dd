//! Plans that compare the sizes of sets.

use ebrust_kernel::{Op, Term};

use crate::strategy::attempts::{COMPARED, COUNTED};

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
    plans.retain(|own| !own.is_guess);
    let pigeonholes = scene.all(Op::In).filter_map(|own| pigeonhole(scene, own)).take(3);
    plans.extend(pigeonholes);
    let counts = (1..=SETS[0]).contains(&counted(scene.in_goal()).len());
    plans.extend(counts.then(|| Plan::reduction([]).ending(Some(COMPARED))));
    plans
}

/// The diagrams for a subgoal that counts nothing itself.
pub(super) fn remote(scene: &Scene) -> Vec<Plan> {
    diagrams(scene).into_iter().filter(|own| own.is_guess).collect()
}

fn counted(terms: &[Term]) -> Vec<Term> {
    terms.iter().filter_map(|own| Some(operands(own, Op::Card)?[0].clone())).collect()
}

/// The instances of the rules that count something of each member of a set.
/// With each is whether a fact suggests it.
fn instances(scene: &Scene) -> Vec<(bool, Rule)> {
    let mut found = Vec::new();
    for rule in scene.facts.iter().filter_map(Rule::of) {
        let key =
            operands(&rule.conclusion, Op::Iff).map_or(rule.premises.first(), |own| Some(&own[0]));
        let counts = rule.conclusion.any(&mut |own| own.is(Op::Card) && rule.is_open(own));
        let facts = scene.facts.iter().filter(|own| counts && own.is(Op::In));
        let matched = facts.filter_map(|own| Some(rule.matching(key?, own)?.completed(scene)));
        let shares = |own: &Rule| {
            let mut terms = Vec::new();
            expressions(&own.conclusion, &mut terms);
            let names = Vec::from_iter(counted(&terms).iter().flat_map(Term::free_names));
            !names.is_empty() && names.iter().all(|own| scene.goal.mentions(&own.name))
        };
        let guessed = rule.at_variables(scene).into_iter().filter(|own| counts && shares(own));
        found.extend(matched.filter(|own| own.open.is_empty()).take(3).map(|own| (true, own)));
        found.extend(guessed.map(|own| (false, own)));
    }
    found.truncate(2 * SETS[0]);
    found
}

/// For each type whose sets are counted, the diagram of those that are nearest to the goal.
fn diagrams(scene: &Scene) -> Vec<Plan> {
    let (instances, mut terms) = (instances(scene), scene.near().to_vec());
    let conclusions = Vec::from_iter(instances.iter().map(|own| scene.simplify(&own.1.conclusion)));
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
    let is_related = |set: &&Term| {
        let is_shared =
            |name: &Term| name.as_free().is_some() && !name.is_type() && terms.contains(name);
        set.is_type() || set.any(&mut |own| is_shared(own))
    };
    let types = distinct(sets.iter().filter(is_related).map(|own| own.ty().clone()));
    sets = distinct(sets.into_iter().chain(wholes.into_iter().filter(|own| scene.is_finite(own))));
    let of =
        |ty, most| Vec::from_iter(sets.iter().filter(|own| own.ty() == ty).take(most).cloned());
    let count = |most: usize| {
        let diagrams = types.iter().map(|ty| of(ty, most)).filter(|own| own.len() > 1);
        Vec::from_iter(diagrams.take(DIAGRAMS).map(Move::Count).map(tried))
    };
    let defined = scene.goal.any(&mut |own| own.is(Op::Card)).then_some(Move::Defined);
    let before =
        Vec::from_iter(defined.into_iter().chain(instances.iter().map(|(applies, own)| {
            tried(if *applies { Move::Apply(own.instance()) } else { Move::Use(own.instance()) })
        })));
    let is_near = !counted(&terms).is_empty();
    let plan = |own: Vec<Move>| {
        let plan = Plan::reduction([before.clone(), own].concat()).ending(Some(COUNTED));
        Plan { is_guess: !is_near, ..plan }
    };
    let is_flat = !scene.goal.is(Op::Finite) && counted(scene.in_goal()).len() <= 2 * SETS[1];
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
