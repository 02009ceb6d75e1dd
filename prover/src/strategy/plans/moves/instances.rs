//! The moves that take an instance of a law or of a fact.

use ebrust_checker::laws::{self, Types};
use ebrust_checker::proof::Step;
use ebrust_kernel::{Binder, Decl, Kind, Op, Term};

use super::{Draft, Planner, denials};
use crate::certify::Note;
use crate::rewrite::forms::{is_total, occurs};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::strategy) struct Instance {
    pub source: Source,
    /// For its variables in order, also those of a `∀` behind a `⇒`.
    pub values: Vec<Term>,
    /// The names among the values that stay quantified.
    pub any: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::strategy) enum Source {
    Law(&'static str),
    /// A premise, an assumption, or a part of the denied goal.
    Fact(Term),
}

/// A law of the checker's, with values for its variables in the order in which they first occur.
pub(in crate::strategy) fn law(name: &'static str, values: &[&Term]) -> Instance {
    let values = values.iter().copied().cloned().collect();
    Instance { source: Source::Law(name), values, any: Vec::new() }
}

pub(in crate::strategy) fn fact(fact: &Term, values: &[Term]) -> Instance {
    Instance { source: Source::Fact(fact.clone()), values: values.to_vec(), any: Vec::new() }
}

impl Instance {
    /// What an instance of a law says.
    pub fn statement(&self) -> Option<Term> {
        let Source::Law(name) = self.source else { return None };
        closed_law(name, &self.values)?.0.instantiate(&self.values).pop()
    }
}

impl Planner<'_> {
    pub(super) fn instantiate(
        &mut self,
        draft: &mut Draft,
        Instance { source, values, any }: &Instance,
        applies: bool,
        depth: u8,
    ) -> Option<()> {
        let mut fact = match source {
            Source::Fact(fact) => self.cite(draft, fact).map(|()| fact.clone())?,
            Source::Law(name) => {
                let (law, step) = closed_law(name, values)?;
                draft.note(Note::Step(step));
                self.define(draft, &law).map(|()| law)?
            }
        };
        for value in values.iter().filter(|own| !is_total(own)) {
            self.define(draft, value)?;
        }
        let (mut values, is_denial) = (&values[..], denials(&draft.subgoal.goal).contains(&fact));
        loop {
            fact = match fact.as_app() {
                Some((Op::Implies, [premise, conclusion])) if applies || !values.is_empty() => {
                    self.discharge(draft, premise, depth)?;
                    conclusion.clone()
                }
                Some((Op::Iff, [left, right])) if applies && values.is_empty() => {
                    let simplified = self.context.simplifier.simplify(left);
                    let is_known = self.cite(draft, &simplified).is_some();
                    let (from, to) = if is_known { (left, right) } else { (right, left) };
                    self.prove(draft, from, depth)?;
                    break self.assume(draft, to);
                }
                Some((Op::Not, [claim])) if applies && values.is_empty() && is_denial => {
                    self.prove(draft, claim, depth)?;
                    Term::truth(false)
                }
                _ if values.is_empty() => break self.assume(draft, &fact),
                _ => fill(draft, &fact, &mut values, any)?,
            };
        }
        Some(())
    }

    /// Proves each conjunct, and keeps those that are no burden to the solver.
    fn discharge(&mut self, draft: &mut Draft, premise: &Term, depth: u8) -> Option<()> {
        for conjunct in premise.conjuncts() {
            self.prove(draft, &conjunct, depth)?;
            if !conjunct.any(&mut |own| own.binder().is_some()) {
                self.assume(draft, &conjunct);
            }
        }
        Some(())
    }

    pub(super) fn specialise(&mut self, draft: &mut Draft, names: &[Term]) -> Option<()> {
        let last = draft.subgoal.assumptions.last()?.clone();
        self.instantiate(draft, &fact(&last, &namesakes(&last, names)?), true, 0)
    }
}

/// A law for all values of its variables, at the types of these, and the step that states it.
fn closed_law(name: &str, values: &[Term]) -> Option<(Term, Step)> {
    let (law, mut types) = (laws::named(name).filter(|law| law.is_fact())?, Types::default());
    let (names, wholes): (Vec<&Term>, Vec<&Term>) =
        law.variables().iter().partition(|own| !own.is_type());
    let mut any = Vec::new();
    for (name, value) in names.iter().zip(values) {
        types.unify(name.ty(), value.ty()).then_some(())?;
        any.push(Term::fresh(name.as_free()?, value.ty().clone()));
    }
    let whole = |own: &&Term| Some(Term::all_of(types.apply(own.ty())?.member()?));
    let values = [any.clone(), wholes.iter().map(whole).collect::<Option<_>>()?].concat();
    let formula = Term::forall(&any, law.instance(&values).ok()?);
    Some((formula, Step::Law { name: name.into(), values, any }))
}

/// The instance of a `∀` or a `¬∃` at the first of the values, which it takes away.
fn fill(draft: &mut Draft, fact: &Term, values: &mut &[Term], any: &[Term]) -> Option<Term> {
    let (quantifier, wanted) = match fact.as_app() {
        Some((Op::Not, [inner])) => (inner, Binder::Exists),
        _ => (fact, Binder::Forall),
    };
    let Kind::Bind(binder, decls, _) = quantifier.kind() else { return None };
    let own = values.split_off(..decls.len())?;
    let any = Vec::from_iter(any.iter().filter(|x| own.iter().any(|v| occurs(x, v))).cloned());
    let fits = decls.iter().map(|decl| &decl.ty).eq(own.iter().map(Term::ty));
    let is_new = |name: &Term| name.as_free().is_some() && !occurs(name, quantifier);
    let is_defined = |value: &Term| is_total(value) || !any.iter().any(|x| occurs(x, value));
    (*binder == wanted && fits && any.iter().all(is_new) && own.iter().all(is_defined))
        .then_some(())?;
    let instance = Term::bind(wanted, &any, &quantifier.instantiate(own));
    let (quantifier, values) = (quantifier.clone(), own.to_vec());
    draft.note(Note::Step(Step::Instance { quantifier, values, any }));
    Some(if wanted == Binder::Exists { !&instance } else { instance })
}

/// For each variable of a `∀`, the name that it was made from.
fn namesakes(fact: &Term, names: &[Term]) -> Option<Vec<Term>> {
    let Kind::Bind(Binder::Forall, decls, _) = fact.kind() else { return Some(Vec::new()) };
    let stem = |name: &str| name.split('#').next().map(String::from);
    let mut left = names.to_vec();
    let mut namesake = |decl: &Decl| {
        let is_it = |own: &Term| {
            *own.ty() == decl.ty && own.as_free().is_some_and(|own| stem(own) == stem(&decl.name))
        };
        Some(left.remove(left.iter().position(is_it)?))
    };
    decls.iter().map(&mut namesake).collect()
}
