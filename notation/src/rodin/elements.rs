//! The elements of contexts, machines and events, in the order of the document.

use ebrust_kernel::Diagnostic;
use ebrust_kernel::syntax::{Action, Clause, Context, Convergence, Event, Ident, Machine};
use roxmltree::Node;

use super::attributes::attribute;
use super::{Reader, core_tag};
use crate::codes;
use crate::quote::shortened;
use crate::unit::{VARIANT_LABEL, empty_context, empty_machine};

impl Reader {
    pub(super) fn context(&mut self, node: Node, name: Ident) -> Context {
        let mut context = empty_context(name);
        for child in node.children().filter(Node::is_element) {
            match core_tag(child) {
                Some("extendsContext") => context.extends.extend(self.target(child, "extends ")),
                Some("carrierSet") => context.sets.extend(self.declaration(child, "set ")),
                Some("constant") => context.constants.extend(self.declaration(child, "constant ")),
                Some("axiom" | "theorem") => context.axioms.push(self.predicate(child)),
                _ => self.foreign(child),
            }
        }
        context
    }

    pub(super) fn machine(&mut self, node: Node, name: Ident) -> Machine {
        let mut machine = empty_machine(name);
        for child in node.children().filter(Node::is_element) {
            match core_tag(child) {
                Some("refinesMachine") => machine.refines.extend(self.target(child, "refines ")),
                Some("seesContext") => machine.sees.extend(self.target(child, "sees ")),
                Some("variable") => machine.variables.extend(self.declaration(child, "variable ")),
                Some("invariant" | "theorem") => machine.invariants.push(self.predicate(child)),
                Some("variant") => machine.variants.push(self.variant(child)),
                Some("event") => machine.events.push(self.event(child)),
                _ => self.foreign(child),
            }
        }
        machine
    }

    fn event(&mut self, node: Node) -> Event {
        self.event = attribute(node, "label").map(|label| label.value().into());
        self.open(node, None);
        let mut event = Event::empty(self.required(node, "label", "event "));
        event.convergence = self.convergence(node, &event.name);
        event.extended = self.flag(node, "extended", &event.name);
        for child in node.children().filter(Node::is_element) {
            match core_tag(child) {
                Some("refinesEvent") => event.refines.extend(self.target(child, "refines ")),
                // Early files call a parameter a variable.
                Some("parameter" | "variable") => {
                    event.parameters.extend(self.declaration(child, "any "))
                }
                Some("guard") => event.guards.push(self.predicate(child)),
                Some("witness") => event.witnesses.push(self.predicate(child)),
                Some("action") => event.actions.push(self.action(child)),
                _ => self.foreign(child),
            }
        }
        // Before there were extended events, an inherited one took over its namesake whole.
        if self.flag(node, "inherited", &event.name) && event.refines.is_empty() {
            event.extended = true;
            event.refines.push(event.name.clone());
        }
        self.event = None;
        event
    }

    fn convergence(&mut self, node: Node, name: &Ident) -> Convergence {
        let diagnostic = match attribute(node, "convergence").map(|found| found.value()) {
            Some("0") => return Convergence::Ordinary,
            Some("1") => return Convergence::Convergent,
            Some("2") => return Convergence::Anticipated,
            Some(other) => Diagnostic::error(
                codes::ATTRIBUTE,
                format!("this event's convergence is `{}`, not 0, 1 or 2", shortened(other)),
            ),
            None => Diagnostic::warning(
                codes::ASSUMED,
                "this event does not give its convergence, and is read as ordinary",
            ),
        };
        self.report(diagnostic.at(name.span));
        Convergence::Ordinary
    }

    pub(super) fn predicate(&mut self, node: Node) -> Clause {
        let label = self.label(node);
        let theorem = core_tag(node) == Some("theorem") || self.flag(node, "theorem", &label);
        Clause { label, theorem, formula: self.formula(node, "predicate") }
    }

    fn variant(&mut self, node: Node) -> Clause {
        let label = match attribute(node, "label").filter(|label| !label.value().is_empty()) {
            Some(_) => self.label(node),
            None => {
                self.open(node, Some(VARIANT_LABEL.into()));
                Ident { name: VARIANT_LABEL.into(), span: self.made_up(node, "@", VARIANT_LABEL) }
            }
        };
        Clause { label, theorem: false, formula: self.formula(node, "expression") }
    }

    fn action(&mut self, node: Node) -> Action {
        let label = self.label(node);
        let (assignment, span) = self.assignment(node);
        Action { label, assignment, span }
    }
}
