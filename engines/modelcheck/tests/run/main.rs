//! Running machines on the reference evaluator.

mod deadlines;
mod exploring;
mod instances;
mod refinement;
mod search;
mod verdicts;
mod violations;

use ebrust_kernel::Term;
use ebrust_machine::instance::Theory;
use ebrust_machine::system::Kind;
use ebrust_machine::{
    Answer, Choices, Instance, Limits, State, System, Unsettled, Verdict, reference, step,
};
use ebrust_modelcheck::{bounded, explicit, symbolic};

/// The last machine of a model.
#[track_caller]
fn system(model: &str) -> System {
    let loaded = ebrust_notation::load_text("model.eventb", model);
    assert!(!loaded.diagnostics.iter().any(|d| d.is_error()), "{:#?}", loaded.diagnostics);
    System::new(loaded.project.machines.last().unwrap())
}

/// Each flag is `SET#size` or `constant=expression`.
#[track_caller]
fn instance_with(model: &str, flags: &[&str]) -> Result<Instance, Box<Unsettled>> {
    let (system, mut choices) = (system(model), Choices::default());
    for flag in flags {
        if let Some((set, size)) = flag.split_once('#') {
            choices.sizes.push((set.into(), size.parse().unwrap()));
        } else {
            let equation = ebrust_notation::term(flag, &Theory::of(&system).scope(flag)).unwrap();
            let [name, value] = equation.children() else { panic!("{flag} is no equation") };
            choices.constants.push((name.as_free().unwrap().clone(), value.clone()));
        }
    }
    Instance::new(system, &choices)
}

#[track_caller]
fn instance(model: &str) -> Instance {
    instance_with(model, &[]).unwrap()
}

/// A machine whose one variable `x` starts at 0.
fn counter(invariants: &str, events: &str) -> String {
    format!(
        "machine m variables x invariants @type x ∈ ℤ {invariants}
         events event INITIALISATION then @zero x ≔ 0 end {events} end"
    )
}

#[track_caller]
fn term(instance: &Instance, text: &str) -> Term {
    ebrust_notation::term(text, &instance.scope()).unwrap()
}

#[track_caller]
fn start(instance: &Instance) -> State {
    step::random(instance, None, &mut fastrand::Rng::with_seed(0)).step.unwrap().state
}

fn limits(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}

/// The verdict in a few words. A violation must be confirmed by its trace.
#[track_caller]
fn summary(instance: &Instance, limits: &Limits) -> String {
    let Answer { verdict, covered, .. } = reference::check(instance, limits, &|_| {});
    let violation = match verdict {
        Verdict::Holds => return format!("holds {}/{}", covered.states, covered.transitions),
        Verdict::Incomplete(reason) => return format!("incomplete: {reason}"),
        Verdict::Violated(violation) => violation,
    };
    let Verdict::Violated(again) = step::confirm(instance, violation.trace.clone(), limits) else {
        panic!("{violation:?} is not confirmed")
    };
    assert_eq!((again.kind, &again.source), (violation.kind, &violation.source));
    let states: Vec<State> = violation.trace.iter().map(|step| step.state.clone()).collect();
    assert_eq!(step::connect(instance, &states).map(|trace| trace.len()), Some(states.len()));
    assert_eq!(violation.source.is_none(), violation.kind == Kind::Deadlock);
    let place = violation.source.map(|s| format!(" {}/{}", s.component, s.label));
    format!("{:?}{} after {}", violation.kind, place.unwrap_or_default(), violation.trace.len())
}

/// The answers of the evaluator's search and of the explicit and symbolic engines.
fn searches(instance: &Instance, limits: &Limits) -> [Answer; 3] {
    [
        reference::check(instance, limits, &|_| {}),
        explicit::check(instance, limits, &Default::default(), &|_| {}),
        symbolic::check(instance, limits, &Default::default(), &|_| {}),
    ]
}

fn unrolled(system: &System, choices: &Choices, limits: &Limits) -> Answer {
    bounded::check(system, choices, limits, &|_| {}).0
}

#[track_caller]
fn reason(answer: &Answer) -> &str {
    let Verdict::Incomplete(reason) = &answer.verdict else { panic!("{:?}", answer.verdict) };
    reason
}

/// Checks a model, for which a deadlock is no violation.
#[track_caller]
fn check(model: &str, expected: &str) {
    let found = summary(&instance(model), &limits(|limits| limits.deadlock = false));
    let is_reason = expected.starts_with("incomplete") && found.starts_with(expected);
    assert!(found == expected || is_reason, "found `{found}`, expected `{expected}`");
}
