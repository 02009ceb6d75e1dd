//! One step of a machine, on the reference evaluator.
//!
//! A state of `None` is the one before the initialisation. A violation comes with an empty trace.

mod choice;
mod choose;
mod explore;
mod run;
mod trace;

use std::fmt;
use std::ops::ControlFlow;

use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Name, Term};

use crate::system::{Check, Kind, Source};
use crate::{Instance, State, Step, Violation};
use run::{Mode, Run};

pub use ebrust_kernel::eval::Coverage;
pub use explore::{Draw, Listing, Why, enabled, random, why};
pub(crate) use trace::link;
pub use trace::take;
pub use trace::{Mismatch, replay};
pub use trace::{confirm, connect};

/// What keeps a state from being known to be good.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Problem {
    Violated(Box<Violation>),
    Undecided(String),
}

/// Which of an event's steps are wanted. The default is all of them.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Values for parameters, by their names in [`Level`](crate::system::Level), and for
    /// after-values such as `x'`.
    pub values: Vec<(Name, Value)>,
    /// A predicate on the variables, the parameters and the after-values.
    pub predicate: Option<Term>,
    /// Whether the solver gets only a moment, because a user waits for many events.
    pub is_brief: bool,
}

impl Request {
    pub fn of(values: Vec<(Name, Value)>) -> Request {
        Request { values, ..Request::default() }
    }
}

/// Visits each transition that a rule makes from a state, once.
///
/// Values of abstract parameters that lead to the same concrete parameters and after-state are one
/// transition. Of an infinite choice only some values are tried, and the coverage says so.
pub fn successors(
    instance: &Instance,
    state: Option<&State>,
    rule: usize,
    visit: impl FnMut(Step) -> ControlFlow<()>,
) -> Result<Coverage, Box<Violation>> {
    matching(instance, state, rule, &Request::default(), visit)
}

/// As [`successors`], for the steps that are asked for.
pub fn matching(
    instance: &Instance,
    state: Option<&State>,
    rule: usize,
    request: &Request,
    mut visit: impl FnMut(Step) -> ControlFlow<()>,
) -> Result<Coverage, Box<Violation>> {
    Run::new(instance, state, rule, request, Mode::Every).start(&mut visit)
}

/// Whether the contexts' theorems and the invariants hold. A violation wins over a doubt.
pub fn check_state(instance: &Instance, state: &State) -> Result<(), Problem> {
    let contexts = instance.check_contexts();
    if let Err(Problem::Violated(_)) = contexts {
        return contexts;
    }
    check_invariants(instance, &instance.env_in(state)).and(contexts)
}

/// Whether the invariants hold of the state in `env`.
pub fn check_invariants(instance: &Instance, env: &Env) -> Result<(), Problem> {
    let mut doubt = Ok(());
    for at in 0..instance.system.invariants.len() {
        match instance.check_invariant(at, env) {
            Err(undecided @ Problem::Undecided(_)) => doubt = doubt.and(Err(undecided)),
            outcome => outcome?,
        }
    }
    doubt
}

/// Judges a state that has no step. It is no deadlock if it is final, or if only a range is why.
pub fn check_stop(instance: &Instance, state: &State) -> Result<(), Problem> {
    let is_final = instance.final_states.as_ref().map(|own| truth(instance, state, own));
    match is_final.unwrap_or(Ok(false)) {
        Ok(true) => Ok(()),
        _ if !instance.cut_events(state).is_empty() => Ok(()),
        Ok(false) => Err(Problem::Violated(Violation::deadlock())),
        Err(why) => {
            Err(Problem::Undecided(format!("it is not known whether a state is final: {why}")))
        }
    }
}

/// The truth of each of [`System::invariants`](crate::System::invariants), or why it has none.
pub fn invariants(instance: &Instance, state: &State) -> Vec<Result<bool, Stuck>> {
    let mut env = instance.env_in(state);
    env.set_budget(env.budget() / 50);
    instance.system.invariants.iter().map(|check| eval::holds(&check.predicate, &env)).collect()
}

/// Whether events are tried in this state. The error says why the bound has no truth value.
pub fn within_bound(instance: &Instance, state: &State) -> Result<bool, String> {
    let Some(bound) = &instance.bound else { return Ok(true) };
    eval::holds(bound, &instance.env_in(state))
        .map_err(|stuck| format!("the bound cannot be evaluated: {stuck}"))
}

/// The truth of a predicate in a state. The error says why it has none.
pub fn truth(instance: &Instance, state: &State, predicate: &Term) -> Result<bool, String> {
    let env = instance.env_in(state);
    let holds = |predicate| eval::holds(predicate, &env).map_err(|stuck| stuck.to_string());
    let truth = holds(predicate)?;
    match crate::system::ill_defined(&[], &[], predicate) {
        Some(case) if holds(&case)? => Err("it is ill defined for some values".into()),
        _ => Ok(truth),
    }
}

pub(crate) fn judge(check: &Check, env: &Env) -> Result<(), Problem> {
    let Check { predicate, kind, source, ill_defined } = check;
    let truth = eval::holds(predicate, env).map_err(|stuck| Problem::of(&stuck, source));
    if !matches!(truth, Err(Problem::Violated(_)))
        && let Err(problem) = audit(ill_defined.as_ref(), source, env)
        && (matches!(problem, Problem::Violated(_)) || matches!(truth, Ok(true)))
    {
        return Err(problem);
    }
    if truth? {
        return Ok(());
    }
    let message = match kind {
        Kind::Invariant => format!("the invariant {source} is false"),
        Kind::Variant => format!("the variant {source} does not decrease as it must"),
        Kind::Refinement => format!("the abstraction does not allow this step: see {source}"),
        _ => format!("the theorem {source} is false"),
    };
    Err(Problem::Violated(Violation::new(*kind, Some(source), message)))
}

/// Looks for the ill-defined cases that the evaluator can miss under a binder.
fn audit(ill_defined: Option<&Term>, source: &Source, env: &Env) -> Result<(), Problem> {
    match ill_defined.map(|predicate| eval::holds(predicate, env)) {
        None | Some(Ok(false)) => Ok(()),
        Some(Ok(true)) => {
            let message = format!("{source} is ill defined for some values of its variables");
            Err(Problem::Violated(Violation::new(Kind::WellDefinedness, Some(source), message)))
        }
        Some(Err(stuck)) => {
            Err(Problem::Undecided(format!("{source} may be ill defined: {stuck}")))
        }
    }
}

impl Problem {
    fn of(stuck: &Stuck, source: &Source) -> Problem {
        match stuck {
            Stuck::IllDefined(fault) => {
                let message = format!("in {source}, {fault}");
                Problem::Violated(Violation::new(Kind::WellDefinedness, Some(source), message))
            }
            Stuck::Undecided(why) => Problem::Undecided(format!("{source} is undecided: {why}")),
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Problem::Violated(violation) => f.write_str(&violation.message),
            Problem::Undecided(reason) => f.write_str(reason),
        }
    }
}

impl Violation {
    #[doc(hidden)]
    pub fn new(kind: Kind, source: Option<&Source>, message: String) -> Box<Violation> {
        let source = source.cloned();
        let (attempt, trace, lasso, refusal) = Default::default();
        Box::new(Violation { kind, source, message, attempt, trace, lasso, refusal })
    }

    fn deadlock() -> Box<Violation> {
        Violation::new(Kind::Deadlock, None, "no event is enabled".into())
    }
}
