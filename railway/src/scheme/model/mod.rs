//! A scheme as Event-B: a context with its data, and a machine that is the same for all.

mod context;
mod facts;
mod names;

use ebrust_machine::{Choices, Instance, Limits, System};

use super::{Options, Scheme};

pub(super) use facts::places;
pub(super) use names::Names;

const MACHINE: &str = include_str!("interlocking.eventb");
const SETTINGS: &str = "\
format = 1
default-scenario = \"safety\"

[scenarios.safety]
description = \"no collision and no derailment; trains that wait for ever are no accident\"
deadlock = false
";

/// The name and the text of each file of a model that `ebrust modelcheck` checks as
/// [`check`](super::check) does: the context, the machine, and `ebrust.toml`.
pub fn components(scheme: &Scheme, options: &Options) -> Vec<(String, String)> {
    let context = context::text(scheme, &Names::new(&scheme.plan), options.trains);
    vec![
        ("scheme.eventb".into(), context),
        ("interlocking.eventb".into(), MACHINE.into()),
        ("ebrust.toml".into(), SETTINGS.into()),
    ]
}

/// The instance of those components, with a further labelled invariant if one is given.
pub(super) fn instance(
    scheme: &Scheme,
    names: &Names,
    trains: usize,
    invariant: Option<&str>,
    limits: &Limits,
) -> Result<Instance, String> {
    let machine = MACHINE.replacen("\nevents", &format!("\n{}events", invariant.unwrap_or("")), 1);
    load(&(context::text(scheme, names, trains) + &machine), limits)
}

pub(super) fn load(text: &str, limits: &Limits) -> Result<Instance, String> {
    let loaded = ebrust_notation::load_text("scheme.eventb", text);
    if let Some(error) = loaded.diagnostics.iter().find(|own| own.is_error()) {
        return Err(format!("the generated model has an error: {}", error.message));
    }
    let machine = loaded.project.machines.last().ok_or("the generated model has no machine")?;
    let mut choices = Choices::default();
    choices.deadline = limits.until();
    Instance::new(System::new(machine), &choices)
        .map_err(|why| format!("the generated model has no instance: {why}"))
}
