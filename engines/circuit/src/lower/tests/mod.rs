//! The circuit against the evaluator, state by state.

mod formulas;
mod machines;
mod random;

use std::ops::ControlFlow::Continue;

use ebrust_kernel::model::Project;
use ebrust_machine::step::{self, Coverage, Problem};
use ebrust_machine::{Choices, Instance, State, System};
use rustc_hash::FxHashSet;

use super::{Layout, program};
use crate::gates::{Bit, Gate, Program};

/// The last machine of a text.
fn instance(text: &str) -> Instance {
    let loaded = ebrust_notation::load_text("m.eventb", text);
    assert!(!loaded.has_errors(), "{text}\n{:?}", loaded.diagnostics);
    instance_of(&loaded.project, &Choices::default())
}

fn instance_of(project: &Project, choices: &Choices) -> Instance {
    Instance::new(System::new(project.machines.last().unwrap()), choices).unwrap()
}

/// A rule and the state that it leads to.
type Transition = (usize, State);

enum Expected {
    Violation,
    Undecided,
    Transitions(Vec<Transition>),
}

fn expected(instance: &Instance, state: Option<&State>) -> Expected {
    let mut decided = true;
    if let Some(state) = state {
        match (step::check_state(instance, state), step::within_bound(instance, state)) {
            (Err(Problem::Violated(_)), _) | (_, Err(_)) => return Expected::Violation,
            (Err(_), _) => return Expected::Undecided,
            (Ok(()), Ok(false)) => return Expected::Transitions(Vec::new()),
            (Ok(()), Ok(true)) => {}
        }
    }
    let mut transitions = Vec::new();
    for rule in 0..instance.system.rules.len() {
        let coverage = step::successors(instance, state, rule, |step| {
            transitions.push((rule, step.state));
            Continue(())
        });
        let Ok(coverage) = coverage else { return Expected::Violation };
        decided &= coverage == Coverage::Complete;
    }
    transitions.sort();
    if decided { Expected::Transitions(transitions) } else { Expected::Undecided }
}

/// The transitions by the circuit, as rules and words, or `None` if the state is suspect.
fn simulate(program: &Program, words: &[u64]) -> Option<Vec<(usize, Vec<u64>)>> {
    let mut outputs: Vec<bool> = Vec::new();
    let truth = |outputs: &[bool], bit: Bit| outputs[bit.gate()] != bit.is_negated();
    for gate in program.circuit.gates() {
        outputs.push(match *gate {
            Gate::False => false,
            Gate::Input(at) => words[at / 64] >> (at % 64) & 1 == 1,
            Gate::And(a, b) => truth(&outputs, a) && truth(&outputs, b),
            Gate::Xor(a, b) => truth(&outputs, a) != truth(&outputs, b),
        });
    }
    let enabled = program.moves.iter().filter(|own| truth(&outputs, own.enabled));
    let transitions = enabled.map(|own| {
        let mut after = words.to_vec();
        for &(at, bit) in &own.writes {
            after[at / 64] &= !(1 << (at % 64));
            after[at / 64] |= u64::from(truth(&outputs, bit)) << (at % 64);
        }
        (own.rule, after)
    });
    (!truth(&outputs, program.suspect)).then(|| transitions.collect())
}

/// A circuit that is kept in step with the states that it is shown, as a search keeps it.
struct Comparison<'a> {
    instance: &'a Instance,
    layout: Layout,
    program: Program,
    /// What a failure shows of the model.
    title: &'a str,
    states: usize,
    transitions: usize,
    violations: usize,
    widenings: usize,
}

impl<'a> Comparison<'a> {
    fn new(instance: &'a Instance, samples: &[State], title: &'a str) -> Result<Self, String> {
        let layout = Layout::new(instance, samples)?;
        let program = program(instance, &layout)?;
        let (states, transitions, violations, widenings) = (0, 0, 0, 0);
        Ok(Comparison {
            instance,
            layout,
            program,
            title,
            states,
            transitions,
            violations,
            widenings,
        })
    }

    /// Compares the states that are reached first, up to `most` of them.
    fn explore(instance: &'a Instance, most: usize, title: &'a str) -> Result<Self, String> {
        let Expected::Transitions(start) = expected(instance, None) else {
            return Err("there is no list of initial states".into());
        };
        let mut queue: Vec<State> = start.into_iter().map(|transition| transition.1).collect();
        let mut seen = FxHashSet::default();
        queue.retain(|state| seen.insert(state.clone()));
        let mut comparison = Comparison::new(instance, &queue, title)?;
        for at in 0..most {
            let Some(state) = queue.get(at) else { break };
            let successors = comparison.compare(state)?;
            queue.extend(successors.into_iter().filter(|state| seen.insert(state.clone())));
        }
        Ok(comparison)
    }

    /// Asserts that the circuit and the evaluator agree on a state, and gives its successors.
    fn compare(&mut self, state: &State) -> Result<Vec<State>, String> {
        let shown: Vec<String> = state.iter().map(|value| self.instance.show(value)).collect();
        let place = format!("{}\nin the state {shown:?}", self.title);
        if self.layout.encode(state).is_none() {
            self.widen(std::slice::from_ref(state))?;
        }
        let words = self.layout.encode(state).expect("the layout has made room");
        assert_eq!(self.layout.decode(&words), *state, "{place}");
        let actual = simulate(&self.program, &words);
        let transitions = match expected(self.instance, Some(state)) {
            Expected::Transitions(transitions) => transitions,
            Expected::Undecided => return Ok(Vec::new()),
            Expected::Violation => {
                assert_eq!(actual, None, "a violation is missed: {place}");
                (self.states, self.violations) = (self.states + 1, self.violations + 1);
                return Ok(Vec::new());
            }
        };
        let successors: Vec<State> = transitions.iter().map(|own| own.1.clone()).collect();
        let packed = transitions.iter().map(|own| Some((own.0, self.layout.encode(&own.1)?)));
        let Some(mut packed) = packed.collect::<Option<Vec<_>>>() else {
            assert_eq!(actual, None, "a misfit is missed: {place}");
            self.widen(&successors)?;
            return self.compare(state);
        };
        let mut actual = actual.unwrap_or_else(|| panic!("suspect for no reason: {place}"));
        actual.sort();
        packed.sort();
        assert_eq!(actual, packed, "{place}");
        (self.states, self.transitions) = (self.states + 1, self.transitions + packed.len());
        Ok(successors)
    }

    fn widen(&mut self, misfits: &[State]) -> Result<(), String> {
        self.layout = self.layout.widened(self.instance, misfits)?;
        self.program = program(self.instance, &self.layout)?;
        self.widenings += 1;
        Ok(())
    }
}
