//! One job: some clauses, checked on as little of the interlocking as will decide them.
//!
//! # Why a job is sound
//!
//! A job keeps some variables, among them all that its clauses read. Its machine has the events
//! that assign one of those, and takes each literal of a guard on another variable as true. Guards
//! join literals only by ∧ and ∨, so that weakens them, and actions assign constants. Hence each
//! step of the whole system is a step of the job's machine or leaves the kept variables alone, and
//! what holds in the job holds in the whole. No job assumes another's result.
//!
//! A job's trace may be impossible, so the evaluator runs it on the whole system. If an event is
//! refused there, the job keeps the variables that refused it too, and begins again.

use std::collections::{BTreeSet, HashMap};
use std::ops::ControlFlow::Break;

use ebrust_kernel::value::Value;
use ebrust_machine::{
    Answer, Choices, Counts, Instance, Limits, State, Step, System, Violation, step,
};
use ebrust_modelcheck::{explicit, symbolic};

use super::blame;
use super::data::{Literal, Variable};
use super::invariants::Clause;
use super::machine::{Event, Machine};
use super::outcome::{Breach, Verdict};
use super::text;

/// Up to this many variables, listing the states costs less than setting up decision diagrams.
const FEW_VARIABLES: usize = 16;

/// The whole system without invariants, on which traces are confirmed.
pub(super) struct Whole<'a> {
    pub machine: &'a Machine<'a>,
    pub instance: Instance,
    /// For each event's name, its rule in the instance.
    rules: HashMap<String, usize>,
    /// For each variable's name, its place in a state.
    places: HashMap<String, usize>,
}

pub(super) struct Job<'a> {
    pub clauses: Vec<&'a Clause>,
    /// Whether it keeps every variable from the start.
    pub is_whole: bool,
}

enum Replay {
    Confirmed(Box<Breach>),
    /// The variables whose values refuse an event of the trace.
    Refused(Vec<Variable>),
}

impl Job<'_> {
    /// The counts are those of its last search.
    pub fn run(&self, whole: &Whole, limits: &Limits) -> (Verdict, Counts) {
        let mut counts = Counts::default();
        let verdict = self.decide(whole, limits, &mut counts);
        (verdict.unwrap_or_else(Verdict::Undecided), counts)
    }

    fn decide(
        &self,
        whole: &Whole,
        limits: &Limits,
        counts: &mut Counts,
    ) -> Result<Verdict, String> {
        let mut kept: BTreeSet<Variable> = match self.is_whole {
            true => whole.machine.variables.clone(),
            false => self.clauses.iter().flat_map(|clause| clause.variables()).collect(),
        };
        loop {
            // A small search may end without having looked at its limits.
            if let Some(reason) = limits.interruption() {
                return Err(reason.into());
            }
            let instance = instance(&text::part(whole.machine, &kept, &self.clauses), limits)?;
            let answer = self.search(&instance, limits);
            *counts = answer.counts();
            let violation = match answer.verdict {
                ebrust_machine::Verdict::Holds => return Ok(Verdict::Holds),
                ebrust_machine::Verdict::Incomplete(reason) => return Err(reason),
                ebrust_machine::Verdict::Violated(violation) => violation,
            };
            let before = kept.len();
            match self.replay(whole, &instance, &violation).ok_or(UNCONFIRMED)? {
                Replay::Confirmed(breach) => return Ok(Verdict::Violated(breach)),
                Replay::Refused(variables) => kept.extend(variables),
            }
            if kept.len() == before {
                return Err(UNCONFIRMED.into());
            }
        }
    }

    fn search(&self, instance: &Instance, limits: &Limits) -> Answer {
        if self.is_whole || instance.system.variables.len() > FEW_VARIABLES {
            return symbolic::check(instance, limits, &symbolic::Options::default(), &|_| {});
        }
        explicit::check(instance, limits, &explicit::Options::default(), &|_| {})
    }

    fn replay(&self, whole: &Whole, part: &Instance, violation: &Violation) -> Option<Replay> {
        let (mut trace, mut events) = (Vec::<Step>::new(), Vec::<&Event>::new());
        for step in &violation.trace {
            let name = &**part.system.rules[step.rule].event();
            let event = whole.machine.events.iter().find(|event| event.name == name);
            let before = trace.last().map(|step| &step.state);
            let Some(step) = whole.take(before, name) else {
                return Some(Replay::Refused(whole.refusing(event?, before?)));
            };
            trace.push(step);
            events.extend(event);
        }
        let last = &trace.last()?.state;
        let clause = self.clauses.iter().find(|clause| whole.breaks(clause, last))?;
        let holds = |step: usize, literal| whole.holds(literal, &trace[step].state);
        let data = whole.machine.data;
        let diagnostic = blame::diagnose(data, clause, &events, &holds)?;
        let story = blame::story(data, &events, &holds);
        Some(Replay::Confirmed(Box::new(Breach {
            label: clause.label.clone(),
            diagnostic,
            story,
            trace,
        })))
    }
}

const UNCONFIRMED: &str = "a job's counterexample could not be confirmed on the whole system";

impl<'a> Whole<'a> {
    pub fn of(machine: &'a Machine) -> Result<Whole<'a>, String> {
        let instance = instance(&text::part(machine, &machine.variables, &[]), &Limits::default())?;
        let System { rules, variables, .. } = &instance.system;
        let rules = rules.iter().map(|rule| rule.event().to_string()).zip(0..).collect();
        let places = variables.iter().map(|variable| variable.name.to_string()).zip(0..).collect();
        Ok(Whole { machine, instance, rules, places })
    }

    /// An event has no parameter and no choice, so there is at most one step.
    fn take(&self, state: Option<&State>, event: &str) -> Option<Step> {
        let mut taken = None;
        let visit = |step| {
            taken = Some(step);
            Break(())
        };
        step::successors(&self.instance, state, *self.rules.get(event)?, visit).ok()?;
        taken
    }

    fn refusing(&self, event: &Event, state: &State) -> Vec<Variable> {
        let guards = event.guards.iter().filter(|guard| !self.any(&guard.cases, state));
        let literals = guards.flat_map(|guard| guard.literals());
        literals.filter(|own| !self.holds(*own, state)).map(|own| own.variable).collect()
    }

    fn breaks(&self, clause: &Clause, state: &State) -> bool {
        clause.when.iter().all(|own| self.holds(*own, state))
            && clause.never.iter().all(|guard| self.any(&guard.cases, state))
    }

    fn any(&self, cases: &[Vec<Literal>], state: &State) -> bool {
        cases.iter().any(|case| case.iter().all(|own| self.holds(*own, state)))
    }

    fn holds(&self, literal: Literal, state: &State) -> bool {
        let place = self.places[&text::variable(self.machine.data, literal.variable)];
        state[place] == Value::Bool(literal.value)
    }
}

/// The text can have errors only where two names of the layout make the same name in Event-B.
fn instance(text: &str, limits: &Limits) -> Result<Instance, String> {
    let loaded = ebrust_notation::load_text("interlocking.eventb", text);
    if let Some(error) = loaded.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        return Err(format!("the data make no sound Event-B machine: {}", error.message));
    }
    let machine = loaded.project.machines.last().ok_or("the data make no Event-B machine")?;
    let mut choices = Choices::default();
    choices.deadline = limits.until();
    Instance::new(System::new(machine), &choices).map_err(|unsettled| unsettled.message)
}
