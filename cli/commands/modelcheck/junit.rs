//! The outcome of a search as JUnit's tests: one for the whole, and one for each property.

use std::time::Duration;

use ebrust_machine::Verdict;
use ebrust_machine::trace::{Saved, kind_name};
use ebrust_project::modelcheck::Checked;

use super::text;
use crate::junit::{self, Case, Fault, Suite};
use crate::report::Report;

/// The error says why there was nothing to search.
pub fn xml(checked: Result<&Checked, &str>, time: Duration, report: &Report) -> String {
    let unsearched = checked.err().filter(|_| report.errors() == 0).map(|reason| {
        junit::error(
            "(whole run)".into(),
            "incomplete",
            format!("incomplete: {reason}"),
            Vec::new(),
        )
    });
    junit::xml(
        "ebrust modelcheck",
        Vec::from_iter(checked.map(|own| suite(own, time, report))),
        unsearched,
        report,
    )
}

fn suite(checked: &Checked, time: Duration, report: &Report) -> Suite {
    let case = |name: &str, verdict: &Verdict| {
        let source = if let Verdict::Violated(own) = verdict { own.source.as_ref() } else { None };
        let place =
            source.map(|own| report.sources.locate(own.span)).map(|own| (own.file, own.line));
        // A test's name is all that is shown of one that passes.
        let within = Some(checked.within()).filter(|own| !own.is_empty());
        let name = name.to_string()
            + &within.map(|own| format!(" within {}", own.join(" ∧ "))).unwrap_or_default();
        Case { name, seconds: 0.0, place, fault: fault(checked, verdict), evidence: None }
    };
    let whole = if checked.refines.is_some() { "refinement" } else { "all checks" };
    let whole = Case { seconds: time.as_secs_f64(), ..case(whole, &checked.answer.verdict) };
    let properties = checked.findings.iter().map(|own| case(own.name(), &own.verdict));
    Suite {
        name: checked.setup.system.machine.name.to_string(),
        cases: [whole].into_iter().chain(properties).collect(),
    }
}

fn fault(checked: &Checked, verdict: &Verdict) -> Option<Fault> {
    let violation = match verdict {
        Verdict::Holds => return None,
        Verdict::Incomplete(reason) => {
            let (message, lines) = (format!("incomplete: {reason}"), vec![text::coverage(checked)]);
            return Some(Fault { element: "error", kind: "incomplete", message, lines });
        }
        Verdict::Violated(violation) => violation,
    };
    let mut lines = Vec::new();
    if let Some(saved) =
        checked.instance.as_ref().map(|own| Saved::new(own, &violation.trace, None))
    {
        lines.extend(
            saved
                .sizes
                .iter()
                .filter_map(|(set, size)| Some(format!("card({set}) = {}", (*size)?))),
        );
        lines.extend(saved.constants.iter().map(|(name, value)| format!("{name} = {value}")));
        lines.extend(saved.trace.iter().enumerate().map(|(at, step)| {
            let values = step.parameters.iter().map(|(name, value)| format!(" {name}={value}"));
            format!("{at} {}{}", step.event, String::from_iter(values))
        }));
    }
    let message = format!("{}: {}", kind_name(violation.kind), violation.message);
    Some(Fault { element: "failure", kind: "violated", message, lines })
}
