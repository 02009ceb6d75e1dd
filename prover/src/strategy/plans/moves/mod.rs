//! Carrying out a plan.
//!
//! Soundness rests on this module and not on those that propose plans. A move assumes only an
//! instance of a law or of a fact, or a lemma that it has proved, and it first proves that each term
//! which it brings in is well defined.

mod instances;
pub(super) mod regions;
mod substitution;

use std::rc::Rc;

use ebrust_checker::proof::Step;
use ebrust_kernel::{Binder, Op, Term, wd};

use super::Planner;
use crate::certify::Note;
use crate::strategy::split::{self, Subgoal};
use crate::strategy::{Method, Needs};
pub(super) use instances::{Instance, fact, law};

/// How many facts lend their well-definedness to a new term.
const DEFINED: usize = 6;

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
    /// Assumes a fact again, or restates the goal, with the right side of an equation for the left.
    Restate { fact: Term, equation: Term },
    /// Replaces a term by a new name, and forgets what that stands for.
    Abstract(Term),
    /// Assumes that the goal is well defined.
    Defined,
    /// The plan goes on if this move fails.
    Try(Box<Move>),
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

    pub(super) fn note(&mut self, note: Note) {
        self.needs.notes.push(Rc::new(note));
    }

    /// Takes in what the proof of a claim has needed.
    fn conclude(&mut self, claim: Term, needs: Needs) {
        self.needs.add(needs.method, needs.hypotheses);
        self.note(Note::Claim(claim, needs.notes));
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
            Move::Specialise(names) => self.specialise(draft, names)?,
            Move::Count(sets) => self.count(draft, sets)?,
            Move::Case(predicate) => self.case(draft, predicate, depth)?,
            Move::Substitute { equation, old } => {
                self.cite(draft, equation)?;
                self.substitute(draft, equation, old)?;
            }
            Move::Restate { fact, equation } => self.restate(draft, fact, equation)?,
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
        let mut given = Vec::new();
        if self.context.records {
            let used = self
                .context
                .premises
                .iter()
                .filter(|own| needs.hypotheses.contains(&own.hypothesis));
            given.extend(used.map(|own| &own.predicate).chain(&draft.subgoal.assumptions).cloned());
        }
        draft.needs.add(needs.method, needs.hypotheses);
        draft.note(Note::Lemma(claim.clone(), needs.notes, given));
        Some(())
    }

    fn case(&mut self, draft: &mut Draft, predicate: &Term, depth: u8) -> Option<()> {
        self.define(draft, predicate)?;
        let mut inner = Draft::new(&draft.subgoal);
        inner.note(Note::Step(Step::Defined(predicate.clone())));
        self.assume(&mut inner, predicate);
        self.prove(&mut inner, &draft.subgoal.goal, depth)?;
        draft.conclude(!predicate, inner.needs);
        self.assume(draft, &!predicate);
        Some(())
    }

    /// Proves that a term is well defined. It helps that the facts with its partial operators are.
    pub(super) fn define(&mut self, draft: &mut Draft, term: &Term) -> Option<()> {
        let condition = wd::condition(term);
        draft.note(Note::Step(Step::Defined(term.clone())));
        let evidently = |_: &mut Self, _: &Subgoal, _: &mut Needs| None;
        if condition.is(Op::Truth) || self.prove_by(draft, &condition, evidently).is_some() {
            return Some(());
        }
        let shares = |fact: &Term| {
            fact.any(&mut |own| own.is_partial() && term.any(&mut |other| is_alike(own, other)))
        };
        let mut defined = vec![self.goal.clone(), draft.subgoal.goal.clone()];
        defined.extend(self.facts(&draft.subgoal).into_iter().filter(shares).take(DEFINED));
        defined.dedup();
        let mut inner = Draft::new(&draft.subgoal);
        for formula in &defined {
            if formula != self.goal && *formula != draft.subgoal.goal {
                self.cite(&mut inner, formula)?;
            }
            inner.note(Note::Step(Step::Defined(formula.clone())));
            self.assume(&mut inner, &wd::condition(formula));
        }
        self.prove(&mut inner, &condition, 0)?;
        draft.conclude(condition, inner.needs);
        Some(())
    }

    /// Assumes a fact that is true and well defined, and names the witness of each `∃`.
    pub(super) fn assume(&mut self, draft: &mut Draft, fact: &Term) {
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
    pub(super) fn cite(&mut self, draft: &mut Draft, fact: &Term) -> Option<()> {
        if draft.subgoal.assumptions.contains(fact) || denials(&draft.subgoal.goal).contains(fact) {
            return Some(());
        }
        let premise = self.context.premises.iter().find(|own| own.predicate == *fact)?;
        draft.needs.add(Method::Rewrite, [premise.hypothesis]);
        draft.note(Note::Given(fact.clone()));
        Some(())
    }

    fn count(&mut self, draft: &mut Draft, sets: &[Term]) -> Option<()> {
        let mut finite = Vec::new();
        for set in sets {
            let (mut tried, claim) = (draft.clone(), Term::unary(Op::Finite, set));
            if self.define(&mut tried, set).is_some() && self.prove(&mut tried, &claim, 0).is_some()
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

/// Whether both apply one function, or else have one operator.
fn is_alike(a: &Term, b: &Term) -> bool {
    match (a.as_app(), b.as_app()) {
        (Some((Op::Apply, [f, _])), Some((Op::Apply, [g, _]))) => f == g,
        (Some((f, _)), Some((g, _))) => f == g,
        _ => a == b,
    }
}
