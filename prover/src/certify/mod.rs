//! From the notes that the search has taken to steps that the checker replays.
//!
//! A note names a claim and what it follows from. The laws that bridge that gap are found here, so
//! the search need not spell them out. Nothing in this module is trusted.

mod arithmetic;
mod builder;
mod chaining;
mod lemmas;
mod matching;
mod rewrites;
mod second;
mod tableau;

use std::cell::OnceCell;
use std::rc::Rc;

use ebrust_certificate::cvc5::UNTRIED;
use ebrust_checker::proof::{Proof, Step};
use ebrust_kernel::{Deadline, Op, Sequent, Term};
use rustc_hash::FxHashMap;

use crate::rewrite::Simplifier;
use crate::strategy::is_proved_by_z3;
use builder::Builder;
pub use builder::append;
pub(crate) use matching::Binding;

#[derive(Debug)]
pub(crate) enum Note {
    /// A simplified hypothesis, or what the goal assumes.
    Given(Term),
    /// It follows from these by a few laws. They may assume that it is false.
    Claim(Term, Vec<Rc<Note>>),
    /// A claim in a plan, with the facts from which a solver must prove it if no laws do.
    Lemma(Term, Vec<Rc<Note>>, Vec<Term>),
    /// The simplifier has rewritten this term.
    Simplified(Term),
    Step(Step),
    /// The instances of laws that saturation has used, most of them in vain.
    Instances(Vec<Step>),
    /// Z3 has proved the claim in hand.
    Solved(Solved),
    /// The notes of a subgoal that splitting has left open.
    Later(Rc<OnceCell<Vec<Rc<Note>>>>),
}

impl Note {
    pub fn claim(claim: Term, notes: impl Into<Vec<Rc<Note>>>) -> Rc<Note> {
        Rc::new(Note::Claim(claim, notes.into()))
    }
}

/// Three ever larger choices among the simplified hypotheses that Z3 was given.
#[derive(Debug)]
pub(crate) struct Solved {
    /// Those in its unsatisfiable core.
    pub core: Vec<Term>,
    /// With what types and defines their names.
    pub premises: Vec<Term>,
    pub all: Vec<Term>,
    /// The guesses for quantified sets that it needed.
    pub instances: Vec<Step>,
}

impl Solved {
    /// Hypotheses that no core has cut down.
    pub fn uncut(all: Vec<Term>) -> Solved {
        Solved { core: all.clone(), premises: all.clone(), all, instances: Vec::new() }
    }
}

/// `origins` has the hypothesis behind each simplified one that the search has used.
pub(crate) fn proof(
    sequent: &Sequent,
    notes: &[Rc<Note>],
    origins: &FxHashMap<Term, Term>,
    simplifier: &mut Simplifier,
    deadline: &Deadline,
) -> Proof {
    let Some(mut builder) = Builder::new(sequent, origins, simplifier, deadline) else {
        return unconfirmed(sequent);
    };
    let start = builder.checkpoint();
    builder.follow(notes, &sequent.goal);
    if builder.conflicts() {
        return builder.finish();
    }
    // No law explains some step. The proof stands only if a solver does without that step.
    let recorded = builder.finish();
    builder.go_back(start);
    let used = |own: &&Term| origins.values().any(|origin| origin == *own);
    let all: Vec<Term> = sequent.assumptions().filter(used).cloned().collect();
    all.iter().for_each(|own| builder.take(Step::Hypothesis(own.clone())));
    let solved = Solved::uncut(all);
    if second::confirm(&mut builder, &sequent.goal, &solved) {
        return builder.finish();
    }
    let bare = Sequent::new(solved.all, sequent.goal.clone());
    if is_proved_by_z3(&bare, deadline) { unconfirmed(&bare) } else { recorded }
}

/// The proof that leaves the whole sequent to a solver.
pub fn unconfirmed(sequent: &Sequent) -> Proof {
    let hypotheses = sequent.assumptions().cloned();
    let premises = hypotheses.clone().chain([!&sequent.goal]).collect();
    let steps =
        hypotheses.map(Step::Hypothesis).chain([Step::Solver { premises, tactic: UNTRIED }]);
    Proof { equations: Vec::new(), steps: steps.collect() }
}

impl Builder<'_> {
    /// Takes the steps for the notes of a claim, and gives the predicates that they establish.
    fn follow(&mut self, notes: &[Rc<Note>], claim: &Term) -> Vec<Term> {
        let mut facts = Vec::new();
        for note in notes {
            match &**note {
                Note::Given(fact) => facts.extend(self.import(fact).then(|| fact.clone())),
                Note::Claim(fact, notes) => {
                    facts.extend(self.claim(fact, notes).then(|| fact.clone()))
                }
                Note::Lemma(fact, notes, given) => {
                    let holds = self.claim(fact, notes) || self.unexplained(fact, given);
                    facts.extend(holds.then(|| fact.clone()));
                }
                Note::Simplified(term) => self.simplify(term),
                Note::Step(step) => self.take(step.clone()),
                Note::Instances(steps) => self.take_needed(steps),
                Note::Solved(solved) => self.solved(claim, solved),
                Note::Later(notes) => {
                    facts.extend(self.follow(notes.get().map_or(&[], |own| own), claim))
                }
            }
        }
        facts
    }

    /// Whether the claim is now a fact.
    fn claim(&mut self, claim: &Term, notes: &[Rc<Note>]) -> bool {
        if self.holds(claim) {
            return true;
        }
        let needs_denial = |note: &Rc<Note>| matches!(**note, Note::Later(_) | Note::Step(_));
        let (start, is_direct) =
            (self.checkpoint(), is_literal(claim) && !notes.iter().any(needs_denial));
        let mut facts = Vec::new();
        if is_direct {
            facts = self.follow(notes, claim);
            if self.holds(claim) || self.derives(claim, &facts, |own| own.holds(claim)) {
                return true;
            }
        }
        self.take(Step::Deny(claim.clone()));
        if !is_direct {
            facts = self.follow(notes, claim);
        }
        let is_proved = self.conflicts()
            || (!is_direct && self.derives(claim, &facts, Builder::conflicts))
            || tableau::refutes(self, 1)
            || self.leaves(claim, facts, notes);
        match is_proved {
            true => self.take(Step::Conclude),
            false => self.go_back(start),
        }
        is_proved
    }

    /// Leaves a lemma to cvc5, if Z3 proves it with no step of the search.
    fn unexplained(&mut self, lemma: &Term, given: &[Term]) -> bool {
        let is_proved =
            is_proved_by_z3(&Sequent::new(given.to_vec(), lemma.clone()), self.deadline);
        if is_proved {
            self.take(Step::Deny(lemma.clone()));
            second::leave(self, lemma, &Solved::uncut(given.to_vec()));
            self.take(Step::Conclude);
        }
        is_proved
    }

    /// Takes the steps that chaining finds, if they achieve what is `wanted`.
    fn derives(
        &mut self,
        claim: &Term,
        facts: &[Term],
        wanted: impl Fn(&mut Self) -> bool,
    ) -> bool {
        let Some(steps) = chaining::derive(&mut self.rewrites, facts, claim) else { return false };
        let start = self.checkpoint();
        steps.into_iter().for_each(|step| self.take(step));
        let is_derived = wanted(self);
        if !is_derived {
            self.go_back(start);
        }
        is_derived
    }

    /// Leaves to cvc5 a claim that no laws were found for, unless one of its own notes has failed.
    fn leaves(&mut self, claim: &Term, facts: Vec<Term>, notes: &[Rc<Note>]) -> bool {
        let stated = notes
            .iter()
            .filter(|note| matches!(***note, Note::Given(_) | Note::Claim(..) | Note::Lemma(..)));
        facts.len() >= stated.count()
            && second::confirm(self, claim, &Solved::uncut(facts))
            && self.conflicts()
    }

    /// Replays Z3's proof by a tableau if that is easy, and else leaves it to cvc5.
    fn solved(&mut self, claim: &Term, solved: &Solved) {
        if self.replays(solved, 1) {
            return;
        }
        second::leave(self, claim, solved);
    }

    fn replays(&mut self, solved: &Solved, patience: usize) -> bool {
        let start = self.checkpoint();
        if solved.premises.iter().all(|premise| self.import(premise)) {
            solved.instances.iter().for_each(|step| self.take(step.clone()));
            if tableau::refutes(self, patience) {
                return true;
            }
        }
        self.go_back(start);
        false
    }

    /// Takes few of the steps, but enough for a conflict if all of them give one.
    fn take_needed(&mut self, steps: &[Step]) {
        let mut suffices = |steps: &[Step]| {
            let start = self.checkpoint();
            steps.iter().for_each(|step| self.take(step.clone()));
            let conflicts = self.conflicts();
            self.go_back(start);
            conflicts
        };
        if !suffices(steps) {
            return;
        }
        let (mut kept, mut chunk) = (steps.to_vec(), steps.len());
        while chunk > 0 {
            for start in (0..kept.len()).step_by(chunk).rev() {
                let fewer = [&kept[..start], &kept[(start + chunk).min(kept.len())..]].concat();
                if suffices(&fewer) {
                    kept = fewer;
                }
            }
            chunk /= 2;
        }
        kept.into_iter().for_each(|step| self.take(step));
    }
}

fn is_literal(predicate: &Term) -> bool {
    match predicate.as_app() {
        Some((Op::Not, [inner])) => is_literal(inner),
        Some((op, _)) => !matches!(op, Op::And | Op::Or | Op::Implies | Op::Iff),
        None => false,
    }
}
