//! The values of parameters, of after-values and of witnesses.

use std::ops::ControlFlow::{self, Break, Continue};
use std::time::Duration;

use ebrust_kernel::eval::{self, Coverage, Env, Stuck};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Op, Term};
use ebrust_prover::finite::{self, Found};
use fastrand::Rng;

use super::run::{BRISK, Flow, Mode, Run, Visit, values};
use super::{Problem, audit};
use crate::Violation;
use crate::solve::{self, Fact, Guesser, Taste};
use crate::system::{Condition, Instruction, Kind};

/// An infinite choice is given up once so many values are found.
const ENOUGH: usize = 100;
/// The evaluator's steps for a first look at a choice.
const GLANCE: u64 = 50_000;
/// How many values are guessed, and how many the solver is asked for.
const GUESSES: usize = 6;
const PROPOSALS: usize = 4;
/// A backstop for the solver, whose own budgets do not depend on the clock.
const SOLVER_TIME: Duration = Duration::from_secs(5);

/// Names to be given values, and what is asked of them.
pub(super) struct Choice {
    pub names: Vec<Decl>,
    pub predicate: Term,
    pub env: Env,
}

type Take<'t, 'a> = &'t mut dyn FnMut(&mut Run<'a>, &[Value]) -> ControlFlow<()>;

impl<'a> Run<'a> {
    /// Goes on from the instruction after `at`, once for each value of `names`.
    pub fn choose(
        &mut self,
        at: usize,
        names: &[Decl],
        conditions: &[Condition],
        otherwise: Option<Kind>,
        env: &mut Env,
        visit: Visit,
    ) -> Flow {
        let (choice, narrowed) = self.choice(at, names, conditions, env);
        if matches!(self.mode, Mode::Every) && !narrowed {
            for Condition { ill_defined, source, .. } in conditions {
                match audit(ill_defined.as_ref(), source, env) {
                    Ok(()) => {}
                    Err(Problem::Undecided(reason)) => self.note(reason),
                    Err(vague) => {
                        let problem = choice.blame(conditions, source.span).unwrap_or(vague);
                        return self.report(problem, at, env);
                    }
                }
            }
        }
        let (mut inner, mut found, mut flow) = (choice.env.clone(), false, Ok(Continue(())));
        let coverage = self.solve(&choice, &mut |run, values| {
            found = true;
            for (decl, value) in choice.names.iter().zip(values) {
                inner.set(decl.name.clone(), value.clone());
            }
            flow = run.go(at + 1, &mut inner, visit);
            *flow.as_ref().unwrap_or(&Break(()))
        });
        let source = conditions.last().map(|condition| &condition.source);
        let problem = match (coverage, otherwise) {
            (Err(stuck), _) => choice.first_fault(conditions).unwrap_or_else(|| {
                Problem::Undecided(format!("the predicate has no truth value: {stuck}"))
            }),
            (Ok(Coverage::Incomplete(reason)), _) => {
                Problem::Undecided(self.shortfall(&choice.names, conditions, found, &reason))
            }
            (Ok(Coverage::Complete), Some(kind)) if !found && !narrowed => {
                let place = source.map(|source| format!(" {source}")).unwrap_or_default();
                let message = format!("no value of {} satisfies{place}", spelt(names));
                Problem::Violated(Violation::new(kind, source, message))
            }
            _ => return flow,
        };
        self.report(problem, at, env)
    }

    /// The choice as the request narrows it, and whether it does.
    pub fn choice(
        &self,
        at: usize,
        names: &[Decl],
        conditions: &[Condition],
        env: &Env,
    ) -> (Choice, bool) {
        let (mut env, mut open) = (env.clone(), Vec::new());
        for decl in names {
            match self.request.values.iter().find(|(name, _)| *name == decl.name) {
                Some((name, value)) => env.set(name.clone(), value.clone()),
                None => open.push(decl.clone()),
            }
        }
        let wishes = self.wishes(at, names);
        let narrowed = open.len() < names.len() || !wishes.is_empty();
        let predicate = Term::and(conditions.iter().map(|c| c.predicate.clone()).chain(wishes));
        (Choice { names: open, predicate, env }, narrowed)
    }

    /// The conjuncts of the request that can be tested as soon as `names` have values.
    fn wishes(&self, at: usize, names: &[Decl]) -> Vec<Term> {
        let Some(predicate) = &self.request.predicate else { return Vec::new() };
        let bound_by_now = |name: &Decl| {
            self.rule.instructions[..=at]
                .iter()
                .any(|instruction| instruction.binds().contains(name))
        };
        let is_bound_later = |name: &Decl| {
            let mut later = self.rule.instructions[at + 1..].iter().map(Instruction::binds);
            later.any(|names| names.contains(name))
                || name.name.ends_with('\'') && !bound_by_now(name)
        };
        let mut wishes = predicate.conjuncts();
        wishes.retain(|wish| {
            let reads = wish.free_names();
            (at == 0 || reads.iter().any(|x| names.contains(x)))
                && !reads.iter().any(is_bound_later)
        });
        wishes
    }

    fn shortfall(
        &self,
        names: &[Decl],
        conditions: &[Condition],
        found: bool,
        why: &str,
    ) -> String {
        let (event, which) = (self.rule.event(), spelt(names));
        match (names, conditions.last(), found) {
            ([], Some(last), _) => {
                format!("`{event}` is undecided at or before {}: {why}", last.source)
            }
            (_, _, true) => format!("in `{event}`, only some values of {which} were tried: {why}"),
            _ => format!("in `{event}`, no value was found for {which}: {why}"),
        }
    }

    /// Takes values of the choice in the way of this run's mode.
    pub fn solve(&mut self, choice: &Choice, take: Take<'_, 'a>) -> Result<Coverage, Stuck> {
        let mut seen: Vec<Vec<Value>> = Vec::new();
        let coverage = match &mut self.mode {
            Mode::Every | Mode::Lawful => {
                let Choice { names, predicate, env } = choice;
                let mut found = false;
                let coverage = eval::some_solutions(names, predicate, env, ENOUGH, |values| {
                    found = true;
                    take(self, values)
                })?;
                if found || coverage == Coverage::Complete {
                    return Ok(coverage);
                }
                choice.search(&mut Rng::with_seed(0), PROPOSALS, coverage, &mut seen)?
            }
            Mode::First => {
                let mut coverage = choice.list(GLANCE, &mut seen)?;
                if seen.len() < ENOUGH && coverage != Coverage::Complete {
                    coverage = choice.list(BRISK, &mut seen)?;
                }
                if seen.is_empty() {
                    coverage =
                        choice.search(&mut Rng::with_seed(0), PROPOSALS, coverage, &mut seen)?;
                }
                coverage
            }
            Mode::Random { rng, thorough } => choice.draw(rng, *thorough, &mut seen)?,
        };
        let stopped = seen.iter().any(|values| take(self, values).is_break());
        Ok(if stopped { Coverage::Stopped } else { coverage })
    }
}

impl Choice {
    /// Puts the first values that the evaluator finds within `budget` in place of `found`.
    fn list(&self, budget: u64, found: &mut Vec<Vec<Value>>) -> Result<Coverage, Stuck> {
        let mut env = self.env.clone();
        env.set_budget(budget);
        found.clear();
        let coverage = eval::some_solutions(&self.names, &self.predicate, &env, ENOUGH, |values| {
            found.push(values.to_vec());
            if found.len() < 10 * ENOUGH { Continue(()) } else { Break(()) }
        });
        Ok(match coverage? {
            Coverage::Stopped => Coverage::Incomplete("there are too many to list".into()),
            coverage => coverage,
        })
    }

    /// Some values, in a random order.
    fn draw(
        &self,
        rng: &mut Rng,
        thorough: bool,
        found: &mut Vec<Vec<Value>>,
    ) -> Result<Coverage, Stuck> {
        let mut coverage = self.list(GLANCE, found)?;
        rng.shuffle(found);
        if coverage != Coverage::Complete {
            // The evaluator's first values are all small and alike.
            found.truncate(GUESSES);
            found.splice(..0, self.guess(rng));
        }
        if found.is_empty() && thorough {
            coverage = self.search(rng, 1, coverage, found)?;
        }
        if found.is_empty() && thorough && coverage != Coverage::Complete {
            coverage = self.list(Env::DEFAULT_BUDGET, found)?;
        }
        Ok(coverage)
    }

    /// Tries the other means, when going through the values in order has found none.
    fn search(
        &self,
        rng: &mut Rng,
        wanted: usize,
        coverage: Coverage,
        found: &mut Vec<Vec<Value>>,
    ) -> Result<Coverage, Stuck> {
        if coverage == Coverage::Complete || self.names.is_empty() {
            return Ok(coverage);
        }
        found.extend(self.guess(rng));
        if found.is_empty() && self.is_impossible()? {
            return Ok(Coverage::Complete);
        }
        while found.len() < wanted {
            let Some(values) = self.propose(found, rng) else { break };
            found.push(values);
        }
        Ok(coverage)
    }

    /// A quantifier can be decided over a range that cannot be listed.
    fn is_impossible(&self) -> Result<bool, Stuck> {
        let mut env = self.env.clone();
        env.set_budget(4 * GLANCE);
        let names: Vec<Term> = self.names.iter().map(Term::from).collect();
        match eval::holds(&Term::exists(&names, self.predicate.clone()), &env) {
            Err(Stuck::Undecided(_)) => Ok(false),
            possible => Ok(!possible?),
        }
    }

    fn guess(&self, rng: &mut Rng) -> Option<Vec<Value>> {
        let facts: Vec<Fact> = self.predicate.conjuncts().into_iter().map(Fact::new).collect();
        let facts: Vec<&Fact> = facts.iter().collect();
        let mut env = self.env.clone();
        env.set_budget(GLANCE);
        (0..GUESSES).find_map(|round| {
            let guess =
                Guesser::new(rng, Taste::Any, round).guess(&self.names, &facts, env.clone());
            guess.ok().filter(|(_, confirmed)| *confirmed).map(|(env, _)| values(&self.names, &env))
        })
    }

    /// Asks the solver for values other than those `known`.
    fn propose(&self, known: &[Vec<Value>], rng: &mut Rng) -> Option<Vec<Value>> {
        // The names may still have the values of an earlier choice, which the solver would keep.
        let fresh: Vec<Term> = self.names.iter().map(|x| Term::fresh("x", x.ty.clone())).collect();
        let mut predicates = vec![self.predicate.substitute(&|name| {
            self.names.iter().position(|decl| decl.name == *name).map(|at| fresh[at].clone())
        })];
        let mut env = self.env.clone();
        for values in known {
            predicates.push(Term::or(fresh.iter().zip(values).map(|(x, value)| {
                Term::binary(Op::Neq, x, &solve::stand_in(value, x.ty(), &mut env))
            })));
        }
        let unknowns: Vec<Decl> = fresh.iter().flat_map(Term::free_names).collect();
        let mut options = finite::Options::default();
        (options.seed, options.timeout) = (Some(rng.u32(..)), SOLVER_TIME);
        match finite::find_model(&unknowns, &predicates, &env, &options) {
            Found::Model(env) => Some(values(&unknowns, &env)),
            _ => None,
        }
    }

    /// The first condition that is ill defined for values that pass those before it.
    fn first_fault(&self, conditions: &[Condition]) -> Option<Problem> {
        (0..conditions.len()).find_map(|at| self.fault(&conditions[..=at]))
    }

    /// What exactly is ill defined in the condition that was written at `span`.
    fn blame(&self, conditions: &[Condition], span: ebrust_kernel::Span) -> Option<Problem> {
        self.fault(&conditions[..=conditions.iter().position(|c| c.source.span == span)?])
    }

    /// An ill-defined case of the last of these conditions, if those before it have none.
    fn fault(&self, conditions: &[Condition]) -> Option<Problem> {
        let predicate = Term::and(conditions.iter().map(|c| c.predicate.clone()));
        let mut names = self.names.clone();
        names.retain(|decl| predicate.mentions(&decl.name));
        let search = eval::some_solutions(&names, &predicate, &self.env, ENOUGH, |_| Continue(()));
        Some(Problem::of(&search.err()?, &conditions.last()?.source))
    }
}

fn spelt(names: &[Decl]) -> String {
    let names: Vec<String> = names.iter().map(|decl| format!("`{}`", Term::from(decl))).collect();
    names.join(", ")
}
