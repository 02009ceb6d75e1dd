//! The graph on the reference evaluator, for instances that cannot be lowered.

use ebrust_machine::State;
use ebrust_machine::reference::weight;
use rustc_hash::FxHashMap;

use super::build::{Builder, Task};
use super::{Graph, Node};

#[derive(Default)]
struct Store {
    states: Vec<State>,
    numbers: FxHashMap<State, Node>,
    bytes: usize,
}

pub(super) fn explore(task: &Task) -> Result<Graph, String> {
    let (mut builder, mut store, mut edges) = (Builder::new(task), Store::default(), Vec::new());
    for state in &task.start.states {
        store.number(state.clone())?;
    }
    while let Some(at) = builder.next(store.states.len(), store.bytes)?.next() {
        let truths = builder.observe(&store.states[at])?;
        let successors = builder.expand(&store.states[at]);
        builder.push(truths.into_iter(), successors.numbered(&mut edges, |to| store.number(to))?);
    }
    let states = store.states;
    Ok(builder.finish(move |node| states[node as usize].clone()))
}

impl Store {
    fn number(&mut self, state: State) -> Result<Node, String> {
        if !state.iter().all(|value| value.is_canonical()) {
            return Err("a variable has values that cannot be compared".into());
        }
        Ok(*self.numbers.entry(state).or_insert_with_key(|state| {
            self.bytes += 96 + size_of_val(&**state) + state.iter().map(weight).sum::<usize>();
            self.states.push(state.clone());
            self.states.len() as Node - 1
        }))
    }
}
