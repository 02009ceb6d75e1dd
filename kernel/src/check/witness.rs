//! Witnesses: which an event needs, and what each may mention.

use super::formula::{self, PREDICATE, Place, Primes};
use super::refinement::Refined;
use super::report::{Labels, Report};
use super::scope::{Role, Scope};
use crate::model::{Assignment, Clause, INITIALISATION};
use crate::syntax::{self, Form, Ident};
use crate::{Decl, Diagnostic, Term};

/// One witness for each name that needs it: those written, in their order, and then `⊤` for the
/// rest. Leaving a witness out or ignoring one only takes a hypothesis away, so both are warnings.
pub(super) fn check(
    event: &syntax::Event,
    refined: &Refined<'_>,
    scope: &Scope<'_>,
    report: &mut Report,
) -> Vec<Clause> {
    let needed = needed(refined, scope);
    let certain =
        !(refined.lost || refined.gaps.parameters || refined.gaps.actions || scope.incomplete);
    let (mut labels, mut witnesses) = (Labels::default(), Vec::new());
    let is_given = |decl: &&Decl| event.witnesses.iter().any(|w| w.label.name == decl.name);
    let missing: Vec<&Decl> = needed.iter().filter(|decl| !is_given(decl)).collect();
    for witness in &event.witnesses {
        labels.claim(&witness.label, report);
        match needed.iter().find(|decl| decl.name == witness.label.name) {
            Some(decl) => {
                let (state, primes) = (*event.name.name != *INITIALISATION, Primes::Witness(decl));
                let place =
                    Place { noun: "a witness", state, dropped: true, primes, unfolds: false };
                let term = place.term(&witness.formula, PREDICATE, scope, report);
                witnesses.extend(term.map(|term| formula::checked(witness, term)));
            }
            None if !certain || matches!(witness.formula.form, Form::Broken) => report.fail(),
            None => report.push(needless(&witness.label, &missing)),
        }
    }
    for Decl { name, .. } in missing {
        let span = event.name.span;
        if certain {
            let message = format!("`{}` has no witness for `{name}`", event.name.name);
            let help = format!("`⊤` is assumed; to say more, add `with @{name} {name} = …`");
            report.push(Diagnostic::warning("W0408", message).at(span).with_help(help));
        }
        let formula = Term::truth(true);
        witnesses.push(Clause { label: name.clone(), span, theorem: false, formula });
    }
    witnesses
}

/// The abstract parameters that are not kept, and the after-values of the dropped variables that
/// the abstract event does not determine.
fn needed(refined: &Refined<'_>, scope: &Scope<'_>) -> Vec<Decl> {
    let parameters =
        (refined.parameters()).map(|(parameter, ..)| parameter.clone()).filter(|parameter| {
            !matches!(scope.role(&parameter.name), Some(Role::Parameter | Role::Faulty))
        });
    // Merged events have the same actions.
    let after_values = (refined.events.iter().take(1))
        .flat_map(|(event, _)| &event.actions)
        .filter(|action| !matches!(action.assignment, Assignment::Equal(..)))
        .flat_map(|action| action.assignment.targets())
        .filter(|variable| scope.role(&variable.name) == Some(Role::Dropped))
        .map(Decl::primed);
    parameters.chain(after_values).collect()
}

fn needless(Ident { name, span }: &Ident, missing: &[&Decl]) -> Diagnostic {
    let message = format!("`{name}` needs no witness, so this one is ignored");
    let warning = Diagnostic::warning("W0409", message).at(*span).with_help(
        "a witness is for an abstract parameter `p` that is not kept, or for the after-value `x'` \
         of a dropped variable that the abstract event assigns with `:∈` or `:∣`",
    );
    match missing
        .iter()
        .find(|decl| decl.name.trim_end_matches('\'') == name.trim_end_matches('\''))
    {
        Some(meant) => warning.with_help(format!("did you mean `{}`?", meant.name)),
        None => warning.suggesting(name, missing.iter().map(|decl| &decl.name)),
    }
}
