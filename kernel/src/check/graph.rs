//! Which component depends on which, and an order in which to check them.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::limits;
use super::report::Report;
use crate::syntax::{Component, Ident};
use crate::{Diagnostic, Name, Span};

/// A component, with those of its references that lead somewhere.
#[derive(Default)]
pub(super) struct Node {
    pub index: usize,
    /// What it extends or sees.
    pub contexts: Vec<Link>,
    pub abstraction: Option<Link>,
    /// A reference is faulty, so there is no telling which names it was to bring.
    pub incomplete: bool,
    pub report: Report,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub index: usize,
    pub span: Span,
}

/// Each component after those that it depends on, and otherwise in the given order.
///
/// The link that closes a cycle is reported, and is the only one to point at a later node.
pub(super) fn in_dependency_order(components: &[Component]) -> Vec<Node> {
    let mut directory =
        Directory { components, by_name: FxHashMap::default(), missed: Cell::new(0) };
    for (index, component) in components.iter().enumerate() {
        directory.by_name.entry(&component.name().name).or_default().push(index);
    }
    let mut nodes: Vec<Node> = (0..components.len()).map(|index| directory.node(index)).collect();
    let order = sorted(&mut nodes, components);
    cut_long_chains(&mut nodes, &order, components);
    order.into_iter().map(|index| std::mem::take(&mut nodes[index])).collect()
}

struct Directory<'a> {
    components: &'a [Component],
    by_name: FxHashMap<&'a Name, Vec<usize>>,
    /// How many references have led nowhere.
    missed: Cell<usize>,
}

impl Directory<'_> {
    fn node(&self, index: usize) -> Node {
        let mut node = Node { index, ..Node::default() };
        self.check_unique(&mut node);
        node.report.refuse_long(self.components[index].name());
        let (contexts, machines) = match &self.components[index] {
            Component::Context(context) => (&context.extends, &[][..]),
            Component::Machine(machine) => (&machine.sees, &machine.refines[..]),
        };
        let mut listed = FxHashSet::default();
        for target in contexts {
            let Some(link) = self.link(target, "context", &mut node) else { continue };
            if !listed.insert(link.index) {
                let message = format!("`{}` is listed twice", target.name);
                node.report.warning("W0301", target.span, message);
            } else {
                node.contexts.push(link);
            }
        }
        node.abstraction =
            machines.first().and_then(|first| self.link(first, "machine", &mut node));
        if let Some(second) = machines.get(1) {
            node.report.error("E0305", second.span, "a machine can refine only one machine");
            node.incomplete = true;
        }
        node
    }

    fn check_unique(&self, node: &mut Node) {
        let name = self.components[node.index].name();
        match self.by_name[&name.name][..] {
            [_] => {}
            [first, ..] if first != node.index => {
                let message = format!("there is already a component called `{}`", name.name);
                let error = Diagnostic::error("E0301", message).at(name.span);
                node.report
                    .push(error.with_related(self.components[first].name().span, "the first"));
            }
            _ => node.report.fail(),
        }
    }

    fn link(&self, target: &Ident, wanted: &str, node: &mut Node) -> Option<Link> {
        let Ident { name, span } = target;
        match self.by_name.get(name).map(Vec::as_slice) {
            Some(&[index]) if kind(&self.components[index]) == wanted => {
                return Some(Link { index, span: *span });
            }
            Some(&[index]) => {
                let found = kind(&self.components[index]);
                let error = Diagnostic::error(
                    "E0303",
                    format!("`{name}` is a {found}, not a {wanted}"),
                )
                .with_help(
                    "a machine refines a machine and sees contexts; a context extends contexts",
                );
                node.report.push(error.at(*span));
            }
            Some(_) => node.report.fail(),
            None => {
                let suggests =
                    self.missed.replace(self.missed.get() + 1) < limits::MOST_SUGGESTIONS;
                let offered = if suggests { self.components } else { &[] };
                let own = &self.components[node.index].name().name;
                let known = offered.iter().filter(|c| kind(c) == wanted && c.name().name != *own);
                let error = Diagnostic::error("E0302", format!("there is no {wanted} `{name}`"));
                node.report.push(error.at(*span).suggesting(name, known.map(|c| &c.name().name)));
            }
        }
        node.incomplete = true;
        None
    }
}

fn kind(component: &Component) -> &'static str {
    match component {
        Component::Context(_) => "context",
        Component::Machine(_) => "machine",
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Waiting,
    Open,
    Done,
}

/// A depth-first search with a stack of its own, since a chain may be of any length.
fn sorted(nodes: &mut [Node], components: &[Component]) -> Vec<usize> {
    let mut visits = vec![Visit::Waiting; nodes.len()];
    let mut order = Vec::new();
    // Where each open node stands in the path.
    let mut places = vec![0; nodes.len()];
    for root in 0..nodes.len() {
        // Each open node, with the number of its links that have been followed.
        let mut path = Vec::from_iter((visits[root] == Visit::Waiting).then_some((root, 0)));
        while let Some((index, followed)) = path.pop() {
            let node = &mut nodes[index];
            let Some(&link) = node.abstraction.iter().chain(&node.contexts).nth(followed) else {
                visits[index] = Visit::Done;
                order.push(index);
                continue;
            };
            (visits[index], places[index]) = (Visit::Open, path.len());
            path.push((index, followed + 1));
            match visits[link.index] {
                Visit::Waiting => path.push((link.index, 0)),
                Visit::Open => {
                    node.report.push(cycle(&path[places[link.index]..], components).at(link.span));
                    node.incomplete = true;
                }
                Visit::Done => {}
            }
        }
    }
    order
}

fn cycle(ring: &[(usize, usize)], components: &[Component]) -> Diagnostic {
    const NAMED: usize = 10;
    let name = |(index, _): &(usize, _)| components[*index].name().name.to_string();
    let mut names: Vec<String> = ring.iter().take(NAMED).map(name).collect();
    names.extend((ring.len() > NAMED).then(|| format!("{} more", ring.len() - NAMED)));
    let (first, names) = (&names[0], names.join(" → "));
    Diagnostic::error("E0304", format!("`{first}` depends on itself: {names} → {first}"))
}

/// Takes their links from the components past the limit. Only the first of them says so.
fn cut_long_chains(nodes: &mut [Node], order: &[usize], components: &[Component]) {
    let mut lengths = vec![0; nodes.len()];
    for &index in order {
        let node = &mut nodes[index];
        let links = match components[index] {
            Component::Context(_) => &node.contexts[..],
            Component::Machine(_) => node.abstraction.as_slice(),
        };
        let longest = links.iter().max_by_key(|link| lengths[link.index]).copied();
        lengths[index] = 1 + longest.map_or(0, |link| lengths[link.index]);
        if let Some(link) = longest.filter(|_| lengths[index] > limits::LONGEST_CHAIN) {
            if lengths[index] == limits::LONGEST_CHAIN + 1 {
                node.report.push(limits::long_chain(link.span));
            }
            (node.contexts, node.abstraction, node.incomplete) = (Vec::new(), None, true);
        }
    }
}
