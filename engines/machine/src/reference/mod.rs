//! Breadth-first search on the reference evaluator: slow, but it runs any machine.

mod space;

use std::ops::ControlFlow::{Break, Continue};

use ebrust_kernel::Term;
use ebrust_kernel::eval::{self, Stuck};

use crate::step::{self, Problem};
use crate::{Answer, Instance, Limits, Progress, State, Step, Verdict, Violation, never_fired};
use space::{Expansion, Space};

pub use space::weight;

/// The states of an instance, and the transitions between them.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// The nearest first.
    pub states: Vec<State>,
    pub edges: Vec<Edge>,
    /// Why there may be more.
    pub incomplete: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Edge {
    /// An index into [`Graph::states`], or `None` for the initialisation.
    pub from: Option<usize>,
    pub to: usize,
    pub step: Step,
}

/// The outcome of [`find`].
#[derive(Clone, Debug)]
pub enum Sought {
    /// The steps that lead there: none if the search began there.
    Found(Vec<Step>),
    /// None of this many states, which are all that can be reached, satisfies the predicate.
    Unreachable(u64),
    Incomplete(String),
}

/// Checks every reachable state, the nearest first.
pub fn check(instance: &Instance, limits: &Limits, progress: &dyn Fn(Progress)) -> Answer {
    let instance = &instance.until(limits.until());
    let mut space = Space::new(instance, limits);
    let verdict = match check_all(&mut space, progress) {
        Err((at, mut violation)) => {
            violation.trace = space.trace(at);
            Verdict::Violated(violation)
        }
        Ok(()) => space.shortfall().map_or(Verdict::Holds, Verdict::Incomplete),
    };
    let answer = Answer {
        covered: space.covered,
        cut_off: space.cut_off,
        never_fired: never_fired(instance, |rule| space.fired[rule]),
        ..instance.qualify(verdict)
    };
    answer.unless_vacuous()
}

/// The error has the state in which the violation is found.
fn check_all(
    space: &mut Space,
    progress: &dyn Fn(Progress),
) -> Result<(), (Option<usize>, Box<Violation>)> {
    let note = |space: &mut Space, at, outcome| match outcome {
        Ok(()) => Ok(()),
        Err(Problem::Undecided(reason)) => {
            space.doubt(reason);
            Ok(())
        }
        Err(Problem::Violated(violation)) => Err((at, violation)),
    };
    let expand = |space: &mut Space, at| {
        let Expansion { violation, stuck } = space.expand(at, &mut |_, _| Continue(()));
        violation.map_or(Ok(()), |violation| Err((at, violation)))?;
        let stopped = at.filter(|_| stuck && space.limits.deadlock);
        let outcome =
            stopped.map_or(Ok(()), |at| step::check_stop(space.instance, space.state(at)));
        note(space, at, outcome)
    };
    expand(space, None)?;
    while let Some(at) = space.next() {
        let outcome = step::check_state(space.instance, space.state(at));
        note(space, Some(at), outcome)?;
        expand(space, Some(at))?;
        if at % 256 == 0 {
            progress(space.covered);
        }
    }
    Ok(())
}

/// The state graph, as far as the limits allow. It goes on past violations.
pub fn graph(instance: &Instance, limits: &Limits) -> Graph {
    let instance = &instance.until(limits.until());
    let mut space = Space::new(instance, limits);
    let (mut edges, mut from) = (Vec::new(), None);
    loop {
        let expansion = space.expand(from, &mut |to, step| {
            edges.push(Edge { from, to, step: step.clone() });
            Continue(())
        });
        expansion.violation.into_iter().for_each(|violation| space.doubt(violation.message));
        from = space.next();
        if from.is_none() {
            let states = (0..space.covered.states as usize).map(|at| space.state(at).clone());
            return Graph { states: states.collect(), edges, incomplete: space.shortfall() };
        }
    }
}

/// Looks for a nearest state in which `goal` is true. It goes on past violations.
pub fn find(instance: &Instance, start: Option<&State>, goal: &Term, limits: &Limits) -> Sought {
    let instance = &instance.until(limits.until());
    let mut space = Space::new(instance, limits);
    let mut doubt = None;
    let mut is_goal = |state: &State| match eval::holds(goal, &instance.env_in(state)) {
        Ok(truth) => truth,
        Err(Stuck::IllDefined(_)) => false,
        Err(Stuck::Undecided(reason)) => {
            doubt = Some(format!("the predicate is undecided in some state: {reason}"));
            false
        }
    };
    if start.is_some_and(&mut is_goal) {
        return Sought::Found(Vec::new());
    }
    let mut from = start.and_then(|state| space.begin_at(state));
    loop {
        let (known, mut found) = (space.covered.states as usize, None);
        let expansion = space.expand(from, &mut |to, step| {
            found = (to >= known && is_goal(&step.state)).then_some(to);
            if found.is_some() { Break(()) } else { Continue(()) }
        });
        if found.is_some() {
            return Sought::Found(space.trace(found));
        }
        expansion.violation.into_iter().for_each(|violation| space.doubt(violation.message));
        from = space.next();
        if from.is_none() {
            let cut = (space.cut_off > 0).then(|| "some states lie outside the bound".to_string());
            let shortfall = space.shortfall().or(doubt).or(cut);
            return shortfall.map_or(Sought::Unreachable(space.covered.states), Sought::Incomplete);
        }
    }
}
