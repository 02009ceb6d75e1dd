//! Saying why there is no instance.

use std::time::Duration;

use ebrust_kernel::eval::{self, Stuck};
use ebrust_kernel::{Decl, Name, Op, Sequent, Term, wd};
use ebrust_prover::Prover;

use super::search::{Failure, Search};
use super::theory::{Origin, refusal};
use super::{Cause, Unsettled};
use crate::solve::Fact;
use crate::system::Source;

/// For showing that there is no instance, once none has been found.
const TIME_TO_REFUTE: Duration = Duration::from_millis(1500);

impl Search<'_> {
    /// For a fact that is false, or ill defined, of values that leave no choice.
    pub(super) fn broken(&self, at: usize, fault: Option<String>) -> Box<Unsettled> {
        let fact = &self.facts[at];
        if let (Origin::Constant(name), Some(fault)) = (&self.origins[at], &fault) {
            return refusal(name, fault.clone());
        }
        // The choices that bear on the fact, directly or through definitions.
        let mut names: Vec<&Decl> = fact.reads.iter().collect();
        for _ in 0..self.facts.len() {
            let definitions = self.facts.iter().filter(|other| {
                let defines = |side: &Term| names.iter().any(|x| side.as_free() == Some(&x.name));
                other.term.is(Op::Eq) && other.is_ready(&self.env) && {
                    other.term.children().iter().any(defines)
                }
            });
            let new: Vec<&Decl> = definitions.flat_map(|other| &other.reads).collect();
            let known = names.len();
            names.extend(new);
            names.sort();
            names.dedup();
            if names.len() == known {
                break;
            }
        }
        let bears = |choice: &usize| match &self.origins[*choice] {
            Origin::Size(name) | Origin::Constant(name) => names.iter().any(|x| x.name == *name),
            Origin::Axiom(_) => false,
        };
        let choice = (0..self.choices()).rfind(bears).or(self.choices().checked_sub(1));
        match fault {
            // Only a choice that the fact reads can make it ill defined.
            Some(fault) => self.ill_defined((0..self.choices()).rfind(bears), at, fault),
            None => self.contradiction(choice, at),
        }
    }

    /// For a search that has failed: a contradiction if one can be proved, or else the obstacle.
    pub(super) fn unsettled(&self, failure: &Failure) -> Box<Unsettled> {
        for (fact, origin) in self.facts.iter().zip(&self.origins) {
            if let (Origin::Constant(name), Some((Op::Eq, [_, value]))) =
                (origin, fact.term.as_app())
                && let Err(Stuck::IllDefined(fault)) = eval::value(value, &self.env)
            {
                return refusal(name, fault.to_string());
            }
        }
        let prover = &mut Prover::default();
        let mut facts = self.facts.iter().enumerate().skip(self.choices());
        let bears = |fact: &Fact| fact.reads.iter().any(|decl| failure.names.contains(decl));
        facts
            .find_map(|(at, fact)| {
                let condition = Fact::new(wd::condition(&fact.term));
                let is_false = bears(fact)
                    && condition.is_ready(&self.env)
                    && condition.holds(&self.env) == Ok(false);
                is_false.then(|| self.broken_condition(at))
            })
            .or_else(|| self.refutation(prover))
            .or_else(|| self.never_defined(prover, self.choices(), failure.fact?))
            .unwrap_or_else(|| self.obstacle(failure))
    }

    /// For a fact whose condition of well-definedness is false of the values so far.
    fn broken_condition(&self, at: usize) -> Box<Unsettled> {
        let term = &self.facts[at].term;
        let mut faults =
            term.children().iter().filter_map(|part| eval::value(part, &self.env).err());
        let fault = faults.find(Stuck::is_ill_defined);
        let false_condition = || format!("`{}` is false", wd::condition(term));
        self.broken(at, Some(fault.map_or_else(false_condition, |fault| fault.to_string())))
    }

    /// Blames the axiom at `at` if it is proved to be ill defined wherever those before it hold.
    fn never_defined(
        &self,
        prover: &mut Prover,
        choices: usize,
        at: usize,
    ) -> Option<Box<Unsettled>> {
        let condition = wd::condition(&self.facts[at].term);
        let is_partial = at >= self.choices() && condition != Term::truth(true);
        (is_partial && self.proves(prover, choices, at, !&condition)).then(|| {
            self.ill_defined(choices.checked_sub(1), at, format!("`{condition}` cannot hold"))
        })
    }

    /// How many of the facts are choices.
    fn choices(&self) -> usize {
        self.origins.iter().take_while(|origin| !matches!(origin, Origin::Axiom(_))).count()
    }

    /// Blames the first choice that cannot be had, and the first axiom that rules it out.
    fn refutation(&self, prover: &mut Prover) -> Option<Box<Unsettled>> {
        let (choices, all) = (self.choices(), self.facts.len());
        let mut refutes = |choices, end| self.proves(prover, choices, end, Term::truth(false));
        if !refutes(choices, all) {
            return None;
        }
        let needed = Vec::from_iter(0..choices).partition_point(|&count| !refutes(count, all));
        let end =
            choices + Vec::from_iter(choices..all).partition_point(|&end| !refutes(needed, end));
        let at = end.checked_sub(1)?;
        // A proof takes its hypotheses to be well defined, so it may rest on one that is not.
        let ill_defined = self.never_defined(prover, needed, at);
        Some(ill_defined.unwrap_or_else(|| self.contradiction(needed.checked_sub(1), at)))
    }

    /// Whether the goal follows from so many choices and the axioms that come before `end`.
    fn proves(&self, prover: &mut Prover, choices: usize, end: usize, goal: Term) -> bool {
        let facts = self.facts[..choices].iter().chain(&self.facts[self.choices()..end]);
        let mut hypotheses: Vec<Term> = facts.map(|fact| fact.term.clone()).collect();
        for (at, (a, ..)) in self.mentioned.iter().enumerate().filter(|_| choices > 0) {
            let others = self.mentioned[..at].iter().filter(|(b, ..)| b.ty == a.ty && b != a);
            hypotheses.extend(others.map(|(b, ..)| Term::binary(Op::Neq, &a.into(), &b.into())));
        }
        let deadline = self.env.deadline().within(TIME_TO_REFUTE);
        prover.establishes(&Sequent::new(hypotheses, goal), &deadline)
    }

    /// The name that a choice is for, and the choice in words.
    fn chosen(&self, choice: Option<usize>) -> Option<(&Name, String)> {
        match &self.origins[choice?] {
            Origin::Size(name) => Some((name, format!("this size of `{name}`"))),
            Origin::Constant(name) => Some((name, format!("this value of `{name}`"))),
            Origin::Axiom(_) => None,
        }
    }

    fn source(&self, fact: usize) -> Option<Source> {
        if let Origin::Axiom(source) = &self.origins[fact] { Some(source.clone()) } else { None }
    }

    fn ill_defined(&self, choice: Option<usize>, fact: usize, why: String) -> Box<Unsettled> {
        let (chosen, source) = (self.chosen(choice), self.source(fact));
        let subject = source.as_ref().map_or("a choice".into(), |own| format!("the axiom {own}"));
        let case = chosen.as_ref().map(|(_, what)| format!(" for {what}")).unwrap_or_default();
        let message = format!("{subject} is ill defined{case} ({why})");
        let choice = chosen.map(|(name, _)| name.clone());
        Box::new(Unsettled { cause: Cause::IllDefined, message, source, choice, help: None })
    }

    fn contradiction(&self, choice: Option<usize>, fact: usize) -> Box<Unsettled> {
        let (chosen, source) = (self.chosen(choice), self.source(fact));
        let others = if self.choices() > 1 { ", given the other choices" } else { "" };
        let message = match (&chosen, &source) {
            (Some((_, what)), Some(axiom)) => format!("the axiom {axiom} rules out {what}{others}"),
            (Some((_, what)), None) => format!("{what} contradicts the other choices"),
            (None, Some(axiom)) => format!("the axioms have no model: {axiom} cannot hold"),
            (None, None) => "the axioms have no model".into(),
        };
        let choice = chosen.map(|(name, _)| name.clone());
        Box::new(Unsettled { cause: Cause::Contradiction, message, source, choice, help: None })
    }

    fn obstacle(&self, failure: &Failure) -> Box<Unsettled> {
        let fact = failure.fact.map(|at| &self.facts[at]);
        let involved = |decl: &&Decl| fact.is_none_or(|fact| fact.reads.contains(decl));
        let culprit = failure.names.iter().filter(involved).min_by_key(|decl| decl.is_carrier());
        let culprit = culprit.or(failure.names.first());
        let source = failure.fact.and_then(|at| self.source(at));
        let mut message = "no instance of the axioms was found".to_string();
        if let Some(Decl { name, .. }) = culprit {
            message += &format!(": `{name}` has no value");
        }
        if let Some(axiom) = &source {
            message += &format!(" that satisfies {axiom}");
        }
        message += &format!(" ({})", failure.reason);
        let help = culprit.map(|decl| match decl.is_carrier() {
            true => format!("give it a size with `--size {}=N`", decl.name),
            false => format!("give it one with `--const {}=EXPRESSION`", decl.name),
        });
        Box::new(Unsettled { cause: Cause::NotFound, message, source, choice: None, help })
    }
}
