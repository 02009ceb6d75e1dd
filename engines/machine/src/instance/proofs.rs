//! The prover's help with claims that the evaluator cannot decide, or only at great cost.
//!
//! A claim is proved from the axioms and the claims before it, which are checked as ever. So it is
//! true wherever they are, and is then no longer evaluated.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use ebrust_kernel::eval::Env;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Deadline, Op, Sequent, Term, Type, wd};
use ebrust_prover::Prover;
use rustc_hash::FxHashMap;

use super::search::Search;
use super::theory::Origin;
use super::{Instance, Theory, derive};
use crate::solve;
use crate::step::{self, Problem};
use crate::system::{Check, Kind, Source};

/// For each attempt at a proof.
const TIME: Duration = Duration::from_secs(1);
/// The evaluator's steps for a theorem, before the prover is asked.
const GLANCE: u64 = 200_000;
/// No larger carrier set, and no value with more parts, is described to the prover.
const MOST_ELEMENTS: usize = 64;
const MOST_PARTS: usize = 2000;

/// Whether a claim was proved, by its predicate and the number of claims before it. These proofs
/// are for all instances of a system.
#[derive(Clone, Default)]
pub(super) struct Proofs(Arc<Mutex<FxHashMap<(Term, usize), bool>>>);

impl Instance {
    fn claims(&self) -> impl Iterator<Item = &Check> {
        self.system.context_theorems.iter().chain(&self.system.invariants)
    }

    fn claim(&self, at: usize) -> &Check {
        self.claims().nth(at).expect("there is such a claim")
    }

    fn known(&self, at: usize) -> Option<bool> {
        let proofs = self.proofs.0.lock().expect("no thread has panicked");
        (!proofs.is_empty())
            .then(|| proofs.get(&(self.claim(at).predicate.clone(), at)).copied())?
    }

    fn hypotheses(&self, before: usize) -> Vec<Term> {
        let axioms = Theory::of(&self.system).axioms.into_iter().map(|(axiom, _)| axiom);
        axioms.chain(self.claims().take(before).map(|check| check.predicate.clone())).collect()
    }

    fn proves(&self, at: usize) -> bool {
        self.known(at).unwrap_or_else(|| {
            let (goal, deadline) = (&self.claim(at).predicate, self.env.deadline());
            let is_proved = establishes(self.hypotheses(at), goal, deadline);
            if is_proved || deadline.passed().is_none() {
                let mut proofs = self.proofs.0.lock().expect("no thread has panicked");
                proofs.insert((goal.clone(), at), is_proved);
            }
            is_proved
        })
    }

    /// Whether the invariant at this place is proved to follow from those before it.
    #[doc(hidden)]
    pub fn follows(&self, invariant: usize) -> bool {
        self.proves(self.system.context_theorems.len() + invariant)
    }

    /// As [`Instance::follows`], if the prover has been asked.
    #[doc(hidden)]
    pub fn is_known_to_follow(&self, invariant: usize) -> Option<bool> {
        self.known(self.system.context_theorems.len() + invariant)
    }

    /// Whether a predicate is proved of all the states that satisfy the invariants.
    pub(super) fn is_implied(&self, predicate: &Term) -> bool {
        establishes(self.hypotheses(usize::MAX), predicate, self.env.deadline())
    }

    /// The claims that the prover has taken over from the evaluator.
    #[doc(hidden)]
    pub fn proved(&self) -> Vec<&Source> {
        let proved = self.claims().enumerate().filter(|(at, _)| self.known(*at) == Some(true));
        proved.map(|(_, check)| &check.source).collect()
    }

    /// Judges an invariant by evaluation, or else by proof.
    pub(crate) fn check_invariant(&self, invariant: usize, env: &Env) -> Result<(), Problem> {
        let at = self.system.context_theorems.len() + invariant;
        let (check, known) = (self.claim(at), self.known(at));
        let is_open = |outcome: &Result<(), Problem>| matches!(outcome, Err(Problem::Undecided(_)));
        if known == Some(true) {
            return Ok(());
        } else if known.is_none() && check.kind == Kind::Theorem {
            let mut brief = env.clone();
            brief.set_budget(GLANCE);
            match step::judge(check, &brief) {
                outcome if !is_open(&outcome) => return outcome,
                _ if self.proves(at) => return Ok(()),
                _ => {}
            }
        }
        let outcome = step::judge(check, env);
        if is_open(&outcome) && self.proves(at) { Ok(()) } else { outcome }
    }

    /// Cheap means come first for all, and the costly ones stop at a theorem that they leave open.
    pub(super) fn check_theorems(&self) -> Result<(), Problem> {
        let (theorems, mut brief) = (&self.system.context_theorems, self.env.clone());
        brief.set_budget(GLANCE);
        let mut open = Vec::new();
        for (at, check) in
            theorems.iter().enumerate().filter(|(at, _)| self.known(*at) != Some(true))
        {
            match step::judge(check, &brief) {
                Err(Problem::Undecided(_)) => open.push(at),
                outcome => outcome?,
            }
        }
        open.into_iter().filter(|&at| !self.proves(at)).try_for_each(|at| {
            step::judge(&theorems[at], &self.env).or_else(|problem| {
                // What does not follow from the axioms may yet follow from the constants' values.
                let goal = &theorems[at].predicate;
                let values = || Theory::of(&self.system).described(goal, &self.env);
                let is_proved = matches!(problem, Problem::Undecided(_))
                    && establishes(
                        [self.hypotheses(at), values()].concat(),
                        goal,
                        self.env.deadline(),
                    );
                if is_proved { Ok(()) } else { Err(problem) }
            })
        })
    }
}

impl Search<'_> {
    /// Confirms the axioms that follow from the values and from the facts that are confirmed.
    pub(super) fn prove_undecided(&self, verdicts: &mut [Option<Result<(), String>>]) {
        for at in 0..verdicts.len() {
            if !matches!((&verdicts[at], &self.origins[at]), (Some(Err(_)), Origin::Axiom(_))) {
                continue;
            }
            let confirmed = self.facts.iter().zip(&*verdicts).filter(|own| *own.1 == Some(Ok(())));
            let goal = &self.facts[at].term;
            let values = self.theory.described(goal, &self.env);
            let hypotheses = confirmed.map(|(fact, _)| fact.term.clone()).chain(values);
            if !establishes(hypotheses.collect(), goal, self.env.deadline()) {
                // One assumed axiom limits a verdict as much as several.
                return;
            }
            verdicts[at] = Some(Ok(()));
        }
    }
}

impl Theory {
    /// Predicates that give the sizes and the values of what `goal` reads, where those are small.
    fn described(&self, goal: &Term, env: &Env) -> Vec<Term> {
        let describe = |decl: ebrust_kernel::Decl| {
            let (own, value) = (Term::from(&decl), env.get(&decl.name)?);
            if !decl.is_carrier() {
                let literal =
                    self.literal(value, &decl.ty).filter(|own| own.size() <= MOST_PARTS)?;
                return Some(Term::binary(Op::Eq, &own, &literal));
            }
            let size =
                derive::size(&decl.name, value, env).filter(|size| *size <= MOST_ELEMENTS)?;
            let (name, ty) = (&decl.name, Type::Given(decl.name.clone()));
            let elements =
                (0..size).map(|index| self.literal(&Value::element(name.clone(), index), &ty));
            let parts = elements.map(|element| Some(Term::unary(Op::Enum, &element?)));
            Some(Term::app(
                Op::Partition,
                [Some(own)].into_iter().chain(parts).collect::<Option<Vec<_>>>()?,
            ))
        };
        let mut names = solve::reads(goal);
        let types: Vec<_> = names.iter().flat_map(|own| solve::reads(&own.into())).collect();
        names.extend(types);
        names.sort();
        names.dedup();
        names.into_iter().filter_map(describe).collect()
    }
}

/// Whether the goal is proved to be well defined and true.
fn establishes(hypotheses: Vec<Term>, goal: &Term, deadline: &Deadline) -> bool {
    let (mut prover, deadline) = (Prover::default(), deadline.within(TIME));
    let mut goals =
        [wd::condition(goal), goal.clone()].into_iter().filter(|own| !own.is(Op::Truth));
    goals.all(|goal| prover.establishes(&Sequent::new(hypotheses.clone(), goal), &deadline))
}
