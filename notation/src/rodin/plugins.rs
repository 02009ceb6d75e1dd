//! What Rodin's plug-ins add to a file.
//!
//! An element that is not known to leave the meaning alone is an error: to pass over one that
//! adds guards or actions would be to prove things about another model.

use ebrust_kernel::Diagnostic;
use ebrust_kernel::syntax::Ident;
use roxmltree::Node;

use super::Reader;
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
];

impl Reader {
    /// An element that plain Event-B does not have in this place.
    pub(super) fn foreign(&mut self, node: Node) {
        let tag = node.tag_name().name();
        // Plug-ins built on EMF share one element, and name themselves in an attribute of it.
        let package = node.attributes().find(|found| found.name().ends_with(".ePackageURI"));
        let origin = package.map_or(tag, |found| found.value()).to_lowercase();
        let is_harmless = HARMLESS.iter().any(|prefix| tag.starts_with(prefix));
        let known = MEANINGFUL.iter().find(|(word, _)| origin.contains(word));
        let message = match known {
            _ if is_harmless && (known.is_none() || package.is_none()) => return,
            Some((_, plugin)) => {
                format!("this element belongs to {plugin}, which is not supported")
            }
            None => format!("the element `{}` is not supported here", shortened(tag)),
        };
        self.open(node, None);
        let span = self.made_up(node, "", tag);
        self.report(unsupported(message).at(span));
    }

    /// A probabilistic event has other obligations than a convergent one.
    pub(super) fn event_attributes(&mut self, node: Node, name: &Ident) {
        if node.attribute("ch.ethz.eventb.qualprob.probabilistic") == Some("true") {
            let message = "probabilistic convergence belongs to a plug-in, and is not supported";
            self.report(unsupported(message.to_string()).at(name.span));
        }
    }
}

fn unsupported(message: String) -> Diagnostic {
    Diagnostic::error(codes::UNSUPPORTED, message)
        .with_help("it may change what the model means, so the component is not used")
}
