//! A scheme as Event-B: a context with its data, and a machine that is the same for all.

mod context;
mod facts;
mod machine;
mod names;

use ebrust_machine::{Choices, Instance, Limits, System};

use super::{Options, Scheme};

pub(super) use facts::places;
pub(super) use names::Names;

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
    files(scheme, options.trains, "")
}

/// The same, with further labelled invariants.
pub(super) fn files(scheme: &Scheme, trains: usize, invariants: &str) -> Vec<(String, String)> {
    let context = context::text(scheme, &Names::new(&scheme.plan), trains);
    vec![
        ("scheme.eventb".into(), context),
        ("interlocking.eventb".into(), machine::text(&scheme.plan, trains, invariants)),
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
    let machine = machine::text(&scheme.plan, trains, invariant.unwrap_or(""));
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
