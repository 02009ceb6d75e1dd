//! The search at one choice of sizes.

use std::ops::ControlFlow;

use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Binder, Decl, IBig, Name, Term, wd};
use rustc_hash::FxHashSet;

use super::Obstacle;
use super::circuit::{Answer, Assignment, Bit, Num, Solver};
use super::ground::{Ground, Halt, Sizes};
use super::problem::Problem;
use super::search::Budget;

/// The most proposals that are judged in a round.
const PROPOSALS: usize = 60;
/// The most instances of quantifiers that are learnt from the evaluator in a round.
const INSTANCES: usize = 12;
/// The solver is asked to keep an integer within this distance of zero, if it can.
const SMALL: i64 = 12;

/// What the search at one choice of sizes has found.
pub(super) enum RoundResult {
    Model(Env),
    /// With the largest size of each carrier set, and whether larger sizes could matter.
    None {
        sizes: Vec<(Name, usize)>,
        limited: bool,
    },
    Stuck(Obstacle),
    Exhausted(Obstacle),
}

pub(super) struct Round<'a> {
    problem: &'a Problem<'a>,
    ground: Ground<'a>,
    solver: Solver,
    budget: Budget,
    env: Env,
    required: FxHashSet<Term>,
    /// What the evaluator has found of each condition, for the values that it reads in `env`.
    verdicts: Vec<Option<Result<bool, Stuck>>>,
    /// Soft constraints that keep integers small, and the integers that have them.
    soft_bounds: Vec<Bit>,
    bounded: FxHashSet<Num>,
    abandoned: FxHashSet<Bit>,
    instances: usize,
}

type Step<T> = Result<T, RoundResult>;

impl<'a> Round<'a> {
    pub fn new(problem: &'a Problem, sizes: Sizes, budget: Budget, seed: Option<u32>) -> Round<'a> {
        let mut env = problem.given.clone();
        env.set_budget(budget.evaluation);
        Round {
            problem,
            ground: Ground::new(problem, sizes, budget.steps),
            solver: Solver::new(seed),
            budget,
            env,
            required: FxHashSet::default(),
            verdicts: vec![None; problem.conditions.len()],
            soft_bounds: Vec::new(),
            bounded: FxHashSet::default(),
            abandoned: FxHashSet::default(),
            instances: 0,
        }
    }

    /// Also gives what is left of the budget.
    pub fn run(mut self, first: &[usize]) -> (RoundResult, Budget) {
        let result = self.converge(first).err();
        self.env.set_budget(self.problem.given.budget());
        (
            result.unwrap_or(RoundResult::Model(self.env)),
            Budget { steps: self.ground.steps, ..self.budget },
        )
    }

    fn converge(&mut self, first: &[usize]) -> Step<()> {
        for &place in first {
            self.require(&self.problem.conditions[place].term)?;
        }
        for decl in &self.problem.decls {
            self.ground
                .declare(decl)
                .map_err(|halt| halted(halt, Obstacle::at_name(&decl.name)))?;
        }
        for _ in 0..PROPOSALS {
            let choices = self.propose()?;
            self.adopt(&choices)?;
            if self.judge_conditions()? && self.judge_predicates()? {
                return Ok(());
            }
        }
        Err(RoundResult::Exhausted(Obstacle::new("every proposal broke some predicate")))
    }

    /// Whether the solver has learnt anything new. What cannot be grounded is left to chance.
    fn require(&mut self, predicate: &Term) -> Step<bool> {
        if predicate.conjuncts().is_empty() || !self.required.insert(predicate.clone()) {
            return Ok(false);
        }
        match self.ground.predicate(predicate) {
            Ok(Bit::FALSE) => return Err(self.none()),
            Ok(bit) => self.solver.require(bit),
            Err(Halt::Unlisted) => return Ok(false),
            Err(halt) => return Err(halted(halt, Obstacle::at_predicate(predicate))),
        }
        Ok(true)
    }

    fn none(&self) -> RoundResult {
        if let Some(name) = self.ground.nearly_constant() {
            let reason = "its domain is so large that only nearly constant functions were tried";
            return RoundResult::Stuck(Obstacle::at_name(name).because(reason));
        }
        let sizes =
            self.ground.carriers.iter().map(|(name, present)| (name.clone(), present.len()));
        RoundResult::None {
            sizes: sizes.collect(),
            limited: self.ground.limited || self.ground.sampled,
        }
    }

    fn propose(&mut self) -> Step<Assignment> {
        let mut large = None;
        loop {
            // Smaller values are not worth losing the ones at hand for.
            let fuel = if large.is_some() { self.budget.fuel / 4 } else { self.budget.fuel };
            match self.check(fuel) {
                Answer::Satisfied(choices) if self.bound_large_values(&choices) => {
                    large = Some(choices)
                }
                Answer::Satisfied(choices) => return Ok(choices),
                Answer::Conflict(blamed) if blamed.is_empty() => return Err(self.none()),
                Answer::Conflict(blamed) => {
                    match blamed.iter().rfind(|b| self.soft_bounds.contains(b)) {
                        Some(&bound) => self.abandoned.extend([bound]),
                        None => self.abandoned.extend(blamed),
                    }
                }
                Answer::Unknown => {
                    self.abandoned.extend(&self.soft_bounds);
                    let reason = self.solver.fault().unwrap_or("the solver reached its limit");
                    return large.ok_or_else(|| RoundResult::Exhausted(Obstacle::new(reason)));
                }
            }
        }
    }

    fn check(&mut self, fuel: u32) -> Answer {
        let soft = self.ground.soft_constraints.iter().chain(&self.soft_bounds).copied();
        let assumptions: Vec<Bit> = soft.filter(|bit| !self.abandoned.contains(bit)).collect();
        let (circuit, mut left) = (&self.ground.circuit, fuel);
        let answer = self.solver.check(circuit, &assumptions, &mut left, self.env.deadline());
        self.budget.fuel -= fuel - left;
        answer
    }

    /// Whether some integer is larger than it has been shown to need to be.
    fn bound_large_values(&mut self, choices: &Assignment) -> bool {
        let before = self.soft_bounds.len();
        for &unknown in self.solver.unknowns() {
            let circuit = &mut self.ground.circuit;
            let centre = IBig::from(circuit.bounds(unknown).smallest());
            let (low, high) = (&centre - SMALL, &centre + SMALL);
            if !(&low..=&high).contains(&choices.num(unknown)) && self.bounded.insert(unknown) {
                let (low, high) = (circuit.constant(low), circuit.constant(high));
                let ends = [circuit.at_most(low, unknown), circuit.at_most(unknown, high)];
                self.soft_bounds.extend(ends.into_iter().filter(|&end| end != Bit::TRUE));
            }
        }
        self.soft_bounds.len() > before
    }

    /// Puts a proposal into `env`, and forgets what was found of the values that it changes.
    fn adopt(&mut self, choices: &Assignment) -> Step<()> {
        let before = self.env.clone();
        for (name, present) in &self.ground.carriers {
            let size = present.iter().filter(|&&bit| choices.bit(bit)).count();
            match self.ground.rest_of(name) {
                _ if self.problem.given.get(name).is_some() => {}
                Some(rest) if size > rest => self.env.set_infinite_carrier(name.clone()),
                _ => self.env.set_carrier(name.clone(), size),
            }
        }
        for unknown in &self.ground.unknowns {
            let Decl { name, ty } = &unknown.decl;
            let defined = unknown.definition.as_ref().and_then(|d| eval::value(d, &self.env).ok());
            let value =
                defined.or_else(|| self.ground.concrete(unknown.value, ty, choices, &self.env));
            // The condition that defines it is ill defined too, and says why.
            let value = value.or_else(|| ty.member().map(|_| Value::set([])));
            let stuck = || {
                RoundResult::Stuck(
                    Obstacle::at_name(name).because("its value is beyond the evaluator"),
                )
            };
            self.env.set(name.clone(), value.ok_or_else(stuck)?);
        }
        let changed = |decl: &Decl| before.get(&decl.name) != self.env.get(&decl.name);
        let changed: Vec<bool> = self.problem.decls.iter().map(changed).collect();
        for (verdict, condition) in self.verdicts.iter_mut().zip(&self.problem.conditions) {
            verdict.take_if(|_| condition.reads.iter().any(|&place| changed[place]));
        }
        Ok(())
    }

    /// Whether all conditions hold. If not, the solver has learnt why.
    fn judge_conditions(&mut self) -> Step<bool> {
        let (mut learnt, mut failures) = (false, Vec::new());
        for (place, condition) in self.problem.conditions.iter().enumerate() {
            let known = self.verdicts[place].clone();
            let verdict = known.map_or_else(|| self.evaluate(&condition.term), Ok)?;
            self.verdicts[place] = Some(verdict.clone());
            if verdict != Ok(true) {
                learnt |= self.require(&condition.term)?;
                if verdict.as_ref().is_err_and(Stuck::is_ill_defined) {
                    learnt |= self.require(&wd::condition(&condition.term))?;
                }
                failures.push((&condition.term, verdict));
            }
        }
        if failures.is_empty() || learnt {
            return Ok(!learnt);
        }
        for (term, _) in failures.iter().filter(|(_, verdict)| *verdict == Ok(false)) {
            learnt |= self.learn_instance(term)?;
        }
        if learnt { Ok(false) } else { Err(stuck(failures[0].0, &failures[0].1)) }
    }

    /// The last word is on the predicates as they were given.
    fn judge_predicates(&mut self) -> Step<bool> {
        let mut judged = vec![false; self.problem.predicates.len()];
        for condition in &self.problem.conditions {
            judged[condition.origin] |= condition.term == self.problem.predicates[condition.origin];
        }
        for (origin, predicate) in
            self.problem.predicates.iter().enumerate().filter(|p| !judged[p.0])
        {
            let mut verdict = self.evaluate(predicate)?;
            let witnessed = self.problem.witnesses.iter().any(|witness| witness.0 == origin);
            if witnessed && matches!(verdict, Err(Stuck::Undecided(_))) {
                // The evaluator has confirmed a witness that it cannot find by itself.
                verdict = self.evaluate(&wd::condition(predicate))?;
            }
            if verdict != Ok(true) {
                let learnt = self.require(&wd::condition(predicate))?;
                return if learnt { Ok(false) } else { Err(stuck(predicate, &verdict)) };
            }
        }
        Ok(true)
    }

    fn evaluate(&self, predicate: &Term) -> Step<Result<bool, Stuck>> {
        if let Some(reason) = self.env.deadline().passed() {
            return Err(RoundResult::Exhausted(Obstacle::new(reason)));
        }
        Ok(eval::holds(predicate, &self.env))
    }

    /// For a false `∀` that the solver has seen only a sample of, adds an instance that is false.
    fn learn_instance(&mut self, predicate: &Term) -> Step<bool> {
        if predicate.binder() != Some(Binder::Forall) || self.instances == INSTANCES {
            return Ok(false);
        }
        self.instances += 1;
        let (variables, body) = predicate.open();
        let decls: Vec<Decl> = variables.iter().flat_map(Term::free_names).collect();
        let mut values = Vec::new();
        let search = eval::solutions(&decls, &!&body[0], &self.env, |found| {
            values = found.to_vec();
            ControlFlow::Break(())
        });
        if search.is_err() || values.is_empty() {
            return Ok(false);
        }
        // An element of a carrier set may be gone from the next proposal, so it stays quantified.
        let (mut arguments, mut quantified) = (Vec::new(), Vec::new());
        for (variable, value) in variables.iter().zip(&values) {
            let mut has_elements = false;
            variable.ty().each_given(&mut |_| has_elements = true);
            let constant =
                if has_elements { None } else { self.ground.constant(value, variable.ty()) };
            quantified.extend(constant.is_none().then(|| variable.clone()));
            arguments.push(constant.unwrap_or_else(|| variable.clone()));
        }
        self.require(&Term::forall(&quantified, predicate.instantiate(&arguments).remove(0)))
    }
}

fn halted(halt: Halt, place: Obstacle) -> RoundResult {
    match halt {
        Halt::Unlisted => RoundResult::Stuck(place.because("it needs a set that is too large")),
        Halt::Exhausted => RoundResult::Exhausted(place.because("it is too large for the solver")),
    }
}

fn stuck(predicate: &Term, verdict: &Result<bool, Stuck>) -> RoundResult {
    let place = Obstacle::at_predicate(predicate);
    RoundResult::Stuck(match verdict {
        Ok(_) => place.because("it ranges over too many values for the solver to satisfy it"),
        Err(stuck) => place.because(stuck.to_string()),
    })
}
