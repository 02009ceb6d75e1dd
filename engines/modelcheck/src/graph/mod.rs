//! The labelled graph of an instance's states, for the checks that need cycles and branches.
//!
//! # Open states
//!
//! A state is *open* if its transitions are not all known: it lies beyond the bound or a limit, or
//! an event is at fault or undecided there. It has no edges, but it is no deadlock: anything may
//! follow it. Invariants are not checked.

mod build;
mod packed;
mod plain;
#[cfg(test)]
mod tests;

use ebrust_kernel::Term;
use ebrust_machine::{
    Answer, Instance, Limits, Occurrence, Progress, Start, State, Step, Verdict, step,
};

/// States are numbered from 0, the nearest first.
pub(crate) use ebrust_machine::scc::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edge {
    /// An index into [`Graph::labels`].
    pub label: u32,
    pub to: Node,
}

pub(crate) struct Graph {
    /// The initial states are those below this.
    pub initial: Node,
    /// Whether there may be other initial states.
    pub has_more_initial: bool,
    /// Whether some state is open because the steps of an event could not all be listed.
    pub has_unlisted_choice: bool,
    /// Each is there once. Some may be on no edge.
    pub labels: Vec<Occurrence>,
    /// Why some state is open, or some initial state is missing.
    pub shortfall: Option<String>,
    /// Where the edges of each state end, which is where those of the next begin.
    ends: Vec<usize>,
    edges: Vec<Edge>,
    open: Vec<bool>,
    /// For each predicate, its truth in each state.
    truths: Vec<Vec<bool>>,
    states: Box<dyn Fn(Node) -> State>,
    covered: Progress,
    cut_off: u64,
    notes: Vec<String>,
}

impl Graph {
    /// The error says why there is no graph: the search was interrupted, there is no initial
    /// state, or one of the predicates has no truth value in a reachable state.
    pub fn explore(
        instance: &Instance,
        predicates: &[Term],
        limits: &Limits,
        progress: &dyn Fn(Progress),
    ) -> Result<Graph, String> {
        Graph::build(instance, predicates, limits, progress, false)
    }

    /// As [`Graph::explore`], but a state that is open for an unlisted choice has the edges that
    /// were found.
    pub fn sample(
        instance: &Instance,
        limits: &Limits,
        progress: &dyn Fn(Progress),
    ) -> Result<Graph, String> {
        Graph::build(instance, &[], limits, progress, true)
    }

    fn build(
        instance: &Instance,
        predicates: &[Term],
        limits: &Limits,
        progress: &dyn Fn(Progress),
        samples: bool,
    ) -> Result<Graph, String> {
        let limits = &limits.with_default_memory();
        let start = Start::of(instance, limits).ok_or_else(|| no_start(instance, limits))?;
        let task = build::Task { instance, predicates, limits, progress, start, samples };
        if limits.budget.is_some() {
            return plain::explore(&task);
        }
        packed::explore(&task).unwrap_or_else(|reason| {
            limits.interruption().map_or(Ok(()), Err)?;
            let mut graph = plain::explore(&task)?;
            graph
                .notes
                .push(format!("the search ran on the interpreter, which uses one core: {reason}"));
            Ok(graph)
        })
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn covered(&self) -> Progress {
        self.covered
    }

    pub fn nodes(&self) -> std::ops::Range<Node> {
        0..self.len() as Node
    }

    pub fn edges(&self, from: Node) -> &[Edge] {
        let start = from.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.edges[start..self.ends[from as usize]]
    }

    pub fn is_open(&self, node: Node) -> bool {
        self.open[node as usize]
    }

    pub fn is_deadlock(&self, node: Node) -> bool {
        !self.is_open(node) && self.edges(node).is_empty()
    }

    /// The truth in each state of the predicate with this index.
    pub fn truths(&self, predicate: usize) -> &[bool] {
        &self.truths[predicate]
    }

    pub fn state(&self, node: Node) -> State {
        (self.states)(node)
    }

    /// The run that begins in an initial state and takes these edges, as the evaluator makes it.
    pub fn trace(
        &self,
        instance: &Instance,
        first: Node,
        path: &[Edge],
    ) -> Result<Vec<Step>, String> {
        let astray = || "the evaluator cannot follow the path that was found".to_string();
        let mut trace = step::connect(instance, &[self.state(first)]).ok_or_else(astray)?;
        for edge in path {
            let (before, label) =
                (&trace[trace.len() - 1].state, &self.labels[edge.label as usize]);
            let step = step::take(instance, before, label, &self.state(edge.to));
            trace.push(step.ok_or_else(astray)?);
        }
        Ok(trace)
    }

    /// The verdict as far as the contexts bear it out, with the figures of the search.
    pub fn answer(&self, instance: &Instance, verdict: Verdict) -> Answer {
        let mut answer = instance.qualify(verdict);
        (answer.covered, answer.cut_off) = (self.covered, self.cut_off);
        answer.notes.clone_from(&self.notes);
        answer
    }
}

fn no_start(instance: &Instance, limits: &Limits) -> String {
    let fault = instance.check_contexts().err().map(|problem| problem.to_string());
    fault.unwrap_or_else(|| match step::confirm(instance, Vec::new(), limits) {
        Verdict::Violated(violation) => violation.message,
        _ => limits.interruption().unwrap_or("no initial state was found").into(),
    })
}
