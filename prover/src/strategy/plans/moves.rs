//! Carrying out a plan.
//!
//! Soundness rests on this file and not on those that propose plans. A move assumes only an instance
//! of a law or of a fact, or a lemma that it has proved, and it first proves that each term which it
//! brings in is well defined.

use std::rc::Rc;

use ebrust_checker::laws::{self, Types};
use ebrust_checker::proof::Step;
use ebrust_kernel::{Binder, Kind, Op, Term, wd};

use super::super::split::{self, Subgoal};
use super::super::{Method, Needs};
use super::scene::{is_variable, replaced};
use super::{Planner, regions};
use crate::certify::{Note, Solved};
use crate::rewrite::forms::{is_total, occurs, operands};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Move {
    /// Proves a lemma, and assumes it.
    Cut(Term),
    /// Assumes an instance.
    Use(Instance),
    /// Proves the premises of an instance, and assumes its conclusion. Of an equivalence it proves
    /// the left side if that is a fact, and else the right.
    Apply(Instance),
    /// Applies what the last move has assumed to these names, which its variables are called after.
    Specialise(Vec<Term>),
    /// Assumes how the sizes of those sets that are finite add up from their Venn diagram.
    Count(Vec<Term>),
    /// Proves the goal where the predicate holds, and assumes that it does not.
    Case(Term),
    /// Replaces one side of a known equation by the other, in the assumptions and the goal.
    Substitute { equation: Term, old: Term },
    /// Replaces a term by a new name, and forgets what that stands for.
    Abstract(Term),
    /// Assumes that the goal is well defined.
    Defined,
    /// The plan goes on if this move fails.
    Try(Box<Move>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Instance {
    pub source: Source,
    /// For its variables in order, also those of a `∀` behind a `⇒`.
    pub values: Vec<Term>,
    /// The names among the values that stay quantified.
    pub any: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Law(&'static str),
    /// A premise, an assumption, or a part of the denied goal.
    Fact(Term),
}

/// A law of the checker's, with values for its variables in the order in which they first occur.
pub(super) fn law(name: &'static str, values: &[&Term]) -> Instance {
    let values = values.iter().copied().cloned().collect();
    Instance { source: Source::Law(name), values, any: Vec::new() }
}

pub(super) fn fact(fact: &Term, values: &[Term]) -> Instance {
    Instance { source: Source::Fact(fact.clone()), values: values.to_vec(), any: Vec::new() }
}

pub(super) fn tried(step: Move) -> Move {
    Move::Try(Box::new(step))
}

/// What holds if the goal is false. Each is then well defined.
pub(super) fn denials(goal: &Term) -> Vec<Term> {
    let cases = if goal.is(Op::Or) { goal.children() } else { std::slice::from_ref(goal) };
    cases.iter().map(|own| if own.is(Op::Not) { own.children()[0].clone() } else { !own }).collect()
}

/// A subgoal with what the moves so far have assumed, and needed.
#[derive(Clone)]
pub(super) struct Draft {
    pub subgoal: Subgoal,
    pub needs: Needs,
}

impl Draft {
    pub fn new(subgoal: &Subgoal) -> Draft {
        Draft { subgoal: subgoal.clone(), needs: Needs::default() }
    }

    fn note(&mut self, note: Note) {
        self.needs.notes.push(Rc::new(note));
    }
}

impl Planner<'_> {
    /// `depth` is how many further guesses the proof of each lemma may nest.
    pub(super) fn make(&mut self, draft: &mut Draft, step: &Move, depth: u8) -> Option<()> {
        match step {
            Move::Cut(lemma) => {
                self.define(draft, lemma)?;
                self.prove(draft, lemma, depth)?;
                self.assume(draft, lemma);
            }
            Move::Use(instance) => self.instantiate(draft, instance, false, depth)?,
            Move::Apply(instance) => self.instantiate(draft, instance, true, depth)?,
            Move::Specialise(names) => {
                let last = draft.subgoal.assumptions.last()?.clone();
                let values = namesakes(&last, names)?;
                self.instantiate(draft, &fact(&last, &values), true, 0)?;
            }
            Move::Count(sets) => self.count(draft, sets)?,
            Move::Case(predicate) => self.case(draft, predicate, depth)?,
            Move::Substitute { equation, old } => {
                self.cite(draft, equation)?;
                self.substitute(draft, equation, old)?;
            }
            Move::Abstract(term) => self.abstracted(draft, term)?,
            Move::Defined => {
                let goal = draft.subgoal.goal.clone();
                draft.note(Note::Step(Step::Defined(goal.clone())));
                self.assume(draft, &wd::condition(&goal));
            }
            Move::Try(step) => {
                let mut tried = draft.clone();
                if self.make(&mut tried, step, depth).is_some() {
                    *draft = tried;
                }
            }
        }
        Some(())
    }

    /// Proves a claim that is well defined, from the draft's assumptions.
    pub(super) fn prove(&mut self, draft: &mut Draft, claim: &Term, depth: u8) -> Option<()> {
        self.prove_by(draft, claim, |planner, part, needs| planner.close(part, depth, needs))
    }

    pub(super) fn prove_by(
        &mut self,
        draft: &mut Draft,
        claim: &Term,
        close: impl Fn(&mut Self, &Subgoal, &mut Needs) -> Option<()>,
    ) -> Option<()> {
        let mut needs = Needs::default();
        for part in split::parts(self.context, &draft.subgoal, claim, &mut needs) {
            close(self, &part, &mut needs)?;
        }
        draft.needs.add(needs.method, needs.hypotheses);
        draft.note(Note::Claim(claim.clone(), needs.notes));
        Some(())
    }

    fn case(&mut self, draft: &mut Draft, predicate: &Term, depth: u8) -> Option<()> {
        self.define(draft, predicate)?;
        let mut inner = Draft::new(&draft.subgoal);
        inner.note(Note::Step(Step::Defined(predicate.clone())));
        self.assume(&mut inner, predicate);
        self.prove(&mut inner, &draft.subgoal.goal, depth)?;
        draft.needs.add(inner.needs.method, inner.needs.hypotheses);
        draft.note(Note::Claim(!predicate, inner.needs.notes));
        self.assume(draft, &!predicate);
        Some(())
    }

    /// The equation is true and well defined.
    fn substitute(&mut self, draft: &mut Draft, equation: &Term, old: &Term) -> Option<()> {
        let sides = operands(equation, Op::Eq)?;
        let new = &sides[1 - sides.iter().position(|own| own == old)?];
        let is_changed = |own: &Term| own != equation && occurs(old, own);
        let (changed, kept): (Vec<Term>, _) =
            std::mem::take(&mut draft.subgoal.assumptions).into_iter().partition(is_changed);
        draft.subgoal.assumptions = kept;
        for fact in &changed {
            let fact = substituted(draft, fact, equation, old, new);
            self.assume(draft, &fact);
        }
        if is_changed(&draft.subgoal.goal) {
            let denial = substituted(draft, &!&draft.subgoal.goal.clone(), equation, old, new);
            let goal = denial.children()[0].clone();
            draft.subgoal.goal = self.context.simplifier.simplify(&goal);
            draft.note(Note::Simplified(goal));
        }
        if is_variable(old) {
            draft.subgoal.assumptions.retain(|own| own != equation);
        }
        Some(())
    }

    fn abstracted(&mut self, draft: &mut Draft, term: &Term) -> Option<()> {
        self.define(draft, term)?;
        let name = Term::fresh("c", term.ty().clone());
        let equation = Term::binary(Op::Eq, &name, term);
        let quantifier = Term::exists(std::slice::from_ref(&name), equation.clone());
        let (values, any) = (vec![term.clone()], Vec::new());
        draft.note(Note::Step(Step::Instance { quantifier: quantifier.clone(), values, any }));
        draft.note(Note::Step(Step::Witness { quantifier, names: vec![name] }));
        self.substitute(draft, &equation, term)
    }

    /// Proves that a term is well defined. It helps that the facts with its partial operators are.
    fn define(&mut self, draft: &mut Draft, term: &Term) -> Option<()> {
        let condition = wd::condition(term);
        draft.note(Note::Step(Step::Defined(term.clone())));
        if condition.is(Op::Truth) || self.prove_within(draft, &condition, &[], 0).is_some() {
            return Some(());
        }
        let shares = |fact: &Term| {
            fact.any(&mut |own| own.is_partial() && term.any(&mut |other| is_alike(own, other)))
        };
        let mut defined = vec![self.goal.clone(), draft.subgoal.goal.clone()];
        defined.extend(self.facts(&draft.subgoal).into_iter().filter(shares).take(DEFINED));
        defined.dedup();
        self.prove_within(draft, &condition, &defined, 1)
    }

    /// Proves a condition of well-definedness, given that these formulas are well defined.
    fn prove_within(
        &mut self,
        draft: &mut Draft,
        condition: &Term,
        defined: &[Term],
        depth: u8,
    ) -> Option<()> {
        let mut inner = Draft::new(&draft.subgoal);
        for formula in defined {
            if *formula != *self.goal && *formula != draft.subgoal.goal {
                self.cite(&mut inner, formula)?;
            }
            inner.note(Note::Step(Step::Defined(formula.clone())));
            self.assume(&mut inner, &wd::condition(formula));
        }
        if depth == 0 {
            let open = split::parts(self.context, &inner.subgoal, condition, &mut inner.needs);
            open.is_empty().then_some(())?;
        } else {
            self.prove(&mut inner, condition, 0)?;
        }
        draft.needs.add(inner.needs.method, inner.needs.hypotheses);
        draft.note(Note::Claim(condition.clone(), inner.needs.notes));
        Some(())
    }

    /// Assumes a fact that is true and well defined, and names the witness of each `∃`.
    fn assume(&mut self, draft: &mut Draft, fact: &Term) {
        draft.note(Note::Simplified(fact.clone()));
        for conjunct in self.context.simplifier.simplify(fact).conjuncts() {
            if draft.subgoal.assumptions.contains(&conjunct) {
                continue;
            }
            draft.subgoal.assumptions.push(conjunct.clone());
            if conjunct.binder() == Some(Binder::Exists) {
                let (names, bodies) = conjunct.open();
                draft.note(Note::Step(Step::Witness { quantifier: conjunct, names }));
                self.assume(draft, &bodies[0]);
            }
        }
    }

    /// Fails unless the predicate is a premise, an assumption or a part of the denied goal.
    fn cite(&mut self, draft: &mut Draft, fact: &Term) -> Option<()> {
        if draft.subgoal.assumptions.contains(fact) || denials(&draft.subgoal.goal).contains(fact) {
            return Some(());
        }
        let premise = self.context.premises.iter().find(|own| own.predicate == *fact)?;
        draft.needs.add(Method::Rewrite, [premise.hypothesis]);
        draft.note(Note::Given(fact.clone()));
        Some(())
    }

    fn instantiate(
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
                    premise.conjuncts().iter().try_for_each(|own| {
                        self.prove(draft, own, depth)?;
                        // A later premise may be well defined only because of this one.
                        Some(self.assume_plainly(draft, own))
                    })?;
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

    /// Keeps a premise that was proved, unless it would only burden the solver.
    fn assume_plainly(&mut self, draft: &mut Draft, premise: &Term) {
        if !premise.any(&mut |own| own.binder().is_some()) {
            self.assume(draft, premise);
        }
    }

    fn count(&mut self, draft: &mut Draft, sets: &[Term]) -> Option<()> {
        let mut finite = Vec::new();
        for set in sets {
            let (mut tried, claim) = (draft.clone(), Term::unary(Op::Finite, set));
            if self
                .define(&mut tried, set)
                .and_then(|()| self.prove(&mut tried, &claim, 0))
                .is_some()
            {
                finite.push(set.clone());
                *draft = tried;
            }
        }
        (finite.len() > 1).then_some(())?;
        for at in 0..finite.len() {
            let (sum, steps) = regions::sum(&finite, at);
            steps.into_iter().for_each(|step| draft.note(Note::Step(step)));
            self.assume(draft, &sum);
        }
        Some(())
    }
}

/// How many facts lend their well-definedness to a new term.
const DEFINED: usize = 6;

/// Whether both apply one function, or else have one operator.
fn is_alike(a: &Term, b: &Term) -> bool {
    match (a.as_app(), b.as_app()) {
        (Some((Op::Apply, [f, _])), Some((Op::Apply, [g, _]))) => f == g,
        (Some((f, _)), Some((g, _))) => f == g,
        _ => a == b,
    }
}

/// A fact with `new` for `old`.
///
/// The checker has no congruence under binders. So it gets `∀x·x = old ⇒ fact(x)`, which the
/// one-point rule makes the fact itself, and takes the instance at `new`.
fn substituted(draft: &mut Draft, fact: &Term, equation: &Term, old: &Term, new: &Term) -> Term {
    let x = Term::fresh("x", old.ty().clone());
    let body = Term::binary(Op::Implies, &Term::binary(Op::Eq, &x, old), &replaced(fact, old, &x));
    let general = Term::forall(&[x], body);
    let (known, wanted) = ([fact, equation].map(wd::condition), wd::condition(&general));
    for own in [fact, equation, &general] {
        draft.note(Note::Step(Step::Defined(own.clone())));
    }
    let rewrites = known.iter().chain([&wanted]).map(|own| Note::Simplified(own.clone()));
    let solved = Note::Solved(Solved::uncut(known.to_vec()));
    let defined = Note::Step(Step::Defined(general.clone()));
    draft.note(Note::Claim(
        wanted.clone(),
        rewrites.chain([defined, solved]).map(Rc::new).collect(),
    ));
    let rewrites = [fact, &general].map(|own| Note::Simplified(own.clone()));
    let solved = Note::Solved(Solved::uncut(vec![fact.clone()]));
    draft.note(Note::Claim(
        general.clone(),
        rewrites.into_iter().chain([solved]).map(Rc::new).collect(),
    ));
    let (values, any) = (vec![new.clone()], Vec::new());
    draft.note(Note::Step(Step::Instance { quantifier: general, values, any }));
    replaced(fact, old, new)
}

/// A law for all values of its variables, at the types of these, and the step that states it.
pub(super) fn closed_law(name: &str, values: &[Term]) -> Option<(Term, Step)> {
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
    let mut namesake = |decl: &ebrust_kernel::Decl| {
        let is_it = |own: &Term| {
            *own.ty() == decl.ty && own.as_free().is_some_and(|own| stem(own) == stem(&decl.name))
        };
        Some(left.remove(left.iter().position(is_it)?))
    };
    decls.iter().map(&mut namesake).collect()
}

impl Instance {
    /// What an instance of a law says.
    pub fn statement(&self) -> Option<Term> {
        let Source::Law(name) = self.source else { return None };
        closed_law(name, &self.values)?.0.instantiate(&self.values).pop()
    }
}
