//! Rebuilding and checking the traces that engines and files give.

use std::fmt;
use std::ops::ControlFlow::{Break, Continue};

use ebrust_kernel::eval::Coverage;

use super::run::{Mode, Run};
use super::{Problem, Request, check_state, check_stop, successors, within_bound};
use crate::{Instance, Limits, Occurrence, State, Step, Verdict, Violation};

/// The first step of a trace that the machine does not take.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mismatch {
    /// Counted from 0, which is the initialisation.
    pub step: usize,
    pub reason: String,
}

/// The steps through these states, of which the first is an initial one.
pub fn connect(instance: &Instance, states: &[State]) -> Option<Vec<Step>> {
    let befores = [None].into_iter().chain(states.iter().map(Some));
    befores.zip(states).map(|(before, after)| link(instance, before, after)).collect()
}

/// Some step from one state to another.
pub(crate) fn link(instance: &Instance, before: Option<&State>, after: &State) -> Option<Step> {
    instance.env.deadline().passed().is_none().then_some(())?;
    let request = reaching(instance, after);
    (0..instance.system.rules.len()).find_map(|rule| first(instance, before, rule, &request).ok())
}

/// The step by which this occurrence leads from one state to another.
pub fn take(
    instance: &Instance,
    before: &State,
    occurrence: &Occurrence,
    after: &State,
) -> Option<Step> {
    let mut request = reaching(instance, after);
    request.values.extend(occurrence.parameters.iter().cloned());
    let rules = instance.system.rules.iter().enumerate();
    let mut rules = rules.filter(|(_, rule)| *rule.event() == occurrence.event);
    rules.find_map(|(rule, _)| first(instance, Some(before), rule, &request).ok())
}

/// Checks that the machine can take these steps, with these parameters.
///
/// The parameters of abstract levels that a step leaves out may have any values.
pub fn replay(instance: &Instance, trace: &[Step]) -> Result<(), Mismatch> {
    let mut before = None;
    for (at, step) in trace.iter().enumerate() {
        let mismatch = |reason| Mismatch { step: at, reason };
        let system = &instance.system;
        let rule = system.rules.get(step.rule).filter(|rule| {
            let mut levels = rule.levels.iter().zip(&step.parameters);
            step.state.len() == system.variables.len()
                && levels.all(|(level, values)| level.parameters.len() == values.len())
        });
        let rule = rule.ok_or_else(|| mismatch("it is not a step of this machine".into()))?;
        let mut request = reaching(instance, &step.state);
        for (level, values) in rule.levels.iter().zip(&step.parameters) {
            let names = level.parameters.iter().map(|decl| decl.name.clone());
            request.values.extend(names.zip(values.iter().cloned()));
        }
        first(instance, before, step.rule, &request).map_err(|doubt| {
            mismatch(doubt.unwrap_or_else(|| {
                format!("`{}` does not lead to this state with these parameters", rule.event())
            }))
        })?;
        before = Some(&step.state);
    }
    Ok(())
}

/// Replays a trace and finds what is wrong in its last state: an invariant, then an event, then
/// deadlock. The verdict is never [`Verdict::Holds`].
pub fn confirm(instance: &Instance, trace: Vec<Step>, limits: &Limits) -> Verdict {
    let found = match replay(instance, &trace) {
        Ok(()) => examine(instance, trace.last().map(|step| &step.state), limits),
        Err(mismatch) => Problem::Undecided(mismatch.to_string()),
    };
    match found {
        Problem::Violated(violation) => {
            Verdict::Violated(Box::new(Violation { trace, ..*violation }))
        }
        Problem::Undecided(reason) => {
            Verdict::Incomplete(format!("the evaluator does not confirm a violation: {reason}"))
        }
    }
}

fn examine(instance: &Instance, state: Option<&State>, limits: &Limits) -> Problem {
    let mut doubt = None;
    if let Some(state) = state {
        match check_state(instance, state) {
            Ok(()) => {}
            Err(Problem::Undecided(reason)) => doubt = Some(reason),
            Err(violated) => return violated,
        }
        match within_bound(instance, state) {
            Ok(true) => {}
            Ok(false) => return Problem::Undecided("the state is outside the bound".into()),
            Err(reason) => return Problem::Undecided(reason),
        }
    }
    let interruption = || limits.interruption().or_else(|| instance.env.deadline().passed());
    let mut stuck = state.is_some();
    for rule in 0..instance.system.rules.len() {
        match successors(instance, state, rule, |_| {
            stuck = false;
            if interruption().is_some() { Break(()) } else { Continue(()) }
        }) {
            Ok(Coverage::Complete) => {}
            Ok(Coverage::Stopped) => doubt = interruption().map(String::from),
            Ok(Coverage::Incomplete(reason)) => (stuck, doubt) = (false, Some(reason)),
            Err(violation) => return Problem::Violated(violation),
        }
    }
    if let Some(Err(problem)) =
        state.filter(|_| stuck && limits.deadlock).map(|own| check_stop(instance, own))
    {
        return problem;
    }
    Problem::Undecided(doubt.unwrap_or_else(|| "nothing is wrong in the last state".into()))
}

fn reaching(instance: &Instance, state: &State) -> Request {
    let names = instance.system.variables.iter().map(|variable| variable.primed().name);
    Request::of(names.zip(state.iter().cloned()).collect())
}

/// The error has the reason, if there may be such a step after all.
fn first(
    instance: &Instance,
    before: Option<&State>,
    rule: usize,
    request: &Request,
) -> Result<Step, Option<String>> {
    let mut found = None;
    let outcome = Run::new(instance, before, rule, request, Mode::Lawful).start(&mut |step| {
        found = Some(step);
        Break(())
    });
    found.ok_or(match outcome {
        Ok(Coverage::Incomplete(reason)) => Some(reason),
        _ => None,
    })
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "step {} cannot be replayed: {}", self.step, self.reason)
    }
}

impl std::error::Error for Mismatch {}
