//! Breadth first through the pairs of a concrete state and the subset that goes with it.

use std::ops::ControlFlow::{self, Break, Continue};
use std::time::{Duration, Instant};

use ebrust_kernel::model::INITIALISATION;
use ebrust_machine::{Limits, Occurrence, Progress, updated};
use rustc_hash::FxHashSet;

use super::normal::{Id, NormalForm};
use super::view::View;
use super::{Path, Semantics};
use crate::graph::{Edge, Graph, Node};

/// A pair is compared with so many of the latest of its concrete state.
const RIVALS: usize = 8;
const MAX_PAIRS: u64 = 1 << 31;
const REPORT_EVERY: Duration = Duration::from_millis(100);

pub(super) struct Search<'a, 'n> {
    view: &'a View<'a>,
    graph: &'a Graph,
    normal: &'a mut NormalForm<'n>,
    semantics: Semantics,
    /// What each label shows, unless it is hidden.
    shown: Vec<Option<Id>>,
    /// The kept values of each concrete state, once they have been needed.
    kept: Vec<Option<Id>>,
    pairs: Vec<Pair>,
    seen: FxHashSet<(Node, Id)>,
    /// The latest pair of each concrete state.
    latest: Vec<Option<u32>>,
    depth: usize,
    /// The first thing that was left undecided, and the least length of a counterexample that it
    /// may hide.
    pub doubt: Option<(String, usize)>,
}

#[derive(Clone, Copy)]
struct Pair {
    node: Node,
    subset: Id,
    /// The pair before this one, and the label of the step from there.
    parent: Option<(u32, u32)>,
    /// The previous pair of the same concrete state.
    rival: Option<u32>,
}

impl<'a, 'n> Search<'a, 'n> {
    pub fn new(
        view: &'a View,
        graph: &'a Graph,
        normal: &'a mut NormalForm<'n>,
        semantics: Semantics,
    ) -> Search<'a, 'n> {
        let shown = graph.labels.iter().map(|label| view.shown(label));
        let shown = shown.map(|own| (!own.is_empty()).then(|| normal.number_shown(own))).collect();
        let (kept, latest) = (vec![None; graph.len()], vec![None; graph.len()]);
        let (pairs, seen, depth, doubt) = Default::default();
        Search { view, graph, normal, semantics, shown, kept, pairs, seen, latest, depth, doubt }
    }

    pub fn is_hidden(&self, edge: &Edge) -> bool {
        self.shown[edge.label as usize].is_none()
    }

    /// Breaks with a shortest run that the abstraction cannot match. `covered` is the graph's.
    pub fn run(
        &mut self,
        limits: &Limits,
        covered: Progress,
        progress: &dyn Fn(Progress),
    ) -> ControlFlow<Path> {
        let start = Occurrence::new(INITIALISATION.into(), Vec::new());
        let start = self.normal.number_shown(vec![start]);
        if self.graph.has_more_initial {
            self.note(self.graph.shortfall.clone(), 0);
        }
        for node in 0..self.graph.initial {
            if let Some(reason) = limits.interruption() {
                self.note(Some(reason.into()), 0);
                return Continue(());
            }
            let kept = self.kept(node);
            let subset = self.normal.after(None, start, kept);
            self.reach(node, subset, None)?;
        }
        let (mut at, mut level_end, mut reported) = (0, 0, Instant::now());
        while at < self.pairs.len() {
            if at == level_end {
                (level_end, self.depth) = (self.pairs.len(), self.depth + 1);
            }
            let pairs = self.pairs.len() * (size_of::<Pair>() + 2 * size_of::<(Node, Id)>());
            let memory = covered.memory + self.normal.bytes + pairs;
            if let Some(reason) = self.limit(limits, memory) {
                self.note(Some(reason), self.depth);
                // An earlier doubt must not hide that the search was stopped.
                if let (Some(stop), Some((told, _))) = (limits.interruption(), &mut self.doubt) {
                    *told = stop.into();
                }
                break;
            }
            if at % 64 == 0 && reported.elapsed() >= REPORT_EVERY {
                reported = Instant::now();
                progress(updated!(covered, depth = self.depth, memory));
            }
            self.expand(at as u32)?;
            at += 1;
        }
        Continue(())
    }

    fn limit(&self, limits: &Limits, memory: usize) -> Option<String> {
        // The graph may pass the limit by the successors of one depth, and those are all checked.
        let most = limits.states.unwrap_or(MAX_PAIRS).min(MAX_PAIRS).max(self.graph.len() as u64);
        if let Some(reason) = limits.interruption() {
            Some(reason.into())
        } else if let Some(depth) = limits.depth.filter(|&depth| self.depth > depth) {
            Some(format!("there may be states beyond depth {depth}"))
        } else if self.pairs.len() as u64 > most {
            Some(format!("the two machines together have more than {most} states"))
        } else {
            let is_full = limits.memory.is_some_and(|limit| memory > limit);
            is_full.then(|| "the memory limit was reached".into())
        }
    }

    fn expand(&mut self, at: u32) -> ControlFlow<Path> {
        let Pair { node, subset, .. } = self.pairs[at as usize];
        for edge in self.graph.edges(node) {
            let (kept, parent) = (self.kept(edge.to), Some((at, edge.label)));
            let shown = self.shown[edge.label as usize];
            let after = match shown {
                Some(shown) => self.normal.after(Some(subset), shown, kept),
                None if kept == self.kept(node) => subset,
                None => return Break(self.path(edge.to, parent)),
            };
            self.reach(edge.to, after, parent)?;
        }
        Continue(())
    }

    fn reach(&mut self, node: Node, subset: Id, parent: Option<(u32, u32)>) -> ControlFlow<Path> {
        let states = self.normal.subset(subset);
        if states.members.is_empty() {
            let Some(doubt) = states.doubt.clone() else { return Break(self.path(node, parent)) };
            self.note(Some(doubt), self.depth);
            return Continue(());
        }
        let rival = self.latest[node as usize];
        let rivals = std::iter::successors(rival, |&at| self.pairs[at as usize].rival);
        let mut rivals = rivals.take(RIVALS).map(|at| self.pairs[at as usize].subset);
        if rivals.any(|own| own == subset || self.normal.subsumes(own, subset))
            || !self.seen.insert((node, subset))
        {
            return Continue(());
        }
        self.latest[node as usize] = Some(self.pairs.len() as u32);
        self.pairs.push(Pair { node, subset, parent, rival });
        if self.graph.is_open(node) {
            let next = self.depth + usize::from(self.semantics == Semantics::Traces);
            self.note(self.graph.shortfall.clone(), next);
        } else if self.semantics == Semantics::Failures && self.refuses_too_much(node, subset) {
            return Break(self.path(node, parent));
        }
        Continue(())
    }

    fn refuses_too_much(&mut self, node: Node, subset: Id) -> bool {
        let offers = self.graph.edges(node).iter().map(|edge| self.shown[edge.label as usize]);
        // A state with a hidden event is not stable, and refuses nothing.
        let Some(offers) = offers.collect::<Option<Vec<Id>>>() else { return false };
        let refusal = self.normal.refusal(subset, &offers);
        refusal.map_err(|doubt| self.note(Some(doubt), self.depth)).is_ok_and(|own| !own.is_empty())
    }

    fn kept(&mut self, node: Node) -> Id {
        *self.kept[node as usize]
            .get_or_insert_with(|| self.normal.number_kept(self.view.kept(&self.graph.state(node))))
    }

    fn note(&mut self, reason: Option<String>, length: usize) {
        let (_, least) = self.doubt.get_or_insert((reason.unwrap_or_default(), length));
        *least = length.min(*least);
    }

    fn path(&self, mut to: Node, mut parent: Option<(u32, u32)>) -> Path {
        let mut edges = Vec::new();
        while let Some((at, label)) = parent {
            edges.push(Edge { label, to });
            Pair { node: to, parent, .. } = self.pairs[at as usize];
        }
        edges.reverse();
        Path { first: to, edges, lasso: None }
    }
}
