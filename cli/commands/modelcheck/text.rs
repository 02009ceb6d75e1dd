//! The outcome of a search, for people: what was checked, what is wrong, and the verdict.

use ebrust_animator::trace::Saved;
use ebrust_animator::{Instance, Step, Verdict, Violation, chart};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Name};
use indicatif::HumanCount;

use super::{Engine, Outcome};
use crate::report::Report;
use crate::terminal::Style;

/// The characters of a constant's value that are shown. JSON has all of it.
const LONGEST: usize = 160;

pub fn write(outcome: &Outcome, report: &mut Report) {
    subject(outcome, report);
    report.line("");
    let (style, verdict) = match (&outcome.answer.verdict, &outcome.setup.choices.bound) {
        (Verdict::Holds, None) => (Style::Green, "holds".into()),
        (Verdict::Holds, Some(bound)) => (Style::Green, format!("holds within {bound}")),
        (Verdict::Incomplete(reason), _) => (Style::Yellow, format!("incomplete: {reason}")),
        (Verdict::Violated(_), _) => {
            let fault = outcome
                .violation()
                .map(|(instance, violation)| explain(outcome, instance, violation, report));
            (Style::Red, format!("violated: {}", fault.unwrap_or_default()))
        }
    };
    report.styled_line(style, verdict);
    section("covered", [coverage(outcome)], report);
    let idle = outcome.answer.never_fired.iter().map(Name::to_string);
    match outcome.answer.verdict {
        Verdict::Holds => section("never fired", idle, report),
        Verdict::Incomplete(_) => section("yet to fire", idle, report),
        // A search that ends at a violation has not given the events their chance.
        Verdict::Violated(_) => {}
    }
    section("notes", outcome.notes(), report);
}

/// Says what the verdict is for.
fn subject(outcome: &Outcome, report: &mut Report) {
    let Outcome { setup, instance, .. } = outcome;
    let machine = &setup.system.machine;
    report.styled_line(Style::Bold, format_args!("machine {}", machine.name));
    let scenario = setup.scenario.iter().map(|(name, description)| match description {
        Some(description) => format!("{name}: {}", description.trim().replace('\n', " ")),
        None => name.to_string(),
    });
    section("scenario", scenario, report);
    let found = instance.as_ref().map(|instance| Saved::new(instance, &[], None).sizes);
    let size = |set: &Decl| {
        let given = setup.choices.sizes.iter().find(|(name, _)| *name == set.name);
        match (found.as_ref().and_then(|sizes| sizes.get(&*set.name)), given) {
            (Some(Some(size)), _) | (None, Some((_, size))) => format!("{} = {size}", set.name),
            (Some(None), _) => format!("{} is infinite", set.name),
            (None, None) => format!("{} of any size that the axioms allow", set.name),
        }
    };
    section("sizes", machine.contexts.iter().flat_map(|c| &c.sets).map(size), report);
    let value = |Decl { name, .. }: &Decl| {
        let found = instance.as_ref().and_then(|own| Some(own.env.show(own.env.get(name)?)));
        let given = setup.choices.constants.iter().find(|(own, _)| own == name);
        match found.or(given.map(|(_, value)| value.to_string())) {
            // The elements of an enumerated set go by their constants' names.
            Some(value) if value == **name => None,
            Some(value) => Some(format!("{name} = {}", shortened(value))),
            None => Some(format!("{name}, with any value that the axioms allow")),
        }
    };
    let constants = machine.contexts.iter().flat_map(|context| &context.constants);
    section("constants", constants.filter_map(value), report);
    section("bound", setup.choices.bound.iter().map(ToString::to_string), report);
}

/// Shows a violation under its source line, and gives its name.
fn explain(
    outcome: &Outcome,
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
    if let Some(cast) = outcome.setup.cast.as_ref().filter(|_| violation.trace.len() > 1) {
        report.line("");
        for line in chart::text(instance, cast, &violation.trace) {
            report.line(format_args!("  {line}"));
        }
    }
    report.line("");
    name
}

fn trace(instance: &Instance, violation: &Violation, report: &mut Report) {
    let digits = violation.trace.len().to_string().len();
    let mut before: Option<&Step> = None;
    for (number, step) in violation.trace.iter().enumerate() {
        let event = occurrence(instance, step.rule, &step.parameters[0]);
        report.styled_line(Style::Bold, format_args!("  {number:digits$}  {event}"));
        for (at, variable) in instance.system.variables.iter().enumerate() {
            let (old, new) = (before.map(|before| &before.state[at]), &step.state[at]);
            if old != Some(new) {
                let change = change(instance, old, new);
                report.line(format_args!("  {:digits$}    {} {change}", "", variable.name));
            }
        }
        before = Some(step);
    }
    if let Some((rule, parameters)) = &violation.attempt {
        let event = occurrence(instance, *rule, parameters);
        report.styled_line(Style::Red, format_args!("  {:>digits$}  {event}", "✗"));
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

fn occurrence(instance: &Instance, rule: usize, values: &[Value]) -> String {
    let level = &instance.system.rules[rule].levels[0];
    let shown = |(decl, value): (&Decl, _)| format!("{} = {}", decl.name, instance.show(value));
    let parameters: Vec<String> = level.parameters.iter().zip(values).map(shown).collect();
    format!("{}  {}", level.event, parameters.join(", ")).trim_end().into()
}

fn coverage(Outcome { engine, answer, .. }: &Outcome) -> String {
    let count = |n, noun| format!("{} {noun}{}", HumanCount(n), if n == 1 { "" } else { "s" });
    let depth = format!("depth {}", answer.covered.depth);
    if *engine == Engine::Bounded {
        return depth;
    }
    let mut states = count(answer.covered.states, "state");
    if answer.cut_off > 0 {
        states += &format!(" ({} beyond the bound)", HumanCount(answer.cut_off));
    }
    format!("{states}, {}, {depth}", count(answer.covered.transitions, "transition"))
}

fn shortened(value: String) -> String {
    match value.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &value[..end]),
        None => value,
    }
}

fn section(title: &str, lines: impl IntoIterator<Item = String>, report: &mut Report) {
    for (index, line) in lines.into_iter().enumerate() {
        report.line(format_args!("  {:11}  {line}", if index == 0 { title } else { "" }));
    }
}
