//! CTL: the truth of each part in each state, and a run that shows why a formula is false.
//!
//! Every path can be continued to a fair run, so fairness matters only to endless witnesses.

use ebrust_machine::Limits;

use super::check::Finding;
use super::cycles::{Cycles, LOST};
use super::demands::Demands;
use super::product::{Link, Product, Walk};
use super::table::{Atoms, Id, Part, Table, Truth, and, not, or};
use crate::graph::{Graph, Node};

const NOT_CTL: &str = "in CTL each of `X`, `F`, `G` and `U` comes straight after `E` or `A`";

/// What follows `E`.
enum Path {
    /// A step with one of the marked labels, to a state with this property.
    Step(Vec<bool>, Id),
    /// `p U q`, or with `false` its negation.
    Until(Id, Id, bool),
}

struct Labelling<'a> {
    atoms: &'a Atoms<'a>,
    cycles: Cycles<'a>,
    before: &'a Predecessors,
    /// For each part, its truth in each state. A path formula has none.
    truths: Vec<Vec<Truth>>,
    /// For each part, whether it has a quantifier.
    branches: Vec<bool>,
}

/// The views of a graph that serve every formula.
pub(super) struct Views {
    product: Product,
    before: Predecessors,
}

struct Predecessors {
    starts: Vec<usize>,
    nodes: Vec<Node>,
}

pub(super) fn check(
    atoms: &Atoms,
    demands: &Demands,
    Views { product, before }: &Views,
    limits: &Limits,
) -> Result<Finding, String> {
    let (table, graph, cycles) = (atoms.table, atoms.graph, Cycles { product, demands, limits });
    let mut labelling = Labelling { atoms, cycles, before, truths: vec![], branches: vec![] };
    for (id, &part) in table.parts.iter().enumerate() {
        limits.interruption().map_or(Ok(()), Err)?;
        let bytes = size_of_val(&product.links[..]) * 5 / 4 + graph.len() * (64 + id);
        if limits.memory.is_some_and(|limit| bytes > limit) {
            return Err("the memory limit was reached".into());
        }
        let inherited = part.operands().iter().any(|&p| labelling.branches[p]);
        labelling.branches.push(inherited || matches!(part, Part::Exists(_)));
        labelling.truths.push(labelling.label(part)?);
    }
    let truths = &labelling.state_formula(table.root)?[..graph.initial as usize];
    let sources: Vec<_> =
        (0..graph.initial).filter(|&n| truths[n as usize] == Some(false)).collect();
    if sources.is_empty() {
        return Ok(if truths.contains(&None) { Finding::Unknown } else { Finding::Holds });
    }
    let mut walk = Walk { first: sources[0], ..Walk::default() };
    let is_linear = labelling.explain(table.root, false, &sources, &mut walk)?;
    Ok(Finding::refuted(product, &walk, is_linear))
}

impl Labelling<'_> {
    fn label(&self, part: Part) -> Result<Vec<Truth>, String> {
        let (graph, truths) = (self.atoms.graph, &self.truths);
        let pairs = |p: Id, q: Id| truths[p].iter().zip(&truths[q]);
        Ok(match part {
            Part::Not(p) => truths[p].iter().map(|&p| not(p)).collect(),
            Part::And(p, q) => pairs(p, q).map(|(&p, &q)| and(p, q)).collect(),
            Part::Or(p, q) => pairs(p, q).map(|(&p, &q)| or(p, q)).collect(),
            Part::Exists(path) => self.exists(&self.path(path)?)?,
            Part::Constant(_) | Part::Holds(_) | Part::Enabled(_) | Part::Deadlock => {
                graph.nodes().map(|node| self.atoms.truth(part, node)).collect()
            }
            _ => Vec::new(),
        })
    }

    fn state_formula(&self, id: Id) -> Result<&[Truth], &'static str> {
        Some(&self.truths[id][..]).filter(|truths| !truths.is_empty()).ok_or(NOT_CTL)
    }

    fn path(&self, id: Id) -> Result<Path, &'static str> {
        let Table { parts, .. } = self.atoms.table;
        let labels = 0..self.atoms.graph.labels.len();
        let state = |id| self.state_formula(id).map(|_| id);
        match (parts[id], parts[id].operands().last().map(|&last| parts[last])) {
            (Part::Next(p), _) => Ok(Path::Step(labels.map(|_| true).collect(), state(p)?)),
            (Part::And(step, _), Some(Part::Next(p))) => {
                let marked = labels.map(|label| self.allows(step, label));
                Ok(Path::Step(marked.collect::<Result<_, _>>()?, state(p)?))
            }
            (Part::Until(p, q), _) => Ok(Path::Until(state(p)?, state(q)?, true)),
            (Part::Not(_), Some(Part::Until(p, q))) => Ok(Path::Until(state(p)?, state(q)?, false)),
            _ => Err(NOT_CTL),
        }
    }

    fn allows(&self, step: Id, label: usize) -> Result<bool, &'static str> {
        match self.atoms.table.parts[step] {
            Part::Constant(truth) => Ok(truth),
            Part::Occurs(pattern) => Ok(self.atoms.matches[pattern][label]),
            Part::Or(p, q) => Ok(self.allows(p, label)? | self.allows(q, label)?),
            _ => Err(NOT_CTL),
        }
    }

    fn exists(&self, path: &Path) -> Result<Vec<Truth>, String> {
        let graph = self.atoms.graph;
        match *path {
            Path::Step(ref marked, p) => {
                let truth = |node| {
                    let edges = graph.edges(node).iter().filter(|edge| marked[edge.label as usize]);
                    let none = (!graph.is_open(node)).then_some(false);
                    edges.fold(none, |any, edge| or(any, self.truths[p][edge.to as usize]))
                };
                Ok(graph.nodes().map(truth).collect())
            }
            Path::Until(p, q, sign) => {
                let surely = self.until(p, q, sign, false)?;
                let has_open = graph.nodes().any(|node| graph.is_open(node));
                let maybe = if has_open { self.until(p, q, sign, true)? } else { surely.clone() };
                Ok(surely.iter().zip(maybe).map(|(&s, m)| (s == m).then_some(s)).collect())
            }
        }
    }

    /// Whether a witness may pass through a state, and whether it may end there.
    fn roles(&self, p: Id, q: Id, sign: bool, node: Node) -> (Truth, Truth) {
        let (p, q) = (self.truths[p][node as usize], self.truths[q][node as usize]);
        let is_last = Some(self.atoms.graph.is_deadlock(node));
        if sign { (p, q) } else { (not(q), and(not(q), or(not(p), is_last))) }
    }

    /// The states that have a witness, if all that is not known is taken to be `hope`.
    fn until(&self, p: Id, q: Id, sign: bool, hope: bool) -> Result<Vec<bool>, String> {
        let graph = self.atoms.graph;
        let passes = |node| self.roles(p, q, sign, node).0.unwrap_or(hope);
        let ends = |node| self.roles(p, q, sign, node).1.unwrap_or(hope);
        let is_goal = |&node: &Node| ends(node) || hope && graph.is_open(node) && passes(node);
        let mut work: Vec<Node> = graph.nodes().filter(is_goal).collect();
        if !sign {
            let passable: Vec<Node> = graph.nodes().filter(|&node| passes(node)).collect();
            work.extend(self.cycles.components(&passable)?.into_iter().flatten());
        }
        let mut found = vec![false; graph.len()];
        work.iter().for_each(|&node| found[node as usize] = true);
        while let Some(node) = work.pop() {
            for &before in self.before.get(node) {
                if !found[before as usize] && passes(before) {
                    found[before as usize] = true;
                    work.push(before);
                }
            }
        }
        Ok(found)
    }

    /// Extends the walk to show that a part has this truth in one of the sources, where it ends or
    /// is yet to begin. Says whether the walk alone shows it.
    fn explain(&self, id: Id, truth: bool, from: &[Node], walk: &mut Walk) -> Result<bool, String> {
        match self.atoms.table.parts[id] {
            _ if !self.branches[id] => Ok(true),
            Part::Not(p) => self.explain(p, !truth, from, walk),
            part @ (Part::And(p, q) | Part::Or(p, q)) => {
                if matches!(part, Part::And(..)) == truth {
                    return self.explain_both(p, q, truth, from, walk);
                }
                let has = |id: Id, node: Node| self.truths[id][node as usize] == Some(truth);
                let (plain, other) = if self.branches[p] { (q, p) } else { (p, q) };
                let id = if from.iter().any(|&node| has(plain, node)) { plain } else { other };
                let from: Vec<Node> = from.iter().copied().filter(|&node| has(id, node)).collect();
                walk.extend(Walk { first: from[0], ..Walk::default() });
                self.explain(id, truth, &from, walk)
            }
            Part::Exists(path) if truth => self.witness(self.path(path)?, from, walk),
            _ => Ok(false),
        }
    }

    /// One walk can follow only one of two parts.
    fn explain_both(
        &self,
        p: Id,
        q: Id,
        truth: bool,
        from: &[Node],
        walk: &mut Walk,
    ) -> Result<bool, String> {
        let length = walk.links.len();
        let first = self.explain(p, truth, from, walk)?;
        if walk.links.len() > length {
            return Ok(first && !self.branches[q]);
        }
        let from = if self.branches[p] { &[walk.last()] } else { from };
        Ok(self.explain(q, truth, from, walk)? && !self.branches[p])
    }

    fn witness(&self, path: Path, from: &[Node], walk: &mut Walk) -> Result<bool, String> {
        let Cycles { product, demands, .. } = self.cycles;
        let (p, q, sign) = match path {
            Path::Step(marked, p) => {
                let fits = |link: &Link| {
                    marked[link.label as usize] && self.truths[p][link.to as usize] == Some(true)
                };
                walk.extend(product.cross(from, &|_| true, &fits).ok_or(LOST)?);
                return self.explain(p, true, &[walk.last()], walk);
            }
            Path::Until(p, q, sign) => (p, q, sign),
        };
        let passes = &|node| self.roles(p, q, sign, node).0 == Some(true);
        let ends = &|node| self.roles(p, q, sign, node).1 == Some(true);
        let Some(way) = product.reach(from, passes, ends) else {
            let passable: Vec<Node> = demands.graph.nodes().filter(|&node| passes(node)).collect();
            walk.extend(self.cycles.lasso(from, passes, &self.cycles.components(&passable)?)?);
            return Ok(!self.branches[q]);
        };
        let is_plain = way.links.is_empty() || !self.branches[if sign { p } else { q }];
        walk.extend(way);
        let last = walk.last();
        let is_shown = if sign {
            self.explain(q, true, &[last], walk)?
        } else if self.truths[p][last as usize] == Some(false) {
            self.explain_both(p, q, false, &[last], walk)?
        } else {
            !self.branches[q]
        };
        Ok(is_plain && is_shown)
    }
}

impl Views {
    pub fn of(graph: &Graph) -> Views {
        Views { product: Product::of(graph), before: Predecessors::of(graph) }
    }
}

impl Predecessors {
    fn of(graph: &Graph) -> Predecessors {
        let edges = || graph.nodes().flat_map(|n| graph.edges(n).iter().map(move |e| (n, e.to)));
        let mut starts = vec![0; graph.len() + 1];
        edges().for_each(|(_, to)| starts[to as usize] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut nodes = vec![0; starts[graph.len()]];
        for (from, to) in edges() {
            starts[to as usize] -= 1;
            nodes[starts[to as usize]] = from;
        }
        Predecessors { starts, nodes }
    }

    fn get(&self, node: Node) -> &[Node] {
        &self.nodes[self.starts[node as usize]..self.starts[node as usize + 1]]
    }
}
