//! A counterexample's values, sorted by the part that each plays in the model.

use ebrust_kernel::model::{Assignment, Event, Machine, Project};
use ebrust_pog::Obligation;
use ebrust_prover::Counterexample;

/// In each list the values that the goal depends on come first.
#[derive(Default)]
pub struct State {
    /// With the carrier sets.
    pub constants: Vec<Binding>,
    pub before: Vec<Binding>,
    pub parameters: Vec<Binding>,
    pub after: Vec<Binding>,
    /// What the actions say of the after-values that could not be worked out.
    pub unevaluated: Vec<String>,
}

pub struct Binding {
    pub name: String,
    pub value: String,
}

impl State {
    pub fn new(project: &Project, obligation: &Obligation, example: &Counterexample) -> State {
        let machine = project.machine(&obligation.component);
        let event = machine.zip(obligation.event.as_ref()).and_then(|(m, name)| m.event(name));
        let mut state = State::default();
        for (name, value) in example.values.iter().cloned() {
            let list = match machine {
                _ if name.ends_with('\'') => &mut state.after,
                Some(machine) if is_variable(machine, &name) => &mut state.before,
                Some(machine) if !is_constant(machine, &name) => &mut state.parameters,
                _ => &mut state.constants,
            };
            list.push(Binding { name, value });
        }
        if let Some(event) = event {
            state.step(event);
        }
        state
    }

    fn step(&mut self, event: &Event) {
        for action in &event.actions {
            if let Assignment::Equal(..) = action.assignment {
                self.unevaluated.push(action.assignment.before_after().to_string());
            }
        }
    }
}

fn is_variable(machine: &Machine, name: &str) -> bool {
    let chain = std::iter::once(machine).chain(machine.abstractions());
    chain.flat_map(|machine| &machine.variables).any(|variable| *variable.name == *name)
}

fn is_constant(machine: &Machine, name: &str) -> bool {
    let mut all = machine.contexts.iter().flat_map(|c| c.sets.iter().chain(&c.constants));
    all.any(|constant| *constant.name == *name)
}
