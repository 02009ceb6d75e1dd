//! The graph on the interpreter, for instances that have no circuit.

use std::ops::ControlFlow::Continue;

use ebrust_machine::interpreter::{Interpreter, States, Word};
use rustc_hash::FxHashMap;

use super::Graph;
use super::build::{Builder, Task};

pub(super) fn explore(task: &Task) -> Result<Graph, String> {
    let (mut builder, mut interpreter) = (Builder::new(task), Interpreter::new(task.instance));
    let predicates: Vec<_> =
        task.predicates.iter().map(|own| interpreter.formula(own, None)).collect();
    let (rules, mut states, mut state) = (interpreter.rules(), States::default(), Vec::new());
    let mut labels: Vec<FxHashMap<Vec<Word>, u32>> = vec![FxHashMap::default(); rules.len()];
    let mut edges = Vec::new();
    task.start.states.iter().for_each(|own| _ = states.number(&interpreter.encode(own), true));
    while let Some(at) = builder.next(states.count(), states.bytes() + interpreter.bytes())?.next()
    {
        states.read(at, &mut state);
        interpreter.load(&state);
        if interpreter.incomparable().is_some() {
            return Err("a variable has values that cannot be compared".into());
        }
        let truths = predicates.iter().map(|own| Some(interpreter.value(own)? == 1));
        let truths: Option<Vec<bool>> = truths.collect();
        let truths = truths.map_or_else(|| builder.observe(&interpreter.state()), Ok)?;
        let successors =
            builder.gather(interpreter.within_bound(), rules.len(), |builder, event, all| {
                let mut found = Vec::new();
                let coverage = interpreter.successors(event, |values, after| {
                    found.push((values.to_vec(), after.to_vec()));
                    Continue(())
                });
                for (values, to) in found {
                    let label = labels[event].entry(values).or_insert_with_key(|values| {
                        builder.label(rules[event], &interpreter.parameters(event, values))
                    });
                    all.push((*label, to));
                }
                coverage
            });
        let number = |to: Vec<Word>| states.number(&to, true).ok_or("there are too many states");
        builder.push(truths.into_iter(), successors.numbered(&mut edges, number)?);
    }
    Ok(builder.finish(move |node| {
        let mut state = Vec::new();
        states.read(node as usize, &mut state);
        interpreter.decode(&state)
    }))
}
