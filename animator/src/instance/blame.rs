//! Saying why there is no instance.

use std::time::Duration;

use ebrust_kernel::eval::{self, Stuck};
use ebrust_kernel::{Decl, Op, Sequent, Term};
use ebrust_prover::{Options, Prover, Verdict};

use super::search::{Failure, Search};
use super::theory::{Origin, refusal};
use super::{Cause, Unsettled};

/// For showing that there is no instance, once none has been found.
const TIME_TO_REFUTE: Duration = Duration::from_millis(1500);

impl Search<'_> {
    /// For a fact that is false, or ill defined, of values that leave no choice.
    pub(super) fn broken(&self, at: usize, stuck: Option<Stuck>) -> Box<Unsettled> {
        let fact = &self.facts[at];
        if let (Origin::Constant(name), Some(stuck)) = (&self.origins[at], &stuck) {
            return refusal(name, stuck.to_string());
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
        let mut unsettled = self.contradiction(choice, at);
        if let Some(stuck) = stuck {
            unsettled.message += &format!(" ({stuck})");
        }
        unsettled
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
        self.refutation().unwrap_or_else(|| self.obstacle(failure))
    }

    /// How many of the facts are choices.
    fn choices(&self) -> usize {
        self.origins.iter().take_while(|origin| !matches!(origin, Origin::Axiom(_))).count()
    }

    /// Blames the first choice that cannot be had, and the first axiom that rules it out.
    fn refutation(&self) -> Option<Box<Unsettled>> {
        let (choices, all) = (self.choices(), self.facts.len());
        if !self.refutes(choices, all) {
            return None;
        }
        let first = |counts: Vec<usize>, test: &dyn Fn(usize) -> bool| {
            counts.partition_point(|&count| !test(count))
        };
        let needed = first((0..choices).collect(), &|count| self.refutes(count, all));
        let end = choices + first((choices..all).collect(), &|end| self.refutes(needed, end));
        Some(self.contradiction(needed.checked_sub(1), end.checked_sub(1)?))
    }

    /// Whether so many choices are proved to contradict the axioms that come before `end`.
    fn refutes(&self, choices: usize, end: usize) -> bool {
        let facts = self.facts[..choices].iter().chain(&self.facts[self.choices()..end]);
        let mut hypotheses: Vec<Term> = facts.map(|fact| fact.term.clone()).collect();
        for (at, (a, ..)) in self.mentioned.iter().enumerate().filter(|_| choices > 0) {
            let others = self.mentioned[..at].iter().filter(|(b, ..)| b.ty == a.ty && b != a);
            hypotheses.extend(others.map(|(b, ..)| Term::binary(Op::Neq, &a.into(), &b.into())));
        }
        let mut options = Options::default();
        options.timeout = TIME_TO_REFUTE;
        let sequent = Sequent::new(hypotheses, Term::truth(false));
        matches!(Prover::default().prove(&sequent, &options), Verdict::Proved(_))
    }

    fn contradiction(&self, choice: Option<usize>, fact: usize) -> Box<Unsettled> {
        let chosen = choice.and_then(|at| match &self.origins[at] {
            Origin::Size(name) => Some((name, format!("this size of `{name}`"))),
            Origin::Constant(name) => Some((name, format!("this value of `{name}`"))),
            Origin::Axiom(_) => None,
        });
        let source = match &self.origins[fact] {
            Origin::Axiom(source) => Some(source.clone()),
            _ => None,
        };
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
        let source = failure.fact.and_then(|at| match &self.origins[at] {
            Origin::Axiom(source) => Some(source.clone()),
            _ => None,
        });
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
