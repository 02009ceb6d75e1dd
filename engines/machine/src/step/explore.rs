//! What a person who steps through a machine asks: quick answers, which need not be exhaustive.

use std::ops::ControlFlow::{Break, Continue};

use ebrust_kernel::eval::Coverage;
use fastrand::Rng;

use super::run::{Mode, Run};
use super::{Problem, Request};
use crate::system::{Condition, Instruction};
use crate::{Instance, State, Step, Violation};

/// The first steps of a rule.
#[derive(Clone, Debug)]
pub struct Listing {
    pub steps: Vec<Step>,
    /// Complete if these are all, stopped if there are more, and incomplete if there may be.
    pub coverage: Coverage,
    /// What cut the listing short, if some instance of the event violates something.
    pub violation: Option<Box<Violation>>,
}

/// What came of trying the events in a random order.
#[derive(Clone, Debug)]
pub struct Draw {
    pub step: Option<Step>,
    /// What was wrong with the events that were passed over, and any guard theorem or variant that
    /// the step breaks. With no step and no problem, the state is a deadlock.
    pub problems: Vec<Problem>,
}

/// What an event's guards say of a state.
#[derive(Clone, Debug)]
pub enum Why {
    Enabled,
    /// The first guard that leaves no values for the parameters.
    Disabled(Condition),
    /// The guards allow some values, but none that were asked for.
    NotAsRequested,
    /// The guards allow no values within the user's ranges, but may allow others.
    OutOfRange,
    Stuck(Problem),
}

/// Up to `limit` of the steps that are asked for.
pub fn enabled(
    instance: &Instance,
    state: Option<&State>,
    rule: usize,
    request: &Request,
    limit: usize,
) -> Listing {
    let mut steps = Vec::new();
    let outcome = Run::new(instance, state, rule, request, Mode::First).start(&mut |step| {
        if steps.len() == limit {
            return Break(());
        }
        steps.push(step);
        Continue(())
    });
    match outcome {
        Ok(coverage) => Listing { steps, coverage, violation: None },
        Err(violation) => {
            let coverage = Coverage::Incomplete(violation.message.clone());
            Listing { steps, coverage, violation: Some(violation) }
        }
    }
}

/// A random step, which is the same for the same state of `rng`.
///
/// An event whose parameters only the solver can find is taken when no other is enabled.
pub fn random(instance: &Instance, state: Option<&State>, rng: &mut Rng) -> Draw {
    let request = Request::default();
    let mut rules: Vec<usize> = (0..instance.system.rules.len()).collect();
    rng.shuffle(&mut rules);
    let mut draw = Draw { step: None, problems: Vec::new() };
    for thorough in [false, true] {
        for rule in std::mem::take(&mut rules) {
            let mode = Mode::Random { rng, thorough, breaches: &mut draw.problems };
            let run = Run::new(instance, state, rule, &request, mode);
            match run.start(&mut |step| {
                draw.step = Some(step);
                Break(())
            }) {
                Ok(Coverage::Stopped) => return draw,
                Ok(Coverage::Complete) => {}
                Ok(Coverage::Incomplete(_)) if !thorough => rules.push(rule),
                Ok(Coverage::Incomplete(reason)) => draw.problems.push(Problem::Undecided(reason)),
                Err(violation) => draw.problems.push(Problem::Violated(violation)),
            }
        }
    }
    draw
}

/// Whether the concrete event's guards allow the values that are asked for, and if not, why.
pub fn why(instance: &Instance, state: Option<&State>, rule: usize, request: &Request) -> Why {
    let mut run = Run::new(instance, state, rule, request, Mode::First);
    let Some(Instruction::Choose { names, conditions, .. }) = run.rule.instructions.first() else {
        return Why::Enabled;
    };
    let env = run.env();
    let mut doubt = None;
    for count in 0..=conditions.len() {
        let (mut choice, _) = run.choice(0, names, &conditions[..count], &env);
        choice.names = choice.names_in(&choice.predicate);
        let last = conditions[..count].last();
        match (run.solve(&choice, &mut |_, _| Break(())), last) {
            (Ok(Coverage::Stopped), _) => doubt = None,
            (Ok(Coverage::Complete), Some(_)) if choice.escapes(&conditions[..count]) => {
                return Why::OutOfRange;
            }
            (Ok(Coverage::Complete), Some(guard)) => return Why::Disabled(guard.clone()),
            (Ok(Coverage::Complete), None) => return Why::NotAsRequested,
            (Ok(Coverage::Incomplete(reason)), _) => doubt = Some(Problem::Undecided(reason)),
            (Err(_), _) if let Some(fault) = choice.first_fault(&conditions[..count]) => {
                return Why::Stuck(fault);
            }
            // The request may be well defined only under the guards that are still to come.
            (Err(stuck), _) => doubt = Some(Problem::Undecided(stuck.to_string())),
        }
    }
    doubt.map_or(Why::Enabled, Why::Stuck)
}
