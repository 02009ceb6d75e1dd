//! A proof under construction, with the checker's state after its last step.

use ebrust_checker::proof::{Equation, Proof, Reason, Step};
use ebrust_checker::{Checkpoint, Replay};
use ebrust_kernel::{Deadline, Sequent, Term};
use rustc_hash::FxHashMap;

use super::rewrites::Rewrites;
use crate::rewrite::Simplifier;

pub(super) struct Builder<'a> {
    pub replay: Replay<'a>,
    pub rewrites: Rewrites<'a>,
    pub deadline: &'a Deadline,
    origins: &'a FxHashMap<Term, Term>,
    steps: Vec<Step>,
}

/// The checker's state, and the number of steps. `None` once the checker's work is used up.
pub(super) struct Earlier(Option<Checkpoint>, usize);

impl<'a> Builder<'a> {
    pub fn new(
        sequent: &'a Sequent,
        origins: &'a FxHashMap<Term, Term>,
        simplifier: &'a mut Simplifier,
        deadline: &'a Deadline,
    ) -> Option<Builder<'a>> {
        let (replay, rewrites) = (Replay::new(sequent).ok()?, Rewrites::new(simplifier));
        Some(Builder { replay, rewrites, deadline, origins, steps: Vec::new() })
    }

    /// A step that the checker refuses stays in the proof, so that the fault is reported.
    pub fn take(&mut self, step: Step) {
        let _ = self.replay.take(&step, &self.rewrites.equations);
        self.steps.push(step);
    }

    pub fn checkpoint(&mut self) -> Earlier {
        Earlier(self.replay.checkpoint().ok(), self.steps.len())
    }

    pub fn go_back(&mut self, Earlier(state, steps): Earlier) {
        state.into_iter().for_each(|state| self.replay.go_back(state));
        self.steps.truncate(steps);
    }

    /// Concludes the lemma that was denied at `start`. If the conflict comes without that denial too,
    /// it is kept instead, which spares the other case.
    pub fn conclude(&mut self, start: Earlier) {
        let steps = self.steps.split_off(start.1);
        self.go_back(start);
        let start = self.checkpoint();
        let equations = &self.rewrites.equations;
        if steps[1..].iter().all(|step| self.replay.take(step, equations).is_ok())
            && self.conflicts()
        {
            return self.steps.extend_from_slice(&steps[1..]);
        }
        self.go_back(start);
        steps.into_iter().chain([Step::Conclude]).for_each(|step| self.take(step));
    }

    pub fn conflicts(&mut self) -> bool {
        self.replay.facts.conflicts() == Ok(true)
    }

    /// Whether the predicate is true without a further step.
    pub fn holds(&mut self, predicate: &Term) -> bool {
        if self.conflicts() {
            return true;
        }
        let start = self.checkpoint();
        let id = self.replay.facts.add(predicate);
        let holds = self.conflicts() || self.replay.facts.truth(id) == Some(true);
        self.go_back(start);
        holds
    }

    /// Makes a simplified hypothesis a fact, unless its rewriting cannot be explained.
    pub fn import(&mut self, premise: &Term) -> bool {
        if self.holds(premise) {
            return true;
        }
        if let Some(hypothesis) = self.origins.get(premise) {
            self.take(Step::Hypothesis(hypothesis.clone()));
            self.simplify(hypothesis);
        }
        self.holds(premise)
    }

    pub fn simplify(&mut self, term: &Term) {
        if let Some(Some(equation)) = self.rewrites.explain(term) {
            self.take(Step::Rewrite(equation));
        }
    }

    /// The proof, without the equations that nothing cites.
    pub fn finish(&self) -> Proof {
        let (mut places, mut equations, mut steps) =
            (FxHashMap::default(), Vec::new(), self.steps.clone());
        for step in &mut steps {
            if let Step::Rewrite(at) = step {
                *at = keep(*at, &self.rewrites.equations, &mut places, &mut equations);
            }
        }
        Proof { equations, steps }
    }
}

/// Copies an equation after those that it cites, and gives its new place.
fn keep(
    at: usize,
    all: &[Equation],
    places: &mut FxHashMap<usize, usize>,
    kept: &mut Vec<Equation>,
) -> usize {
    if let Some(&place) = places.get(&at) {
        return place;
    }
    let mut equation = all[at].clone();
    citations(&mut equation).into_iter().for_each(|own| *own = keep(*own, all, places, kept));
    kept.push(equation);
    *places.entry(at).or_insert(kept.len() - 1)
}

fn citations(equation: &mut Equation) -> Vec<&mut usize> {
    match &mut equation.by {
        Reason::Law { conditions: all, .. } | Reason::Operands(all) => all.iter_mut().collect(),
        Reason::Then(first, second) => vec![first, second],
        Reason::Primitive(_) => Vec::new(),
    }
}

/// Continues a proof of `sequent` with steps that may state hypotheses of a hint's. Those are facts
/// already.
pub fn append(proof: &mut Proof, sequent: &Sequent, Proof { equations, steps }: Proof) {
    let offset = proof.equations.len();
    for mut equation in equations {
        citations(&mut equation).into_iter().for_each(|own| *own += offset);
        proof.equations.push(equation);
    }
    proof.steps.extend(steps.into_iter().filter_map(|step| match step {
        Step::Hypothesis(own) if !sequent.assumptions().any(|stated| *stated == own) => None,
        Step::Rewrite(at) => Some(Step::Rewrite(at + offset)),
        step => Some(step),
    }));
}
