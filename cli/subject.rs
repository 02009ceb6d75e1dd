//! What an answer is for: the machine, the scenario and the instance, as text and as JSON.

use std::collections::BTreeSet;

use ebrust_kernel::{Decl, Name, Term, theory};
use ebrust_machine::trace::Saved;
use ebrust_machine::{Instance, Violation};
use ebrust_project::Setup;
use ebrust_project::words::shortened;
use serde_json::{Map, Value, json};

use crate::report::Report;
use crate::terminal::Style;

const MOST_CONSTANTS: usize = 12;

pub fn text(setup: &Setup, instance: Option<&Instance>, report: &mut Report) {
    let machine = &setup.system.machine;
    report.styled_line(Style::Bold, format_args!("machine {}", machine.name));
    let scenario = setup.scenario.iter().map(|(name, description)| match description {
        Some(description) => format!("{name}: {}", description.trim().replace('\n', " ")),
        None => name.to_string(),
    });
    section("scenario", scenario, report);
    let found = instance.map(|instance| Saved::new(instance, &[], None).sizes);
    let size = |set: &Decl| {
        let given = setup.choices.sizes.iter().find(|(name, _)| *name == set.name);
        match (found.as_ref().and_then(|sizes| sizes.get(&*set.name)), given) {
            (Some(Some(size)), _) | (None, Some((_, size))) => format!("{} = {size}", set.name),
            (Some(None), _) => format!("{} is infinite", set.name),
            (None, None) => format!("{} of any size that the axioms allow", set.name),
        }
    };
    let contexts = machine.expanded_contexts();
    section("sizes", contexts.iter().flat_map(|c| &c.sets).map(size), report);
    let value = |Decl { name, .. }: &Decl| {
        let found = instance.and_then(|own| Some(own.env.show(own.env.get(name)?)));
        let given = setup.choices.constants.iter().find(|(own, _)| own == name);
        let name = theory::shown(name);
        match found.or(given.map(|(_, value)| value.to_string())) {
            // The elements of an enumerated set go by their constants' names.
            Some(value) if value == *name => None,
            Some(value) => Some(format!("{name} = {}", shortened(value))),
            None if instance.is_some() => Some(format!("{name}, with no value")),
            None => Some(format!("{name}, with any value that the axioms allow")),
        }
    };
    let constants = contexts.iter().flat_map(|context| &context.constants);
    let mut constants: Vec<String> = constants.filter_map(value).collect();
    if constants.len() > MOST_CONSTANTS + 1 {
        let more = constants.split_off(MOST_CONSTANTS).len();
        constants.push(format!("and {more} more, which `--json` gives"));
    }
    section("constants", constants, report);
    let shown = |(name, term): &(Name, Term)| format!("{name} = {}", shortened(term.to_string()));
    section("let", setup.locals.defined().iter().map(shown), report);
    if let Some((number, drawn)) = &setup.locals.drawn {
        section(&format!("draw {number}"), drawn.iter().map(shown), report);
    }
    let assumed = instance.iter().flat_map(|instance| &instance.assumed);
    section("assumed", assumed.map(|own| format!("{}: {}", own.source, own.reason)), report);
    let axioms = machine.facts().into_iter().filter(|fact| fact.role == theory::Role::Axiom);
    let axioms = BTreeSet::from_iter(axioms.map(|fact| format!("{}/{}", fact.theory, fact.label)));
    section("axioms", axioms, report);
    section("bound", setup.choices.bound.iter().map(ToString::to_string), report);
    section("final", setup.choices.final_states.iter().map(ToString::to_string), report);
    section("ranges", ranges(instance), report);
}

pub fn json(setup: &Setup, instance: Option<&Instance>, report: &mut Report) {
    values(setup, instance).into_iter().for_each(|(name, value)| report.field(&name, value));
    report.field("scenario", json!(setup.scenario.as_ref().map(|(name, _)| name)));
    report.field("bound", setup.choices.bound.as_ref().map(ToString::to_string));
    report.field("final", setup.choices.final_states.as_ref().map(ToString::to_string));
    report.field("ranges", Vec::from_iter(ranges(instance)));
    report.field("unchecked", setup.unchecked.clone().unwrap_or_default());
    let object = |values: &[(Name, Term)]| -> Map<_, _> {
        values.iter().map(|(name, term)| (name.to_string(), json!(term.to_string()))).collect()
    };
    report.field("let", object(&setup.locals.defined()));
    if let Some((number, drawn)) = &setup.locals.drawn {
        report.field("draw", *number);
        report.field("drawn", object(drawn));
    }
}

fn ranges(instance: Option<&Instance>) -> BTreeSet<String> {
    instance.iter().flat_map(|own| &own.system.cuts).map(|cut| cut.text.clone()).collect()
}

/// Adds a violation and its trace, as a saved trace has them.
pub fn violation_json(instance: &Instance, violation: &Violation, report: &mut Report) {
    let mut fields = Saved::new(instance, &violation.trace, Some(violation)).fields();
    let span = violation.source.as_ref().map(|source| source.span);
    fields.entry("violation").and_modify(|own| *own = report.placed(own.take(), span));
    fields.into_iter().for_each(|(name, value)| report.field(&name, value));
}

/// The machine and its instance, as a saved trace has them.
fn values(setup: &Setup, instance: Option<&Instance>) -> Map<String, Value> {
    if let Some(instance) = instance {
        let mut fields = Saved::new(instance, &[], None).fields();
        fields.remove("trace");
        return fields;
    }
    let choices = &setup.choices;
    let sizes = choices.sizes.iter().map(|(set, size)| (set.to_string(), json!(size)));
    let constants = choices.constants.iter();
    let constants = constants.map(|(name, value)| (name.to_string(), json!(value.to_string())));
    Map::from_iter([
        ("machine".into(), json!(setup.system.machine.name)),
        ("sizes".into(), sizes.collect()),
        ("constants".into(), constants.collect()),
    ])
}

/// Lines under a title, which is left out if there are none.
pub fn section(title: &str, lines: impl IntoIterator<Item = String>, report: &mut Report) {
    for (index, line) in lines.into_iter().enumerate() {
        report.line(format_args!("  {:11}  {line}", if index == 0 { title } else { "" }));
    }
}
