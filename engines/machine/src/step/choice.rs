//! The means of finding values for a choice: in order, by guessing, and by the solver.

use std::ops::ControlFlow::{Break, Continue};
use std::time::Duration;

use ebrust_finder::{self, Found};
use ebrust_kernel::eval::{self, Coverage, Env, Stuck};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Op, Term, wd};
use fastrand::Rng;

use super::Problem;
use super::run::values;
use crate::solve::{self, Bias, Fact, Guesser};
use crate::system::Condition;

/// An infinite choice is given up once so many values are found.
pub(super) const ENOUGH: usize = 100;
/// The evaluator's steps for a first look at a choice.
pub(super) const GLANCE: u64 = 50_000;
/// How many values are guessed, and how many the solver is asked for.
const GUESSES: usize = 6;
pub(super) const PROPOSALS: usize = 4;
/// A backstop for the solver, whose own budgets do not depend on the clock.
pub(super) const SOLVER_TIME: Duration = Duration::from_secs(5);
/// Unoptimised code needs longer.
pub(super) const MOMENT: Duration =
    Duration::from_millis(if cfg!(debug_assertions) { 5000 } else { 150 });

/// Names to be given values, and what is asked of them.
pub(super) struct Choice {
    pub names: Vec<Decl>,
    pub predicate: Term,
    pub env: Env,
    pub solver_time: Duration,
}

impl Choice {
    /// Puts the first values that the evaluator finds within `budget` in place of `found`.
    pub fn list(&self, budget: u64, found: &mut Vec<Vec<Value>>) -> Result<Coverage, Stuck> {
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
    pub fn draw(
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
    pub fn search(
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

    /// Whether the model may allow values, where the user's ranges leave none.
    pub fn escapes(&self, conditions: &[Condition]) -> bool {
        let own =
            conditions.iter().filter(|own| own.limits.is_none()).map(|own| own.predicate.clone());
        let free = Choice {
            names: self.names.clone(),
            predicate: Term::and(own),
            env: self.env.clone(),
            ..*self
        };
        conditions.iter().any(|own| own.limits.is_some()) && free.is_impossible() != Ok(true)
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
                Guesser::new(rng, Bias::None, round).guess(&self.names, &facts, env.clone());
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
        let mut options = ebrust_finder::Options::default();
        (options.seed, options.timeout) = (Some(rng.u32(..)), self.solver_time);
        match ebrust_finder::find_model(&unknowns, &predicates, &env, &options) {
            Found::Model(env) => Some(values(&unknowns, &env)),
            _ => None,
        }
    }

    /// The first condition that is ill defined for values that pass those before it.
    pub fn first_fault(&self, conditions: &[Condition]) -> Option<Problem> {
        (0..conditions.len()).find_map(|at| {
            let predicate = Term::and(conditions[..=at].iter().map(|c| c.predicate.clone()));
            let names = self.names_in(&predicate);
            let search =
                eval::some_solutions(&names, &predicate, &self.env, ENOUGH, |_| Continue(()));
            Some(Problem::of(&search.err()?, &conditions[at].source))
        })
    }

    /// A case, however far out, in which `condition` is ill defined and those `before` it hold.
    pub fn far_fault(&self, before: &[Condition], condition: &Condition) -> Option<Problem> {
        let undefined = !&wd::condition(&condition.predicate);
        let case = Term::and(before.iter().map(|c| c.predicate.clone()).chain([undefined]));
        let (names, mut env, mut chosen) = (self.names_in(&case), self.env.clone(), Vec::new());
        let search = eval::solutions(&names, &case, &self.env, |values| {
            for (decl, value) in names.iter().zip(values) {
                env.set(decl.name.clone(), value.clone());
                chosen.push(format!("{} = {}", Term::from(decl), env.show(value)));
            }
            Break(())
        });
        search.ok().filter(|coverage| *coverage == Coverage::Stopped)?;
        let stuck = eval::holds(&condition.predicate, &env).err().filter(Stuck::is_ill_defined)?;
        let mut problem = Problem::of(&stuck, &condition.source);
        if let (Problem::Violated(violation), false) = (&mut problem, chosen.is_empty()) {
            violation.message += &format!(", for {}", chosen.join(", "));
        }
        Some(problem)
    }

    pub fn names_in(&self, predicate: &Term) -> Vec<Decl> {
        self.names.iter().filter(|decl| predicate.mentions(&decl.name)).cloned().collect()
    }
}
