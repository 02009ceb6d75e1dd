//! Cycles of hidden events.

use std::collections::VecDeque;

use ebrust_machine::scc::Tarjan;

use super::Path;
use super::confirm::listed;
use super::view::View;
use crate::graph::{Edge, Graph, Node};

type Filter<'a> = &'a dyn Fn(&Edge) -> bool;

/// A shortest way to a cycle of hidden edges, and a shortest way round from there.
pub(super) fn find(graph: &Graph, is_hidden: Filter) -> Option<Path> {
    let entry = nearest_on_cycle(graph, is_hidden)?;
    let (first, mut edges) = match entry < graph.initial {
        true => (entry, Vec::new()),
        false => way(graph, 0..graph.initial, entry, &|_| true)?,
    };
    let lasso = Some(edges.len());
    edges.extend(way(graph, entry..entry + 1, entry, is_hidden)?.1);
    Some(Path { first, edges, lasso })
}

/// The lasso in words, where it is no violation.
pub(super) fn note(view: &View, graph: &Graph, path: &Path) -> String {
    let (stem, cycle) = path.edges.split_at(path.lasso.unwrap_or_default());
    let events = |edges: &[Edge]| {
        listed(edges.iter().map(|edge| view.spelt(&graph.labels[edge.label as usize..][..1])))
    };
    format!(
        "divergence: after {}, the new events {} can repeat for ever, which only failures \
         refinement forbids",
        events(stem),
        events(cycle)
    )
}

/// The least state on a cycle.
fn nearest_on_cycle(graph: &Graph, allows: Filter) -> Option<Node> {
    let mut nearest = None;
    let successors = |node| graph.edges(node).iter().filter(|edge| allows(edge)).map(|e| e.to);
    Tarjan::new(graph.len()).components(graph.nodes(), successors, |members, has_cycle| {
        if has_cycle {
            nearest = members.iter().copied().chain(nearest).min();
        }
    });
    nearest
}

/// A shortest way of at least one edge, and the state where it begins.
fn way(
    graph: &Graph,
    starts: std::ops::Range<Node>,
    goal: Node,
    allows: Filter,
) -> Option<(Node, Vec<Edge>)> {
    let mut parents: Vec<Option<(Node, Edge)>> = vec![None; graph.len()];
    let mut queue: VecDeque<Node> = starts.clone().collect();
    while let Some(mut from) = queue.pop_front() {
        for &edge in graph.edges(from).iter().filter(|edge| allows(edge)) {
            if edge.to == goal {
                let mut edges = vec![edge];
                while let Some((before, edge)) = parents[from as usize] {
                    edges.push(edge);
                    from = before;
                }
                edges.reverse();
                return Some((from, edges));
            } else if !starts.contains(&edge.to) && parents[edge.to as usize].is_none() {
                parents[edge.to as usize] = Some((from, edge));
                queue.push_back(edge.to);
            }
        }
    }
    None
}
