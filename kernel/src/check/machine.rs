//! Machines: their variables, invariants and variants, and their events as a whole.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Imports;
use super::event::{self, Surroundings};
use super::formula::{self, Place};
use super::refinement;
use super::report::{Labels, Report};
use super::scope::{Role, Scope};
use crate::infer::Expected;
use crate::model::{Clause, Context, Convergence, Event, INITIALISATION, Machine};
use crate::syntax::{self, Ident};
use crate::{Diagnostic, Name, Span, Type};

pub(super) struct Outline {
    pub model: Arc<Machine>,
    /// Whether `model` is the whole machine, with no error in it or beneath it.
    pub sound: bool,
    /// What each of the model's events lacks, in their order.
    gaps: Vec<event::Gaps>,
    /// The place of the first event of each name.
    places: FxHashMap<Name, usize>,
    /// Whole events may be missing.
    pub damaged: bool,
    scope: Scope<'static>,
}

impl Outline {
    pub fn event(&self, name: &str) -> Option<(&Event, event::Gaps)> {
        self.places.get(name).map(|&place| (&self.model.events[place], self.gaps[place]))
    }

    /// How many names, contexts and clauses a refinement may inherit.
    pub fn size(&self) -> usize {
        let of_event = |e: &Event| 1 + e.parameters.len() + e.guards.len() + e.actions.len();
        let events: usize = self.model.events.iter().map(of_event).sum();
        self.scope.size() + self.model.contexts.len() + events
    }
}

pub(super) fn check(
    written: &syntax::Machine,
    imports: &Imports,
    abstraction: Option<(&Outline, Span)>,
    report: &mut Report,
) -> Outline {
    let mut scope = imports.scope(&written.name, written.damaged, report);
    let mut contexts = imports.closure();
    if let Some((outline, span)) = abstraction {
        if !outline.sound {
            report.fail();
        }
        scope.import(&outline.scope, span, report);
        let unseen = unseen_contexts(&outline.model, &contexts);
        if !imports.incomplete && !written.damaged {
            warn_of_unseen(&unseen, &outline.model, span, report);
        }
        contexts.extend(unseen);
    }
    let abstraction = abstraction.map(|(outline, _)| outline);

    written.variables.iter().for_each(|variable| scope.declare(variable, Role::Variable, report));
    let mut labels = Labels::default();
    let place = |_: &_| Place { dropped: true, ..Place::concrete("an invariant") };
    let invariants =
        formula::predicates(&written.invariants, place, &mut scope, &mut labels, report);
    let variables = scope.settle(&written.variables, report);
    let variants = variants(written, &scope, &mut labels, report);

    let around =
        Surroundings { machine: written, scope: &scope, variables: &variables, abstraction };
    let (events, gaps) = events(&around, &mut labels, report);
    let places = events.iter().enumerate().rev().map(|(at, e)| (e.name.clone(), at)).collect();
    let model = Machine {
        name: written.name.name.clone(),
        span: written.name.span,
        abstraction: abstraction.map(|outline| outline.model.clone()),
        contexts,
        variables,
        invariants,
        variants,
        events,
    };
    let sound = report.faults() == 0;
    Outline { model: Arc::new(model), sound, gaps, places, damaged: written.damaged, scope }
}

/// The abstraction's contexts that the refinement does not see. As in Rodin they stay in scope,
/// since the abstraction's formulas rest on them.
fn unseen_contexts(abstraction: &Machine, seen: &[Arc<Context>]) -> Vec<Arc<Context>> {
    let seen: FxHashSet<_> = seen.iter().map(Arc::as_ptr).collect();
    abstraction.contexts.iter().filter(|c| !seen.contains(&Arc::as_ptr(c))).cloned().collect()
}

fn warn_of_unseen(unseen: &[Arc<Context>], abstraction: &Machine, span: Span, report: &mut Report) {
    // Seeing a context brings its ancestors, so they need no warning of their own.
    let brought: FxHashSet<_> = unseen.iter().flat_map(|c| &c.ancestors).map(Arc::as_ptr).collect();
    for context in unseen.iter().filter(|c| !brought.contains(&Arc::as_ptr(c))) {
        let (name, machine) = (&context.name, &abstraction.name);
        let message = format!("`{machine}` sees `{name}`, but this machine does not");
        let help = format!("add `{name}`, or a context that extends it, to `sees`");
        report.push(Diagnostic::warning("W0302", message).at(span).with_help(help));
    }
}

fn variants(
    written: &syntax::Machine,
    scope: &Scope<'_>,
    labels: &mut Labels,
    report: &mut Report,
) -> Vec<Clause> {
    let mut variants = Vec::new();
    for variant in &written.variants {
        labels.claim(&variant.label, report);
        let place = Place::concrete("a variant");
        let Some(term) = place.term(&variant.formula, Expected::Expression, scope, report) else {
            continue;
        };
        if !matches!(term.ty(), Type::Int | Type::Set(_)) {
            let message = format!("a variant must be an integer or a set, found {}", term.ty());
            report.error("E0311", variant.formula.span, message);
        }
        variants.push(formula::checked(variant, term));
    }
    if let Some(first) = variants.first()
        && !written.damaged
        && written.events.iter().all(|event| event.convergence == Convergence::Ordinary)
    {
        let message = "no event is convergent or anticipated, so the variant is not used";
        report.warning("W0303", first.span, message);
    }
    variants
}

fn events(
    around: &Surroundings<'_>,
    labels: &mut Labels,
    report: &mut Report,
) -> (Vec<Event>, Vec<event::Gaps>) {
    let machine = around.machine;
    machine.events.iter().for_each(|event| labels.claim(&event.name, report));
    let supplied = missing_initialisation(machine, report);
    let checked: (Vec<Event>, _) =
        supplied.iter().chain(&machine.events).map(|e| event::check(e, around, report)).unzip();
    refinement::warn_of_unrefined(around, &checked.0, report);
    checked
}

/// An empty `INITIALISATION` for a machine that has none. Without one no obligation would ask
/// that the invariants ever hold.
fn missing_initialisation(machine: &syntax::Machine, report: &mut Report) -> Option<syntax::Event> {
    let names = || machine.events.iter().map(|event| &event.name.name);
    if machine.damaged || names().any(|name| **name == *INITIALISATION) {
        return None;
    }
    let message = format!("`{}` has no INITIALISATION", machine.name.name);
    let near = |name: &&Name| strsim::osa_distance(&name.to_uppercase(), INITIALISATION) < 3;
    let help = match names().find(near) {
        Some(name) => format!("rename `{name}` to `INITIALISATION`"),
        None => "without one, every variable starts with any value of its type".into(),
    };
    report.push(Diagnostic::warning("W0304", message).at(machine.name.span).with_help(help));
    Some(syntax::Event::empty(Ident { name: INITIALISATION.into(), span: machine.name.span }))
}
