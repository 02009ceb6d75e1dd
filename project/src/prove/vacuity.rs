//! Warnings about hypotheses that contradict each other, from which anything can be proved.

use ebrust_kernel::Diagnostic;
use ebrust_kernel::model::{Machine, Project};
use ebrust_pog::{Family, Obligation};

use crate::codes;
use crate::foundations;

/// A warning for each proved probe that does not merely follow from another. `refuted` are the
/// obligations that are false.
pub fn warnings(
    project: &Project,
    proved: &[Obligation],
    refuted: &[&Obligation],
) -> Vec<Diagnostic> {
    let outermost = |probe: &&Obligation| {
        let scope = foundations(project, &probe.component);
        let explains = |other: &Obligation| {
            other.event.is_none()
                && scope.contains(&&*other.component)
                && (other.component != probe.component || other.kind < probe.kind)
        };
        let inherited = (project.machine(&probe.component).zip(probe.event.as_ref()))
            .is_some_and(|(machine, event)| refines_only_dead_events(machine, event, proved));
        !inherited && !proved.iter().any(explains)
    };
    // A probe takes its hypotheses to be well defined, so its proof may rest on one that is not.
    let ill_defined = |probe: &Obligation| {
        let scope = foundations(project, &probe.component);
        refuted.iter().copied().find(|other| {
            let is_own = other.component == probe.component && other.event == probe.event;
            let is_inherited = other.event.is_none() && scope.contains(&&*other.component);
            other.kind == Family::Wd && (is_own || is_inherited)
        })
    };
    proved.iter().filter(outermost).map(|probe| warning(probe, ill_defined(probe))).collect()
}

fn refines_only_dead_events(machine: &Machine, event: &str, proved: &[Obligation]) -> bool {
    let (Some(abstraction), Some(event)) = (&machine.abstraction, machine.event(event)) else {
        return false;
    };
    let is_dead = |name| {
        proved.iter().any(|p| p.component == abstraction.name && p.event.as_ref() == Some(name))
    };
    !event.refines.is_empty() && event.refines.iter().all(is_dead)
}

fn warning(probe: &Obligation, ill_defined: Option<&Obligation>) -> Diagnostic {
    let component = &probe.component;
    let (code, message, help) = match &probe.event {
        Some(event) => (
            codes::NEVER_ENABLED,
            format!("event `{event}` of `{component}` can never happen"),
            "its guards contradict each other or the invariants, so its proofs mean nothing",
        ),
        None if probe.kind == Family::Axioms => (
            codes::AXIOMS_CONTRADICT,
            format!("the axioms in scope in `{component}` contradict each other"),
            "anything follows from them, so no proof that rests on them means anything",
        ),
        None => (
            codes::INVARIANTS_CONTRADICT,
            format!("no state of `{component}` satisfies its invariants"),
            "anything follows from them, so the proofs about its events mean nothing",
        ),
    };
    let Some(Obligation { component: owner, name, span, .. }) = ill_defined else {
        return Diagnostic::warning(code, message).at(probe.span).with_help(help);
    };
    let message =
        format!("a formula that `{component}` assumes is ill defined: `{owner}/{name}` is refuted");
    let help =
        "anything follows once it is taken to be well defined, so mend it before you trust a proof";
    Diagnostic::warning(code, message).at(*span).with_help(help)
}
