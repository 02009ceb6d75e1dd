//! LTL: a search for a fair run in the product of the graph with the negation's automaton.

use std::collections::hash_map::Entry;

use ebrust_machine::Limits;
use rustc_hash::FxHashMap;

use super::automaton::Automaton;
use super::check::Finding;
use super::cycles::{Cycles, LOST};
use super::demands::Demands;
use super::product::{Link, Place, Product};
use super::table::{Atoms, Part, Truth};
use crate::graph::Node;

/// So many states of the automaton have a table as long as the graph, which is faster than hashing.
const DENSE: usize = 8;
const ABSENT: Place = Place::MAX;
const MOST_PLACES: usize = 1 << 31;

#[derive(Default)]
struct Search {
    product: Product,
    /// The automaton's state in each place.
    states: Vec<u32>,
    dense: [Vec<Place>; DENSE],
    sparse: FxHashMap<(Node, u32), Place>,
}

pub(super) fn check(atoms: &Atoms, demands: &Demands, limits: &Limits) -> Result<Finding, String> {
    let (graph, mut search) = (atoms.graph, Search::default());
    let sources: Vec<_> = (0..graph.initial).map(|n| search.place(n, 0, graph.len())).collect();
    let (refuting, is_doubtful) = search.explore(atoms, limits)?;
    let product = &search.product;
    let walk = if let Some(goal) = refuting {
        let is_expanded = |place| (place as usize) < product.ends.len();
        product.reach(&sources, &is_expanded, &|place| place == goal).ok_or(LOST)?
    } else {
        let cycles = Cycles { product, demands, limits };
        let components = cycles.components(&Vec::from_iter(0..product.nodes.len() as Place))?;
        if components.is_empty() {
            return Ok(if is_doubtful { Finding::Unknown } else { Finding::Holds });
        }
        cycles.lasso(&sources, &|_| true, &components)?
    };
    Ok(Finding::refuted(product, &walk, true))
}

impl Search {
    /// Goes breadth first, up to a place from which every run is accepted. Also says whether a run
    /// through an open state might be.
    fn explore(&mut self, atoms: &Atoms, limits: &Limits) -> Result<(Option<Place>, bool), String> {
        let (graph, mut automaton) = (atoms.graph, Automaton::new(atoms, limits)?);
        let (node_classes, label_classes) = classes(atoms, limits)?;
        let (mut verdicts, mut moves) = (FxHashMap::default(), FxHashMap::default());
        let mut is_doubtful = false;
        while let Some(&node) = self.product.nodes.get(self.product.ends.len()) {
            let at = self.product.ends.len();
            if at.is_multiple_of(256) {
                self.keep_to(limits, moves.len())?;
            }
            let (state, class) = (self.states[at], node_classes[node as usize]);
            match *verdicts.entry((state, class)).or_insert_with(|| automaton.accepts(state, node))
            {
                Some(true) => return Ok((Some(at as Place), is_doubtful)),
                Some(false) => {}
                None => is_doubtful |= graph.is_open(node),
            }
            for edge in graph.edges(node) {
                let moves = match moves.entry((state, class, label_classes[edge.label as usize])) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(automaton.moves(state, node, edge.label)?),
                };
                for own in moves {
                    let to = self.place(edge.to, own.to, graph.len());
                    self.product.links.push(Link {
                        label: edge.label,
                        to,
                        postponed: own.postponed,
                    });
                }
            }
            self.product.ends.push(self.product.links.len());
        }
        Ok((None, is_doubtful))
    }

    fn place(&mut self, node: Node, state: u32, nodes: usize) -> Place {
        let place = match self.dense.get_mut(state as usize) {
            Some(places) => {
                places.resize(nodes, ABSENT);
                &mut places[node as usize]
            }
            None => self.sparse.entry((node, state)).or_insert(ABSENT),
        };
        if *place == ABSENT {
            *place = self.states.len() as Place;
            self.states.push(state);
            self.product.nodes.push(node);
        }
        *place
    }

    fn keep_to(&self, limits: &Limits, moves: usize) -> Result<(), &'static str> {
        // A place is also paid for in the search for components, and the moves by an estimate.
        let bytes = self.states.len() * 80 + size_of_val(&self.product.links[..]) + moves * 128;
        if self.states.len() > MOST_PLACES || limits.memory.is_some_and(|limit| bytes > limit) {
            return Err("the memory limit was reached");
        }
        limits.interruption().map_or(Ok(()), Err)
    }
}

/// A number for each state and for each label, the same for those that no atom tells apart.
fn classes(atoms: &Atoms, limits: &Limits) -> Result<(Vec<u32>, Vec<u32>), String> {
    let (mut nodes, mut labels) = (vec![0; atoms.graph.len()], vec![0; atoms.graph.labels.len()]);
    for &part in atoms.table.parts.iter().chain(&[Part::Deadlock]) {
        limits.interruption().map_or(Ok(()), Err)?;
        match part {
            Part::Holds(_) | Part::Enabled(_) | Part::Deadlock => {
                refine(&mut nodes, |at| atoms.truth(part, at as Node));
            }
            Part::Occurs(pattern) => refine(&mut labels, |at| Some(atoms.matches[pattern][at])),
            _ => {}
        }
    }
    Ok((nodes, labels))
}

fn refine(classes: &mut [u32], truth: impl Fn(usize) -> Truth) {
    let mut numbers = FxHashMap::default();
    for (at, class) in classes.iter_mut().enumerate() {
        let next = numbers.len() as u32;
        *class = *numbers.entry((*class, truth(at))).or_insert(next);
    }
}
