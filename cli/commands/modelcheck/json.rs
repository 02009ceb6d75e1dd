//! The outcome of a search, for scripts and for `animate --replay`.

use ebrust_machine::Verdict;
use serde_json::json;

use super::{Outcome, properties};
use crate::report::Report;
use crate::running::Setup;
use crate::subject;

pub fn write(outcome: &Outcome, report: &mut Report) {
    let Outcome { setup, answer, .. } = outcome;
    subject::json(setup, outcome.instance.as_ref(), report);
    if let Some((instance, violation)) = outcome.violation() {
        subject::violation_json(instance, violation, report);
    }
    if let Verdict::Incomplete(reason) = &answer.verdict {
        report.field("reason", reason.as_str());
    }
    report.field("verdict", word(&answer.verdict));
    report.field("properties", properties::json(&outcome.findings, outcome.instance.as_ref()));
    report.field("engine", outcome.engine.name());
    report.field("deadlock", outcome.limits.deadlock && !outcome.request.alone);
    let counts = answer.counts();
    report.count("states", &counts.states);
    report.count("transitions", &counts.transitions);
    report.field("depth", counts.depth);
    report.count("cut_off", &counts.cut_off);
    report.field("never_fired", json!(answer.never_fired));
    report.field("notes", outcome.notes());
    outcome.refines.inspect(|own| own.write_json(setup, outcome.violation(), report));
}

pub fn word(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Holds => "holds",
        Verdict::Violated(_) => "violated",
        Verdict::Incomplete(_) => "incomplete",
    }
}

/// A call with errors has no verdict.
pub fn no_instance(setup: &Setup, report: &mut Report) {
    if report.errors() == 0 {
        let reason = setup.why_no_instance();
        report.line(format_args!("incomplete: {reason}"));
        report.field("verdict", "incomplete");
        report.field("reason", reason);
        report.field("states", 0);
        report.field("transitions", 0);
    }
}
