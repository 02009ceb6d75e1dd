//! The transitions of a chain. States that choose alike share their probabilities, so that an edge
//! takes four bytes.

use std::rc::Rc;

use ebrust_machine::scc::Node;
use rustc_hash::FxHashMap;

use super::Interval;

/// States are numbered from 0, the nearest first.
#[derive(Default)]
pub(super) struct Matrix {
    rows: Vec<Row>,
    targets: Vec<Node>,
    distributions: Vec<Distribution>,
    numbers: FxHashMap<Rc<[EdgeWeight]>, u32>,
    distribution_bytes: usize,
    /// For each depth, the number of the first state that is farther.
    pub levels: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Row {
    /// Where its targets end, which is where those of the next begin.
    end: u32,
    /// With no targets, why it is [`Absorbing`] instead.
    distribution: u32,
}

/// Why a state has no edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Absorbing {
    Reached,
    /// It is avoided, deadlocked, or out of steps.
    Lost,
    /// It is no goal, but anything may follow it.
    Open,
    /// It may even be a goal.
    Unseen,
}

/// The weight and the cost of an edge.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct EdgeWeight {
    pub weight: u64,
    /// How many edges in a row divide the weight among them.
    pub among: u64,
    pub cost: u64,
}

/// The probabilities of the edges from a state, without their targets.
struct Distribution {
    odds: Rc<[EdgeWeight]>,
    /// Each after three roundings.
    probabilities: Box<[f64]>,
}

impl Matrix {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The initial states are those below this.
    pub fn initial(&self) -> usize {
        self.levels[0]
    }

    pub fn edges(&self) -> usize {
        self.targets.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + size_of_val(&self.targets[..]) + self.distribution_bytes
    }

    #[inline(always)]
    pub fn targets(&self, node: Node) -> &[Node] {
        let start = node.checked_sub(1).map_or(0, |before| self.rows[before as usize].end);
        &self.targets[start as usize..self.rows[node as usize].end as usize]
    }

    /// One for each target. The state is not [`Absorbing`].
    pub fn odds(&self, node: Node) -> &[EdgeWeight] {
        &self.distribution(node).odds
    }

    #[inline(always)]
    pub fn absorbing(&self, node: Node) -> Option<Absorbing> {
        let all = [Absorbing::Reached, Absorbing::Lost, Absorbing::Open, Absorbing::Unseen];
        self.targets(node).is_empty().then(|| all[self.rows[node as usize].distribution as usize])
    }

    /// The expected value of an edge, which `value` may have rounded twice.
    #[inline(always)]
    pub fn mean(&self, node: Node, value: impl Fn(Node, &EdgeWeight) -> Interval) -> Interval {
        let (targets, distribution) = (self.targets(node), self.distribution(node));
        let edges = targets.iter().zip(&distribution.odds[..]).zip(&distribution.probabilities);
        let sum = edges.fold(Interval::ZERO, |sum, ((&to, odds), &p)| sum.plus(p, value(to, odds)));
        sum.widened(targets.len() + 5)
    }

    /// A state's probability from those of its successors.
    #[inline(always)]
    pub fn chance(&self, node: Node, chances: &[Interval]) -> Interval {
        if self.targets(node).iter().all(|&to| chances[to as usize].low == 1.0) {
            return Interval::ONE;
        }
        self.mean(node, |to, _| chances[to as usize]).at_most(1.0)
    }

    #[inline(always)]
    fn distribution(&self, node: Node) -> &Distribution {
        &self.distributions[self.rows[node as usize].distribution as usize]
    }

    /// The number by which [`Matrix::push`] knows these edges.
    pub fn number(&mut self, odds: &[EdgeWeight]) -> u32 {
        if let Some(&number) = self.numbers.get(odds) {
            return number;
        }
        let (mut total, mut at) = (0, 0);
        while let Some(first) = odds.get(at) {
            total += u128::from(first.weight);
            at += first.among as usize;
        }
        let probability = |own: &EdgeWeight| own.weight as f64 / own.among as f64 / total as f64;
        let distribution = Distribution {
            odds: odds.into(),
            probabilities: odds.iter().map(probability).collect(),
        };
        self.distribution_bytes += size_of_val(odds)
            + size_of_val(&*distribution.probabilities)
            + 4 * size_of::<Distribution>();
        self.numbers.insert(distribution.odds.clone(), self.distributions.len() as u32);
        self.distributions.push(distribution);
        self.distributions.len() as u32 - 1
    }

    /// Gives the next state its edges.
    #[inline(always)]
    pub fn push(&mut self, targets: &[Node], distribution: u32) {
        self.targets.extend_from_slice(targets);
        let end = self.targets.len().try_into().expect("the search stops at fewer edges");
        self.rows.push(Row { end, distribution });
    }

    pub fn end(&mut self, ending: Absorbing) {
        self.push(&[], ending as u32);
    }

    /// Keeps the nearest states, with at most so many edges. What they lead to becomes unseen.
    pub fn truncate(&mut self, edges: usize) {
        let kept = self.rows.partition_point(|row| row.end as usize <= edges);
        self.rows.truncate(kept);
        self.targets.truncate(self.rows.last().map_or(0, |row| row.end as usize));
        let reached = self.targets.iter().max().map_or(0, |&last| last as usize + 1);
        let states = reached.max(kept).max(self.initial());
        (kept..states).for_each(|_| self.end(Absorbing::Unseen));
        self.levels.iter_mut().for_each(|end| *end = states.min(*end));
    }

    /// The states of a shortest run to a state of the last level.
    pub fn path(&self, last: Node) -> Vec<Node> {
        let mut path = vec![last];
        for depth in (0..self.levels.len() - 1).rev() {
            let first = depth.checked_sub(1).map_or(0, |before| self.levels[before]);
            let mut level = first as Node..self.levels[depth] as Node;
            let parent = level.find(|&node| self.targets(node).contains(&path[path.len() - 1]));
            path.push(parent.expect("a state is found from the level before its own"));
        }
        path.reverse();
        path
    }
}

#[test]
fn truncation_leaves_no_edge_without_a_state() {
    let mut matrix = Matrix { levels: vec![1, 3, 4], ..Matrix::default() };
    let halves = matrix.number(&[EdgeWeight { weight: 1, among: 2, cost: 0 }; 2]);
    [[1, 2], [3, 3], [3, 0]].iter().for_each(|targets| matrix.push(targets, halves));
    matrix.end(Absorbing::Reached);
    matrix.truncate(3);
    let rows = Vec::from_iter((0..matrix.len() as Node).map(|node| matrix.absorbing(node)));
    assert_eq!(rows, [None, Some(Absorbing::Unseen), Some(Absorbing::Unseen)]);
    assert_eq!(matrix.levels, [1, 3, 3]);
}
