//! The parts of a component, as lists and as the editor's outline.

use ebrust_kernel::Span;
use ebrust_kernel::syntax::{Clause, Component, Definition, Event, Ident};
use ebrust_notation::definition_keyword;
use lsp_types::{DocumentSymbol, SymbolKind};

use super::analysis::Analysis;

pub fn events(component: &Component) -> &[Event] {
    match component {
        Component::Context(_) => &[],
        Component::Machine(machine) => &machine.events,
    }
}

/// Axioms, or invariants and variants, and then guards and witnesses.
pub fn clauses(component: &Component) -> Vec<&Clause> {
    let own: Vec<&Clause> = match component {
        Component::Context(context) => context.axioms.iter().collect(),
        Component::Machine(machine) => machine.invariants.iter().chain(&machine.variants).collect(),
    };
    let inner = events(component).iter().flat_map(|e| e.guards.iter().chain(&e.witnesses));
    own.into_iter().chain(inner).collect()
}

pub fn labels(component: &Component) -> Vec<&Ident> {
    let actions = events(component).iter().flat_map(|event| &event.actions);
    let clauses = clauses(component).into_iter().map(|clause| &clause.label);
    let definitions = component.definitions().iter().map(|definition| &definition.name);
    clauses.chain(actions.map(|action| &action.label)).chain(definitions).collect()
}

pub fn symbols(analysis: &Analysis, source: usize) -> Vec<DocumentSymbol> {
    analysis.components_in(source).map(|each| Outliner(analysis).component(each)).collect()
}

struct Outliner<'a>(&'a Analysis);

impl Outliner<'_> {
    fn component(&self, component: &Component) -> DocumentSymbol {
        match component {
            Component::Context(context) => {
                let defined = |own: &Definition| {
                    self.leaf(
                        &own.name,
                        own.span,
                        definition_keyword(own.kind),
                        SymbolKind::FUNCTION,
                    )
                };
                let noun = if component.is_theory() { "theory" } else { "context" };
                let parts = [
                    component.definitions().iter().map(defined).collect(),
                    self.names(&context.sets, "set", SymbolKind::ENUM),
                    self.names(&context.constants, "constant", SymbolKind::CONSTANT),
                    self.clauses(&context.axioms, "axiom"),
                ];
                self.parent(&context.name, noun, SymbolKind::MODULE, parts.concat())
            }
            Component::Machine(machine) => {
                let parts = [
                    self.names(&machine.variables, "variable", SymbolKind::VARIABLE),
                    self.clauses(&machine.invariants, "invariant"),
                    self.clauses(&machine.variants, "variant"),
                    machine.events.iter().map(|event| self.event(event)).collect(),
                ];
                self.parent(&machine.name, "machine", SymbolKind::CLASS, parts.concat())
            }
        }
    }

    fn event(&self, event: &Event) -> DocumentSymbol {
        let actions = event.actions.iter();
        let parts = [
            self.names(&event.parameters, "parameter", SymbolKind::VARIABLE),
            self.clauses(&event.guards, "guard"),
            self.clauses(&event.witnesses, "witness"),
            actions.map(|a| self.leaf(&a.label, a.span, "action", SymbolKind::OPERATOR)).collect(),
        ];
        self.parent(&event.name, "event", SymbolKind::EVENT, parts.concat())
    }

    fn names(&self, names: &[Ident], detail: &str, kind: SymbolKind) -> Vec<DocumentSymbol> {
        names.iter().map(|name| self.leaf(name, name.span, detail, kind)).collect()
    }

    fn clauses(&self, clauses: &[Clause], detail: &str) -> Vec<DocumentSymbol> {
        let symbol = |clause: &Clause| {
            let detail = if clause.theorem { "theorem" } else { detail };
            self.leaf(&clause.label, clause.formula.span, detail, SymbolKind::PROPERTY)
        };
        clauses.iter().map(symbol).collect()
    }

    fn parent(
        &self,
        name: &Ident,
        detail: &str,
        kind: SymbolKind,
        mut children: Vec<DocumentSymbol>,
    ) -> DocumentSymbol {
        let mut symbol = self.leaf(name, name.span, detail, kind);
        children.sort_by_key(|child| child.range.start);
        symbol.range.end = children.iter().map(|c| c.range.end).fold(symbol.range.end, Ord::max);
        DocumentSymbol { children: Some(children), ..symbol }
    }

    fn leaf(&self, name: &Ident, body: Span, detail: &str, kind: SymbolKind) -> DocumentSymbol {
        let (start, end) = (name.span.start.min(body.start), name.span.end.max(body.end));
        #[allow(deprecated, reason = "the field has no default")]
        DocumentSymbol {
            // The protocol allows no blank name.
            name: if name.name.trim().is_empty() { "?".into() } else { name.name.to_string() },
            detail: Some(detail.into()),
            kind,
            tags: None,
            deprecated: None,
            range: self.0.range(Span { start, end, ..body }),
            selection_range: self.0.range(name.span),
            children: None,
        }
    }
}
