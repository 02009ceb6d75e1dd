//! The states that a search has reached, in the order of their distance.

use std::ops::ControlFlow::{self, Break, Continue};

use ebrust_kernel::value::Value;
use rustc_hash::FxHashMap;

use crate::step::{self, Coverage};
use crate::{Instance, Limits, Progress, State, Step, Violation};

pub(super) struct Space<'a> {
    pub instance: &'a Instance,
    pub limits: &'a Limits,
    pub covered: Progress,
    pub cut_off: u64,
    /// For each rule.
    pub fired: Vec<bool>,
    nodes: Vec<Node>,
    places: FxHashMap<State, usize>,
    /// How many of the nodes have been handed out.
    visited: usize,
    /// The limit that has ended the search.
    halt: Option<String>,
    doubt: Option<String>,
}

struct Node {
    state: State,
    /// The state before, the rule and its parameters; `None` where the search began.
    arrival: Option<(Option<usize>, usize, Vec<Vec<Value>>)>,
    depth: usize,
}

pub(super) struct Expansion {
    /// That of the first rule which has one.
    pub violation: Option<Box<Violation>>,
    /// Whether the state is certainly a deadlock.
    pub stuck: bool,
}

type Visit<'v> = &'v mut dyn FnMut(usize, &Step) -> ControlFlow<()>;

impl<'a> Space<'a> {
    pub fn new(instance: &'a Instance, limits: &'a Limits) -> Space<'a> {
        Space {
            instance,
            limits,
            covered: Progress::default(),
            cut_off: 0,
            fired: vec![false; instance.system.rules.len()],
            nodes: Vec::new(),
            places: FxHashMap::default(),
            visited: 0,
            halt: None,
            doubt: None,
        }
    }

    pub fn begin_at(&mut self, state: &State) -> Option<usize> {
        self.add(Node { state: state.clone(), arrival: None, depth: 0 });
        self.visited = 1;
        Some(0)
    }

    /// The nearest state that has not had its turn, unless a limit is reached.
    pub fn next(&mut self) -> Option<usize> {
        if self.visited == self.nodes.len() || self.must_halt() {
            return None;
        }
        self.visited += 1;
        Some(self.visited - 1)
    }

    pub fn state(&self, at: usize) -> &State {
        &self.nodes[at].state
    }

    pub fn doubt(&mut self, reason: String) {
        self.doubt.get_or_insert(reason);
    }

    /// Why the search has not covered everything.
    pub fn shortfall(&self) -> Option<String> {
        self.halt.clone().or_else(|| self.doubt.clone())
    }

    /// Adds the successors of a state, and visits each transition with the place of its end.
    pub fn expand(&mut self, from: Option<usize>, visit: Visit) -> Expansion {
        let state = from.map(|at| self.state(at).clone());
        let mut expansion = Expansion { violation: None, stuck: false };
        match state.as_ref().map_or(Ok(true), |state| step::within_bound(self.instance, state)) {
            Ok(true) => expansion.stuck = from.is_some(),
            outside => {
                self.cut_off += 1;
                outside.err().into_iter().for_each(|reason| self.doubt(reason));
                return expansion;
            }
        }
        for rule in 0..self.fired.len() {
            let outcome = step::successors(self.instance, state.as_ref(), rule, |step| {
                (self.fired[rule], expansion.stuck) = (true, false);
                self.arrive(from, step, visit)
            });
            expansion.stuck &= matches!(outcome, Ok(Coverage::Complete));
            match outcome {
                Ok(Coverage::Complete) => {}
                Ok(Coverage::Stopped) => break,
                Ok(Coverage::Incomplete(reason)) => self.doubt(reason),
                Err(violation) => drop(expansion.violation.get_or_insert(violation)),
            }
        }
        expansion
    }

    fn arrive(&mut self, from: Option<usize>, step: Step, visit: Visit) -> ControlFlow<()> {
        if self.must_halt() {
            return Break(());
        }
        let depth = from.map_or(0, |at| self.nodes[at].depth + 1);
        let to = match (self.places.get(&step.state), self.limits.depth, self.limits.states) {
            (Some(&to), ..) => to,
            (_, Some(limit), _) if depth > limit => {
                self.doubt = Some(format!("there are states beyond depth {limit}"));
                return Continue(());
            }
            // The states at hand are still checked, as they count as covered.
            (_, _, Some(limit)) if self.covered.states >= limit => {
                self.doubt = Some(format!("there are more than {limit} states"));
                return Continue(());
            }
            _ => {
                let arrival = Some((from, step.rule, step.parameters.clone()));
                self.add(Node { state: step.state.clone(), arrival, depth })
            }
        };
        self.covered.transitions += u64::from(from.is_some());
        visit(to, &step)
    }

    fn add(&mut self, node: Node) -> usize {
        if let Some(at) = node.state.iter().position(|value| !value.is_canonical()) {
            let name = &self.instance.system.variables[at].name;
            self.doubt(format!("values of `{name}` cannot be compared, so states are not counted"));
        }
        let before = node.arrival.as_ref().and_then(|arrival| arrival.0).map(|at| self.state(at));
        let is_shared = |at: usize| before.is_some_and(|before| before[at] == node.state[at]);
        let own = node.state.iter().enumerate().filter(|(at, _)| !is_shared(*at));
        let held: usize = own.map(|(_, value)| weight(value)).sum();
        // The tables may be half empty, and the parameters have two vectors.
        let overhead = 2 * (size_of::<Node>() + size_of::<(State, usize)>()) + 128;
        self.covered.memory += overhead + size_of_val(&*node.state) + held;
        self.covered.states += 1;
        self.covered.depth = node.depth;
        self.places.insert(node.state.clone(), self.nodes.len());
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn must_halt(&mut self) -> bool {
        let full = self.limits.memory.is_some_and(|limit| self.covered.memory > limit);
        let reason = self.limits.interruption().or(full.then_some("the memory limit was reached"));
        self.halt = self.halt.take().or(reason.map(String::from));
        self.halt.is_some()
    }

    /// The steps that lead to a state.
    pub fn trace(&self, mut to: Option<usize>) -> Vec<Step> {
        let mut trace = Vec::new();
        while let Some(Node { state, arrival: Some((from, rule, parameters)), .. }) =
            to.map(|at| &self.nodes[at])
        {
            trace.push(Step { rule: *rule, parameters: parameters.clone(), state: state.clone() });
            to = *from;
        }
        trace.reverse();
        trace
    }
}

/// An estimate from above of the bytes that a value holds on the heap.
pub fn weight(value: &Value) -> usize {
    let held = |part: &Value| size_of::<Value>() + weight(part);
    match (value.as_pair(), value.members()) {
        (Some((left, right)), _) => 16 + held(left) + held(right),
        (_, Some(members)) => 48 + members.iter().map(held).sum::<usize>(),
        _ => 0,
    }
}
