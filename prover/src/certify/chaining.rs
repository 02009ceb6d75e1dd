//! Finds the few laws by which a claim follows from the few facts that the search has named.
//!
//! The checker's propagation does the logic, so only instances of laws and rewrites are steps.

use std::sync::LazyLock;

use ebrust_checker::laws::{self, Law};
use ebrust_checker::proof::Step;
use ebrust_checker::{Shape, partition};
use ebrust_kernel::{Op, Term, Type, wd};

use super::arithmetic::{self, is_comparison};
use super::matching::{Binding, group, may_match, plain};
use super::rewrites::Rewrites;
use crate::rewrite::forms::{negation, occurs, operands, singleton};

/// How many laws may be chained, how many goals tried at each depth, and how many facts drawn.
const DEPTH: usize = 5;
const GOALS: usize = 1500;
const FACTS: usize = 120;

type Steps = Vec<Step>;

/// One reading of a law, as a rule with a single conclusion.
struct Rule {
    law: &'static Law,
    premises: Vec<Term>,
    conclusion: Term,
}

struct Rules {
    forward: Vec<Rule>,
    backward: Vec<Rule>,
    /// Laws that equate two expressions.
    equations: Vec<(&'static Law, Term, Term)>,
}

static RULES: LazyLock<Rules> = LazyLock::new(|| {
    let (mut forward, mut backward, mut equations) = (Vec::new(), Vec::new(), Vec::new());
    for law in group("DFB") {
        let rule = |from: &Term, to: &Term| Rule {
            law,
            premises: from.conjuncts(),
            conclusion: to.clone(),
        };
        let formula = plain(law.formula());
        match (&law.name[..1], formula.children(), laws::sides(&formula)) {
            ("D", _, Some((_, left, right))) if *left.ty() == Type::Pred => {
                forward.extend([rule(left, right), rule(&!left, &negation(right))]);
                backward.extend([rule(right, left), rule(&negation(right), &!left)]);
            }
            ("D", _, Some((_, left, right))) => equations.push((law, left.clone(), right.clone())),
            ("F", [from, to], _) => forward.push(rule(from, to)),
            (_, [from, to], _) if formula.is(Op::Implies) => backward.push(rule(from, to)),
            _ => backward.push(rule(&Term::truth(true), &formula)),
        }
    }
    Rules { forward, backward, equations }
});

struct Chainer<'a, 'b> {
    rewrites: &'a mut Rewrites<'b>,
    facts: Vec<(Term, Shape, Steps)>,
    /// The goals that lead to the one in hand.
    path: Vec<Shape>,
    goals: usize,
}

pub(super) fn derive(rewrites: &mut Rewrites, facts: &[Term], claim: &Term) -> Option<Steps> {
    let mut chainer = Chainer { rewrites, facts: Vec::new(), path: Vec::new(), goals: 0 };
    facts.iter().for_each(|fact| chainer.learn(fact, &[]));
    let near: Vec<&Term> =
        facts.iter().filter(|own| !own.is(Op::Partition)).chain([claim]).collect();
    near.iter().for_each(|term| chainer.learn_definedness(term));
    let mut next = 0;
    while next < chainer.facts.len() && next < FACTS {
        chainer.draw(next, &near);
        next += 1;
    }
    let mut steps = (0..=DEPTH).find_map(|depth| {
        chainer.goals = GOALS;
        chainer.prove(claim, depth)
    })?;
    for at in (0..steps.len()).rev() {
        if steps[..at].contains(&steps[at]) {
            steps.remove(at);
        }
    }
    Some(steps)
}

impl Chainer<'_, '_> {
    fn learn(&mut self, fact: &Term, steps: &[Step]) {
        for part in plain(fact).conjuncts_for(true).iter().map(plain) {
            let shape = self.rewrites.shapes.of(&part);
            if self.facts.iter().all(|(_, own, _)| *own != shape) {
                self.facts.push((part, shape, steps.to_vec()));
            }
        }
    }

    /// The search may rely on it that what it works on is well defined.
    fn learn_definedness(&mut self, term: &Term) {
        if term.is_partial() && term.binder().is_none() {
            self.learn(&wd::condition(term), &[Step::Defined(term.clone())]);
        }
        let operands = term.as_app().map_or(&[][..], |(_, operands)| operands);
        operands.iter().for_each(|operand| self.learn_definedness(operand));
    }

    /// Learns what follows from one fact and those before it.
    fn draw(&mut self, at: usize, near: &[&Term]) {
        let (fact, _, steps) = self.facts[at].clone();
        let with = |step: Step| [&steps[..], &[step]].concat();
        if let Some(Some(equation)) = self.rewrites.explain(&fact) {
            let simplified = self.rewrites.simplifier.simplify(&fact);
            self.learn(&simplified, &with(Step::Rewrite(equation)));
        }
        if let Some([_, parts @ ..]) = operands(&fact, Op::Partition) {
            let is_near = |&at: &usize| {
                near.iter().any(|own| occurs(singleton(&parts[at]).unwrap_or(&parts[at]), own))
            };
            let places: Vec<usize> = (0..parts.len()).filter(is_near).take(6).collect();
            for (i, j) in places
                .iter()
                .flat_map(|&j| places.iter().map(move |&i| (i, j)))
                .filter(|(i, j)| i <= j)
                .chain([(0, 0)])
            {
                partition::parts(&fact, i, j)
                    .into_iter()
                    .for_each(|own| self.learn(&own, &with(Step::Parts(fact.clone(), i, j))));
            }
        }
        for rule in &RULES.forward {
            for (place, premise) in
                rule.premises.iter().enumerate().filter(|(_, own)| may_match(own, &fact))
            {
                let others = [&rule.premises[..place], &rule.premises[place + 1..]].concat();
                for binding in Binding::default().matches(premise, &fact) {
                    self.goals = GOALS;
                    if let Some((binding, more)) = self.prove_all(&others, binding, 0)
                        && let Some((new, step)) =
                            binding.apply(&rule.conclusion).zip(binding.step(rule.law))
                    {
                        self.learn(&new, &[more, with(step)].concat());
                    }
                }
            }
        }
    }

    fn prove(&mut self, goal: &Term, depth: usize) -> Option<Steps> {
        let (goal, shape) = (&plain(goal), self.rewrites.shapes.of(goal));
        if let Some((_, _, steps)) = self.facts.iter().find(|(_, own, _)| *own == shape) {
            return Some(steps.clone());
        }
        self.goals = self.goals.checked_sub(1).filter(|_| !self.path.contains(&shape))?;
        self.path.push(shape);
        let steps = (self.by_logic(goal, depth))
            .or_else(|| self.by_rewriting(goal, depth))
            .or_else(|| self.by_arithmetic(goal, depth))
            .or_else(|| self.by_law(goal, depth.checked_sub(1)?))
            .or_else(|| self.by_equation(goal, depth.checked_sub(1)?));
        self.path.pop();
        steps
    }

    fn by_logic(&mut self, goal: &Term, depth: usize) -> Option<Steps> {
        let (parts, denied) = (goal.conjuncts_for(true), goal.conjuncts_for(false));
        if parts.len() != 1 {
            return Some(
                parts
                    .iter()
                    .map(|own| self.prove(own, depth))
                    .collect::<Option<Vec<_>>>()?
                    .concat(),
            );
        }
        if denied.len() > 1 {
            return denied.iter().find_map(|own| self.prove(&negation(&plain(own)), depth));
        }
        (0..self.facts.len()).find_map(|at| {
            let (fact, _, steps) = &self.facts[at];
            let [premise, conclusion] = operands(fact, Op::Implies)? else { return None };
            let (premise, steps) =
                conclusion.conjuncts().contains(goal).then(|| (premise.clone(), steps.clone()))?;
            Some([steps, self.prove(&premise, depth)?].concat())
        })
    }

    fn by_rewriting(&mut self, goal: &Term, depth: usize) -> Option<Steps> {
        let simplified = self.rewrites.simplifier.simplify(goal);
        if self.rewrites.shapes.same(goal, &simplified) {
            let (equation, definition) = self.rewrites.unfold(goal)?;
            return Some([vec![Step::Rewrite(equation)], self.prove(&definition, depth)?].concat());
        }
        let steps = self.prove(&simplified, depth)?;
        Some([vec![Step::Rewrite(self.rewrites.explain(goal)??)], steps].concat())
    }

    fn by_arithmetic(&mut self, goal: &Term, depth: usize) -> Option<Steps> {
        let denial = Some(negation(goal)).filter(is_comparison)?;
        let known = self.facts.iter().filter(|(fact, ..)| is_comparison(fact));
        let mut known: Vec<(Term, Steps)> =
            known.map(|(fact, _, steps)| (fact.clone(), steps.clone())).collect();
        known.push((denial, Vec::new()));
        let mut bounds = Vec::new();
        for (comparison, _) in known.iter().filter(|_| depth > 0) {
            comparison.walk(&mut |term| {
                if term.is_closed()
                    && [Op::Card, Op::Mul, Op::Div, Op::Mod, Op::Power]
                        .iter()
                        .any(|&op| term.is(op))
                {
                    bounds.push(Term::binary(Op::Le, &Term::int(0), term));
                    bounds.extend(
                        operands(term, Op::Mod).map(|own| Term::binary(Op::Lt, term, &own[1])),
                    );
                }
            });
        }
        for bound in bounds {
            known.extend(self.by_law(&bound, depth - 1).map(|steps| (bound, steps)));
        }
        let comparisons: Vec<Term> = known.iter().map(|(own, _)| own.clone()).collect();
        let (step, places) = arithmetic::contradiction(&comparisons)?;
        Some(places.iter().flat_map(|&at| known[at].1.clone()).chain([step]).collect())
    }

    fn by_law(&mut self, goal: &Term, depth: usize) -> Option<Steps> {
        RULES.backward.iter().filter(|rule| may_match(&rule.conclusion, goal)).find_map(|rule| {
            Binding::default().matches(&rule.conclusion, goal).into_iter().find_map(|binding| {
                let (binding, steps) = self.prove_all(&rule.premises, binding, depth)?;
                Some([steps, vec![binding.step(rule.law)?]].concat())
            })
        })
    }

    /// Rewrites an operand of the goal by a law that the simplifier does not use.
    fn by_equation(&mut self, goal: &Term, depth: usize) -> Option<Steps> {
        let sides = operands(goal, Op::Not).map_or(goal, |inner| &inner[0]).children();
        sides.iter().filter(|side| side.is_closed()).find_map(|side| {
            RULES.equations.iter().filter(|(_, left, _)| may_match(left, side)).find_map(
                |(law, left, right)| {
                    let binding = Binding::default().matches(left, side).into_iter().next()?;
                    let new = binding.apply(right)?;
                    let steps = self
                        .prove(&goal.replace(&|own| (own == side).then(|| new.clone())), depth)?;
                    Some([steps, vec![binding.step(law)?]].concat())
                },
            )
        })
    }

    /// A premise that has a variable without a value must be a fact.
    fn prove_all(
        &mut self,
        premises: &[Term],
        binding: Binding,
        depth: usize,
    ) -> Option<(Binding, Steps)> {
        let Some((first, rest)) = premises.split_first() else {
            return Some((binding, Vec::new()));
        };
        let ways: Vec<(Binding, Steps)> = match binding.apply(first) {
            Some(goal) => vec![(binding, self.prove(&goal, depth)?)],
            None => {
                let facts = self.facts.iter().filter(|(fact, ..)| may_match(first, fact));
                let ways = facts.map(|(fact, _, steps)| (binding.matches(first, fact), steps));
                ways.flat_map(|(all, steps)| all.into_iter().map(|own| (own, steps.clone())))
                    .collect()
            }
        };
        ways.into_iter().find_map(|(binding, steps)| {
            let (binding, more) = self.prove_all(rest, binding, depth)?;
            Some((binding, [steps, more].concat()))
        })
    }
}
