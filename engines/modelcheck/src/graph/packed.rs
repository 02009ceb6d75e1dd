//! The graph from the circuit. The evaluator takes the states that the circuit finds suspect.

use ebrust_circuit::gates::Program;
use ebrust_circuit::lower::{self, Layout};
use ebrust_circuit::packed::expander::Expander;
use ebrust_circuit::packed::lanes::{BATCH, Lanes};
use ebrust_circuit::packed::numbering::Numbering;
use ebrust_circuit::packed::widening::{Attempt, Failure, widening};

use super::build::{Builder, Successors, Task};
use super::{Edge, Graph};

/// The outer error says why the evaluator must be used.
pub(super) fn explore(task: &Task) -> Result<Result<Graph, String>, String> {
    widening(task.instance, &task.start.states, |layout| {
        let program = lower::labelled(task.instance, layout, task.predicates)?;
        Ok(Attempt::of(attempt(task, layout, &program), |reason| reason))
    })
}

fn attempt(task: &Task, layout: &Layout, program: &Program) -> Result<Graph, Failure<String>> {
    let (mut builder, mut expander) = (Builder::new(task), Expander::new(program, task.limits));
    let labels = program.moves.iter().map(|own| builder.label(own.rule, &own.parameters));
    let (labels, words): (Vec<u32>, _) = (labels.collect(), expander.words());
    let (mut states, mut edges) = (Numbering::new(words)?, vec![Vec::new(); BATCH]);
    states.encode(layout, &task.start.states)?;
    let mut limit = None;
    loop {
        let next = builder.next(states.count(), states.bytes()).map_err(Failure::Halted)?;
        if next.is_empty() {
            break;
        }
        limit = builder.limit().or(limit);
        let expansion = expander.expand(&states, next, limit.is_none());
        edges.iter_mut().for_each(Vec::clear);
        for (at, own) in expansion.transitions.iter().enumerate().take_while(|_| limit.is_none()) {
            let to = expansion.target::<0>(at, &mut states)?;
            edges[usize::from(own.lane)].push(Edge { label: labels[own.by as usize], to });
        }
        for (lane, (node, edges)) in expansion.origins.clone().zip(&mut edges).enumerate() {
            let has = |lanes: &Lanes| lanes >> lane & 1 == 1;
            if has(&expansion.findings.suspect) {
                let state = layout.decode(states.states(node, 1));
                let truths = builder.observe(&state).map_err(Failure::Halted)?;
                let number = |to| states.encode(layout, [&to]).map(|numbers| numbers[0]);
                let successors = builder.expand(&state).numbered(edges, number)?;
                builder.push(truths.into_iter(), successors);
                continue;
            }
            let successors = match &limit {
                _ if has(&expansion.findings.cut_off) => Successors::BeyondBound,
                Some(reason) => Successors::Unknown(reason.clone()),
                None => Successors::Known(&edges[..]),
            };
            builder.push(expansion.observed.iter().map(has), successors);
        }
    }
    let (layout, states) = (layout.clone(), states.into_states());
    Ok(builder.finish(move |node| layout.decode(&states[node as usize * words..][..words])))
}
