//! The formulas and comments of a component that was read from XML.

use std::collections::BTreeSet;

use ebrust_kernel::Span;
use ebrust_kernel::syntax::Component;
use roxmltree::{Document, Node};

use super::element::{self, Element, Kind, remark};
use super::{formulas, trimmed};
use crate::Sources;
use crate::rodin::{CORE, THEORY, attribute, core_tag};

/// Adds to `foreign` the name of each plug-in that has left data in the file.
pub(super) fn read(
    component: &Component,
    sources: &Sources,
    foreign: &mut BTreeSet<String>,
) -> Vec<Element> {
    let mut elements = element::elements(component);
    let Some(document) = parse(sources, component.name().span) else { return elements };
    let nodes: Vec<Node> = document.descendants().filter(Node::is_element).collect();
    let node_at = |offset| nodes.partition_point(|node| node.range().start <= offset).max(1) - 1;
    // For each node, the element that was read from it.
    let mut readings = vec![None; nodes.len()];
    let mut definitions = component.definitions().iter();
    for index in 0..elements.len() {
        // A theory that the project's path brings in is named in another file.
        if elements[index].ident.span.source != component.name().span.source {
            continue;
        } else if matches!(elements[index].kind, Kind::Definition(_))
            && let Some(own) = definitions.next()
        {
            elements[index].formula = sources.definition(own);
        }
        let at = node_at(sources.xml_offset(elements[index].ident.span).unwrap_or(0));
        if let Some(name) = elements[index].kind.formula_attribute() {
            elements[index].formula = formulas::plain(value(nodes[at], name));
        }
        if readings[at].is_none() {
            readings[at] = Some(index);
            remark(&mut elements, index, &trimmed(value(nodes[at], "comment")));
        }
    }
    for (node, _) in nodes.iter().zip(&readings).filter(|(_, reading)| reading.is_none()) {
        if let (Some(tag), Some(parent)) = (core_tag(*node), node.parent_element()) {
            let holder = readings[node_at(parent.range().start)].unwrap_or(0);
            remark(&mut elements, holder, &left_out(*node, tag));
        }
    }
    elements.iter_mut().for_each(|element| element.comment = trimmed(&element.comment));
    foreign.extend(nodes.iter().flat_map(|node| plug_ins(*node)).map(String::from));
    elements
}

fn value<'a>(node: Node<'a, '_>, name: &str) -> &'a str {
    attribute(node, name).map_or("", |found| found.value())
}

/// What stays of an element that the reader passed over, such as a constant called `3-values`.
fn left_out(node: Node, tag: &str) -> String {
    let names = ["identifier", "target", "label", "predicate", "expression", "assignment"];
    let parts = names.map(|name| value(node, name)).into_iter().filter(|part| !part.is_empty());
    let what = parts.fold(format!("Left out: {tag}"), |all, part| format!("{all} {part}"));
    trimmed(&format!("{what}\n{}", value(node, "comment")))
}

/// A plug-in is known by what the names of its elements and attributes start with.
fn plug_ins<'a>(node: Node<'a, '_>) -> impl Iterator<Item = &'a str> {
    let names = node.attributes().map(|found| found.name()).chain([node.tag_name().name()]);
    let prefixes = names
        .filter(|name| !name.starts_with(CORE) && !name.starts_with(THEORY))
        .filter_map(|n| n.rsplit_once('.'));
    let mark = (value(node, "generated") == "true").then_some("the marks on generated elements");
    prefixes.map(|(prefix, _)| prefix).chain(mark)
}

/// The comments of a Rodin file, for a listing of its components.
#[derive(Debug)]
pub struct RodinComments(Vec<(usize, String)>);

impl RodinComments {
    /// Those of the file that `span` is in.
    pub fn read(sources: &Sources, span: Span) -> RodinComments {
        let document = parse(sources, span);
        let nodes = document.iter().flat_map(Document::descendants).filter(Node::is_element);
        RodinComments(
            nodes.map(|node| (node.range().start, value(node, "comment").into())).collect(),
        )
    }

    /// The comment of the element that `span` was read from.
    pub fn at(&self, sources: &Sources, span: Span) -> &str {
        let offset = sources.xml_offset(span).unwrap_or(0);
        let at = self.0.partition_point(|(start, _)| *start <= offset).saturating_sub(1);
        self.0.get(at).map_or("", |(_, comment)| comment.trim())
    }
}

/// A file that has no transcript was refused as XML, and is not tried again.
fn parse(sources: &Sources, span: Span) -> Option<Document<'_>> {
    sources.xml_offset(span).and_then(|_| Document::parse(sources.text(span.source)).ok())
}
