//! What is declared where. It reads the components as written, so errors do not stop it.

use std::collections::HashSet;

use ebrust_kernel::model::INITIALISATION;
use ebrust_kernel::syntax::{Component, Event, Ident, Machine};
use ebrust_kernel::theory::Language;
use ebrust_kernel::{Span, Type};

use super::analysis::Analysis;
use super::outline;

/// A place in a text, with what it lies in.
pub struct Site<'a> {
    pub analysis: &'a Analysis,
    pub component: &'a Component,
    pub event: Option<&'a Event>,
    pub offset: usize,
}

pub struct Declaration<'a> {
    pub ident: Ident,
    /// `set`, `constant`, `variable`, `parameter` or `definition`
    pub kind: &'static str,
    pub component: &'a str,
    pub event: Option<&'a str>,
    /// Whether a formula at the site may use it.
    pub usable: bool,
}

impl<'a> Site<'a> {
    pub fn new(analysis: &'a Analysis, source: usize, offset: usize) -> Option<Site<'a>> {
        let begun = analysis.components_in(source).filter(|c| c.name().span.start <= offset);
        let component = begun.last()?;
        let event = outline::events(component).iter().rfind(|e| e.name.span.start <= offset);
        // Clauses come in any order, so the events may be over.
        let is_past = |event: &Event| {
            let Component::Machine(machine) = component else { return false };
            let labels = machine.invariants.iter().chain(&machine.variants).map(|c| &c.label);
            let mut own = labels.chain(&machine.variables);
            own.any(|ident| (event.name.span.start..=offset).contains(&ident.span.start))
        };
        Some(Site { analysis, component, event: event.filter(|event| !is_past(event)), offset })
    }

    /// A cursor just after a word is still on it.
    pub fn touches(&self, span: Span) -> bool {
        (span.start..=span.end).contains(&self.offset)
    }

    /// The site's machine, and then those that it refines, the nearest first.
    pub fn machines(&self) -> Vec<&'a Machine> {
        let (mut all, mut seen, mut next) = (Vec::new(), HashSet::new(), Some(self.component));
        while let Some(Component::Machine(machine)) = next
            && seen.insert(&machine.name.name)
        {
            all.push(machine);
            next = machine.refines.first().and_then(|up| self.analysis.component(&up.name));
        }
        all
    }

    /// The theories in scope. There are none while the component has errors.
    pub fn language(&self) -> Language {
        self.analysis.loaded.project.language(&self.component.name().name)
    }

    /// All that a name here may refer to, the nearest first.
    pub fn declarations(&self) -> Vec<Declaration<'a>> {
        let machines = self.machines();
        let sees_abstraction = self.event.is_none_or(|event| self.is_in_witness(event));
        let mut all = self.parameters(&machines, sees_abstraction);
        for (level, machine) in machines.iter().enumerate() {
            let usable = level == 0 || (level == 1 && sees_abstraction);
            all.extend(declared(&machine.variables, "variable", &machine.name, usable));
        }
        let seen = machines.iter().flat_map(|machine| &machine.sees);
        let mut names: Vec<&Ident> = seen.chain([self.component.name()]).collect();
        let mut visited = HashSet::new();
        while let Some(name) = names.pop() {
            if let Some(Component::Context(context)) = self.analysis.component(&name.name)
                && visited.insert(&name.name)
            {
                // A theory's type parameters are its own.
                let has_sets =
                    context.definitions.is_none() || name.name == self.component.name().name;
                all.extend(declared(&context.sets, "set", &context.name, has_sets));
                for definition in context.definitions.iter().flatten() {
                    all.extend(declared(&definition.declared(), "definition", &context.name, true));
                }
                all.extend(declared(&context.constants, "constant", &context.name, true));
                names.extend(&context.extends);
            }
        }
        // What is out of reach must not hide a namesake that is not.
        all.sort_by_key(|declaration| !declaration.usable);
        all
    }

    /// Those of the site's event, and of the events that it extends or refines.
    fn parameters(&self, machines: &[&'a Machine], in_witness: bool) -> Vec<Declaration<'a>> {
        let mut all = Vec::new();
        let mut events: Vec<(&Event, bool)> = self.event.iter().map(|e| (*e, true)).collect();
        for (level, machine) in machines.iter().enumerate() {
            for (event, usable) in &events {
                let own = declared(&event.parameters, "parameter", &machine.name, *usable);
                all.extend(
                    own.into_iter()
                        .map(|each| Declaration { event: Some(&event.name.name), ..each }),
                );
            }
            let Some(abstraction) = machines.get(level + 1) else { break };
            let reached = |above: &'a Event| {
                let (event, usable) = events.iter().find(|(event, _)| refines(event, above))?;
                Some((above, *usable && (event.extended || (level == 0 && in_witness))))
            };
            events = abstraction.events.iter().filter_map(reached).collect();
        }
        all
    }

    fn is_in_witness(&self, event: &Event) -> bool {
        let starts = outline::labels(self.component).into_iter().map(|label| label.span.start);
        let last = starts.filter(|&start| start <= self.offset).max();
        event.witnesses.iter().any(|witness| Some(witness.label.span.start) == last)
    }
}

pub fn refines(event: &Event, above: &Event) -> bool {
    event.refines.iter().any(|name| name.name == above.name.name)
        || [event, above].iter().all(|each| *each.name.name == *INITIALISATION)
}

fn declared<'a>(
    idents: &[Ident],
    kind: &'static str,
    component: &'a Ident,
    usable: bool,
) -> Vec<Declaration<'a>> {
    let component = &*component.name;
    idents
        .iter()
        .map(|own| Declaration { ident: own.clone(), kind, component, event: None, usable })
        .collect()
}

impl Declaration<'_> {
    /// Nothing if its component has errors.
    pub fn ty<'b>(&self, analysis: &'b Analysis) -> Option<&'b Type> {
        let project = &analysis.loaded.project;
        let decls = match (project.machine(self.component), self.event) {
            (Some(machine), Some(event)) => [&machine.event(event)?.parameters[..], &[]],
            (Some(machine), None) => [&machine.variables[..], &[]],
            (None, _) => project.context(self.component).map(|c| [&c.sets[..], &c.constants])?,
        };
        decls.into_iter().flatten().find(|decl| decl.name == self.ident.name).map(|decl| &decl.ty)
    }

    /// `parameter of m0/arrive`
    pub fn origin(&self) -> String {
        let event = self.event.map(|event| format!("/{event}")).unwrap_or_default();
        format!("{} of {}{event}", self.kind, self.component)
    }
}
