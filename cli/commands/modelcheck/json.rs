//! The outcome of a search, for scripts and for `animate --replay`.

use ebrust_machine::trace::SavedOccurrence;
use ebrust_machine::{Instance, Occurrence, Verdict, Violation};
use ebrust_modelcheck::refines::{self, Semantics};
use ebrust_project::Setup;
use ebrust_project::modelcheck::Checked;
use serde_json::{Value, json};

use super::properties;
use crate::report::Report;
use crate::subject;

pub fn write(checked: &Checked, report: &mut Report) {
    let Checked { setup, answer, .. } = checked;
    subject::json(setup, checked.instance.as_ref(), report);
    if let Some((instance, violation)) = checked.violation() {
        subject::violation_json(instance, violation, report);
    }
    if let Verdict::Incomplete(reason) = &answer.verdict {
        report.field("reason", reason.as_str());
    }
    report.field("verdict", word(&answer.verdict));
    report.field("properties", properties::json(&checked.findings, checked.instance.as_ref()));
    report.field("engine", checked.engine.name());
    report.field("deadlock", checked.limits.deadlock && !checked.has_only_properties());
    let counts = answer.counts();
    report.count("states", &counts.states);
    report.count("transitions", &counts.transitions);
    report.field("depth", counts.depth);
    report.count("cut_off", &counts.cut_off);
    report.field("never_fired", json!(answer.never_fired));
    report.field("within", answer.within.clone());
    checked.setups.iter().for_each(|covered| report.field("setups", json!(covered)));
    report.field("notes", checked.notes());
    checked.refines.inspect(|own| refinement(*own, setup, checked.violation(), report));
}

pub fn word(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Holds => "holds",
        Verdict::Violated(_) => "violated",
        Verdict::Incomplete(_) => "incomplete",
    }
}

/// A call with errors has no verdict.
pub fn no_instance(reason: &str, report: &mut Report) {
    if report.errors() == 0 {
        report.line(format_args!("incomplete: {reason}"));
        report.field("verdict", "incomplete");
        report.field("reason", reason);
        report.field("states", 0);
        report.field("transitions", 0);
    }
}

fn refinement(
    semantics: Semantics,
    setup: &Setup,
    violation: Option<(&Instance, &Violation)>,
    report: &mut Report,
) {
    let above = setup.system.machine.abstraction.as_ref();
    report.field("refines", if semantics == Semantics::Traces { "traces" } else { "failures" });
    report.field("abstraction", json!(above.map(|above| &above.name)));
    let Some((instance, violation)) = violation else { return };
    let event = |own: &Occurrence| json!(SavedOccurrence::new(instance, own));
    let shown = refines::shown(instance, &violation.trace);
    report.field(
        "shown",
        shown.iter().map(|own| Value::from_iter(own.iter().map(event))).collect::<Value>(),
    );
}
