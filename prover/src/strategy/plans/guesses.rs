//! Sets for the facts that speak of all sets: axioms of induction, of closures and of well-founded
//! relations, and least and greatest fixed points.

use ebrust_kernel::{Op, Term, Type};

use super::Plan;
use super::induction::{Motive, subjects};
use super::moves::{Move, denials};
use super::rules::Rule;
use super::scene::{Scene, comprehension, distinct, is_arrow, is_variable, pattern, set_of};
use crate::rewrite::forms::{occurs, operands};

/// How many facts are tried, how many ways to match each, and how many sets for a variable.
const FACTS: usize = 6;
const MATCHES: usize = 3;
const SETS: usize = 12;

pub(super) fn plans(scene: &Scene) -> Vec<Plan> {
    let facts = [denials(scene.goal), scene.facts.clone()].concat();
    let stated = facts.iter().filter_map(Rule::of).filter(Rule::wants_guess).take(FACTS);
    let rules = stated.flat_map(|rule| rule.for_terms(scene));
    let each: Vec<Vec<Plan>> = rules.map(|rule| rule.plans(scene)).collect();
    // The best guess for each rule comes before the second best for any.
    let mut ranked = Vec::from_iter(each.into_iter().flat_map(|own| own.into_iter().enumerate()));
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, plan)| plan).collect()
}

impl Rule {
    /// Whether it has a set that no function is applied to, so that no term suggests it.
    fn wants_guess(&self) -> bool {
        let is_free = |name: &Term| {
            let takes =
                |own: &Term| operands(own, Op::Apply).is_some_and(|of| occurs(name, &of[1]));
            !self.conclusion.any(&mut |own| takes(own))
        };
        let is_plain = |own: &Term| {
            own == &self.conclusion || !own.is(Op::In) || !is_arrow(&own.children()[1])
        };
        self.open.iter().any(|own| own.ty().member().is_some() && is_free(own))
            && !self.conclusion.is(Op::Iff)
            && self.premises.iter().all(is_plain)
    }

    /// The rule for each term in sight that its conclusion has a pattern for.
    fn for_terms(self, scene: &Scene) -> Vec<Rule> {
        let mut patterns = Vec::new();
        self.conclusion.walk(&mut |own| {
            let is_call = own.is(Op::Apply) || own.is(Op::InterAll);
            patterns.extend((is_call && own.is_closed() && self.is_open(own)).then(|| own.clone()));
        });
        let Some(first) = patterns.first() else { return vec![self] };
        scene.near().iter().filter_map(|term| self.matching(first, term)).take(MATCHES).collect()
    }

    fn plans(&self, scene: &Scene) -> Vec<Plan> {
        let sets = Vec::from_iter(self.open.iter().filter(|own| own.ty().member().is_some()));
        let [set] = sets[..] else { return Vec::new() };
        let mut plans = Vec::new();
        let guesses = match self.conclusion.as_app() {
            Some((Op::In, [member, own])) if own == set && self.open.contains(member) => {
                plans = self.inductions(scene, set, member);
                satisfying(scene, set, &Term::all_of(member.ty()))
            }
            Some((Op::SubsetEq, [least, own]) | (Op::Eq, [least, own] | [own, least]))
                if own == set && !least.is(Op::Empty) =>
            {
                // The checker's own laws do induction on numbers.
                if least.is(Op::Naturals) || least.is(Op::UpTo) {
                    Vec::new()
                } else {
                    satisfying(scene, set, least)
                }
            }
            Some((Op::Eq | Op::Not, _)) => failing(scene, set),
            None if scene.goal.binder().is_some() || !variants(scene, set).is_empty() => {
                failing(scene, set)
            }
            _ => Vec::new(),
        };
        let limit = self.premises.iter().filter_map(|own| operands(own, Op::SubsetEq));
        let limit =
            limit.filter(|own| own[0] == *set && !self.is_open(&own[1])).map(|own| &own[1]).next();
        let within = |own: Term| match limit {
            Some(limit) if own.binder().is_some() => Term::binary(Op::Inter, limit, &own),
            _ => own,
        };
        let guesses = distinct(guesses).into_iter().take(SETS).map(within);
        plans.extend(guesses.map(|own| {
            let rule = self.with(set, &own);
            // Where the conclusion is the goal, little is left to chance.
            Plan {
                is_guess: rule.conclusion != *scene.goal,
                ..Plan::guess([Move::Apply(rule.instance())])
            }
        }));
        plans
    }

    /// Structural induction on each name of the member's type.
    fn inductions(&self, scene: &Scene, set: &Term, member: &Term) -> Vec<Plan> {
        let plan = |name: &Term, motive: &Motive| {
            let rule = self.with(set, &motive.set()).with(member, name);
            Plan::guess([Move::Apply(rule.instance()), motive.conclusion()])
        };
        let names = subjects(scene, |ty| ty == member.ty());
        let motives = |name: &Term| {
            Vec::from_iter(Motive::all(scene, name).iter().map(|own| plan(name, own)))
        };
        let mut each =
            Vec::from_iter(names.iter().flat_map(|own| motives(own).into_iter().enumerate()));
        each.sort_by_key(|own| own.0);
        each.into_iter().map(|own| own.1).collect()
    }
}

/// Sets so large that the subgoal follows if they hold all of `least`.
fn satisfying(scene: &Scene, set: &Term, least: &Term) -> Vec<Term> {
    let mut sets = Vec::new();
    if !least.is_type() && !scene.near().contains(least) {
        return sets;
    }
    if let Some([_, upper]) = operands(scene.goal, Op::SubsetEq).filter(|own| own[0] == *least) {
        sets.push(upper.clone());
    }
    let Some(ty) = set.ty().member() else { return sets };
    let (names, member) = pattern(ty);
    let placed = |own: &Term| !occurs(own, least) && is_placed(scene, own, least);
    let names_near = scene.near().iter().filter(|own| own.as_free().is_some()).cloned();
    let is_movable =
        |own: &Term| is_variable(own) || scene.stated.iter().any(|fact| occurs(own, fact));
    let placed = Vec::from_iter(names_near.filter(placed).filter(is_movable));
    let single = Term::unary(Op::Enum, &member);
    for claim in
        singly(&scene.claim(least), least, &single, false).into_iter().filter(|_| !least.is_type())
    {
        sets.extend(
            (placed.len() > 1 && ty.sides().is_none())
                .then(|| {
                    placed.iter().rev().map(|own| {
                        comprehension(
                            &names,
                            Term::forall(std::slice::from_ref(own), claim.clone()),
                            &member,
                        )
                    })
                })
                .into_iter()
                .flatten(),
        );
        sets.push(comprehension(&names, Term::forall(&placed, claim), &member));
    }
    let is_inside =
        |name: &Term| least.is_type() || scene.is_evident(&Term::binary(Op::In, name, least));
    for name in subjects(scene, |own| own == ty).into_iter().filter(is_inside) {
        sets.extend(Motive::all(scene, &name).iter().map(Motive::set));
    }
    sets.extend(scene.facts.iter().filter_map(|own| bounding(own, set.ty())).take(2));
    // A set that a relation does not leave is one that its closure does not leave.
    for sides in scene.all(Op::SubsetEq).filter(|own| {
        operands(&own[0], Op::Image).is_some_and(|of| of[1] == own[1] && of[0].ty() == set.ty())
    }) {
        let [from, to] = [0, 1].map(|at| Term::binary(Op::In, &member.children()[at], &sides[1]));
        sets.push(comprehension(&names, Term::binary(Op::Implies, &from, &to), &member));
    }
    let is_usable = |own: &Term| own != least && !own.is_type() && !least.is_type();
    let changed = variants(scene, set).into_iter().filter(is_usable);
    // A set that the subgoal quantifies over is likely to be what the rule is for.
    let (mut near, far): (Vec<_>, Vec<_>) = changed.partition(is_variable);
    near.extend(sets.into_iter().chain(far));
    near.extend(in_sight(scene, set).filter(is_usable).take(2));
    near
}

/// `{x ∣ P}`, if the fact is `∀x·x ∈ S ⇒ P` for a relation `S` of this type.
fn bounding(fact: &Term, ty: &Type) -> Option<Term> {
    let rule = Rule::of(fact)?;
    let [premise] = &rule.premises[..] else { return None };
    let [member, set] = operands(premise, Op::In)? else { return None };
    (set.ty() == ty && !rule.is_open(set) && member.is(Op::Maplet))
        .then(|| comprehension(&rule.open, rule.conclusion.clone(), member))
}

/// The subgoal's own sets, as they are and without a member.
fn variants(scene: &Scene, set: &Term) -> Vec<Term> {
    let own = scene.variables().into_iter().filter(|own| own.ty() == set.ty());
    let own = Vec::from_iter(own);
    let without = |member: Term| {
        Vec::from_iter(
            own.iter().map(|own| Term::binary(Op::Diff, own, &Term::unary(Op::Enum, &member))),
        )
    };
    own.iter().cloned().chain(members(scene, set).into_iter().flat_map(without)).collect()
}

fn members(scene: &Scene, set: &Term) -> Vec<Term> {
    let is_name = |own: &&Term| own.as_free().is_some() && Some(own.ty()) == set.ty().member();
    scene.near().iter().filter(is_name).take(3).cloned().collect()
}

/// Whether a variable is part of something that the subgoal assumes to be in the set.
fn is_placed(scene: &Scene, name: &Term, set: &Term) -> bool {
    let places = |own: &Term| {
        operands(own, Op::In).is_some_and(|of| occurs(set, &of[1]) && occurs(name, &of[0]))
    };
    name.ty().member().is_none() && scene.claim(set).any(&mut |own| places(own))
}

/// The formula with `new` for one occurrence of `old`, for each that the formula gets weaker by
/// shrinking. With `grows`, for each that it gets weaker by enlarging.
fn singly(formula: &Term, old: &Term, new: &Term, grows: bool) -> Vec<Term> {
    if formula == old {
        return Vec::from_iter(grows.then(|| new.clone()));
    }
    let (names, parts) = formula.open();
    let mut found = Vec::new();
    for (at, part) in parts.iter().enumerate().filter(|(_, own)| occurs(old, own)) {
        let flips = match (formula.as_app().map(|(op, _)| op), at) {
            (Some(Op::Apply | Op::InterAll | Op::UnionAll), _) | (Some(Op::SubsetEq), 1) => {
                continue;
            }
            (Some(Op::Not), _) | (Some(Op::Implies | Op::SubsetEq | Op::Eq | Op::DomSub), 0) => {
                true
            }
            (Some(Op::Diff | Op::RanSub), 1) => true,
            _ => false,
        };
        for changed in singly(part, old, new, grows != flips) {
            let mut parts = parts.clone();
            parts[at] = changed;
            found.extend(match (formula.binder(), formula.as_app()) {
                (Some(binder), _) => Some(Term::bind(binder, &names, &parts)),
                (_, own) => {
                    own.and_then(|(op, _)| Term::try_app(op, parts, Some(formula.ty())).ok())
                }
            });
        }
    }
    found.reverse();
    found
}

/// Sets that are small or empty if the subgoal holds: its own with a member more or less, their
/// images, and its counterexamples.
fn failing(scene: &Scene, set: &Term) -> Vec<Term> {
    let Some(ty) = set.ty().member() else { return Vec::new() };
    let (mut sets, members) = (variants(scene, set), members(scene, set));
    let has_none = sets.is_empty();
    for name in subjects(scene, |own| own == ty) {
        let motives = Motive::all(scene, &name);
        sets.extend(motives.iter().map(|own| set_of(&name, !&own.claim)));
    }
    if let Some([lower, upper]) =
        operands(scene.goal, Op::SubsetEq).filter(|own| own[0].ty() == set.ty())
    {
        sets.push(Term::binary(Op::Diff, lower, upper));
    }
    for r in scene.terms.iter().filter(|own| own.as_free().is_some()) {
        let Some((source, target)) = r.ty().source_and_target() else { continue };
        let others = scene.near().iter().filter(|own| is_variable(own));
        for other in others.filter(|own| own.ty().member().is_some()) {
            let sides = (other.ty().member() == Some(source), other.ty().member() == Some(target));
            sets.extend((sides.0 && target == ty).then(|| Term::binary(Op::Image, r, other)));
            let back = || Term::binary(Op::Image, &Term::unary(Op::Converse, r), other);
            sets.extend((sides.1 && source == ty).then(back));
        }
        if has_none && scene.near().contains(r) {
            sets.extend((source == ty).then(|| Term::unary(Op::Dom, r)));
            sets.extend((target == ty).then(|| Term::unary(Op::Ran, r)));
        }
    }
    sets.extend((!members.is_empty()).then(|| Term::app(Op::Enum, members)));
    sets.extend(in_sight(scene, set).take(4));
    sets
}

fn in_sight<'a>(scene: &'a Scene, like: &'a Term) -> impl Iterator<Item = Term> + 'a {
    scene.near().iter().filter(|own| own.ty() == like.ty() && !own.is(Op::Empty)).cloned()
}
