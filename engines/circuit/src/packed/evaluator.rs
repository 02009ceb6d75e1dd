//! What the search asks of the evaluator: what is wrong with a state.

use std::ops::ControlFlow::{Break, Continue};

use ebrust_machine::step::{self, Coverage, Problem};
use ebrust_machine::{Instance, Limits, State, Verdict, updated};

use crate::lower::Layout;

pub const ASTRAY: &str = "the evaluator cannot follow the path that the circuit took";

/// The violation at the end of a path that the circuit has found.
pub fn confirm(instance: &Instance, path: &[State], limits: &Limits) -> Result<Verdict, String> {
    let instance = &instance.until(limits.grace());
    let patient = updated!(Limits::default(), deadlock = limits.deadlock);
    let confirmed = step::connect(instance, path).map(|run| step::confirm(instance, run, &patient));
    match (confirmed, instance.env.deadline().passed()) {
        (Some(violated @ Verdict::Violated(_)), _) => Ok(violated),
        (_, Some(why)) => {
            Ok(Verdict::Incomplete(format!("{why} while a violation was being confirmed")))
        }
        (Some(Verdict::Incomplete(reason)), _) => Err(reason),
        _ => Err(ASTRAY.into()),
    }
}

/// Why the circuit has pointed at some states.
pub enum Diagnosis {
    /// The first that has a violation.
    Violated(usize),
    /// They have these successors, which do not fit the layout.
    Outgrown(Vec<State>),
    Unexplained(String),
    Interrupted,
}

/// The states are all of the least depth at which anything is suspect, so any violation will do.
pub fn diagnose(
    instance: &Instance,
    layout: &Layout,
    states: &[State],
    limits: &Limits,
) -> Diagnosis {
    let (mut misfits, mut doubt) = (Vec::new(), None);
    for (at, state) in states.iter().enumerate() {
        let mut visit = |successor: State| {
            if layout.encode(&successor).is_none() {
                misfits.push(successor);
            }
        };
        match examine(instance, state, limits, &mut visit) {
            Ok(()) => {}
            Err(Problem::Violated(_)) => return Diagnosis::Violated(at),
            Err(undecided) => doubt = doubt.or(Some(undecided.to_string())),
        }
        if limits.interruption().is_some() {
            return Diagnosis::Interrupted;
        }
    }
    match doubt {
        None if !misfits.is_empty() => Diagnosis::Outgrown(misfits),
        None => Diagnosis::Unexplained("the circuit cannot decide a reachable state".into()),
        Some(reason) => Diagnosis::Unexplained(reason),
    }
}

/// Checks a state and visits its successors. A violation wins over a doubt.
fn examine(
    instance: &Instance,
    state: &State,
    limits: &Limits,
    visit: &mut dyn FnMut(State),
) -> Result<(), Problem> {
    let mut outcome = step::check_invariants(instance, &instance.env_in(state));
    if matches!(outcome, Err(Problem::Violated(_)))
        || !step::within_bound(instance, state).map_err(Problem::Undecided)?
    {
        return outcome;
    }
    let mut stuck = true;
    for rule in 0..instance.system.rules.len() {
        let coverage = step::successors(instance, Some(state), rule, |step| {
            stuck = false;
            visit(step.state);
            if limits.interruption().is_some() { Break(()) } else { Continue(()) }
        });
        if let Coverage::Incomplete(reason) = coverage.map_err(Problem::Violated)? {
            (stuck, outcome) = (false, Err(Problem::Undecided(reason)));
        }
    }
    if stuck && limits.deadlock {
        step::check_stop(instance, state)?;
    }
    outcome
}
