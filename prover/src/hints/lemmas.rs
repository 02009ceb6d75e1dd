//! Setting lemmas aside in the middle of a step, in the order in which the checker needs them.

use ebrust_checker::proof;
use ebrust_kernel::{Op, Sequent, Term, wd};

use super::{Branch, Duty, Sides};

impl Branch {
    /// A copy that is to prove a lemma, which the steps recorded so far show to be well defined.
    pub(super) fn lemma(&mut self, lemma: &Term) -> Branch {
        self.record.push(proof::Step::Deny(lemma.clone()));
        let record = self.record();
        Branch { record, ..self.clone() }
    }

    /// Has a certificate prove a well-defined lemma from the hypotheses that are `given`.
    pub(super) fn justify(&mut self, lemma: &Term, given: Vec<Term>, sides: &mut Sides) {
        let mut side = self.lemma(lemma);
        side.sequent = Sequent::new([], lemma.clone());
        given.into_iter().for_each(|own| side.assume("given", own));
        sides.push((Duty::Justification, side));
    }

    /// Has a certificate show that `new` is well defined, since the `old` formulas are.
    pub(super) fn justify_definedness(&mut self, new: &Term, old: &[&Term], sides: &mut Sides) {
        let condition = wd::condition(new);
        self.record.push(proof::Step::Defined(new.clone()));
        if !condition.is(Op::Truth) {
            self.record.extend(old.iter().map(|&own| proof::Step::Defined(own.clone())));
            let mut side = self.lemma(&condition);
            old.iter().for_each(|own| side.assume("given", wd::condition(own)));
            side.sequent.goal = condition;
            sides.push((Duty::Justification, side));
        }
    }

    /// Sets aside a predicate that is well defined, and goes on with it as a hypothesis.
    pub(super) fn require(&mut self, premise: &Term, sides: &mut Sides) {
        let mut side = self.lemma(premise);
        side.aim_at(premise.clone());
        sides.push((Duty::Premise, side));
        self.assume("premise", premise.clone());
    }
}
