//! The stages of a decision: the goal as it stands, then what the hypotheses give with some logic.

use ebrust_kernel::{Op, Term};

use super::search::Search;
use super::{Proof, Why, all};
use crate::rewrite::forms::{negation, operands};

/// How many steps a goal may take in one stage, and how many more for each of its nodes.
const STEPS: usize = 400;
const STEPS_FOR_EACH_NODE: usize = 8;
/// How many of the latest predicates are tried for being false or for giving cases.
///
/// Guards and local assumptions come last, and they are what usually contradicts the rest.
const SUSPECTS: usize = 12;
const STEPS_FOR_EACH_SUSPECT: usize = 24;
const STEPS_FOR_CASES: usize = 100;

impl Search<'_> {
    pub(super) fn decide(&mut self, goal: &Term) -> Proof {
        let steps = STEPS + STEPS_FOR_EACH_NODE * goal.size().min(4096);
        (self.within(steps, |search| search.prove(goal)))
            .or_else(|| self.contradiction())
            .or_else(|| self.within(steps, |search| search.modus_ponens(goal)))
            .or_else(|| self.within(STEPS_FOR_CASES, |search| search.cases(goal)))
    }

    fn contradiction(&mut self) -> Proof {
        use Op::*;
        let (hypotheses, records) = (self.hypotheses, self.records);
        let mut refutes = |p: &Term| self.within(STEPS_FOR_EACH_SUSPECT, |s| s.prove(&negation(p)));
        refutes(&Term::truth(true)).or_else(|| {
            hypotheses.predicates().take(SUSPECTS).find_map(|suspect| {
                let literal = matches!(suspect.value.as_app()?.0, Eq | In | Le | Lt | Not);
                Some(literal.then(|| refutes(&suspect.value))??.and(&suspect.why(records)))
            })
        })
    }

    /// Assumes the conclusion of each implication whose premises are among the hypotheses.
    fn modus_ponens(&mut self, goal: &Term) -> Proof {
        let (mut conclusions, mut why) = (Vec::new(), Why::EVIDENT);
        for rule in self.hypotheses.predicates() {
            if let Some([premise, conclusion]) = operands(&rule.value, Op::Implies)
                && let Some(given) = all(premise.conjuncts(), |part| self.stated(&part))
            {
                conclusions.push(conclusion.clone());
                why = why.and(&given).and(&rule.why(self.records));
            }
        }
        Some(self.assuming(&Term::chain(Op::And, conclusions)?, goal)?.and(&why))
    }

    /// The first operand of a disjunction that is true is also well defined.
    fn cases(&mut self, goal: &Term) -> Proof {
        self.hypotheses.predicates().take(SUSPECTS).find_map(|choice| {
            let cases = operands(&choice.value, Op::Or)?;
            let proof = all(cases, |case| {
                self.assuming(case, goal).or_else(|| self.prove(&negation(case)))
            });
            Some(proof?.and(&choice.why(self.records)))
        })
    }
}
