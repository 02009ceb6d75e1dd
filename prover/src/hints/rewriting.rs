//! Rewriting a formula with equations, and the checker's steps that show the result equal to it.

use ebrust_checker::Shapes;
use ebrust_checker::proof::Step::{self, Conclude, Deny};
use ebrust_kernel::{Binder, Name, Op, Term};

use super::Misfit;
use super::rules::{Instance, Rule};

pub(super) struct Unfolder<'a> {
    rules: &'a [Rule],
    values: &'a [(Name, Term)],
    /// The conjuncts of the hypotheses.
    known: &'a [Term],
    shapes: Shapes,
    /// The hypotheses that were used.
    pub sources: Vec<Term>,
    pub failure: Option<Misfit>,
}

pub(super) struct Rewritten {
    pub new: Term,
    /// As in a condition of well-definedness, each need hold only where its match is evaluated.
    pub conditions: Vec<Term>,
    /// If the conditions are true, the checker then has the old term equal to the new one. There
    /// are none for a change inside a binder of a set.
    pub steps: Option<Vec<Step>>,
}

impl<'a> Unfolder<'a> {
    pub fn new(rules: &'a [Rule], values: &'a [(Name, Term)], known: &'a [Term]) -> Unfolder<'a> {
        let (shapes, sources, failure) = Default::default();
        Unfolder { rules, values, known, shapes, sources, failure }
    }

    /// Rewrites the outermost matches.
    pub fn rewrite(&mut self, term: &Term) -> Rewritten {
        if let Some((source, Instance { premises, conclusion, steps })) = self.instance(term) {
            self.sources.extend((!self.sources.contains(source)).then(|| source.clone()));
            let new = conclusion.children()[1].clone();
            return Rewritten { new, conditions: premises, steps: Some(steps) };
        }
        let (variables, old) = term.open();
        let (new, conditions, steps) = self.children(term, &old);
        let Some(binder) = term.binder().filter(|_| new != old) else {
            if new == old {
                return Rewritten {
                    new: term.clone(),
                    conditions: Vec::new(),
                    steps: Some(Vec::new()),
                };
            }
            let mut new = new.into_iter();
            let new = term.map_children(|_| new.next().expect("one for each child"));
            let split = is_junction(term).then(|| equivalent(term, &new, |_, _| Vec::new()));
            let steps = steps.map(|own| [own, split.unwrap_or_default()].concat());
            return Rewritten { new, conditions, steps };
        };
        let all = Term::chain(Op::And, conditions).map(|own| Term::forall(&variables, own));
        let whole = Term::bind(binder, &variables, &new);
        let steps = steps.filter(|_| binder.is_quantifier()).map(|inner| {
            let lemma = Term::forall(&variables, Term::binary(Op::Iff, &old[0], &new[0]));
            let mut steps = vec![Deny(lemma.clone()), witness(&lemma, &variables)];
            steps.extend(all.iter().map(|own| instance(own, &variables)).chain(inner));
            steps.push(Conclude);
            steps.extend(equivalent(term, &whole, |holds, fails| {
                let (some, every) =
                    if binder == Binder::Forall { (fails, holds) } else { (holds, fails) };
                vec![
                    witness(some, &variables),
                    instance(every, &variables),
                    instance(&lemma, &variables),
                ]
            }));
            steps
        });
        Rewritten { new: whole, conditions: Vec::from_iter(all), steps }
    }

    /// The new children. The conditions and the steps for each are under the guards before it.
    fn children(&mut self, term: &Term, old: &[Term]) -> (Vec<Term>, Vec<Term>, Option<Vec<Step>>) {
        let (mut all, mut conditions, mut steps) = (Vec::new(), Vec::new(), Some(Vec::new()));
        let is_guarded = term.binder().is_some() || is_junction(term);
        for (at, child) in old.iter().enumerate() {
            let Rewritten { new, conditions: mut own, steps: mut inner } = self.rewrite(child);
            if is_guarded && at > 0 && !own.is_empty() {
                let guards = old[..at].iter().map(|p| if term.is(Op::Or) { !p } else { p.clone() });
                let guard = Term::and(guards);
                own = vec![Term::binary(Op::Implies, &guard, &Term::and(own))];
                inner = inner.filter(|_| is_junction(term)).map(|inner| {
                    let lemma =
                        Term::binary(Op::Implies, &guard, &Term::binary(Op::Iff, child, &new));
                    [vec![Deny(lemma)], inner, vec![Conclude]].concat()
                });
            }
            own.retain(|condition| !conditions.contains(condition));
            conditions.extend(own);
            steps = steps.zip(inner).map(|(mut steps, inner)| {
                steps.extend(inner);
                steps
            });
            all.push(new);
        }
        (all, conditions, steps)
    }

    /// Of the equations that match, the first with the fewest premises that are no hypotheses.
    fn instance(&mut self, term: &Term) -> Option<(&'a Term, Instance)> {
        let mut found = Vec::new();
        for rule in self.rules {
            let left = &rule.conclusion.children()[0];
            match rule.matching(left, term, self.values, &mut self.shapes) {
                Ok(instance) => found.extend(instance.map(|own| (&rule.source, own))),
                Err(why) => self.failure = Some(why),
            }
        }
        found.into_iter().min_by_key(|(_, instance)| {
            let is_open = |own: &Term| !self.known.iter().any(|known| self.shapes.same(known, own));
            instance.premises.iter().flat_map(Term::conjuncts).filter(is_open).count()
        })
    }
}

/// Proves `a ⇔ b`, given the steps to a conflict where one holds and the other fails.
fn equivalent(a: &Term, b: &Term, conflict: impl Fn(&Term, &Term) -> Vec<Step>) -> Vec<Step> {
    let denials = vec![Deny(Term::binary(Op::Iff, a, b)), Deny(!a)];
    [denials, conflict(a, b), vec![Conclude], conflict(b, a), vec![Conclude]].concat()
}

fn witness(quantifier: &Term, names: &[Term]) -> Step {
    Step::Witness { quantifier: quantifier.clone(), names: names.to_vec() }
}

fn instance(quantifier: &Term, values: &[Term]) -> Step {
    Step::Instance { quantifier: quantifier.clone(), values: values.to_vec(), any: Vec::new() }
}

fn is_junction(term: &Term) -> bool {
    matches!(term.as_app(), Some((Op::And | Op::Or | Op::Implies, _)))
}
