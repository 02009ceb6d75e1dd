//! One machine's random walk.

use std::path::Path;

use ebrust_machine::{Choices, Instance, Step, System, step};

const STEPS: usize = 20;

pub fn is_good(kind: &str) -> bool {
    kind.starts_with("took") || kind.starts_with("reached")
}

/// The kind of outcome, and after a colon the obstacle, if there is one.
pub fn outcome(project: &Path, machine: &str) -> String {
    let loaded = ebrust_notation::load(project);
    let Some(machine) = loaded.project.machine(machine) else {
        return "the model has errors".into();
    };
    let choices = ebrust_machine::updated!(Choices::default(), is_lenient = true);
    let mut instance = match Instance::new(System::new(machine), &choices) {
        Ok(instance) => instance,
        Err(unsettled) => return format!("no instance: {unsettled}"),
    };
    let mut caveats = String::new();
    if !instance.assumed.is_empty() {
        caveats += ", assuming an axiom";
    }
    let (mut rng, mut trace) = (fastrand::Rng::with_seed(0), Vec::<Step>::new());
    let mut abstractions = machine.abstraction.is_some();
    while trace.len() <= STEPS {
        let draw = step::random(&instance, trace.last().map(|step| &step.state), &mut rng);
        match (draw.step, draw.problems.first()) {
            (Some(step), _) => {
                step::invariants(&instance, &step.state);
                trace.push(step)
            }
            (None, None) if trace.len() < 2 => {
                return format!("reached a deadlock at once{caveats}");
            }
            (None, None) => return format!("reached a deadlock{caveats}"),
            (None, Some(_)) if abstractions => {
                (instance, trace) = instance.concrete(&trace);
                abstractions = false;
                caveats += ", without the abstractions";
            }
            (None, Some(problem)) => {
                let when = ["before the initialisation", "at once", "later"][trace.len().min(2)];
                return format!("stuck {when}{caveats}: after {} steps, {problem}", trace.len());
            }
        }
    }
    format!("took {STEPS} steps{caveats}")
}
