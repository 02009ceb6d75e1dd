//! A violation, for people: the line that it breaks, its trace and its chart.

use std::path::Path;

use ebrust_animator::chart;
use ebrust_kernel::Diagnostic;
use ebrust_kernel::value::Value;
use ebrust_machine::trace::repetition;
use ebrust_machine::{Instance, Occurrence, Step, Violation};
use ebrust_project::{Setup, codes};

use crate::report::Report;
use crate::terminal::Style;

/// How many refused events are shown. JSON has them all.
const MOST_REFUSED: usize = 20;

/// Shows a violation under its source line, and gives its name.
pub fn explain(
    setup: &Setup,
    instance: &Instance,
    violation: &Violation,
    report: &mut Report,
) -> String {
    let mut name = serde_json::json!(violation.kind).as_str().unwrap_or_default().to_string();
    report.styled_line(Style::Red, &violation.message);
    if let Some(source) = &violation.source {
        name += &format!(" {}/{}", source.component, source.label);
        report.line(format!("  {}", report.sources.locate(source.span)));
        let excerpt = report.sources.excerpt(source.span).to_owned();
        for line in excerpt.lines() {
            report.line(format_args!("  │ {}", line.trim().replace('\t', " ")));
        }
    }
    report.line("");
    trace(instance, violation, report);
    refusal(instance, &violation.refusal, report);
    if let Some(participants) = setup.participants.as_ref().filter(|_| violation.trace.len() > 1) {
        report.line("");
        for line in chart::text(instance, participants, &violation.trace, violation.lasso) {
            report.line(format_args!("  {line}"));
        }
    }
    report.line("");
    name
}

fn trace(instance: &Instance, violation: &Violation, report: &mut Report) {
    let digits = violation.trace.len().to_string().len();
    let (rules, last) = (&instance.system.rules, violation.trace.len().saturating_sub(1));
    let mut before: Option<&Step> = None;
    for (number, step) in violation.trace.iter().enumerate() {
        let event = occurrence(instance, &rules[step.rule].occurrence(&step.parameters[0]));
        report.styled_line(Style::Bold, format_args!("  {number:digits$}  {event}"));
        for (at, variable) in instance.system.variables.iter().enumerate() {
            let (old, new) = (before.map(|before| &before.state[at]), &step.state[at]);
            if old != Some(new) {
                let change = change(instance, old, new);
                report.line(format_args!("  {:digits$}    {} {change}", "", variable.name));
            }
        }
        if violation.lasso == Some(number) {
            report.styled_line(Style::Red, format_args!("  ── loop: {}", repetition(number, last)));
        }
        before = Some(step);
    }
    if let Some(lasso) = violation.lasso {
        report.styled_line(Style::Red, format_args!("  ── back in the state of step {lasso}"));
    }
    if let Some((rule, parameters)) = &violation.attempt {
        let event = occurrence(instance, &rules[*rule].occurrence(parameters));
        report.styled_line(Style::Red, format_args!("  {:>digits$}  {event}", "✗"));
    }
}

fn refusal(instance: &Instance, refused: &[Occurrence], report: &mut Report) {
    if !refused.is_empty() {
        report.styled_line(Style::Red, "  ── refused here:");
    }
    for event in refused.iter().take(MOST_REFUSED) {
        report.line(format_args!("     {}", occurrence(instance, event)));
    }
    if refused.len() > MOST_REFUSED {
        report.line(format_args!("     and {} more", refused.len() - MOST_REFUSED));
    }
}

/// The new value, or what a set gains and loses if that is shorter.
fn change(instance: &Instance, old: Option<&Value>, new: &Value) -> String {
    let whole = format!("= {}", instance.show(new));
    let Some((old, new)) = old.and_then(Value::members).zip(new.members()) else { return whole };
    let part = |(verb, these, those): (&str, &[Value], &[Value])| {
        let only = Value::set(these.iter().filter(|x| those.binary_search(x).is_err()).cloned());
        (only.members() != Some(&[])).then(|| format!("{verb} {}", instance.show(&only)))
    };
    let parts = [("loses", old, new), ("gains", new, old)].into_iter().filter_map(part);
    let parts = parts.collect::<Vec<_>>().join(", ");
    if parts.chars().count() < whole.chars().count() { parts } else { whole }
}

fn occurrence(instance: &Instance, Occurrence { event, parameters, .. }: &Occurrence) -> String {
    let shown = parameters.iter().map(|(name, value)| format!("{name} = {}", instance.show(value)));
    format!("{event}  {}", shown.collect::<Vec<_>>().join(", ")).trim_end().into()
}

/// The warning for a file that was to hold the trace of a violation.
pub fn unwritten(path: &Path) -> Diagnostic {
    let message = format!("`{}` is not written: there is no trace", path.display());
    Diagnostic::warning(codes::NO_TRACE, message)
}
