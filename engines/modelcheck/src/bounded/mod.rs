//! The bounded checker: runs of growing length in Z3, and k-induction.
//!
//! Two means share the work. The *grounding* finds traces, and proves that there is none where it
//! leaves no value out. The *prover* finds none, but what it proves holds for every size. A length
//! of run is *covered* once either has proved it, and all shorter ones, free of violations. Only
//! covered lengths make a trace the shortest, or are a base for induction.

mod claims;
mod induction;
mod instances;
mod proof;
mod schedule;
mod search;
#[cfg(test)]
mod tests;
mod unroll;

use ebrust_finder::incremental::Setting;
use ebrust_machine::instance::Cause;
use ebrust_machine::{Answer, Choices, Instance, Limits, Progress, System, Verdict, updated};

use claims::Claims;
use instances::Instances;

/// The depth of a check whose [`Limits`] give none.
const DEFAULT_DEPTH: usize = 20;

/// Checks all instances that have the chosen sizes and constants and satisfy the axioms.
///
/// `Holds` is for every depth and all those instances. A violation comes with the instance that its
/// trace belongs to, and with a note unless the trace is proved to be the shortest in any of them.
/// Runs have at most 20 events if [`Limits::depth`] is `None`.
pub fn check(
    system: &System,
    choices: &Choices,
    limits: &Limits,
    progress: &dyn Fn(Progress),
) -> (Answer, Option<Instance>) {
    let choices = &updated!(choices.clone(), deadline = limits.until());
    // This engine lists no values, so it covers those outside any range too.
    let choices = &ebrust_machine::updated!(choices.clone(), ranges = Default::default());
    // Without an instance anything would hold.
    let example = Instance::new(system.clone(), choices);
    let instances = &match (&example, Instances::new(system, choices)) {
        (Err(unsettled), _) if matches!(unsettled.cause, Cause::BadChoice | Cause::IllDefined) => {
            return (refusal(unsettled.to_string()), None);
        }
        (_, Err(reason)) => return (refusal(reason), None),
        (_, Ok(instances)) => instances,
    };
    let example = &match example {
        Ok(example) if example.assumed.is_empty() => Ok(example),
        Ok(example) => Err(example.assumed[0].to_string()),
        Err(unsettled) => Err(unsettled.to_string()),
    };
    let claims = &Claims::new(system, choices, limits.deadlock);
    let Instances { names, axioms, given, .. } = instances;
    let setting = &Setting::new(names, axioms, given);
    schedule::run(&Task { system, choices, limits, claims, instances, example, setting }, progress)
}

fn refusal(reason: String) -> Answer {
    Answer::new(Verdict::Incomplete(reason))
}

struct Task<'a> {
    system: &'a System,
    choices: &'a Choices,
    limits: &'a Limits,
    claims: &'a Claims,
    instances: &'a Instances,
    /// One of the instances, or why none was found.
    example: &'a Result<Instance, String>,
    setting: &'a Setting<'a>,
}
