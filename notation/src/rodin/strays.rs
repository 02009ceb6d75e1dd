//! What stands in Rodin's own elements and has no meaning there, as after an edit by hand.

use ebrust_kernel::Diagnostic;
use roxmltree::Node;

use super::attributes::attribute;
use super::{CORE, Reader, core_tag};
use crate::codes;
use crate::quote::shortened;

/// The attributes that bear on the meaning, with the elements from which each is read.
const READ: &[(&str, &[&str])] = &[
    ("target", &["extendsContext", "refinesMachine", "seesContext", "refinesEvent"]),
    ("identifier", &["carrierSet", "constant", "variable", "parameter"]),
    ("predicate", &["axiom", "invariant", "theorem", "guard", "witness"]),
    ("theorem", &["axiom", "invariant", "theorem", "guard", "witness"]),
    ("expression", &["variant"]),
    ("assignment", &["action"]),
    ("convergence", &["event"]),
    ("extended", &["event"]),
    ("inherited", &["event"]),
];
const ANYWHERE: [&str; 4] = ["label", "comment", "generated", "configuration"];

impl Reader {
    /// Warns of the first in the file. A file that has one is likely to have many.
    pub(super) fn strays(&mut self, root: Node) {
        let Some((node, noun, text)) = root.descendants().find_map(stray) else { return };
        self.open(node, attribute(node, "label").map(|label| label.value().into()));
        let span = self.made_up(node, "", text);
        let message =
            format!("the {noun} `{}` means nothing here, and is not read", shortened(text));
        let warning = Diagnostic::warning(codes::NOT_READ, message).at(span);
        self.report(warning.with_help("correct it or delete it, and any others like it"));
    }
}

fn stray<'a>(node: Node<'a, '_>) -> Option<(Node<'a, 'a>, &'static str, &'a str)> {
    let tag = core_tag(node)?;
    let is_stray = |name: &&str| match name.strip_prefix(CORE) {
        Some(own) => {
            let is_read = READ.iter().any(|(known, tags)| *known == own && tags.contains(&tag));
            !is_read && !ANYWHERE.contains(&own)
        }
        None => READ.iter().any(|(known, _)| known == name),
    };
    let name = node.attributes().map(|found| found.name()).find(is_stray);
    let mut texts = node.children().filter(Node::is_text).filter_map(|child| child.text());
    let text = texts.find(|text| !text.trim().is_empty());
    name.map(|name| (node, "attribute", name)).or(text.map(|text| (node, "text", text.trim())))
}
