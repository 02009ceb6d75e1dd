//! Fairness as numbered demands on the labels of a graph.

use ebrust_machine::Instance;
use rustc_hash::FxHashMap;

use super::table::Pattern;
use super::{Fairness, Group};
use crate::graph::{Graph, Node};

pub(super) enum Condition {
    Demand(usize),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

pub(super) struct Demands<'a> {
    pub graph: &'a Graph,
    pub condition: Condition,
    pub is_strong: Vec<bool>,
    /// The demands that each label meets.
    pub of_label: Vec<Vec<usize>>,
    pub patterns: Vec<Pattern>,
}

/// Which demands are enabled and met by a run that repeats some states and steps for ever.
pub(super) struct Tally<'a> {
    demands: &'a Demands<'a>,
    states: usize,
    /// For each demand, how many of the states enable it, and the last that did.
    enabled: Vec<(usize, usize)>,
    taken: Vec<bool>,
}

impl<'a> Demands<'a> {
    pub fn new(instance: &Instance, graph: &'a Graph, fairness: &Fairness) -> Result<Self, String> {
        let (condition, of_label) = (Condition::All(vec![]), vec![vec![]; graph.labels.len()]);
        let mut demands =
            Demands { graph, condition, is_strong: Vec::new(), of_label, patterns: Vec::new() };
        demands.condition = demands.add(instance, fairness)?;
        Ok(demands)
    }

    fn add(&mut self, instance: &Instance, fairness: &Fairness) -> Result<Condition, String> {
        let mut all = |parts: &[Fairness]| -> Result<_, String> {
            parts.iter().map(|part| self.add(instance, part)).collect()
        };
        match fairness {
            Fairness::And(parts) => all(parts).map(Condition::All),
            Fairness::Or(parts) if parts.is_empty() => Err("no endless run is fair".into()),
            Fairness::Or(parts) => all(parts).map(Condition::Any),
            Fairness::Weak(group) => self.add_group(instance, group, false),
            Fairness::Strong(group) => self.add_group(instance, group, true),
        }
    }

    fn add_group(
        &mut self,
        instance: &Instance,
        group: &Group,
        is_strong: bool,
    ) -> Result<Condition, String> {
        let (pattern, first) = (Pattern::new(instance, &group.events)?, self.is_strong.len());
        let mut numbers = FxHashMap::default();
        for (label, demands) in self.graph.labels.iter().zip(&mut self.of_label) {
            if pattern.matches(label) {
                let values: Vec<_> =
                    group.each.iter().map(|&at| label.parameters.get(at)).collect();
                let next = first + numbers.len();
                demands.push(*numbers.entry(values).or_insert(next));
            }
        }
        self.patterns.push(pattern);
        self.is_strong.resize(first + numbers.len(), is_strong);
        Ok(Condition::All((first..self.is_strong.len()).map(Condition::Demand).collect()))
    }

    /// The demands that a state enables, some of them more than once.
    pub fn enabled(&self, node: Node) -> impl Iterator<Item = usize> {
        let edges = self.graph.edges(node).iter();
        edges.flat_map(|edge| &self.of_label[edge.label as usize]).copied()
    }

    pub fn tally(&self) -> Tally<'_> {
        let count = self.is_strong.len();
        Tally { demands: self, states: 0, enabled: vec![(0, 0); count], taken: vec![false; count] }
    }
}

impl Tally<'_> {
    pub fn visit(&mut self, node: Node) {
        self.states += 1;
        for demand in self.demands.enabled(node) {
            let (count, last) = &mut self.enabled[demand];
            (*count, *last) = (*count + usize::from(*last != self.states), self.states);
        }
    }

    pub fn take(&mut self, label: u32) {
        self.demands.of_label[label as usize].iter().for_each(|&demand| self.taken[demand] = true);
    }

    pub fn meets(&self, demand: usize) -> bool {
        let enough = if self.demands.is_strong[demand] { 1 } else { self.states };
        self.taken[demand] || self.enabled[demand].0 < enough
    }

    pub fn satisfies(&self, condition: &Condition) -> bool {
        match condition {
            Condition::Demand(demand) => self.meets(*demand),
            Condition::All(parts) => parts.iter().all(|part| self.satisfies(part)),
            Condition::Any(parts) => parts.iter().any(|part| self.satisfies(part)),
        }
    }
}
