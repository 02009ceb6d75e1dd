//! What Rodin's plug-ins add to a file.
//!
//! An element that is not known to leave the meaning alone is an error: to pass over one that
//! adds guards or actions would be to prove things about another model.

use ebrust_kernel::Diagnostic;
use roxmltree::Node;

use super::attributes::attribute;
use super::{CORE, Reader, core_tag};
use crate::codes;
use crate::quote::shortened;

/// Diagrams, which are translated into ordinary elements, and settings for other tools.
const HARMLESS: &[&str] = &[
    "ac.soton.eventb.classdiagrams.",
    "ac.soton.eventb.emf.core.extension.",
    "ac.soton.eventb.emf.diagrams.",
    "ac.soton.eventb.statemachines.",
    "ch.ethz.eventb.decomposition.",
    "de.prob.",
    "de.prob2.",
    "org.animb.",
    "org.eventb.codegen.",
    "org.eventb.emf.",
    "org.eventb.texttools.",
];

/// Plug-ins that change the meaning, by a word in the names of their elements.
const MEANINGFUL: &[(&str, &str)] = &[
    ("theory", "the Theory plug-in"),
    ("inclusion", "machine inclusion"),
    ("record", "the Records plug-in"),
    ("composition.core", "machine composition"),
    ("ncl.eventb.mod", "the Modularisation plug-in"),
    ("instantiation", "generic instantiation"),
    ("qualprob", "the qualitative probability plug-in"),
    ("probab", "the plug-in for probabilistic events"),
];

/// Plug-ins that leave plain Event-B behind, but promise more than its obligations show. Each has
/// a word in what marks it, and a warning.
const PASSED_OVER: &[(&str, &str)] = &[
    ("statemachines", DIAGRAMS),
    ("classdiagrams", DIAGRAMS),
    (
        "eventb.decomposition.",
        "the Decomposition plug-in is not supported: \
         its rules for external events and shared variables are not checked",
    ),
    ("codegen.tasking.", TASKING),
    ("codegen.ui.tasking", TASKING),
];
const DIAGRAMS: &str =
    "iUML-B diagrams are not supported: only the Event-B that was generated from them is read";
const TASKING: &str =
    "the Code Generation plug-in is not supported: events may happen in any order, not a task's";

/// The values with which a plug-in marks every element that it has nothing to say about.
const UNSET: [&str; 4] = ["", "false", "--unset--", "NonTasking"];

impl Reader {
    /// An element that plain Event-B does not have in this place.
    pub(super) fn foreign(&mut self, node: Node) {
        let tag = node.tag_name().name();
        let package = package(node);
        let is_harmless = HARMLESS.iter().any(|prefix| tag.starts_with(prefix));
        let known = find(MEANINGFUL, package.unwrap_or(tag));
        let message = match known {
            _ if is_harmless && (known.is_none() || package.is_none()) => return,
            Some(plugin) => {
                format!("this element belongs to {plugin}, which is not supported")
            }
            None => format!("the element `{}` is not supported here", shortened(tag)),
        };
        self.open(node, None);
        let span = self.made_up(node, "", tag);
        self.report(unsupported(message).at(span));
    }

    /// What plug-ins have put on and inside the elements of plain Event-B, from `root` down.
    pub(super) fn additions(&mut self, root: Node) {
        for node in root.descendants().filter(Node::is_element) {
            let in_leaf = (node.parent().and_then(core_tag))
                .is_some_and(|tag| !matches!(tag, "contextFile" | "machineFile" | "event"));
            if in_leaf {
                self.foreign(node);
            }
            let is_core = core_tag(node).is_some();
            if !is_core {
                self.mention(node, package(node).unwrap_or(node.tag_name().name()));
            }
            let added = node.attributes().filter(|own| is_core && !own.name().starts_with(CORE));
            for attribute in added.filter(|own| !UNSET.contains(&own.value())) {
                self.added_attribute(node, attribute.name());
            }
        }
    }

    fn added_attribute(&mut self, node: Node, name: &str) {
        let Some(plugin) = find(MEANINGFUL, name) else { return self.mention(node, name) };
        let message = format!("this attribute belongs to {plugin}, which is not supported");
        self.open(node, attribute(node, "label").map(|label| label.value().into()));
        let span = self.made_up(node, "", name);
        self.report(unsupported(message).at(span));
    }

    fn mention(&mut self, node: Node, mark: &str) {
        let Some(message) = find(PASSED_OVER, mark).filter(|own| !self.named.contains(own)) else {
            return;
        };
        self.named.push(message);
        self.open(node, None);
        let span = self.made_up(node, "", mark);
        self.report(Diagnostic::warning(codes::PASSED_OVER, message).at(span));
    }
}

/// Plug-ins built on EMF share one element, and name themselves in an attribute of it.
fn package<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let found = node.attributes().find(|found| found.name().ends_with(".ePackageURI"));
    found.map(|found| found.value())
}

fn find(table: &[(&str, &'static str)], mark: &str) -> Option<&'static str> {
    let mark = mark.to_lowercase();
    table.iter().find(|(word, _)| mark.contains(word)).map(|(_, found)| *found)
}

fn unsupported(message: String) -> Diagnostic {
    Diagnostic::error(codes::UNSUPPORTED, message)
        .with_help("it may change what the model means, so the component is not used")
}
