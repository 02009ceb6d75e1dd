//! The answer for a scheme plan, for a signalling engineer: it has no Event-B in it.

use ebrust_project::words::{count, grouped};
use ebrust_railway::scheme::{Accident, Engine, Options, Outcome, Plan, Safety};

use super::scheme::Findings;
use crate::report::Report;
use crate::subject::section;
use crate::terminal::Style;

/// How many clauses of an invariant are shown.
const EXAMPLES: usize = 4;

pub fn write(findings: &Findings, report: &mut Report) {
    let (own, outcome) = (&findings.scheme.plan, &findings.outcome);
    plan(own, report);
    super::files::list(&findings.scheme.inputs, report);
    section("trains", behaviour(own, &findings.options), report);
    let hazards = "collision, and derailment by running through points, by points that move";
    section(
        "checked for",
        [hazards.into(), "under a train, or by running off the line".into()],
        report,
    );
    report.line("");
    let style = match &outcome.verdict {
        Safety::Safe => Style::Green,
        Safety::Undecided(_) => Style::Yellow,
        Safety::Unsafe(accident) => {
            story(own, accident, report);
            findings.diagnosis.iter().for_each(|diagnosis| diagnosis.text(own, report));
            for ((accident, diagnosis), number) in findings.further.iter().zip(2..) {
                report.styled_line(
                    Style::Bold,
                    format_args!("accident {number}, with the first repair for each above"),
                );
                story(own, accident, report);
                diagnosis.text(own, report);
            }
            Style::Red
        }
    };
    report.styled_line(style, verdict(findings));
    section("covered", coverage(outcome), report);
    // The first say only that there is no accident.
    let sentences = outcome.invariant.iter().flat_map(|own| &own.sentences);
    let some =
        sentences.clone().filter(|own| own.contains(';')).step_by(sentences.count() / EXAMPLES + 1);
    let rest = outcome.invariant.iter().map(|_| "and so on; `--emit DIR` writes them all".into());
    section("invariant", some.cloned().chain(rest), report);
    section("notes", outcome.notes.clone(), report);
}

pub fn verdict(Findings { scheme, outcome, further, .. }: &Findings) -> String {
    match (&outcome.verdict, outcome.options.trains) {
        (Safety::Safe, Options::ANY_NUMBER) => {
            "holds: no collision or derailment with any number of trains".into()
        }
        (Safety::Safe, trains) => {
            format!("holds: no collision or derailment with {}", count(trains, "train"))
        }
        (Safety::Undecided(reason), _) => format!("incomplete: {reason}"),
        (Safety::Unsafe(own), _) if further.is_empty() => {
            format!("violated: {}", own.summary(&scheme.plan))
        }
        (Safety::Unsafe(own), _) => {
            format!(
                "violated: {}, and {}",
                own.summary(&scheme.plan),
                count(further.len(), "further accident")
            )
        }
    }
}

pub fn coverage(outcome: &Outcome) -> Option<String> {
    let states = &outcome.counts.states;
    match outcome.options.engine {
        Engine::Inductive => {
            (outcome.verdict == Safety::Safe).then(|| "every reachable state, by induction".into())
        }
        _ => Some(format!(
            "{} {} of the railway",
            grouped(states),
            if states.is_one() { "state" } else { "states" }
        )),
    }
}

/// What is assumed of trains, with the options of the plan that are on.
pub fn behaviour(plan: &Plan, options: &Options) -> Vec<String> {
    let trains = match options.trains {
        Options::ANY_NUMBER => "any number at once".into(),
        count => format!("up to {count} at once"),
    };
    let others = [
        (true, drivers(plan)),
        (plan.long_trains, "a train may cover any number of tracks"),
        (plan.turning_back, "trains may turn back at a buffer stop, or between signals"),
        (plan.hand_points, "points that are free may be moved by hand"),
    ];
    [trains]
        .into_iter()
        .chain(others.into_iter().filter(|own| own.0).map(|own| own.1.into()))
        .collect()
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
