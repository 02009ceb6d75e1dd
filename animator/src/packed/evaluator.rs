//! What the search asks of the evaluator: where to start, and what is wrong with a state.

use std::ops::ControlFlow::{Break, Continue};
use std::time::Duration;

use ebrust_kernel::Name;
use rustc_hash::FxHashSet;

use crate::lower::Layout;
use crate::step::{self, Coverage, Problem};
use crate::{Instance, Limits, State, Verdict};

pub(crate) const ASTRAY: &str = "the evaluator cannot follow the path that the circuit took";

const GRACE: Duration = Duration::from_millis(400);

/// The initial states.
pub(crate) struct Start {
    pub states: Vec<State>,
    /// Why there may be more.
    pub doubt: Option<String>,
}

impl Start {
    /// `None` if there is no initial state, or if a context or the initialisation is at fault.
    pub fn of(instance: &Instance, limits: &Limits) -> Option<Start> {
        if let Err(Problem::Violated(_)) = instance.check_contexts() {
            return None;
        }
        let (mut states, mut seen, mut doubt) = (Vec::new(), FxHashSet::default(), None);
        let most = limits.states.unwrap_or(u64::MAX);
        for rule in 0..instance.system.rules.len() {
            let coverage = step::successors(instance, None, rule, |step| {
                if let Some(reason) = limits.interruption() {
                    doubt = Some(reason.to_string());
                    return Break(());
                }
                if seen.insert(step.state.clone()) {
                    if states.len() as u64 == most {
                        doubt = Some(format!("there are more than {most} states"));
                        return Break(());
                    }
                    states.push(step.state);
                }
                Continue(())
            });
            if let Coverage::Incomplete(reason) = coverage.ok()? {
                doubt.get_or_insert(reason);
            }
        }
        (!states.is_empty()).then_some(Start { states, doubt })
    }
}

/// The violation at the end of a path that the circuit has found.
pub(crate) fn confirm(
    instance: &Instance,
    path: &[State],
    limits: &Limits,
) -> Result<Verdict, String> {
    // A violation that is in hand is worth a short delay.
    let instance = &instance.until(limits.until().extended(GRACE));
    let patient = Limits { deadlock: limits.deadlock, ..Limits::default() };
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

/// The events none of whose rules has fired.
pub(crate) fn never_fired(instance: &Instance, has_fired: impl Fn(usize) -> bool) -> Vec<Name> {
    let system = &instance.system;
    let is_idle = |event: &Name| {
        let mut rules = system.rules.iter().enumerate();
        !rules.any(|(at, rule)| rule.event() == event && has_fired(at))
    };
    let events = system.machine.events.iter().filter(|event| !event.is_initialisation());
    events.map(|event| event.name.clone()).filter(is_idle).collect()
}

/// Why the circuit has pointed at some states.
pub(crate) enum Diagnosis {
    /// The first that has a violation.
    Violated(usize),
    /// They have these successors, which do not fit the layout.
    Outgrown(Vec<State>),
    Unexplained(String),
    Interrupted,
}

/// The states are all of the least depth at which anything is suspect, so any violation will do.
pub(crate) fn diagnose(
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
            Err(Problem::Undecided(reason)) => doubt = doubt.or(Some(reason)),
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
    let mut outcome = step::check_all(&instance.system.invariants, &instance.env_in(state));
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
        return Err(Problem::Violated(crate::Violation::deadlock()));
    }
    outcome
}
