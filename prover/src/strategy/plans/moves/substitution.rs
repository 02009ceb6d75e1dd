//! The moves that replace a term by an equal one.

use std::rc::Rc;

use ebrust_checker::proof::Step;
use ebrust_kernel::{Binder, Op, Term, wd};

use super::{Draft, Planner};
use crate::certify::{Note, Solved};
use crate::rewrite::forms::{occurs, operands};
use crate::strategy::plans::scene::{is_variable, replaced};

impl Planner<'_> {
    pub(super) fn restate(
        &mut self,
        draft: &mut Draft,
        fact: &Term,
        equation: &Term,
    ) -> Option<()> {
        self.cite(draft, equation)?;
        let [old, new] = operands(equation, Op::Eq)? else { return None };
        if *fact == draft.subgoal.goal {
            self.restate_goal(draft, equation, old, new);
        } else {
            self.cite(draft, fact)?;
            let fact = substituted(draft, fact, equation, old, new);
            self.assume(draft, &fact);
        }
        Some(())
    }

    /// The equation is true and well defined.
    pub(super) fn substitute(
        &mut self,
        draft: &mut Draft,
        equation: &Term,
        old: &Term,
    ) -> Option<()> {
        let sides = operands(equation, Op::Eq)?;
        let new = &sides[1 - sides.iter().position(|own| own == old)?];
        let is_changed = |own: &Term| own != equation && occurs(old, own);
        let (changed, kept): (Vec<Term>, _) =
            std::mem::take(&mut draft.subgoal.assumptions).into_iter().partition(is_changed);
        draft.subgoal.assumptions = kept;
        // The body of an `∃` is there too, and it would get a second witness.
        for fact in changed.iter().filter(|own| own.binder() != Some(Binder::Exists)) {
            let fact = substituted(draft, fact, equation, old, new);
            self.assume(draft, &fact);
        }
        if is_changed(&draft.subgoal.goal) {
            self.restate_goal(draft, equation, old, new);
        }
        if is_variable(old) {
            draft.subgoal.assumptions.retain(|own| own != equation);
        }
        Some(())
    }

    fn restate_goal(&mut self, draft: &mut Draft, equation: &Term, old: &Term, new: &Term) {
        let denial = Term::unary(Op::Not, &draft.subgoal.goal);
        let goal = substituted(draft, &denial, equation, old, new).children()[0].clone();
        draft.subgoal.goal = self.context.simplifier.simplify(&goal);
        draft.note(Note::Simplified(goal));
    }

    pub(super) fn abstracted(&mut self, draft: &mut Draft, term: &Term) -> Option<()> {
        self.define(draft, term)?;
        let name = Term::fresh("c", term.ty().clone());
        let equation = Term::binary(Op::Eq, &name, term);
        let quantifier = Term::exists(std::slice::from_ref(&name), equation.clone());
        let (values, any) = (vec![term.clone()], Vec::new());
        draft.note(Note::Step(Step::Instance { quantifier: quantifier.clone(), values, any }));
        draft.note(Note::Step(Step::Witness { quantifier, names: vec![name] }));
        self.substitute(draft, &equation, term)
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
