//! A formula as a list of its distinct parts, and the truth of its atoms in a graph.

use ebrust_kernel::value::Value;
use ebrust_kernel::{Name, Term, eval};
use ebrust_machine::{Instance, Occurrence};
use rustc_hash::FxHashMap;

use super::{Events, Formula};
use crate::graph::{Graph, Node};

/// An index into [`Table::parts`].
pub(super) type Id = usize;

/// `None` depends on what is not known.
pub(super) type Truth = Option<bool>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Constant(bool),
    /// An index into the graph's predicates.
    Holds(usize),
    /// An index into [`Table::patterns`], as for `Occurs`.
    Enabled(usize),
    Occurs(usize),
    Deadlock,
    Not(Id),
    And(Id, Id),
    Or(Id, Id),
    Next(Id),
    Until(Id, Id),
    Yesterday(Id),
    Since(Id, Id),
    Exists(Id),
}

#[derive(Default)]
pub(super) struct Table {
    /// Each comes after its operands.
    pub parts: Vec<Part>,
    pub patterns: Vec<Pattern>,
    pub root: Id,
    ids: FxHashMap<Part, Id>,
}

/// [`Events`] with their arguments evaluated.
#[derive(PartialEq)]
pub(super) struct Pattern {
    pub event: Name,
    pub arguments: Vec<(usize, Value)>,
}

/// A table with a graph.
pub(super) struct Atoms<'a> {
    pub table: &'a Table,
    pub graph: &'a Graph,
    /// For each pattern, whether it matches each label.
    pub matches: Vec<Vec<bool>>,
}

impl Table {
    /// Adds the formula's new predicates to `predicates`.
    pub fn new(
        instance: &Instance,
        formula: &Formula,
        predicates: &mut Vec<Term>,
    ) -> Result<Table, String> {
        let mut table = Table::default();
        table.root = table.add(instance, formula, predicates)?;
        Ok(table)
    }

    fn add(
        &mut self,
        instance: &Instance,
        formula: &Formula,
        predicates: &mut Vec<Term>,
    ) -> Result<Id, String> {
        let mut add = |operand| self.add(instance, operand, predicates);
        let part = match formula {
            Formula::Constant(truth) => Part::Constant(*truth),
            Formula::Holds(predicate) => Part::Holds(place(predicates, predicate.clone())),
            Formula::Enabled(events) => Part::Enabled(self.pattern(instance, events)?),
            Formula::Occurs(events) => Part::Occurs(self.pattern(instance, events)?),
            Formula::Deadlock => Part::Deadlock,
            Formula::Not(p) => Part::Not(add(p)?),
            Formula::And(p, q) => Part::And(add(p)?, add(q)?),
            Formula::Or(p, q) => Part::Or(add(p)?, add(q)?),
            Formula::Next(p) => Part::Next(add(p)?),
            Formula::Until(p, q) => Part::Until(add(p)?, add(q)?),
            Formula::Yesterday(p) => Part::Yesterday(add(p)?),
            Formula::Since(p, q) => Part::Since(add(p)?, add(q)?),
            Formula::Exists(p) => Part::Exists(add(p)?),
        };
        Ok(*self.ids.entry(part).or_insert_with(|| {
            self.parts.push(part);
            self.parts.len() - 1
        }))
    }

    fn pattern(&mut self, instance: &Instance, events: &Events) -> Result<usize, String> {
        Ok(place(&mut self.patterns, Pattern::new(instance, events)?))
    }
}

impl Part {
    pub fn operands(self) -> Vec<Id> {
        match self {
            Part::Not(p) | Part::Next(p) | Part::Yesterday(p) | Part::Exists(p) => vec![p],
            Part::And(p, q) | Part::Or(p, q) | Part::Until(p, q) | Part::Since(p, q) => vec![p, q],
            _ => Vec::new(),
        }
    }
}

impl Pattern {
    pub fn new(instance: &Instance, events: &Events) -> Result<Pattern, String> {
        let evaluate = |(at, term): &(usize, Term)| match eval::value(term, &instance.env) {
            Ok(value) if value.is_canonical() => Ok((*at, value)),
            Ok(_) => Err(format!("the value of `{term}` cannot be compared")),
            Err(stuck) => Err(format!("`{term}` has no value: {stuck}")),
        };
        let arguments = events.arguments.iter().map(evaluate).collect::<Result<_, _>>()?;
        Ok(Pattern { event: events.event.clone(), arguments })
    }

    pub fn matches(&self, occurrence: &Occurrence) -> bool {
        let has = |(at, value): &(usize, Value)| {
            occurrence.parameters.get(*at).is_some_and(|(_, own)| own == value)
        };
        occurrence.event == self.event && self.arguments.iter().all(has)
    }
}

impl<'a> Atoms<'a> {
    pub fn new(table: &'a Table, graph: &'a Graph) -> Atoms<'a> {
        let row = |pattern: &Pattern| graph.labels.iter().map(|l| pattern.matches(l)).collect();
        Atoms { table, graph, matches: table.patterns.iter().map(row).collect() }
    }

    /// The truth of an atom in a state, whichever step comes next.
    pub fn truth(&self, atom: Part, node: Node) -> Truth {
        let graph = self.graph;
        match atom {
            Part::Constant(truth) => Some(truth),
            Part::Holds(predicate) => Some(graph.truths(predicate)[node as usize]),
            _ if graph.is_open(node) => None,
            Part::Enabled(pattern) => {
                let matches = &self.matches[pattern];
                Some(graph.edges(node).iter().any(|edge| matches[edge.label as usize]))
            }
            Part::Deadlock => Some(graph.is_deadlock(node)),
            Part::Occurs(_) if graph.is_deadlock(node) => Some(false),
            _ => None,
        }
    }
}

fn place<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|other| *other == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

pub(super) fn not(p: Truth) -> Truth {
    p.map(|p| !p)
}

pub(super) fn and(p: Truth, q: Truth) -> Truth {
    if p == Some(false) || q == Some(false) { Some(false) } else { p.and(q) }
}

pub(super) fn or(p: Truth, q: Truth) -> Truth {
    not(and(not(p), not(q)))
}
