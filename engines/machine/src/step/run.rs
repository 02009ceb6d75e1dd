//! Carrying out a rule's instructions.

use std::ops::ControlFlow::{self, Break, Continue};

use ebrust_kernel::eval::{self, Coverage, Env};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Op, Term};
use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::{Problem, Request, audit, judge};
use crate::system::{self, Instruction, Kind, Rule, Source};
use crate::{Instance, State, Step, Violation, solve};

/// The evaluator's steps for one formula, where a user is waiting.
pub(super) const BRISK: u64 = 1_000_000;

pub(super) type Flow = Result<ControlFlow<()>, Box<Violation>>;
pub(super) type Visit<'v> = &'v mut dyn FnMut(Step) -> ControlFlow<()>;

/// How the values of a choice are gone through.
pub(super) enum Mode<'a> {
    /// All of them, with exact well-definedness.
    Every,
    /// All of them, passing over those that violate something.
    Lawful,
    /// The first few, by whatever means finds them soonest.
    First,
    /// A few at random. Only a thorough search asks the solver.
    /// A false guard theorem or variant does not disable the event, and is put in `breaches`.
    Random { rng: &'a mut Rng, thorough: bool, breaches: &'a mut Vec<Problem> },
}

pub(super) struct Run<'a> {
    pub instance: &'a Instance,
    pub before: Option<&'a State>,
    pub index: usize,
    pub rule: &'a Rule,
    pub request: &'a Request,
    pub mode: Mode<'a>,
    /// Why there may be steps that were not visited, or violations that were not found.
    pub doubt: Option<String>,
    /// The after-states that the current concrete parameters have led to.
    reached: FxHashSet<State>,
}

impl<'a> Run<'a> {
    pub fn new(
        instance: &'a Instance,
        before: Option<&'a State>,
        index: usize,
        request: &'a Request,
        mode: Mode<'a>,
    ) -> Run<'a> {
        let (rule, reached) = (&instance.system.rules[index], FxHashSet::default());
        Run { instance, before, index, rule, request, mode, doubt: None, reached }
    }

    pub fn start(mut self, visit: Visit) -> Result<Coverage, Box<Violation>> {
        if self.rule.is_initialisation() != self.before.is_none() {
            return Ok(Coverage::Complete);
        }
        Ok(match self.go(0, &mut self.env(), visit)? {
            Break(()) => Coverage::Stopped,
            Continue(()) => self.doubt.map_or(Coverage::Complete, Coverage::Incomplete),
        })
    }

    pub fn env(&self) -> Env {
        let instance = self.instance;
        let mut env = self.before.map_or_else(|| instance.env.clone(), |s| instance.env_in(s));
        if matches!(self.mode, Mode::First | Mode::Random { .. }) {
            env.set_budget(BRISK);
        }
        env
    }

    /// Carries out the instructions from `at` on.
    pub fn go(&mut self, at: usize, env: &mut Env, visit: Visit) -> Flow {
        if at == 1 {
            self.forget_states(env);
        }
        for (at, instruction) in self.rule.instructions.iter().enumerate().skip(at) {
            let outcome = match instruction {
                Instruction::Choose { names, conditions, otherwise } => {
                    return self.choose(at, names, conditions, *otherwise, env, visit);
                }
                Instruction::Define { name, value, source } => {
                    match self.evaluate(value, source, env) {
                        Ok(value) => env.set(name.name.clone(), value),
                        Err(problem) => return self.report(problem, at, env),
                    }
                    continue;
                }
                Instruction::Check(check) => judge(check, env),
            };
            match outcome {
                Ok(()) => {}
                Err(Problem::Undecided(reason)) => self.note(reason),
                Err(Problem::Violated(mut violation)) if self.goes_past(violation.kind) => {
                    if let Mode::Random { breaches, .. } = &mut self.mode {
                        violation.attempt =
                            Some((self.index, values(&self.rule.levels[0].parameters, env)));
                        breaches.push(Problem::Violated(violation));
                    }
                }
                Err(violated) => return self.report(violated, at, env),
            }
        }
        Ok(self.step(env).map_or(Continue(()), visit))
    }

    /// Whether a check of this kind can fail, and the step be taken all the same.
    fn goes_past(&self, kind: Kind) -> bool {
        matches!(kind, Kind::Theorem | Kind::Variant)
            && matches!(self.mode, Mode::Lawful | Mode::Random { .. })
    }

    /// Begins afresh for new concrete parameters. What an earlier rule of a merging event reaches
    /// with them is that rule's transition.
    fn forget_states(&mut self, env: &Env) {
        self.reached.clear();
        if !matches!(self.mode, Mode::Every) || !self.request.values.is_empty() {
            return;
        }
        let rules = &self.instance.system.rules;
        for sibling in
            (0..self.index).rev().take_while(|&at| rules[at].event() == self.rule.event())
        {
            let mut run = Run::new(self.instance, self.before, sibling, self.request, Mode::Lawful);
            // Its violations and doubts are its own to report.
            let _ = run.go(1, &mut env.clone(), &mut |step| {
                self.reached.insert(step.state);
                Continue(())
            });
        }
    }

    fn evaluate(&mut self, term: &Term, source: &Source, env: &Env) -> Result<Value, Problem> {
        let value = eval::value(term, env).map_err(|stuck| Problem::of(&stuck, source))?;
        if matches!(self.mode, Mode::Every) {
            match audit(system::ill_defined(&[], &[], term).as_ref(), source, env) {
                Err(Problem::Undecided(reason)) => self.note(reason),
                outcome => outcome?,
            }
        }
        Ok(value)
    }

    pub fn note(&mut self, doubt: String) {
        self.doubt.get_or_insert(doubt);
    }

    /// Gives up the values at hand, because of a problem with the instruction at `at`.
    pub fn report(&mut self, problem: Problem, at: usize, env: &Env) -> Flow {
        match problem {
            Problem::Undecided(reason) => self.note(reason),
            Problem::Violated(violation) if matches!(self.mode, Mode::Lawful) => {
                self.note(violation.message);
            }
            Problem::Violated(mut violation) => {
                let chosen = if at == 0 { &[][..] } else { &self.rule.levels[0].parameters };
                violation.attempt = Some((self.index, values(chosen, env)));
                return Err(violation);
            }
        }
        Ok(Continue(()))
    }

    /// The step that `env` describes, if it is new and is wanted.
    fn step(&mut self, env: &mut Env) -> Option<Step> {
        let variables = &self.instance.system.variables;
        let mut state: Vec<Option<Value>> = match self.before {
            Some(before) => before.iter().cloned().map(Some).collect(),
            None => vec![None; variables.len()],
        };
        for (at, after) in &self.rule.writes {
            state[*at] = env.get(after).cloned();
        }
        let Some(state) = state.into_iter().collect::<Option<State>>() else {
            self.note("the initialisation leaves a variable without a value".into());
            return None;
        };
        if !self.is_wanted(&state, env) || !self.reached.insert(state.clone()) {
            return None;
        }
        let parameters = self.rule.levels.iter().map(|level| values(&level.parameters, env));
        Some(Step { rule: self.index, parameters: parameters.collect(), state })
    }

    fn is_wanted(&mut self, state: &State, env: &mut Env) -> bool {
        let Request { values, predicate, .. } = self.request;
        if values.is_empty() && predicate.is_none() {
            return true;
        }
        for (variable, own) in self.instance.system.variables.iter().zip(state.iter()) {
            let after = variable.primed().name;
            let wanted = values.iter().find(|(name, _)| *name == after);
            if wanted.is_some_and(|(_, wanted)| !same(variable, own, wanted, env)) {
                return false;
            }
            env.set(after, own.clone());
        }
        let truth = predicate.as_ref().map_or(Ok(true), |predicate| eval::holds(predicate, env));
        truth.unwrap_or_else(|stuck| {
            self.note(format!("the predicate has no truth value: {stuck}"));
            false
        })
    }
}

pub(super) fn values(names: &[Decl], env: &Env) -> Vec<Value> {
    names.iter().filter_map(|decl| env.get(&decl.name).cloned()).collect()
}

/// Whether two values of a variable are known to be equal.
fn same(variable: &Decl, a: &Value, b: &Value, env: &Env) -> bool {
    let equation = |[a, b]: [Term; 2]| Term::binary(Op::Eq, &a, &b);
    a == b
        || !(a.is_canonical() && b.is_canonical())
            && solve::compute([(a, &variable.ty), (b, &variable.ty)], env, equation)
                == Ok(Value::Bool(true))
}
