//! What a chain does in one state, on the reference evaluator.

use std::collections::BTreeMap;
use std::ops::ControlFlow::{Break, Continue};

use ebrust_circuit::packed::evaluator::ASTRAY;
use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Name, Term};
use ebrust_machine::step::{self, Coverage, Problem};
use ebrust_machine::system::ill_defined;
use ebrust_machine::weights::AMOUNT_BITS;
use ebrust_machine::{Limits, State, Step};

use super::{Chain, Halt, Misweight};

/// Why a run ends in a state, or how it goes on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Behaviour {
    Reached,
    Avoided,
    /// Nothing is known of what follows.
    BeyondBound,
    Deadlock,
    /// One at least. Each is taken in proportion to its weight.
    Branches(Vec<Branch>),
}

/// An event with values for its parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Branch {
    /// Above 0.
    pub weight: u64,
    pub cost: u64,
    /// One for each after-state, all equally likely.
    pub steps: Vec<Step>,
}

impl Chain {
    /// Checks the invariants too. A [`Halt`] comes with an empty trace.
    pub(crate) fn behaviour(&self, state: &State, limits: &Limits) -> Result<Behaviour, Halt> {
        let instance = &self.instance;
        let env = instance.env_in(state);
        step::check_invariants(instance, &env).map_err(|problem| match problem {
            Problem::Violated(violation) => Halt::Violated(violation),
            undecided => Halt::Undecided(undecided.to_string()),
        })?;
        let holds = |predicate: &Term| {
            let subject = format!("`{predicate}`");
            Ok(value(predicate, &env, &subject, &[])? == Value::Bool(true))
        };
        if holds(&self.goal.reach)? {
            return Ok(Behaviour::Reached);
        } else if holds(&self.goal.avoid)? {
            return Ok(Behaviour::Avoided);
        } else if !step::within_bound(instance, state).map_err(Halt::Undecided)? {
            return Ok(Behaviour::BeyondBound);
        }
        let mut branches = Vec::new();
        for rule in 0..instance.system.rules.len() {
            for steps in self.instances(state, rule, limits)? {
                branches.push(self.branch(steps, &env)?);
            }
        }
        self.competing(branches)
    }

    /// The run through these states, by steps that the chain can take.
    pub(crate) fn trace(&self, path: &[State], limits: &Limits) -> Result<Vec<Step>, Halt> {
        let astray = || Halt::Undecided(ASTRAY.into());
        let first = path.get(..1).and_then(|first| step::connect(&self.instance, first));
        let mut trace = first.ok_or_else(astray)?;
        for [before, after] in path.array_windows() {
            let behaviour =
                self.behaviour(before, limits).map_err(|halt| halt.after(trace.clone()))?;
            let Behaviour::Branches(branches) = behaviour else { return Err(astray()) };
            let mut steps = branches.into_iter().flat_map(|branch| branch.steps);
            trace.push(steps.find(|step| step.state == *after).ok_or_else(astray)?);
        }
        Ok(trace)
    }

    /// The steps of a rule, by the values of its parameters.
    fn instances(
        &self,
        state: &State,
        rule: usize,
        limits: &Limits,
    ) -> Result<impl Iterator<Item = Vec<Step>>, Halt> {
        let mut instances: BTreeMap<Vec<Value>, Vec<Step>> = BTreeMap::new();
        let coverage = step::successors(&self.instance, Some(state), rule, |step| {
            instances.entry(step.parameters[0].clone()).or_default().push(step);
            if limits.interruption().is_some() { Break(()) } else { Continue(()) }
        });
        match coverage.map_err(Halt::Violated)? {
            Coverage::Complete => Ok(instances.into_values()),
            Coverage::Incomplete(reason) => Err(Halt::Undecided(reason)),
            Coverage::Stopped => {
                Err(Halt::Undecided(limits.interruption().unwrap_or_default().into()))
            }
        }
    }

    fn branch(&self, steps: Vec<Step>, env: &Env) -> Result<Branch, Halt> {
        let (at, mut env) = (steps[0].rule, env.clone());
        let occurrence = self.instance.system.rules[at].occurrence(&steps[0].parameters[0]);
        for (name, value) in &occurrence.parameters {
            env.set(name.clone(), value.clone());
        }
        let events = std::slice::from_ref(&occurrence.event);
        let shown = occurrence.parameters.iter();
        let shown: Vec<String> = shown.map(|(x, v)| format!("{x} = {}", env.show(v))).collect();
        let with =
            if shown.is_empty() { String::new() } else { format!(" ({})", shown.join(", ")) };
        let amount = |noun: &str, term: &Term| {
            let subject = format!("the {noun} of `{}`{with}", occurrence.event);
            let found = value(term, &env, &subject, events)?;
            let amount = found.as_int().and_then(|number| u64::try_from(number).ok());
            amount.filter(|amount| amount >> AMOUNT_BITS == 0).ok_or_else(|| {
                let found = env.show(&found);
                let range = format!("at least 0 and below 2^{AMOUNT_BITS}");
                misweight(events, format!("{subject} is {found}, but must be {range}"))
            })
        };
        let weighting = &self.weightings[at];
        let weight = amount("weight", &weighting.weight)?;
        Ok(Branch { weight, cost: amount("cost", &weighting.cost)?, steps })
    }

    /// Those of the enabled branches that can be taken.
    fn competing(&self, mut branches: Vec<Branch>) -> Result<Behaviour, Halt> {
        if branches.is_empty() {
            return Ok(Behaviour::Deadlock);
        } else if branches.iter().all(|branch| branch.weight == 0) {
            let event =
                |own: &Branch| self.instance.system.rules[own.steps[0].rule].event().clone();
            let mut events: Vec<Name> = branches.iter().map(event).collect();
            events.dedup();
            let names: Vec<String> = events.iter().map(|event| format!("`{event}`")).collect();
            let message =
                format!("the enabled events have a total weight of 0: {}", names.join(", "));
            return Err(misweight(&events, message));
        }
        branches.retain(|branch| branch.weight > 0);
        let is_immediate = |branch: &Branch| self.weightings[branch.steps[0].rule].immediate;
        if branches.iter().any(is_immediate) {
            branches.retain(is_immediate);
        }
        Ok(Behaviour::Branches(branches))
    }
}

fn value(term: &Term, env: &Env, subject: &str, events: &[Name]) -> Result<Value, Halt> {
    let halt = |stuck| match stuck {
        Stuck::IllDefined(fault) => misweight(events, format!("in {subject}, {fault}")),
        Stuck::Undecided(why) => Halt::Undecided(format!("{subject} is undecided: {why}")),
    };
    let value = eval::value(term, env).map_err(halt)?;
    match ill_defined(&[], &[], term) {
        Some(case) if eval::holds(&case, env).map_err(halt)? => {
            Err(misweight(events, format!("{subject} is ill defined for some values")))
        }
        _ => Ok(value),
    }
}

fn misweight(events: &[Name], message: String) -> Halt {
    Halt::Misweighted(Box::new(Misweight { events: events.to_vec(), message, trace: Vec::new() }))
}
