//! What to do about a refuted step: mend the model, or look for an invariant.

use std::collections::HashMap;

use ebrust_kernel::{Deadline, Name};
use ebrust_machine::{Instance, Violation};
use ebrust_project::Project;
use ebrust_project::words::count;

use crate::process;

/// Further machines are not run, so that a project with many faults is reported promptly.
const MACHINES: usize = 4;

/// Each machine is run once, when its first refuted step is shown.
pub struct Advice<'a> {
    project: &'a Project,
    given: HashMap<Name, [String; 2]>,
}

impl<'a> Advice<'a> {
    pub fn new(project: &'a Project) -> Advice<'a> {
        Advice { project, given: HashMap::new() }
    }

    pub fn of(&mut self, machine: &Name) -> &[String; 2] {
        let (project, is_early) = (self.project, self.given.len() < MACHINES);
        self.given.entry(machine.clone()).or_insert_with(|| {
            let deadline = Deadline::new(None, process::stop().clone());
            let infer = format!("`ebrust infer --machine {machine}`");
            let search = format!("{infer} looks for an invariant that rules it out.");
            match if is_early { project.glance(machine, &deadline) } else { Err(0) } {
                Ok((instance, violation)) => [run(&instance, &violation), format!("{infer} shows such a run.")],
                Err(0) => ["This state may be unreachable.".into(), search],
                Err(_) => ["A short search has not reached this state, nor any other that breaks the machine.".into(), search],
            }
        })
    }
}

fn run(instance: &Instance, violation: &Violation) -> String {
    let label = violation.source.as_ref().map_or("", |source| &source.label);
    let after = match &violation.attempt {
        Some((rule, _)) => format!("in `{}`", instance.system.rules[*rule].event()),
        None => format!("after {}", count(violation.trace.len().saturating_sub(1), "event")),
    };
    format!("A run breaks `{label}` {after}, so the model is wrong and no invariant can help.")
}
