//! The matrix from the evaluator alone.

use ebrust_machine::State;
use ebrust_machine::scc::Node;
use rustc_hash::FxHashMap;

use super::explore::{Explored, Search, Task, successors};
use crate::Halt;

/// A guess at the bytes of a variable's value, much of which states share.
const VALUE_BYTES: usize = 128;

pub(super) fn explore(task: &Task) -> Result<Explored, Halt> {
    let mut states = task.start.clone();
    let mut numbers: FxHashMap<State, Node> = states.iter().cloned().zip(0..).collect();
    let bytes = (states[0].len() + 1) * VALUE_BYTES;
    let mut search = Search::new(task);
    while search.next(states.len(), states.len() * bytes).is_some() {
        if let Some(branches) = search.evaluate(|node| states[node as usize].clone())? {
            let number = |state: &State| {
                *numbers.entry(state.clone()).or_insert_with(|| {
                    states.push(state.clone());
                    states.len() as Node - 1
                })
            };
            search.follow(&branches, &successors(&branches).map(number).collect::<Vec<_>>());
        }
    }
    Ok(search.finish())
}
