//! A graph under construction, whatever holds its states.

use std::ops::ControlFlow::{Break, Continue};
use std::time::{Duration, Instant};

use ebrust_kernel::Term;
use ebrust_kernel::value::Value;
use ebrust_machine::step::{self, Coverage};
use ebrust_machine::{Instance, Limits, Occurrence, Progress, Start, State, Violation};
use rustc_hash::FxHashMap;

use super::{Edge, Graph, Node};

const REPORT_EVERY: Duration = Duration::from_millis(100);
/// Leaves room below the last number for the successors of the states that are being expanded.
const MAX_STATES: usize = 1 << 31;

pub(super) struct Task<'a> {
    pub instance: &'a Instance,
    pub predicates: &'a [Term],
    pub limits: &'a Limits,
    pub progress: &'a dyn Fn(Progress),
    pub start: Start,
    /// Whether a state with a choice that cannot be listed keeps the edges that were found.
    pub samples: bool,
}

/// States are finished in the order of their numbers.
pub(super) struct Builder<'a> {
    task: &'a Task<'a>,
    graph: Graph,
    labels: FxHashMap<Occurrence, u32>,
    /// The number of the first state that is farther than those being finished.
    level_end: usize,
    reported: Instant,
}

/// What is known of the transitions from one state.
pub(super) enum Successors<T> {
    Known(T),
    /// Some of them, and why there may be more.
    Sampled(T, String),
    BeyondBound,
    Unknown(String),
}

impl<'a> Builder<'a> {
    pub fn new(task: &'a Task) -> Builder<'a> {
        let initial = task.start.states.len();
        let graph = Graph {
            initial: initial as Node,
            has_more_initial: task.start.doubt.is_some(),
            has_unlisted_choice: false,
            labels: Vec::new(),
            shortfall: task.start.doubt.clone(),
            ends: Vec::new(),
            edges: Vec::new(),
            open: Vec::new(),
            truths: vec![Vec::new(); task.predicates.len()],
            states: Box::new(|_| State::default()),
            covered: Progress::default(),
            cut_off: 0,
            notes: Vec::new(),
        };
        let (labels, reported) = (FxHashMap::default(), Instant::now());
        Builder { task, graph, labels, level_end: initial, reported }
    }

    /// The states of one depth that come next, given how many have been found and their bytes.
    /// There are none at the end.
    pub fn next(&mut self, found: usize, bytes: usize) -> Result<std::ops::Range<usize>, String> {
        if let Some(reason) = self.task.limits.interruption() {
            return Err(reason.into());
        }
        let (done, covered) = (self.graph.ends.len(), &mut self.graph.covered);
        if done == self.level_end && done < found {
            (self.level_end, covered.depth) = (found, covered.depth + 1);
        }
        covered.states = found as u64;
        covered.transitions = self.graph.edges.len() as u64;
        covered.memory = bytes + size_of_val(&self.graph.edges[..]) + done * size_of::<usize>();
        if self.reported.elapsed() >= REPORT_EVERY {
            self.reported = Instant::now();
            (self.task.progress)(*covered);
        }
        Ok(done..self.level_end)
    }

    /// The limit that keeps the next states from being expanded.
    pub fn limit(&self) -> Option<String> {
        let (limits, covered) = (self.task.limits, self.graph.covered);
        let most = limits.states.unwrap_or(u64::MAX).min(MAX_STATES as u64);
        if let Some(depth) = limits.depth.filter(|&depth| covered.depth >= depth) {
            Some(format!("there may be states beyond depth {depth}"))
        } else if covered.states > most {
            Some(format!("there are more than {most} states"))
        } else {
            let is_full = limits.memory.is_some_and(|limit| covered.memory > limit);
            is_full.then(|| "the memory limit was reached".into())
        }
    }

    pub fn label(&mut self, rule: usize, values: &[Value]) -> u32 {
        let label = self.task.instance.system.rules[rule].occurrence(values);
        *self.labels.entry(label).or_insert_with_key(|label| {
            self.graph.labels.push(label.clone());
            self.graph.labels.len() as u32 - 1
        })
    }

    /// The truth of each predicate in a state, on the evaluator.
    pub fn observe(&self, state: &State) -> Result<Vec<bool>, String> {
        let truth = |predicate: &Term| {
            step::truth(self.task.instance, state, predicate).map_err(|why| {
                format!("`{predicate}` has no truth value in a reachable state: {why}")
            })
        };
        self.task.predicates.iter().map(truth).collect()
    }

    /// The labels and ends of a state's transitions, on the evaluator.
    pub fn expand(&mut self, state: &State) -> Successors<Vec<(u32, State)>> {
        let Task { instance, limits, .. } = *self.task;
        self.gather(
            step::within_bound(instance, state),
            instance.system.rules.len(),
            |this, rule, found| {
                step::successors(instance, Some(state), rule, |step| {
                    found.push((this.label(rule, &step.parameters[0]), step.state));
                    if limits.interruption().is_some() { Break(()) } else { Continue(()) }
                })
            },
        )
    }

    /// The transitions of a state, to which `add` adds those of each of so many events or rules.
    pub fn gather<T>(
        &mut self,
        is_within_bound: Result<bool, String>,
        count: usize,
        mut add: impl FnMut(&mut Self, usize, &mut Vec<(u32, T)>) -> Result<Coverage, Box<Violation>>,
    ) -> Successors<Vec<(u32, T)>> {
        match (is_within_bound, self.limit()) {
            (Ok(false), _) => return Successors::BeyondBound,
            (Err(reason), _) | (_, Some(reason)) => return Successors::Unknown(reason),
            (Ok(true), None) => {}
        }
        let (mut transitions, mut doubt) = (Vec::new(), None);
        for at in 0..count {
            let coverage = add(self, at, &mut transitions);
            match coverage {
                Ok(Coverage::Complete) => {}
                Ok(Coverage::Stopped) => {
                    return Successors::Unknown("the search was stopped".into());
                }
                Ok(Coverage::Incomplete(reason)) => {
                    self.graph.has_unlisted_choice = true;
                    if !self.task.samples {
                        return Successors::Unknown(reason);
                    }
                    doubt.get_or_insert(reason);
                }
                Err(violation) => return Successors::Unknown(violation.message),
            }
        }
        match doubt {
            Some(reason) => Successors::Sampled(transitions, reason),
            None => Successors::Known(transitions),
        }
    }

    /// Finishes the next state.
    pub fn push(&mut self, truths: impl Iterator<Item = bool>, successors: Successors<&[Edge]>) {
        let graph = &mut self.graph;
        graph.truths.iter_mut().zip(truths).for_each(|(all, truth)| all.push(truth));
        graph.open.push(!matches!(successors, Successors::Known(_)));
        match successors {
            Successors::Known(edges) => graph.edges.extend_from_slice(edges),
            Successors::Sampled(edges, reason) => {
                graph.edges.extend_from_slice(edges);
                graph.shortfall.get_or_insert(reason);
            }
            Successors::BeyondBound => graph.cut_off += 1,
            Successors::Unknown(reason) => drop(graph.shortfall.get_or_insert(reason)),
        }
        graph.ends.push(graph.edges.len());
    }

    pub fn finish(self, states: impl Fn(Node) -> State + 'static) -> Graph {
        let cut = (self.graph.cut_off > 0).then(|| "some runs leave the bound".to_string());
        Graph { states: Box::new(states), shortfall: self.graph.shortfall.or(cut), ..self.graph }
    }
}

impl<T: Clone> Successors<Vec<(u32, T)>> {
    /// Numbers the ends of the transitions, and puts the edges in `edges`.
    pub fn numbered<E>(
        self,
        edges: &mut Vec<Edge>,
        mut number: impl FnMut(T) -> Result<Node, E>,
    ) -> Result<Successors<&[Edge]>, E> {
        edges.clear();
        if let Successors::Known(transitions) | Successors::Sampled(transitions, _) = &self {
            for (label, state) in transitions {
                edges.push(Edge { label: *label, to: number(state.clone())? });
            }
        }
        match self {
            Successors::Known(_) => Ok(Successors::Known(edges)),
            Successors::Sampled(_, reason) => Ok(Successors::Sampled(edges, reason)),
            Successors::BeyondBound => Ok(Successors::BeyondBound),
            Successors::Unknown(reason) => Ok(Successors::Unknown(reason)),
        }
    }
}
