//! The graph from the circuit. The evaluator takes the states that the circuit finds suspect.

use std::hash::BuildHasher;

use ebrust_circuit::lower::{self, Layout};
use ebrust_circuit::packed::lanes::{BATCH, Lanes};
use ebrust_circuit::packed::stepper::{BATCHES_TO_INTERPRET, Stepper};
use ebrust_machine::State;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::build::{Builder, Outcome, Task};
use super::{Edge, Graph, Node};

/// Why an attempt with one layout has no graph.
enum Failure {
    Outgrown(State),
    Halted(String),
}

/// Packed states in the order of their numbers.
struct Store {
    width: usize,
    words: Vec<u64>,
    numbers: HashTable<Node>,
}

/// The outer error says why the evaluator must be used.
pub(super) fn explore(task: &Task) -> Result<Result<Graph, String>, String> {
    let mut layout = Layout::new(task.instance, &task.start.states)?;
    loop {
        let program = lower::labelled(task.instance, &layout, task.predicates)?;
        let mut builder = Builder::new(task);
        let labels = program.moves.iter().map(|own| builder.label(own.rule, &own.parameters));
        let labels: Vec<u32> = labels.collect();
        match attempt(task, &layout, Stepper::new(&program, None), &labels, builder) {
            Ok(graph) => return Ok(Ok(graph)),
            Err(Failure::Halted(reason)) => return Ok(Err(reason)),
            Err(Failure::Outgrown(misfit)) => layout = layout.widened(task.instance, &[misfit])?,
        }
    }
}

fn attempt(
    task: &Task,
    layout: &Layout,
    mut stepper: Stepper,
    labels: &[u32],
    mut builder: Builder,
) -> Result<Graph, Failure> {
    let width = stepper.words;
    let mut store = Store { width, words: Vec::new(), numbers: HashTable::new() };
    for state in &task.start.states {
        store.pack(layout, state.clone())?;
    }
    let (mut batch, mut edges) = (stepper.batch(), vec![Vec::new(); BATCH]);
    for round in 0.. {
        let next = builder.next(store.len(), store.bytes()).map_err(Failure::Halted)?;
        if next.is_empty() {
            break;
        } else if round == BATCHES_TO_INTERPRET {
            // The interpreter goes on if this fails.
            let _ = stepper.compile(&|| task.limits.interruption().is_some());
        }
        let states = store.words[next.start * width..][..next.len().min(BATCH) * width].to_vec();
        let limit = builder.limit();
        let left_out = if limit.is_some() { Lanes::MAX } else { 0 };
        edges.iter_mut().for_each(Vec::clear);
        let found = stepper.transitions(&states, left_out, &mut batch, |lane, own, successor| {
            edges[lane].push(Edge { label: labels[own], to: store.number(successor) });
        });
        for (lane, (state, edges)) in states.chunks_exact(width).zip(&mut edges).enumerate() {
            let has = |lanes: Lanes| lanes >> lane & 1 == 1;
            if has(found.suspect) {
                let state = layout.decode(state);
                let truths = builder.observe(&state).map_err(Failure::Halted)?;
                let outcome =
                    builder.expand(&state).numbered(edges, |to| store.pack(layout, to))?;
                builder.push(truths.into_iter(), outcome);
                continue;
            }
            let outcome = match &limit {
                _ if has(found.cut_off) => Outcome::BeyondBound,
                Some(reason) => Outcome::Unknown(reason.clone()),
                None => Outcome::Known(&edges[..]),
            };
            builder.push(stepper.observed(&batch).map(has), outcome);
        }
    }
    let (layout, words) = (layout.clone(), store.words);
    Ok(builder.finish(move |node| layout.decode(&words[node as usize * width..][..width])))
}

impl Store {
    fn len(&self) -> usize {
        self.numbers.len()
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + self.numbers.allocation_size()
    }

    fn pack(&mut self, layout: &Layout, state: State) -> Result<Node, Failure> {
        let words = layout.encode(&state).ok_or(Failure::Outgrown(state))?;
        Ok(self.number(&words))
    }

    fn number(&mut self, state: &[u64]) -> Node {
        let (width, words, next) = (self.width, &self.words, self.numbers.len() as Node);
        let stored = |&node: &Node| &words[node as usize * width..][..width];
        let hash = |state: &[u64]| FxBuildHasher.hash_one(state);
        let entry = self.numbers.entry(hash(state), |n| stored(n) == state, |n| hash(stored(n)));
        let node = *entry.or_insert(next).get();
        if node == next {
            self.words.extend_from_slice(state);
        }
        node
    }
}
