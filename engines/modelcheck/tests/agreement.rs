//! Random machines get the same answers from the evaluator, native code, diagrams, induction and Z3.
//!
//! `EBRUST_MACHINES` is how many are tried, and `EBRUST_SEED` the seed of the first.

use std::collections::BTreeMap;

use ebrust_machine::testing::machines;
use ebrust_machine::{Answer, Choices, Instance, Limits, System, Verdict, reference, step};
use ebrust_modelcheck::{bounded, explicit, inductive, symbolic};

const MACHINES: u64 = 60;
const DEPTH: usize = 8;
/// One machine in this many is also checked with a carrier set of any size, which is slow.
const UNSIZED: u64 = 6;

/// How often each thing has happened.
#[derive(Debug, Default)]
struct Tally(BTreeMap<String, u64>);

#[test]
fn the_engines_agree() {
    let setting = |name, default| std::env::var(name).map_or(default, |n| n.parse().expect(name));
    let (first, count) = (setting("EBRUST_SEED", 0), setting("EBRUST_MACHINES", MACHINES));
    let (mut tally, mut disagreements) = (Tally::default(), Vec::new());
    for seed in first..first + count {
        let text = machines::model(seed);
        if let Err(difference) = compare(&text, seed % UNSIZED == 0, &mut tally) {
            disagreements.push(format!("seed {seed}: {difference}\n{text}"));
        }
    }
    println!("{tally:#?}");
    assert!(disagreements.is_empty(), "{}", disagreements.join("\n"));
    if count >= MACHINES {
        let shares = [
            ("lowered", 90),
            ("decided by Z3", 85),
            ("Holds", 15),
            ("holds at every size", 1),
            ("Invariant", 5),
            ("Deadlock", 5),
            ("refinements", 15),
            ("traces of 4 steps or more", 15),
        ];
        for (what, percent) in shares {
            assert!(100 * tally.of(what) >= percent * count, "too few: {what}");
        }
    }
}

fn system(text: &str) -> Result<System, String> {
    let loaded = ebrust_notation::load_text("random.eventb", text);
    if let Some(error) = loaded.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        return Err(format!("the text has an error: {error:?}"));
    }
    Ok(System::new(loaded.project.machines.last().expect("there is a machine")))
}

fn compare(text: &str, any_size: bool, tally: &mut Tally) -> Result<(), String> {
    let system = system(text)?;
    let (choices, mut limits) = (Choices::default(), Limits::default());
    let instance = Instance::new(system.clone(), &choices).map_err(|why| why.to_string())?;

    let expected = reference::check(&instance, &limits, &|_| {});
    let length = match &expected.verdict {
        Verdict::Holds => None,
        Verdict::Violated(violation) => Some(violation.trace.len()),
        Verdict::Incomplete(reason) => return Err(format!("the evaluator gave up: {reason}")),
    };
    tally.note(&outcome(&expected), true);
    tally.note("traces of 4 steps or more", length >= Some(4));
    tally.note("refinements", system.machine.abstraction.is_some());

    let mut options = explicit::Options::default();
    let either = explicit::check(&instance, &limits, &options, &|_| {});
    agrees("the faster tier", &either, Some(&instance), length)?;
    options.prefers_circuit = true;
    let native = explicit::check(&instance, &limits, &options, &|_| {});
    agrees("native code", &native, Some(&instance), length)?;
    let is_lowered = !native.notes.iter().any(|note| note.contains("interpreter"));
    tally.note("lowered", is_lowered);
    // A search that ends in a violation may have seen more or less of the last depth.
    if length.is_none() && counts(&native) != counts(&expected) {
        return Err(format!("native code counts {}, not {}", counts(&native), counts(&expected)));
    }

    for order in [symbolic::Order::Structure, symbolic::Order::Declaration] {
        let mut options = symbolic::Options::default();
        options.order = order;
        let answer = symbolic::check(&instance, &limits, &options, &|_| {});
        if !is_lowered && matches!(answer.verdict, Verdict::Incomplete(_)) {
            continue;
        }
        agrees("the symbolic engine", &answer, Some(&instance), length)?;
        let mut found = answer.clone();
        found.covered.depth = answer.counts().depth.unwrap_or(expected.covered.depth);
        if length.is_none() && counts(&found) != counts(&expected) {
            return Err(format!("diagrams count {}, not {}", counts(&found), counts(&expected)));
        }
    }

    let (answer, _) = inductive::check(&instance, &limits);
    if is_lowered || !matches!(answer.verdict, Verdict::Incomplete(_)) {
        // Its trace need not be a shortest one.
        let found = if let Verdict::Violated(own) = &answer.verdict { own.trace.len() } else { 0 };
        agrees("the inductive engine", &answer, Some(&instance), length.map(|own| own.max(found)))?;
    }

    if any_size {
        claims_no_more(&machines::without_size(text), length, tally)?;
    }
    limits.depth = Some(DEPTH.max(length.unwrap_or(0)));
    let (answer, instance) = bounded::check(&system, &choices, &limits, &|_| {});
    let undecided = matches!(answer.verdict, Verdict::Incomplete(_));
    tally.note("decided by Z3", !undecided);
    if undecided && length.is_none() {
        return Ok(());
    }
    agrees("the bounded engine", &answer, instance.as_ref(), length)
}

/// What the prover shows for every size must be true at the size that the evaluator has searched.
fn claims_no_more(text: &str, length: Option<usize>, tally: &mut Tally) -> Result<(), String> {
    let mut limits = Limits::default();
    limits.depth = Some(2);
    let (answer, _) = bounded::check(&system(text)?, &Choices::default(), &limits, &|_| {});
    tally.note("holds at every size", matches!(answer.verdict, Verdict::Holds));
    // No trace with fewer steps than this is said to exist.
    let shortest = match &answer.verdict {
        Verdict::Holds => usize::MAX,
        Verdict::Violated(violation) if answer.notes.is_empty() => violation.trace.len(),
        Verdict::Incomplete(reason) if reason.contains("up to depth") => answer.covered.depth + 2,
        _ => 0,
    };
    match length {
        Some(length) if length < shortest => Err(format!("{answer:?} misses {length} steps")),
        _ => Ok(()),
    }
}

/// `length` is that of the evaluator's trace, if it has found one.
fn agrees(
    engine: &str,
    answer: &Answer,
    instance: Option<&Instance>,
    length: Option<usize>,
) -> Result<(), String> {
    match (&answer.verdict, instance) {
        (Verdict::Holds, _) if length.is_none() => Ok(()),
        (Verdict::Violated(found), Some(instance)) if length == Some(found.trace.len()) => {
            step::replay(instance, &found.trace).map_err(|why| format!("{engine}: {why}"))
        }
        (verdict, _) => {
            Err(format!("{engine} says {verdict:?}, but the shortest trace is {length:?}"))
        }
    }
}

fn outcome(answer: &Answer) -> String {
    match &answer.verdict {
        Verdict::Violated(violation) => format!("{:?}", violation.kind),
        other => format!("{other:?}"),
    }
}

fn counts(answer: &Answer) -> String {
    let (covered, idle) = (answer.covered, &answer.never_fired);
    let (states, transitions, depth) = (covered.states, covered.transitions, covered.depth);
    format!("{states} states, {transitions} transitions, depth {depth}, never fired: {idle:?}")
}

impl Tally {
    fn note(&mut self, what: &str, happened: bool) {
        *self.0.entry(what.into()).or_default() += u64::from(happened);
    }

    fn of(&self, what: &str) -> u64 {
        self.0.get(what).copied().unwrap_or(0)
    }
}
