//! The instruction that chooses parameters, after-values or the values that witnesses allow.

use std::ops::ControlFlow::{self, Break, Continue};

use ebrust_kernel::eval::{self, Coverage, Env, Stuck};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Term};
use fastrand::Rng;

use super::choice::{Choice, ENOUGH, GLANCE, MOMENT, PROPOSALS, SOLVER_TIME};
use super::run::{BRISK, Flow, Mode, Run, Visit};
use super::{Problem, audit};
use crate::Violation;
use crate::solve::sources;
use crate::system::{Condition, Instruction, Kind};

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
            for (place, Condition { ill_defined, source, .. }) in conditions.iter().enumerate() {
                match audit(ill_defined.as_ref(), source, env) {
                    Ok(()) => {}
                    Err(Problem::Undecided(reason)) => self.note(reason),
                    Err(vague) => {
                        let problem = choice
                            .far_fault(&conditions[..place], &conditions[place])
                            .unwrap_or(vague);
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
                Problem::Undecided(self.shortfall(&choice, conditions, found, &reason))
            }
            (Ok(Coverage::Complete), Some(kind))
                if !found && !narrowed && !choice.escapes(conditions) =>
            {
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
        let requested = self.requested(at, names);
        let narrowed = open.len() < names.len() || !requested.is_empty();
        // A value that is asked for may lie outside the user's range.
        let applies = |own: &&Condition| {
            own.limits.as_ref().is_none_or(|x| open.iter().any(|own| own.name == *x))
        };
        let predicates = conditions.iter().filter(applies).map(|own| own.predicate.clone());
        let predicate = Term::and(predicates.chain(requested));
        let solver_time = if self.request.is_brief { MOMENT } else { SOLVER_TIME };
        (Choice { names: open, predicate, env, solver_time }, narrowed)
    }

    /// The conjuncts of the request that can be tested as soon as `names` have values.
    fn requested(&self, at: usize, names: &[Decl]) -> Vec<Term> {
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
        let mut requested = predicate.conjuncts();
        requested.retain(|conjunct| {
            let reads = conjunct.free_names();
            (at == 0 || reads.iter().any(|x| names.contains(x)))
                && !reads.iter().any(is_bound_later)
        });
        requested
    }

    /// Names the choice that cannot be listed, and the flag that would limit it.
    fn shortfall(
        &self,
        choice: &Choice,
        conditions: &[Condition],
        found: bool,
        why: &str,
    ) -> String {
        let event = self.rule.event();
        if let ([], Some(last)) = (&choice.names[..], conditions.last()) {
            return format!("`{event}` is undecided at or before {}: {why}", last.source);
        }
        let all: Vec<Term> = choice.names.iter().map(Term::from).collect();
        let endless = sources::endless(&all, &choice.predicate, &self.instance.env);
        let names = if endless.is_empty() { &all } else { &endless };
        let which = spelt(&Vec::from_iter(names.iter().flat_map(Term::free_names)));
        let mut help = format!(
            "`--range {event}.{}=SET`",
            names.first().map(Term::to_string).unwrap_or_default()
        );
        if endless.iter().any(|x| !x.ty().is_finite()) {
            help = format!("`--ints LOW..HIGH` or {help}");
        }
        match (found, choice.env.deadline().passed()) {
            (_, Some(passed)) if endless.is_empty() => passed.into(),
            (true, _) => format!(
                "in `{event}`, only some values of {which} were tried: {why}; {help} would limit them"
            ),
            _ => format!(
                "in `{event}`, no value was found for {which}: {why}; {help} would limit the search"
            ),
        }
    }

    /// Takes values of the choice in the way of this run's mode.
    pub fn solve(&mut self, choice: &Choice, take: Take<'_, 'a>) -> Result<Coverage, Stuck> {
        let mut seen: Vec<Vec<Value>> = Vec::new();
        let coverage = match &mut self.mode {
            Mode::Every | Mode::Lawful => {
                let Choice { names, predicate, env, .. } = choice;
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
            Mode::Random { rng, thorough, .. } => choice.draw(rng, *thorough, &mut seen)?,
        };
        let stopped = seen.iter().any(|values| take(self, values).is_break());
        Ok(if stopped { Coverage::Stopped } else { coverage })
    }
}

fn spelt(names: &[Decl]) -> String {
    let names: Vec<String> = names.iter().map(|decl| format!("`{}`", Term::from(decl))).collect();
    names.join(", ")
}
