//! An obligation that is not proved, for people.

use ebrust_kernel::model::{INITIALISATION, Project};
use ebrust_pog::Obligation;
use ebrust_prover::{Counterexample, Verdict};

use super::Attempt;
use super::state::{Binding, State};
use crate::report::Report;
use crate::selection::full_name;
use crate::terminal::Style;

pub fn write(
    project: &Project,
    Attempt { obligation, outcome, .. }: &Attempt,
    report: &mut Report,
) {
    match &outcome.verdict {
        Verdict::Proved(_) => return,
        Verdict::Refuted(example) => {
            heading(Style::Red, "refuted", obligation, report);
            counterexample(project, obligation, example, report);
        }
        Verdict::Unknown(why) => {
            heading(Style::Yellow, "unknown", obligation, report);
            let goal = || obligation.sequent.goal.to_string();
            section("left to prove", [why.subgoal.clone().unwrap_or_else(goal)], report);
            section("stopped", [why.reason.clone()], report);
        }
    }
    report.line("");
}

fn heading(style: Style, verdict: &str, obligation: &Obligation, report: &mut Report) {
    let name = report.qualified(full_name(obligation));
    report.styled_line(style, format_args!("{verdict}: {name}"));
    report.line(format!("  {}", report.sources.locate(obligation.span)));
    let excerpt = report.sources.excerpt(obligation.span).to_owned();
    for line in excerpt.lines() {
        report.line(format_args!("  │ {}", line.trim().replace('\t', " ")));
    }
}

fn counterexample(
    project: &Project,
    obligation: &Obligation,
    example: &Counterexample,
    report: &mut Report,
) {
    let state = State::new(project, obligation, example);
    let lines = |bindings: &[Binding]| -> Vec<String> {
        bindings.iter().map(|Binding { name, value }| format!("{name} = {value}")).collect()
    };
    let is_step = obligation.event.as_ref().is_some_and(|event| **event != *INITIALISATION);
    section("constants", lines(&state.constants), report);
    section(if is_step { "before" } else { "state" }, lines(&state.before), report);
    section("parameters", lines(&state.parameters), report);
    section("after", lines(&state.after).into_iter().chain(state.unevaluated), report);
    section("false", [example.failing.clone()], report);
    section("for", lines(&state.quantified), report);
    if is_step {
        report.line("  This state may be unreachable. If it is, the cure is a stronger invariant");
        report.line("  that rules it out; if it is not, the event or the property is wrong.");
    }
}

fn section(title: &str, lines: impl IntoIterator<Item = String>, report: &mut Report) {
    for (index, line) in lines.into_iter().enumerate() {
        report.line(format_args!("  {:13}  {line}", if index == 0 { title } else { "" }));
    }
}
