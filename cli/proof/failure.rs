//! An obligation that is not proved, for people.

use ebrust_kernel::model::{INITIALISATION, Project};
use ebrust_pog::Obligation;
use ebrust_project::full_name;
use ebrust_project::prove::{Attempt, Binding, State, Subgoal};
use ebrust_prover::{Counterexample, Verdict};

use super::advice::Advice;
use crate::report::Report;
use crate::terminal::Style;

/// Lines under a title.
pub type Section = (&'static str, Vec<String>);

/// With `show`, its open subgoals stand for what is left to prove.
pub fn write(
    project: &Project,
    attempt: &Attempt,
    show: bool,
    advice: &mut Advice,
    report: &mut Report,
) {
    let Attempt { obligation, outcome, open, .. } = attempt;
    match &outcome.verdict {
        Verdict::Proved(_) => return,
        Verdict::Refuted(_) => heading(Style::Red, "refuted", obligation, report),
        Verdict::Unknown(_) => heading(Style::Yellow, "unknown", obligation, report),
    }
    if show && !open.is_empty() {
        lines(&[acceptance(attempt)]).for_each(|line| report.line(line));
        (1..).zip(open).for_each(|(number, own)| subgoal(own, (number, open.len()), report));
    } else {
        lines(&details(project, attempt)).for_each(|line| report.line(line));
    }
    if matches!(outcome.verdict, Verdict::Refuted(_))
        && let Some(property) = &obligation.property
    {
        let call =
            format!("ebrust modelcheck --machine {} --property {property}", obligation.component);
        report.line(
            "  The argument may be wrong, or an invariant may be missing, or the property false.",
        );
        report.line(format_args!("  `{call}` looks for a run that breaks it."));
    } else if matches!(outcome.verdict, Verdict::Refuted(_)) && is_step(obligation) {
        advice
            .of(&obligation.component)
            .iter()
            .for_each(|line| report.line(format_args!("  {line}")));
    }
    report.line("");
}

/// The counterexample, or what is left to prove and why. No section is empty.
pub fn details(project: &Project, attempt: &Attempt) -> Vec<Section> {
    let obligation = &attempt.obligation;
    let mut sections = match &attempt.outcome.verdict {
        Verdict::Proved(_) => Vec::new(),
        Verdict::Refuted(example) => counterexample(project, obligation, example),
        Verdict::Unknown(why) => {
            let goal = why.subgoal.clone().unwrap_or_else(|| obligation.sequent.goal.to_string());
            vec![
                ("left to prove", vec![goal]),
                ("so contradict", Vec::from_iter(attempt.to_contradict())),
                ("stopped", vec![why.reason.clone()]),
                acceptance(attempt),
            ]
        }
    };
    sections.retain(|(_, lines)| !lines.is_empty());
    sections
}

fn acceptance(attempt: &Attempt) -> Section {
    ("accepted", Vec::from_iter(attempt.accepted.clone()))
}

fn subgoal(own: &Subgoal, (number, total): (usize, usize), report: &mut Report) {
    let step = own.step.map(|(what, span)| format!(": {what}, at {}", report.sources.locate(span)));
    report.line("");
    let title = format_args!("  subgoal {number} of {total}{}", step.unwrap_or_default());
    report.styled_line(Style::Bold, title);
    for (label, predicate) in own.branch.added() {
        report.line(format_args!("    @{label:10}  {predicate}"));
    }
    let goal = own.branch.goal().to_string();
    report.line(format_args!("    {:>11}  {goal}", "⊢"));
    report.line(format_args!("    It {}.", own.failure));
    if let Some(left) = own.left.as_ref().filter(|left| **left != goal) {
        report.line(format_args!("    Left to prove: {left}"));
    }
    if let Some(hypotheses) = own.to_contradict() {
        report.line(format_args!("    So contradict: {hypotheses}"));
    }
}

/// The sections in two columns.
pub fn lines(sections: &[Section]) -> impl Iterator<Item = String> {
    sections.iter().flat_map(|(title, lines)| {
        let titles = std::iter::once(*title).chain(std::iter::repeat(""));
        titles.zip(lines).map(|(title, line)| format!("  {title:13}  {line}"))
    })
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
) -> Vec<Section> {
    let state = State::new(project, obligation, example);
    let lines = |bindings: &[Binding]| -> Vec<String> {
        bindings.iter().map(|Binding { name, value }| format!("{name} = {value}")).collect()
    };
    vec![
        ("constants", lines(&state.constants)),
        (if is_step(obligation) { "before" } else { "state" }, lines(&state.before)),
        ("parameters", lines(&state.parameters)),
        ("after", [lines(&state.after), state.unevaluated].concat()),
        ("false", vec![example.failing.clone()]),
        ("for", lines(&state.quantified)),
        ("at fault", super::faults::lines(&example.faults)),
    ]
}

fn is_step(obligation: &Obligation) -> bool {
    obligation.event.as_ref().is_some_and(|event| **event != *INITIALISATION)
}
