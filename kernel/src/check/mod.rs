//! The static checks: from components as they were written to a [`Project`].
//!
//! The rules are Rodin's. Where Rodin drops a faulty element and carries on, the whole component
//! is withheld here, so that nothing is ever proved about a model other than the one written.
//!
//! A component with errors still leaves an *outline*: all that could be made of it, and a record
//! of what could not. Its dependents are checked against that, which is how one run reports every
//! independent error and none that merely follows from another.

mod action;
mod context;
mod convergence;
mod event;
mod formula;
mod graph;
mod limits;
mod machine;
mod refinement;
mod report;
mod scope;
mod theory;
mod witness;

use crate::Diagnostic;
use crate::model::Project;
use crate::syntax::Component;

/// Checks components, given in any order.
///
/// The project holds those that have no error, in themselves or in anything that they depend on.
/// The diagnostics come component by component, each after those that it depends on.
pub fn project(components: &[Component]) -> (Project, Vec<Diagnostic>) {
    let mut contexts: Vec<Option<context::Outline>> = components.iter().map(|_| None).collect();
    let mut machines: Vec<Option<machine::Outline>> = components.iter().map(|_| None).collect();
    let (mut project, mut diagnostics) = (Project::default(), Vec::new());
    let mut inherited = 0;
    for mut node in graph::in_dependency_order(components) {
        let imports = context::Imports {
            contexts: (node.contexts.iter())
                .filter_map(|link| Some((contexts[link.index].as_ref()?, link.span)))
                .collect(),
            incomplete: node.incomplete,
        };
        let abstraction =
            (node.abstraction).and_then(|link| Some((machines[link.index].as_ref()?, link.span)));
        inherited += imports.size() + abstraction.map_or(0, |(outline, _)| outline.size());
        if inherited > limits::MOST_INHERITED {
            diagnostics.push(limits::inherits_too_much(components[node.index].name().span));
            break;
        }
        match &components[node.index] {
            Component::Context(written) => {
                let outline = match &written.definitions {
                    Some(own) => theory::check(written, own, &imports, &mut node.report),
                    None => context::check(written, &imports, &mut node.report),
                };
                project.contexts.extend(outline.sound.then(|| outline.model.clone()));
                contexts[node.index] = Some(outline);
            }
            Component::Machine(written) => {
                let outline = machine::check(written, &imports, abstraction, &mut node.report);
                project.machines.extend(outline.sound.then(|| outline.model.clone()));
                machines[node.index] = Some(outline);
            }
        }
        diagnostics.extend(node.report.into_diagnostics());
    }
    (project, diagnostics)
}
