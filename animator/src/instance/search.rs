//! The search for an instance: what the axioms state, then guesses, then the solver.

use std::time::Duration;

use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::value::Element;
use ebrust_kernel::{Decl, Name, Op, Term, Type};
use ebrust_prover::finite::{self, Found, Obstacle};
use fastrand::Rng;

use super::theory::{Origin, Theory, refusal};
use super::{Assumption, Unsettled, derive};
use crate::solve::{self, Fact, Guesser, Taste};

const DEFAULT_SIZE: usize = 2;
/// How many times values are guessed before the solver is asked.
const GUESSES: usize = 12;
/// The evaluator's steps for a formula about a guess.
const GUESS_BUDGET: u64 = 100_000;
/// A backstop for the solver, whose own budgets do not depend on the clock.
const SOLVER_TIME: Duration = Duration::from_secs(10);

pub(super) struct Search<'a> {
    pub theory: &'a Theory,
    /// The choices and then the axioms, with the origin of each.
    pub facts: Vec<Fact>,
    pub origins: Vec<Origin>,
    /// The elements that the choices name, each with the choice that does.
    pub mentioned: Vec<(Decl, Element, Name)>,
    /// Names that must have a value, though the machine may not use them.
    pub wanted: Vec<Name>,
    pub env: Env,
    rng: Rng,
}

/// What stood in the way of values for some names.
pub(super) struct Failure {
    pub names: Vec<Decl>,
    /// The fact that could not be satisfied.
    pub fact: Option<usize>,
    pub reason: String,
}

impl<'a> Search<'a> {
    pub fn new(theory: &'a Theory, seed: u64) -> Search<'a> {
        Search {
            theory,
            facts: Vec::new(),
            origins: Vec::new(),
            mentioned: Vec::new(),
            wanted: Vec::new(),
            env: Env::default(),
            rng: Rng::with_seed(seed),
        }
    }

    pub fn run(mut self) -> Result<(Env, Vec<Assumption>), Box<Unsettled>> {
        let facts = self.facts.clone();
        let facts: Vec<&Fact> = facts.iter().collect();
        derive::define(&facts, &mut self.env);
        self.check_mentioned()?;
        let mut verdicts = vec![None; facts.len()];
        if let Some((at, stuck)) = judge(&facts, &self.env, &mut verdicts) {
            return Err(self.broken(at, stuck));
        }
        let (mut env, mut then) = (self.env.clone(), verdicts.clone());
        derive::enumerate(&self.theory.decls, &facts, &mut env);
        derive::define(&facts, &mut env);
        if judge(&facts, &env, &mut then).is_none() {
            (self.env, verdicts) = (env, then);
        }
        let mut abandoned = Vec::new();
        for (names, places) in solve::groups(&self.open(&self.theory.decls), &facts) {
            match self.settle(&names, &places) {
                Ok(env) => self.env = env,
                Err(failure) => abandoned.extend(self.abandon(&failure, &places)?),
            }
        }
        self.check_mentioned()?;
        if let Some((at, _)) = judge(&facts, &self.env, &mut verdicts) {
            let (names, reason) = (facts[at].reads.clone(), "the values found break it".into());
            return Err(self.unsettled(&Failure { names, fact: Some(at), reason }));
        }
        let doubts = verdicts.into_iter().enumerate().filter_map(|(at, verdict)| match verdict {
            Some(Err(reason)) => Some((at, reason)),
            _ => None,
        });
        let assumed = self.assumptions(abandoned.into_iter().chain(doubts))?;
        Ok((self.env, assumed))
    }

    fn open(&self, decls: &[Decl]) -> Vec<Decl> {
        decls.iter().filter(|decl| self.env.get(&decl.name).is_none()).cloned().collect()
    }

    fn check_mentioned(&self) -> Result<(), Box<Unsettled>> {
        for (decl, Element { index, carrier }, choice) in &self.mentioned {
            let size = self.env.get(carrier).and_then(|set| derive::size(carrier, set, &self.env));
            if let Some(size) = size.filter(|size| size <= index) {
                let message = format!("there is no `{}`: `{carrier}` has size {size}", decl.name);
                return Err(refusal(choice, message));
            }
        }
        Ok(())
    }

    fn assumptions(
        &self,
        doubts: impl Iterator<Item = (usize, String)>,
    ) -> Result<Vec<Assumption>, Box<Unsettled>> {
        let mut assumed: Vec<Assumption> = Vec::new();
        for (at, reason) in doubts {
            match &self.origins[at] {
                Origin::Axiom(source) if assumed.iter().any(|other| other.source == *source) => {}
                Origin::Axiom(source) => {
                    assumed.push(Assumption { source: source.clone(), reason })
                }
                Origin::Size(name) | Origin::Constant(name) => {
                    return Err(refusal(name, format!("`{name}` cannot be evaluated: {reason}")));
                }
            }
        }
        Ok(assumed)
    }

    /// Values for `names` that break none of the facts at `places`.
    fn settle(&mut self, names: &[Decl], places: &[usize]) -> Result<Env, Failure> {
        let mut doubtful = None;
        let mut blamed = None;
        for round in 0..GUESSES {
            match self.guess(names, places, round) {
                Ok((env, true)) => return Ok(env),
                Ok((env, false)) => {
                    doubtful = Some(env);
                    break;
                }
                Err(at) => blamed = blamed.max(at.map(|at| places[at])),
            }
        }
        let obstacle = match self.ask_solver(names, places) {
            Ok(env) => return Ok(env),
            Err(obstacle) => obstacle,
        };
        doubtful.ok_or_else(|| {
            let is_it = |at: &usize| Some(&self.facts[*at].term) == obstacle.predicate.as_ref();
            let fact = places.iter().copied().find(is_it).or(blamed);
            let mut names = names.to_vec();
            names.sort_by_key(|decl| Some(&decl.name) != obstacle.name.as_ref());
            Failure { names, fact, reason: obstacle.reason }
        })
    }

    /// Also says whether every fact was confirmed. The error is the fact that was broken.
    fn guess(
        &mut self,
        names: &[Decl],
        places: &[usize],
        round: usize,
    ) -> Result<(Env, bool), Option<usize>> {
        let facts: Vec<&Fact> = places.iter().map(|&at| &self.facts[at]).collect();
        let mut env = self.env.clone();
        env.set_budget(GUESS_BUDGET);
        for carrier in names.iter().filter(|decl| decl.is_carrier()) {
            if env.get(&carrier.name).is_none() {
                env.set_carrier(carrier.name.clone(), self.default_size(&carrier.name) + round / 4);
                derive::define(&facts, &mut env);
            }
        }
        let open: Vec<Decl> =
            names.iter().filter(|x| env.get(&x.name).is_none()).cloned().collect();
        let mut guesser = Guesser::new(&mut self.rng, Taste::Lively, round);
        let (mut env, confirmed) = guesser.guess(&open, &facts, env)?;
        env.set_budget(self.env.budget());
        Ok((env, confirmed))
    }

    /// Two elements, or one more than there are constants to stand for elements.
    fn default_size(&self, carrier: &Name) -> usize {
        let ty = Type::Given(carrier.clone());
        let constants = self.theory.decls.iter().filter(|decl| decl.ty == ty).count();
        let mentioned = self.mentioned.iter().filter(|(decl, ..)| decl.ty == ty);
        let usual = if constants == 0 { DEFAULT_SIZE } else { constants.max(DEFAULT_SIZE) + 1 };
        mentioned.map(|(_, element, _)| element.index + 1).fold(usual, usize::max)
    }

    fn ask_solver(&self, names: &[Decl], places: &[usize]) -> Result<Env, Obstacle> {
        let mut predicates: Vec<Term> =
            places.iter().map(|&at| self.facts[at].term.clone()).collect();
        let mut given = self.env.clone();
        let mut options = finite::Options::default();
        options.timeout = SOLVER_TIME;
        for Decl { name, .. } in names.iter().filter(|decl| decl.is_carrier()) {
            options.sizes.push((name.clone(), self.default_size(name)));
            if self.mentioned.iter().any(|(_, element, _)| element.carrier == *name) {
                given.set_carrier(name.clone(), self.default_size(name));
            }
        }
        let plain = match finite::find_model(names, &predicates, &given, &options) {
            Found::Model(env) => env,
            Found::Undecided(obstacle) => return Err(obstacle),
            Found::None { .. } => {
                let mut obstacle = Obstacle::default();
                obstacle.reason = "there is no solution with small, finite values".into();
                return Err(obstacle);
            }
        };
        // The solver is fond of zeros and empty sets, with which a model does little.
        let mut best = plain;
        options.timeout = SOLVER_TIME / 10;
        let mut wishes: Vec<Term> = names.iter().filter_map(liveliness).collect();
        for _ in 0..GUESSES / 2 {
            let Some(at) = wishes.iter().position(|w| eval::holds(w, &best) == Ok(false)) else {
                break;
            };
            let wish = wishes.remove(at);
            let granted = wishes.iter().filter(|w| eval::holds(w, &best) == Ok(true));
            let asked: Vec<Term> =
                predicates.iter().chain(granted).chain([&wish]).cloned().collect();
            if let Found::Model(env) = finite::find_model(names, &asked, &given, &options) {
                best = env;
                predicates.push(wish);
            }
        }
        Ok(best)
    }

    /// Goes on without values for a group of constants, if the machine has no use for them.
    fn abandon(
        &mut self,
        failure: &Failure,
        places: &[usize],
    ) -> Result<Vec<(usize, String)>, Box<Unsettled>> {
        let unsettled = self.unsettled(failure);
        let is_idle = |decl: &Decl| {
            let unused = self.theory.needed.as_ref().is_some_and(|all| !all.contains(&decl.name));
            decl.is_carrier() || unused && !self.wanted.contains(&decl.name)
        };
        let only_axioms = places.iter().all(|&at| matches!(self.origins[at], Origin::Axiom(_)));
        if unsettled.cause != super::Cause::NotFound
            || !only_axioms
            || failure.names.iter().all(Decl::is_carrier)
            || !failure.names.iter().all(is_idle)
        {
            return Err(unsettled);
        }
        for Decl { name, .. } in failure.names.iter().filter(|decl| decl.is_carrier()) {
            self.env.set_carrier(name.clone(), self.default_size(name));
        }
        let missing = |&at: &usize| {
            let name = &self.open(&self.facts[at].reads).into_iter().next()?.name;
            Some((at, format!("no value was found for `{name}`, which the machine does not use")))
        };
        Ok(places.iter().filter_map(missing).collect())
    }
}

/// Evaluates the facts that have become ready. Returns the first that is false or ill defined.
fn judge(
    facts: &[&Fact],
    env: &Env,
    verdicts: &mut [Option<Result<(), String>>],
) -> Option<(usize, Option<Stuck>)> {
    for (at, (fact, verdict)) in facts.iter().zip(verdicts).enumerate() {
        if verdict.is_none() && fact.is_ready(env) {
            *verdict = Some(match fact.holds(env) {
                Ok(true) => Ok(()),
                Err(Stuck::Undecided(reason)) => Err(reason),
                other => return Some((at, other.err())),
            });
        }
    }
    None
}

/// What makes a constant's value less than degenerate.
fn liveliness(decl: &Decl) -> Option<Term> {
    match &decl.ty {
        Type::Int => Some(Term::binary(Op::Ge, &decl.into(), &Term::int(2))),
        Type::Set(_) if !decl.is_carrier() => {
            Some(Term::binary(Op::Neq, &decl.into(), &Term::generic(Op::Empty, &decl.ty)))
        }
        _ => None,
    }
}
