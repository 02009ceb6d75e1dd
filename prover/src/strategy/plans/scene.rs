//! What plans are made from: a subgoal, the facts near it, and their terms.

use std::cell::RefCell;

use ebrust_kernel::{Binder, Op, Term, Type};

use super::rules::matches;
use crate::rewrite::forms::{occurs, operands};
use crate::rewrite::{Facts, Simplifier};
use crate::strategy::context::{Context, Premise};
use crate::strategy::split::Subgoal;

/// How many different terms are looked at.
const TERMS: usize = 600;

pub(super) struct Scene<'a> {
    pub goal: &'a Term,
    /// The assumptions before any consequences were drawn from them.
    pub stated: &'a [Term],
    pub assumptions: &'a [Term],
    /// The body of the sequent's `∀`, if splitting has made the subgoal from just a part of it.
    pub unsplit: Option<Term>,
    /// The assumptions, the latest first, and then the most relevant premises.
    pub facts: Vec<Term>,
    /// The closed expressions of the goal, then of the assumptions, then of those premises.
    pub terms: Vec<Term>,
    /// How many of the terms are the goal's, and how many the goal's or the assumptions'.
    ends: (usize, usize),
    premises: &'a [Premise],
    index: &'a Facts,
    simplifier: RefCell<Simplifier>,
}

impl<'a> Scene<'a> {
    pub fn new(
        stated: &'a Subgoal,
        now: &'a Subgoal,
        facts: Vec<Term>,
        context: &'a Context,
        whole: Option<&Term>,
    ) -> Self {
        let (premises, index) = (&context.premises[..], &context.facts);
        let mut terms = Vec::new();
        let mut collect = |formulas: &[Term]| {
            formulas.iter().for_each(|own| expressions(own, &mut terms));
            terms.len()
        };
        let (near, far) = facts.split_at(now.assumptions.len());
        let ends = (collect(std::slice::from_ref(&now.goal)), collect(near));
        collect(far);
        let mut simplifier = Simplifier::default();
        let unsplit = whole.and_then(|own| unsplit(&simplifier.simplify(own), &stated.variables));
        let (goal, stated, simplifier) = (&now.goal, &stated.assumptions, RefCell::new(simplifier));
        Scene {
            goal,
            stated,
            assumptions: &now.assumptions,
            unsplit,
            facts,
            terms,
            ends,
            premises,
            index,
            simplifier,
        }
    }

    pub fn in_goal(&self) -> &[Term] {
        &self.terms[..self.ends.0]
    }

    /// The terms of the goal and the assumptions.
    pub fn near(&self) -> &[Term] {
        &self.terms[..self.ends.1]
    }

    /// The operands of each fact with this operator.
    pub fn all(&self, op: Op) -> impl Iterator<Item = &[Term]> {
        self.facts.iter().filter_map(move |own| operands(own, op))
    }

    /// Whether the goal or a fact has such a part, also under a binder.
    pub fn has(&self, mut test: impl FnMut(&Term) -> bool) -> bool {
        self.facts.iter().chain([self.goal]).any(|own| own.any(&mut test))
    }

    pub fn simplify(&self, term: &Term) -> Term {
        self.simplifier.borrow_mut().simplify(term)
    }

    /// Whether it follows without a solver. This only steers the search, so it may be ill defined.
    pub fn is_evident(&self, claim: &Term) -> bool {
        self.simplify(claim).conjuncts().iter().all(|own| self.index.entails(own, false).is_some())
    }

    pub fn is_finite(&self, set: &Term) -> bool {
        self.is_evident(&Term::unary(Op::Finite, set))
    }

    /// `E`, if an assumption or any premise says `name = E`.
    pub fn definition(&self, name: &Term) -> Option<&Term> {
        self.equation(name).map(|own| &own.children()[1])
    }

    pub fn equation(&self, name: &Term) -> Option<&Term> {
        name.as_free().filter(|_| !name.is_type())?;
        let defines = |own: &&Term| {
            operands(own, Op::Eq).is_some_and(|sides| sides[0] == *name && !occurs(name, &sides[1]))
        };
        self.assumptions.iter().chain(self.premises.iter().map(|own| &own.predicate)).find(defines)
    }

    /// The sets of relations that the facts put a relation in, also as the value of a function.
    pub fn arrows(&self, relation: &Term) -> Vec<Term> {
        let stated = self.all(Op::In).filter(|own| own[0] == *relation).map(|own| own[1].clone());
        let outer = operands(relation, Op::Apply).map_or(Vec::new(), |own| self.arrows(&own[0]));
        let all = stated.chain(outer.iter().map(|own| own.children()[1].clone()));
        let spelt = all.map(|own| self.definition(&own).cloned().unwrap_or(own));
        spelt.filter(is_arrow).collect()
    }

    /// Whether it is a set of sets or tuples that a binder or an arrow describes.
    pub fn is_family(&self, set: &Term) -> bool {
        let own = self.definition(set).unwrap_or(set);
        let is_compound = |ty: &Type| ty.member().is_some() || ty.sides().is_some();
        (own.binder().is_some() || is_arrow(own)) && set.ty().member().is_some_and(is_compound)
    }

    /// The facts, and the other premises whose conclusion has the goal's operator and only its names.
    pub fn rules_for_the_goal(&self) -> Vec<&Term> {
        let may_fit = |mut own: &Term| {
            while own.binder() == Some(Binder::Forall) || own.is(Op::Implies) {
                own = &own.children()[own.children().len() - 1];
            }
            let mut is_foreign =
                |own: &Term| own.as_free().is_some() && !self.in_goal().contains(own);
            own.as_app().is_some_and(|(op, _)| self.goal.is(op)) && !own.any(&mut is_foreign)
        };
        let others = self.premises.iter().map(|own| &own.predicate).filter(|own| may_fit(own));
        distinct(self.facts.iter().chain(others))
    }

    /// Whether it is an `∃` whose body is among the assumptions, for some of the variables.
    pub fn is_opened(&self, fact: &Term) -> bool {
        let (names, bodies) = fact.open();
        let is_assumed = |pattern: &Term, found: &mut Vec<(Term, Term)>| {
            self.assumptions.iter().any(|own| {
                let mut more = found.clone();
                matches(pattern, own, &names, &mut more).then(|| *found = more).is_some()
            })
        };
        let (mut parts, mut found) =
            (Vec::from_iter(bodies.iter().flat_map(Term::conjuncts)), Vec::new());
        parts.sort_by_key(|own| std::cmp::Reverse(own.size()));
        // Substitution may have changed the others.
        let typing =
            parts.iter().find(|own| operands(own, Op::In).is_some_and(|of| is_arrow(&of[1])));
        let parts = typing.map_or(parts.clone(), |own| vec![own.clone()]);
        fact.binder() == Some(Binder::Exists) && parts.iter().all(|own| is_assumed(own, &mut found))
    }

    /// The names that stand for bound variables in the subgoal.
    pub fn variables(&self) -> Vec<Term> {
        variables(self.stated, self.goal)
    }

    /// The subgoal as one predicate, with the assumptions that speak of its variables or of `name`.
    pub fn claim(&self, name: &Term) -> Term {
        let is_about = |own: &&Term| own.any(&mut |part| part == name || is_variable(part));
        // The body of an `∃` is there too.
        let stated = self.stated.iter().filter(|own| own.binder() != Some(Binder::Exists));
        let premises = Term::and(distinct(stated.filter(is_about).cloned()));
        Term::binary(Op::Implies, &premises, self.goal)
    }
}

fn unsplit(goal: &Term, variables: &[Term]) -> Option<Term> {
    let (names, _) = (goal.binder()? == Binder::Forall).then(|| goal.open())?;
    let values = variables.get(..names.len())?;
    names.iter().map(Term::ty).eq(values.iter().map(Term::ty)).then_some(())?;
    let body = goal.instantiate(values).pop()?;
    let claim = operands(&body, Op::Implies).map_or(&body, |own| &own[1]);
    (claim.is(Op::And) || claim.is(Op::Iff)).then_some(body)
}

/// The subgoal for all values of its variables, so that their names do not matter.
pub(super) fn closure(Subgoal { assumptions, goal, .. }: &Subgoal) -> Term {
    let claim = Term::binary(Op::Implies, &Term::and(assumptions.iter().cloned()), goal);
    Term::forall(&variables(assumptions, goal), claim)
}

pub(super) fn variables(assumptions: &[Term], goal: &Term) -> Vec<Term> {
    let all = Term::and(assumptions.iter().chain([goal]).cloned());
    all.free_names().iter().map(Term::from).filter(is_variable).collect()
}

pub(super) fn is_variable(term: &Term) -> bool {
    term.as_free().is_some_and(|name| name.contains('#'))
}

pub(super) fn expressions(formula: &Term, found: &mut Vec<Term>) {
    formula.walk(&mut |own| {
        let is_expression = own.is_closed() && *own.ty() != Type::Pred;
        if is_expression && found.len() < TERMS && !found.contains(own) {
            found.push(own.clone());
        }
    });
}

/// The first occurrence of each.
pub(super) fn distinct<T: PartialEq>(all: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for own in all {
        if !kept.contains(&own) {
            kept.push(own);
        }
    }
    kept
}

pub(super) fn replaced(term: &Term, old: &Term, new: &Term) -> Term {
    term.replace(&|own| (own == old).then(|| new.clone()))
}

/// `{names·predicate ∣ value}`.
pub(super) fn comprehension(names: &[Term], predicate: Term, value: &Term) -> Term {
    Term::bind(Binder::Comprehension, names, &[predicate, value.clone()])
}

/// `{name ∣ predicate}`.
pub(super) fn set_of(name: &Term, predicate: Term) -> Term {
    comprehension(std::slice::from_ref(name), predicate, name)
}

/// New names, and the tree of maplets over them that takes each value of a type.
pub(super) fn pattern(ty: &Type) -> (Vec<Term>, Term) {
    let Some((left, right)) = ty.sides() else {
        let name = Term::fresh("e", ty.clone());
        return (vec![name.clone()], name);
    };
    let (left, right) = (pattern(left), pattern(right));
    ([left.0, right.0].concat(), Term::binary(Op::Maplet, &left.1, &right.1))
}

pub(super) fn tuple(names: &[Term]) -> Term {
    names[1..].iter().fold(names[0].clone(), |left, name| Term::binary(Op::Maplet, &left, name))
}

pub(super) fn plus(term: &Term, number: i32) -> Term {
    Term::binary(Op::Add, term, &Term::int(number))
}

pub(super) fn is_arrow(set: &Term) -> bool {
    set.as_app().is_some_and(|(op, _)| op.arrow().is_some())
}
