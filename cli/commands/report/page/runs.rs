//! Searches and replays: the instance, the verdict and the trace of each.

use ebrust_animator::chart;
use ebrust_machine::trace::{SavedStep, SavedViolation, Valuation, repetition};
use ebrust_project::Grade;
use ebrust_project::review::Run;
use ebrust_project::words::grouped;
use maud::{Markup, PreEscaped, html};
use serde::Deserialize;
use serde_json::Value;

use super::{Page, badge, fact};
use crate::report::{Format, Report};

impl Page<'_> {
    pub(super) fn runs(&self) -> Markup {
        let runs = self.assessment.runs;
        html! {
            p.faint {
                @if runs.is_empty() { "No instance was searched, and no trace was replayed." }
                @else { "Each verdict is for its own instances, bound and ranges, and for no other." }
            }
            @for (at, run) in runs.iter().enumerate() { (card(at, run, &self.fields[at])) }
        }
    }
}

/// What is known of a run, as `modelcheck --json` would give it.
pub fn fields(run: &Run) -> Value {
    let Some(checked) = &run.checked else { return run.fields.clone().into() };
    let mut own = Report::new(Format::Json);
    own.sources = run.log.sources.clone();
    crate::commands::modelcheck::json::write(checked, &mut own);
    own.field("description", checked.setup.scenario.clone().and_then(|(_, text)| text));
    own.fields()
}

fn card(at: usize, Run { title, grade, log, checked, .. }: &Run, fields: &Value) -> Markup {
    let errors = log.diagnostics().iter().filter(|own| own.is_error()).map(|own| &own.message);
    let chart = checked.as_ref().and_then(|own| {
        let (instance, found) = own.violation()?;
        Some(chart::svg(instance, own.setup.participants.as_ref()?, &found.trace, found.lasso))
    });
    let idle = if *grade == Grade::Incomplete { "yet to fire" } else { "never fired" };
    let scenario = lines(&fields["scenario"]).pop().filter(|name| !title.ends_with(name));
    let unfired = lines(&fields["never_fired"]);
    let properties = fields["properties"].as_array().into_iter().flatten();
    html! {
        article.card.item.(grade.tone()) id={ "r" (at) } data-status=(grade.tone()) {
            h3 { (badge(*grade)) " " (title) }
            @if let Some(description) = fields["description"].as_str() { p { (description) } }
            @for error in errors { p.notice.error { (error) } }
            @if let Some(reason) = fields["reason"].as_str() {
                p.notice.open { "Not covered in full: " (reason) }
            }
            dl.code {
                (fact("machine", lines(&fields["machine"])))
                (fact("scenario", scenario))
                (fact("sizes", lines(&fields["sizes"])))
                (fact("constants", lines(&fields["constants"])))
                (fact("let", lines(&fields["let"])))
                (fact("drawn", lines(&fields["drawn"])))
                (fact("bound", bound(fields).map(String::from)))
                (fact("final", lines(&fields["final"])))
                (fact("ranges", lines(&fields["ranges"])))
                (fact("set-ups", checked.as_ref().and_then(crate::commands::modelcheck::text::setups)))
                (fact("assumed", lines(&fields["assumed"])))
                (fact("covered", coverage(fields)))
                @if *grade != Grade::Violated {
                    (fact(idle, (!unfired.is_empty()).then(|| unfired.join(", "))))
                }
                (fact("notes", lines(&fields["notes"])))
            }
            @for own in properties { (property(own, &fields["trace"])) }
            (trace(fields))
            @if let Some(chart) = chart { figure.chart { (PreEscaped(chart)) } }
        }
    }
}

/// Its trace is left out if it is the one that the run shows.
fn property(own: &Value, shown: &Value) -> Markup {
    let grade = match own["verdict"].as_str() {
        Some("holds") => Grade::Holds,
        Some("violated") => Grade::Violated,
        _ => Grade::Incomplete,
    };
    html! {
        h4 {
            (badge(grade)) " property " (lines(&own["name"]).concat())
            @if let Some(description) = own["description"].as_str() { ": " (description) }
        }
        dl.code {
            (fact(own["logic"].as_str().unwrap_or_default(), lines(&own["formula"])))
            (fact("fairness", lines(&own["fairness"])))
            (fact("for", lines(&own["values"])))
            (fact("stopped", lines(&own["reason"])))
        }
        @if own["trace"] != *shown { (trace(own)) }
    }
}

fn trace(fields: &Value) -> Markup {
    let steps = Vec::<SavedStep>::deserialize(&fields["trace"]).unwrap_or_default();
    let violation = SavedViolation::deserialize(&fields["violation"]).ok();
    let lasso = violation.as_ref().and_then(|own| own.lasso).filter(|at| *at < steps.len());
    html! {
        @if let Some(own) = &violation { p.notice.bad { strong { (own.kind) ": " } (own.message) } }
        @if !steps.is_empty() || violation.is_some() { table.trace {
            thead { tr { th.number { "Step" } th { "Event" } th { "What changes" } } }
            tbody {
                @for (at, step) in steps.iter().enumerate() {
                    @let before = at.checked_sub(1).map(|at| &steps[at].state);
                    tr {
                        td.number { (at) }
                        td { (occurrence(&step.event, &step.parameters)) }
                        td { @for (name, value) in &step.state {
                            @if before.and_then(|state| state.get(name)) != Some(value) {
                                div { code { (name) " = " (value) } }
                            }
                        } }
                    }
                    @if lasso == Some(at) {
                        tr {
                            td { "↻" } td colspan="2" {
                                strong { (repetition(at, steps.len() - 1)) }
                            }
                        }
                    }
                }
                @if let Some(own) = &violation {
                    @if let Some(event) = &own.event {
                        (failed(event, &own.parameters, "goes wrong"))
                    }
                    @for refused in &own.refusal {
                        (failed(&refused.event, &refused.parameters, "is refused"))
                    }
                }
            }
        } }
    }
}

fn failed(event: &str, parameters: &Valuation, how: &str) -> Markup {
    html! { tr { td.number { "✗" } td { (occurrence(event, parameters)) } td { (how) } } }
}

fn occurrence(event: &str, parameters: &Valuation) -> Markup {
    let values = Vec::from_iter(parameters.iter().map(|(name, value)| format!("{name} = {value}")));
    html! { code { b { (event) } " " (values.join(", ")) } }
}

/// `None` for what has not run.
pub fn bound(fields: &Value) -> Option<&str> {
    fields["bound"].as_str().or(fields["machine"].as_str().and(Some("none")))
}

/// `None` for what has not run.
pub fn coverage(fields: &Value) -> Option<String> {
    let counted = |field: &str, noun: &str| match fields[field].as_u64()? {
        1 => Some(format!("1 {noun}")),
        many => Some(format!("{} {noun}s", grouped(&many))),
    };
    let Some(mut states) = counted("states", "state") else {
        return Some(format!(
            "one run, to step {}",
            fields["trace"].as_array()?.len().checked_sub(1)?
        ));
    };
    if let Some(beyond @ 1..) = fields["cut_off"].as_u64() {
        states += &format!(" ({} beyond the bound)", grouped(&beyond));
    }
    let depth = fields["depth"].as_u64().map(|depth| format!("depth {depth}"));
    let parts = [Some(states), counted("transitions", "transition"), depth];
    Some(Vec::from_iter(parts.into_iter().flatten()).join(", "))
}

/// A text, a list of texts, or names with their values.
fn lines(field: &Value) -> Vec<String> {
    // Only the size of an infinite set is null.
    let value = |value| lines(value).pop().unwrap_or("infinite".into());
    match field {
        Value::Null => Vec::new(),
        Value::String(text) => vec![text.clone()],
        Value::Array(all) => all.iter().flat_map(lines).collect(),
        Value::Object(all) => {
            all.iter().map(|(name, own)| format!("{name} = {}", value(own))).collect()
        }
        other => vec![other.to_string()],
    }
}
