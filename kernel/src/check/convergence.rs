//! Whether an event may keep its claim to converge.

use super::refinement::Refined;
use super::report::Report;
use crate::Diagnostic;
use crate::model::{Convergence, INITIALISATION};
use crate::syntax::{Event, Machine};

/// The event's convergence. A claim that no obligation would back is withdrawn, with a warning.
pub(super) fn check(
    event: &Event,
    refined: &Refined<'_>,
    machine: &Machine,
    report: &mut Report,
) -> Convergence {
    let (name, span) = (&event.name.name, event.name.span);
    let inherited = weakest(refined);
    if refined.events.iter().any(|(merged, _)| Some(merged.convergence) != inherited) {
        let message =
            format!("the events that `{name}` merges differ in convergence; the weakest counts");
        report.warning("W0406", span, message);
    }
    let (code, reason) = match (event.convergence, inherited) {
        (Convergence::Ordinary, _) => return Convergence::Ordinary,
        _ if **name == *INITIALISATION => ("W0405", "it happens only once"),
        _ if refined.lost || machine.damaged => return event.convergence,
        (_, Some(Convergence::Ordinary)) => ("W0405", "it refines an ordinary event"),
        (Convergence::Convergent, None | Some(Convergence::Anticipated))
            if machine.variants.is_empty() =>
        {
            ("W0404", "the machine has no variant")
        }
        (claim, _) => return claim,
    };
    let claim =
        if event.convergence == Convergence::Convergent { "convergent" } else { "anticipated" };
    let warning = Diagnostic::warning(code, format!("`{name}` cannot be {claim}: {reason}"));
    report.push(warning.at(span).with_help("it counts as ordinary: its termination is not proved"));
    Convergence::Ordinary
}

fn weakest(refined: &Refined<'_>) -> Option<Convergence> {
    [Convergence::Ordinary, Convergence::Anticipated, Convergence::Convergent]
        .into_iter()
        .find(|level| refined.events.iter().any(|(event, _)| event.convergence == *level))
}
