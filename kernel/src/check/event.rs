//! One event: its parameters and guards, and what it inherits.

use super::formula::{self, Place};
use super::refinement::{self, Refined};
use super::report::{Labels, Report};
use super::scope::{Role, Scope};
use super::{action, convergence, machine, witness};
use crate::model::{Assignment, Event, INITIALISATION};
use crate::{Decl, Diagnostic, Name, Span, Term, syntax};

/// The machine that an event stands in.
pub(super) struct Surroundings<'a> {
    pub machine: &'a syntax::Machine,
    pub scope: &'a Scope<'a>,
    pub variables: &'a [Decl],
    pub abstraction: Option<&'a machine::Outline>,
}

/// Which parts of a checked event may be missing, because of errors that have been reported.
#[derive(Clone, Copy, Default)]
pub(super) struct Gaps {
    pub parameters: bool,
    pub actions: bool,
}

pub(super) fn check(
    written: &syntax::Event,
    around: &Surroundings<'_>,
    report: &mut Report,
) -> (Event, Gaps) {
    let refined = refinement::resolve(written, around, report);
    // Rodin's editors leave this mark on a first machine's INITIALISATION, where it means nothing.
    let idle = *written.name.name == *INITIALISATION && around.machine.refines.is_empty();
    let mut event = Event {
        name: written.name.name.clone(),
        span: written.name.span,
        convergence: convergence::check(written, &refined, around.machine, report),
        extended: written.extended && !idle,
        refines: refined.events.iter().map(|(event, _)| event.name.clone()).collect(),
        parameters: Vec::new(),
        guards: Vec::new(),
        witnesses: Vec::new(),
        actions: Vec::new(),
    };
    let (mut scope, mut labels) = (Scope::inside(around.scope), Labels::default());
    let mut gaps = Gaps::default();
    if event.extended {
        gaps = inherit(&mut event, &refined, &mut scope, &mut labels, report);
    }
    refuse_conditions_on_initialisation(written, report);

    scope.incomplete |= gaps.parameters;
    for parameter in &written.parameters {
        scope.declare(parameter, Role::Parameter, report);
    }
    let place =
        |guard: &syntax::Clause| Place { dropped: guard.theorem, ..Place::concrete("a guard") };
    let guards = formula::predicates(&written.guards, place, &mut scope, &mut labels, report);
    event.guards.extend(guards);
    let parameters = scope.settle(&written.parameters, report);
    gaps.parameters |= around.machine.damaged || parameters.len() < written.parameters.len();
    event.parameters.extend(parameters);
    refinement::check_parameters(&refined, around.scope, &scope, report);

    let faults = report.faults();
    action::check(&written.actions, &mut event, &scope, &mut labels, report);
    gaps.actions |= around.machine.damaged || report.faults() > faults;
    if event.is_initialisation() && !gaps.actions {
        action::complete_initialisation(&mut event, around, &labels, report);
    }
    event.witnesses = witness::check(written, &refined, &scope, report);
    (event, gaps)
}

fn refuse_conditions_on_initialisation(written: &syntax::Event, report: &mut Report) {
    if *written.name.name != *INITIALISATION {
        return;
    }
    let guard = || written.guards.first().map(|guard| &guard.label);
    if let Some(first) = written.parameters.first().or_else(guard) {
        let error = Diagnostic::error("E0410", "INITIALISATION has no parameters or guards");
        report.push(error.at(first.span).with_help("choose first values with `:∈` or `:∣`"));
    }
}

/// Copies the parameters, guards and actions of the event that is extended.
fn inherit(
    event: &mut Event,
    refined: &Refined<'_>,
    scope: &mut Scope<'_>,
    labels: &mut Labels,
    report: &mut Report,
) -> Gaps {
    let ([(parent, span)], false) = (&refined.events[..], refined.lost) else {
        if !refined.lost {
            let count = refined.events.len();
            let message = format!("`{}` must extend one abstract event, not {count}", event.name);
            report.error("E0403", event.span, message);
        }
        return Gaps { parameters: true, actions: true };
    };
    parent.parameters.iter().for_each(|parameter| scope.inherit(parameter, parent.span));
    for guard in &parent.guards {
        labels.inherit(&guard.label, guard.span);
        let clause = Inherited { kind: "guard", label: &guard.label, span: guard.span };
        if guard.theorem {
            clause.warn_of_dropped(&guard.formula.free_names(), *span, scope, report);
        } else {
            clause.refuse_dropped(&guard.formula.free_names(), *span, scope, report);
        }
    }
    for action in &parent.actions {
        labels.inherit(&action.label, action.span);
        let clause = Inherited { kind: "action", label: &action.label, span: action.span };
        clause.refuse_dropped(&identifiers(&action.assignment), *span, scope, report);
    }
    event.parameters = parent.parameters.clone();
    event.guards = parent.guards.clone();
    event.actions = parent.actions.clone();
    refined.gaps
}

struct Inherited<'a> {
    kind: &'static str,
    label: &'a Name,
    span: Span,
}

impl Inherited<'_> {
    /// A variable that is gone altogether has been reported in the machine that dropped it.
    fn refuse_dropped(&self, used: &[Decl], at: Span, scope: &Scope<'_>, report: &mut Report) {
        let dropped = |decl: &&Decl| scope.role(&decl.name) == Some(Role::Dropped);
        if let Some(Decl { name, .. }) = used.iter().find(dropped) {
            let Inherited { kind, label, span } = self;
            let message =
                format!("the inherited {kind} `{label}` uses `{name}`, which has disappeared");
            let help = format!("keep `{name}`, or use `refines` in place of `extends`");
            let error = Diagnostic::error("E0404", message).at(at).with_help(help);
            report.push(error.with_related(*span, "inherited from here"));
        }
    }

    /// A theorem restricts nothing, so the event still has a meaning. But Rodin refuses it.
    fn warn_of_dropped(&self, used: &[Decl], at: Span, scope: &Scope<'_>, report: &mut Report) {
        let lost =
            |decl: &&Decl| matches!(scope.role(&decl.name), Some(Role::Dropped | Role::Gone));
        for Decl { name, .. } in used.iter().filter(lost) {
            let label = self.label;
            let message =
                format!("the inherited theorem `{label}` uses `{name}`, which has disappeared");
            let help = format!("Rodin refuses this: keep `{name}`, or use `refines` for `extends`");
            let warning = Diagnostic::warning("W0410", message).at(at).with_help(help);
            report.push(warning.with_related(self.span, "inherited from here"));
        }
    }
}

/// All that an assignment reads or writes.
fn identifiers(assignment: &Assignment) -> Vec<Decl> {
    let terms = match assignment {
        Assignment::Equal(_, values) => &values[..],
        Assignment::Member(_, term) | Assignment::SuchThat(_, term) => std::slice::from_ref(term),
    };
    assignment.targets().iter().cloned().chain(terms.iter().flat_map(Term::free_names)).collect()
}
