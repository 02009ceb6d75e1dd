//! Warnings about hypotheses that contradict each other, from which anything can be proved.

use std::collections::BTreeMap;

use ebrust_kernel::model::{Machine, Project};
use ebrust_kernel::{Binder, Diagnostic, Hypothesis};
use ebrust_pog::{Family, Obligation};
use ebrust_prover::{Evidence, Verdict};

use super::Attempt;
use crate::codes;
use crate::foundations;
use crate::words::count;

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

/// A warning for each false hypothesis that is the whole of some proofs.
pub fn false_hypotheses(attempts: &[Attempt]) -> Vec<Diagnostic> {
    let mut found: BTreeMap<&str, Vec<&Obligation>> = BTreeMap::new();
    for Attempt { obligation, outcome, .. } in attempts {
        let Verdict::Proved(evidence) = &outcome.verdict else { continue };
        let used =
            evidence.used.iter().flatten().filter(|_| evidence.method == Evidence::CONTRADICTION);
        let is_rule = |own: &&Hypothesis| {
            own.predicate.conjuncts().iter().any(|part| part.binder() == Some(Binder::Forall))
        };
        if let Some(culprit) = used.map(|&at| &obligation.sequent.hypotheses[at]).rfind(is_rule) {
            found.entry(&culprit.origin).or_default().push(obligation);
        }
    }
    let warning = |(origin, all): (&str, Vec<&Obligation>)| {
        let proofs = count(all.len(), "obligation");
        let message = format!("`{origin}` is false, and nothing else has proved {proofs}");
        let help = "one side of its equation has a variable that the other does not determine";
        Diagnostic::warning(codes::AXIOMS_CONTRADICT, message).at(all[0].span).with_help(help)
    };
    found.into_iter().map(warning).collect()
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
