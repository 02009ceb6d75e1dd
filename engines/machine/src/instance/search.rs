//! The search for an instance: what the axioms state, then guesses, then the solver.

use std::time::{Duration, Instant};

use ebrust_kernel::eval::{Env, Stuck};
use ebrust_kernel::value::Element;
use ebrust_kernel::{Deadline, Decl, Name, Type};
use fastrand::Rng;

use super::tabulate::{EXTENT, Recursion};
use super::theory::{Origin, Theory, refusal};
use super::{Assumption, Choices, Unsettled, derive};
use crate::solve::{self, Bias, Fact, Guesser};

const DEFAULT_SIZE: usize = 2;
/// How many times values are guessed before the solver is asked.
const GUESSES: usize = 12;
/// The evaluator's steps for a formula about a guess.
const GUESS_BUDGET: u64 = 100_000;
/// A backstop. Guesses and the solver have budgets of their own, which do not depend on the clock.
const TIME: Duration = Duration::from_secs(5);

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
    /// For guesses and the solver. The deadline of `env` is the caller's.
    pub deadline: Deadline,
    start: Instant,
    /// The constants for which a table stands.
    tabulated: Vec<Decl>,
    /// See [`Choices::is_lenient`].
    is_lenient: bool,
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
    pub fn new(theory: &'a Theory, choices: &Choices) -> Search<'a> {
        let mut env = Env::default();
        env.set_deadline(choices.deadline.clone());
        if !theory.language.is_empty() {
            env.interpret(&theory.language, []);
        }
        Search {
            theory,
            facts: Vec::new(),
            origins: Vec::new(),
            mentioned: Vec::new(),
            wanted: Vec::new(),
            env,
            deadline: choices.deadline.within(TIME),
            start: Instant::now(),
            tabulated: Vec::new(),
            is_lenient: choices.is_lenient,
            rng: Rng::with_seed(choices.seed),
        }
    }

    pub fn run(mut self) -> Result<(Env, Vec<Assumption>), Box<Unsettled>> {
        let facts = self.facts.clone();
        let facts: Vec<&Fact> = facts.iter().collect();
        let mut verdicts = vec![None; facts.len()];
        derive::define(&facts, &mut self.env)
            .into_iter()
            .for_each(|at| verdicts[at] = Some(Ok(())));
        self.check_mentioned()?;
        if let Some((at, fault)) = judge(&facts, &self.env, self.start, &mut verdicts) {
            return Err(self.broken(at, fault));
        }
        let (mut env, mut then) = (self.env.clone(), verdicts.clone());
        derive::enumerate(&self.theory.decls, &facts, &mut env);
        let mut defining = derive::define(&facts, &mut env);
        derive::enumerate_parts(&facts, &mut env, |carrier| self.default_size(carrier));
        defining.extend(derive::define(&facts, &mut env));
        defining.into_iter().for_each(|at| then[at] = Some(Ok(())));
        if judge(&facts, &env, self.start, &mut then).is_none() {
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
        for (fact, verdict) in facts.iter().zip(&mut verdicts) {
            if let Some(Decl { name, .. }) = self.table_in(fact) {
                *verdict =
                    Some(Err(format!("`{name}` is only a table of its values up to {EXTENT}")));
            }
        }
        if let Some((at, _)) = judge(&facts, &self.env, self.start, &mut verdicts) {
            let (names, reason) = (facts[at].reads.clone(), "the values found break it".into());
            return Err(self.unsettled(&Failure { names, fact: Some(at), reason }));
        }
        if abandoned.is_empty() && self.tabulated.is_empty() {
            self.prove_undecided(&mut verdicts);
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

    fn table_in(&self, fact: &Fact) -> Option<&Decl> {
        self.tabulated.iter().find(|name| fact.reads.contains(name))
    }

    pub(super) fn check_mentioned(&self) -> Result<(), Box<Unsettled>> {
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
                Origin::Axiom(source)
                    if assumed.iter().any(|other| other.source == *source)
                        && self.table_in(&self.facts[at]).is_none() => {}
                Origin::Axiom(source) => {
                    let approximate = self.table_in(&self.facts[at]).is_some();
                    assumed.push(Assumption { source: source.clone(), reason, approximate });
                }
                Origin::Size(name) | Origin::Constant(name) => {
                    return Err(refusal(name, format!("`{name}` cannot be evaluated: {reason}")));
                }
            }
        }
        assumed.dedup_by(|a, b| a.source == b.source && a.approximate == b.approximate);
        Ok(assumed)
    }

    /// Values for `names` that break none of the facts at `places`.
    fn settle(&mut self, names: &[Decl], places: &[usize]) -> Result<Env, Failure> {
        let facts: Vec<Fact> = places.iter().map(|&at| self.facts[at].clone()).collect();
        let facts: Vec<&Fact> = facts.iter().collect();
        let recursion = Recursion::among(names, &facts);
        let (mut doubtful, mut blamed) = (None, None);
        for round in 0..GUESSES {
            let env = self.with_carriers(names, &facts, round);
            match self.guess(names, &facts, env.clone(), round) {
                Ok((env, true)) => return Ok(env),
                Ok((env, false)) => doubtful = Some(env),
                Err(at) => blamed = blamed.max(at.map(|at| places[at])),
            }
            let table =
                recursion.as_ref().and_then(|r| self.tabulate(r, names, &facts, env, round));
            if let Some(env) = table {
                return Ok(env);
            }
            if doubtful.is_some()
                || self.start.elapsed() > TIME / 2
                || self.deadline.passed().is_some()
            {
                break;
            }
        }
        if doubtful.is_some() {
            // The solver seldom does better on what the evaluator cannot decide.
            let soon = self.env.deadline().within(TIME / 5);
            let deadline = std::mem::replace(&mut self.deadline, soon);
            doubtful = self.ask_solver(names, places).ok().or(doubtful);
            self.deadline = deadline;
        }
        if let Some(env) = doubtful {
            return Ok(env);
        }
        self.ask_solver(names, places).map_err(|obstacle| {
            let is_it = |at: &usize| Some(&self.facts[*at].term) == obstacle.predicate.as_ref();
            let fact = places.iter().copied().find(is_it).or(blamed);
            let mut names = names.to_vec();
            names.sort_by_key(|decl| Some(&decl.name) != obstacle.name.as_ref());
            Failure { names, fact, reason: obstacle.reason }
        })
    }

    /// The values so far, with sizes for the carrier sets among `names`.
    fn with_carriers(&self, names: &[Decl], facts: &[&Fact], round: usize) -> Env {
        let mut env = self.env.clone();
        env.set_budget(GUESS_BUDGET);
        for carrier in names.iter().filter(|decl| decl.is_carrier()) {
            if env.get(&carrier.name).is_none() {
                env.set_carrier(carrier.name.clone(), self.default_size(&carrier.name) + round / 4);
                derive::define(facts, &mut env);
            }
        }
        env
    }

    /// Also says whether every fact was confirmed. The error is the fact that was broken.
    fn guess(
        &mut self,
        names: &[Decl],
        facts: &[&Fact],
        mut env: Env,
        round: usize,
    ) -> Result<(Env, bool), Option<usize>> {
        let open: Vec<Decl> =
            names.iter().filter(|x| env.get(&x.name).is_none()).cloned().collect();
        env.set_budget(GUESS_BUDGET);
        env.set_deadline(self.deadline.clone());
        let mut guesser = Guesser::new(&mut self.rng, Bias::NonDegenerate, round);
        let (mut env, confirmed) = guesser.guess(&open, facts, env)?;
        env.set_budget(self.env.budget());
        env.set_deadline(self.env.deadline().clone());
        Ok((env, confirmed))
    }

    /// Guesses what the recursion depends on, works out its tables, and guesses the rest.
    fn tabulate(
        &mut self,
        recursion: &Recursion,
        names: &[Decl],
        facts: &[&Fact],
        env: Env,
        round: usize,
    ) -> Option<Env> {
        let is_early = |name: &&Decl| recursion.reads(name) && !recursion.names.contains(name);
        let early: Vec<Decl> = names.iter().filter(is_early).cloned().collect();
        let is_known = |name: &Decl| early.contains(name) || env.get(&name.name).is_some();
        let own: Vec<&Fact> =
            facts.iter().copied().filter(|f| f.reads.iter().all(is_known)).collect();
        let (mut env, _) = self.guess(&early, &own, env, round).ok()?;
        env.set_budget(GUESS_BUDGET);
        recursion.tabulate(&mut env)?;
        let weakened: Vec<Fact> = facts.iter().map(|fact| recursion.weakened(fact)).collect();
        let (env, _) = self.guess(names, &weakened.iter().collect::<Vec<_>>(), env, round).ok()?;
        self.tabulated.extend(recursion.names.iter().cloned());
        Some(env)
    }

    /// Two elements, or one more than there are constants to stand for elements.
    pub(super) fn default_size(&self, carrier: &Name) -> usize {
        let ty = Type::Given(carrier.clone());
        let constants = self.theory.decls.iter().filter(|decl| decl.ty == ty).count();
        let mentioned = self.mentioned.iter().filter(|(decl, ..)| decl.ty == ty);
        let usual = if constants == 0 { DEFAULT_SIZE } else { constants.max(DEFAULT_SIZE) + 1 };
        mentioned.map(|(_, element, _)| element.index + 1).fold(usual, usize::max)
    }

    /// Goes on without values for a group of constants, if the machine has no use for them. A
    /// lenient search goes on anyway, with the values that it can guess.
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
            || !self.is_lenient && !failure.names.iter().all(is_idle)
        {
            return Err(unsettled);
        }
        let is_needed = !failure.names.iter().all(is_idle);
        for Decl { name, .. } in failure.names.iter().filter(|decl| decl.is_carrier()) {
            self.env.set_carrier(name.clone(), self.default_size(name));
        }
        if is_needed {
            let (facts, mut env) =
                (Vec::from_iter(places.iter().map(|&at| &self.facts[at])), self.env.clone());
            env.set_budget(GUESS_BUDGET);
            self.env = Guesser::new(&mut self.rng, Bias::NonDegenerate, 0).guess_some(
                &failure.names,
                &facts,
                env,
            );
            self.env.set_budget(GUESS_BUDGET);
        }
        let missing = |&at: &usize| {
            let name = &self.open(&self.facts[at].reads).into_iter().next()?.name;
            let help = format!("; `--const {name}=EXPRESSION` gives it one");
            let remark = if is_needed { &help } else { ", which the machine does not use" };
            Some((at, format!("no value was found for `{name}`{remark}")))
        };
        // The axiom that stood in the way comes first, since a verdict names the first.
        let others = places.iter().filter(|&&at| Some(at) != failure.fact);
        Ok(failure.fact.iter().chain(others).filter_map(missing).collect())
    }
}

/// Evaluates the facts that have become ready. Returns the first that is false or ill defined.
fn judge(
    facts: &[&Fact],
    env: &Env,
    start: Instant,
    verdicts: &mut [Option<Result<(), String>>],
) -> Option<(usize, Option<String>)> {
    let mut env = env.clone();
    for (at, (fact, verdict)) in facts.iter().zip(verdicts).enumerate() {
        if start.elapsed() > TIME / 2 {
            env.set_budget(GUESS_BUDGET);
        }
        if verdict.is_none() && fact.is_ready(&env) {
            *verdict = Some(match fact.holds(&env) {
                Ok(true) => Ok(()),
                Err(Stuck::Undecided(reason)) => Err(reason),
                other => return Some((at, other.err().map(|stuck| stuck.to_string()))),
            });
        }
    }
    None
}
