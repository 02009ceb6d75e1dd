//! A graph whose places stand for states, and its paths.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::graph::{Edge, Graph, Node};

pub(super) type Place = u32;

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub label: u32,
    pub to: Place,
    /// A cycle is accepted if no bit is set on all its links.
    pub postponed: u64,
}

#[derive(Default)]
pub(super) struct Product {
    /// The state of each place.
    pub nodes: Vec<Node>,
    /// Where the links of each place end.
    pub ends: Vec<usize>,
    pub links: Vec<Link>,
}

/// A path, or with `lasso` one whose links from that index on are a cycle.
#[derive(Default)]
pub(super) struct Walk {
    pub first: Place,
    pub links: Vec<Link>,
    pub lasso: Option<usize>,
}

impl Product {
    /// A place for each state.
    pub fn of(graph: &Graph) -> Product {
        let mut product = Product { nodes: graph.nodes().collect(), ..Product::default() };
        for node in graph.nodes() {
            let link = |&Edge { label, to }: &Edge| Link { label, to, postponed: 0 };
            product.links.extend(graph.edges(node).iter().map(link));
            product.ends.push(product.links.len());
        }
        product
    }

    pub fn links(&self, from: Place) -> &[Link] {
        let start = from.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.links[start..self.ends[from as usize]]
    }

    /// A shortest path from one of the sources to a goal, which leaves only places `within`.
    pub fn reach(
        &self,
        sources: &[Place],
        within: &dyn Fn(Place) -> bool,
        is_goal: &dyn Fn(Place) -> bool,
    ) -> Option<Walk> {
        match sources.iter().find(|&&place| is_goal(place)) {
            Some(&first) => Some(Walk { first, ..Walk::default() }),
            None => self.cross(sources, within, &|link| is_goal(link.to)),
        }
    }

    /// As [`Product::reach`], for a path whose last link is a goal.
    pub fn cross(
        &self,
        sources: &[Place],
        within: &dyn Fn(Place) -> bool,
        is_goal: &dyn Fn(&Link) -> bool,
    ) -> Option<Walk> {
        let mut parents: FxHashMap<Place, Option<(Place, &Link)>> =
            sources.iter().map(|&place| (place, None)).collect();
        let mut queue: VecDeque<Place> = sources.iter().copied().filter(|&p| within(p)).collect();
        while let Some(place) = queue.pop_front() {
            for link in self.links(place) {
                if is_goal(link) {
                    let (mut first, mut links) = (place, vec![*link]);
                    while let Some((parent, link)) = parents[&first] {
                        links.push(*link);
                        first = parent;
                    }
                    links.reverse();
                    return Some(Walk { first, links, lasso: None });
                } else if within(link.to) {
                    parents.entry(link.to).or_insert_with(|| {
                        queue.push_back(link.to);
                        Some((place, link))
                    });
                }
            }
        }
        None
    }
}

impl Walk {
    pub fn last(&self) -> Place {
        self.links.last().map_or(self.first, |link| link.to)
    }

    /// Goes on with a walk that begins where this one ends.
    pub fn extend(&mut self, rest: Walk) {
        if self.links.is_empty() {
            self.first = rest.first;
        }
        self.lasso = rest.lasso.map(|at| at + self.links.len());
        self.links.extend(rest.links);
    }
}
