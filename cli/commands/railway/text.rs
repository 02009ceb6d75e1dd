//! The answer for a scheme plan, for a signalling engineer: it has no Event-B in it.

use ebrust_project::words::{count, grouped};
use ebrust_railway::scheme::{Accident, Plan, Safety};

use super::scheme::Findings;
use crate::report::Report;
use crate::subject::section;
use crate::terminal::Style;

pub fn write(findings: &Findings, report: &mut Report) {
    let (own, outcome) = (&findings.scheme.plan, &findings.outcome);
    let trains = count(findings.options.trains, "train");
    plan(own, report);
    super::files::list(&findings.scheme.inputs, report);
    section(
        "trains",
        [format!("up to {} at once", findings.options.trains), drivers(own).into()],
        report,
    );
    let hazards = "collision, and derailment by running through points, by points that move";
    section(
        "checked for",
        [hazards.into(), "under a train, or by running off the line".into()],
        report,
    );
    report.line("");
    let (style, verdict) = match &outcome.verdict {
        Safety::Safe => (Style::Green, format!("holds: no collision or derailment with {trains}")),
        Safety::Undecided(reason) => (Style::Yellow, format!("incomplete: {reason}")),
        Safety::Unsafe(accident) => {
            story(own, accident, report);
            findings.diagnosis.iter().for_each(|diagnosis| diagnosis.text(own, report));
            (Style::Red, format!("violated: {}", accident.summary(own)))
        }
    };
    report.styled_line(style, verdict);
    let states = &outcome.counts.states;
    let noun = if states.is_one() { "state" } else { "states" };
    section("covered", [format!("{} {noun} of the railway", grouped(states))], report);
    section("notes", outcome.notes.clone(), report);
}

pub fn plan(plan: &Plan, report: &mut Report) {
    report.styled_line(Style::Bold, format!("scheme plan {}", plan.name).trim_end());
    let sizes = [
        count(plan.routes.len(), "route"),
        count(plan.points.len(), "set") + " of points",
        count(plan.signals.len(), "signal"),
        count(plan.tracks.len(), "track"),
    ];
    section("size", [sizes.join(", ")], report);
}

fn drivers(plan: &Plan) -> &'static str {
    match (plan.driving_rules, plan.overruns) {
        (false, _) => "drivers ignore the signals",
        (true, false) => "drivers stop at a signal at danger",
        (true, true) => "drivers may overrun a signal at danger by one track",
    }
}

fn story(plan: &Plan, accident: &Accident, report: &mut Report) {
    let digits = accident.movements.len().to_string().len();
    for (at, sentence) in accident.story(plan).iter().enumerate() {
        report.line(format_args!("  {:digits$}  {sentence}", at + 1));
    }
    report.styled_line(Style::Red, format_args!("  {:>digits$}  {}", "✗", accident.summary(plan)));
    report.line("");
}
