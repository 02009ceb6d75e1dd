//! Measures how often a missing guard earns a counterexample rather than an unknown.
//!
//! ```text
//! cargo run --release -p ebrust-prover --example dropped_guards -- SAMPLES SEED PROJECT...
//! ```
//!
//! From each project it draws up to `SAMPLES` proved obligations that have a guard among their
//! hypotheses, takes one guard away, and proves them again. Each that is left unknown is printed,
//! with what the model finder says of it.

use std::path::Path;
use std::process::ExitCode;

use ebrust_finder::Found;
use ebrust_kernel::eval::Env;
use ebrust_kernel::model::Project;
use ebrust_kernel::{Name, Sequent, wd};
use ebrust_pog::Obligation;
use ebrust_prover::{Options, Prover, Verdict};

#[derive(Default)]
struct Tally {
    proved: usize,
    /// The sequent is true wherever it is well defined, so a `WD` obligation fails instead.
    ill_defined: usize,
    refuted: usize,
    unknown: usize,
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let number = |index: usize| arguments.get(index)?.parse::<usize>().ok();
    let (Some(samples), Some(seed), Some(paths @ [_, ..])) =
        (number(0), number(1), arguments.get(2..))
    else {
        eprintln!("usage: dropped_guards SAMPLES SEED PROJECT...");
        return ExitCode::from(2);
    };
    let mut tally = Tally::default();
    for path in paths {
        let loaded = ebrust_notation::load(Path::new(path));
        if loaded.has_errors() {
            eprintln!("{path} has errors; only its sound components are measured");
        }
        let mut random = fastrand::Rng::with_seed(seed as u64);
        measure(path, &loaded.project, samples, &mut random, &mut tally);
    }
    let Tally { proved, ill_defined, refuted, unknown } = tally;
    println!("still proved {proved}, proved wherever well defined {ill_defined}");
    println!("refuted {refuted}, unknown {unknown}");
    if refuted + unknown > 0 {
        let share = 100.0 * refuted as f64 / (refuted + unknown) as f64;
        println!("{share:.1}% of the failures are refuted");
    }
    ExitCode::SUCCESS
}

fn measure(
    path: &str,
    project: &Project,
    samples: usize,
    random: &mut fastrand::Rng,
    tally: &mut Tally,
) {
    let (mut prover, options) = (Prover::default(), Options::default());
    let mut obligations = ebrust_pog::obligations(project);
    obligations.retain(|obligation| !guards(project, obligation).is_empty());
    random.shuffle(&mut obligations);
    for obligation in obligations.iter().take(samples) {
        let Verdict::Proved(evidence) = prover.prove(&obligation.sequent, &options) else {
            continue;
        };
        let mut guards = guards(project, obligation);
        if let Some(used) = evidence.used {
            // The same proof would do without any other guard.
            let hypotheses = &obligation.sequent.hypotheses;
            guards.retain(|guard| used.iter().any(|&index| hypotheses[index].origin == *guard));
        }
        let Some(guard) = random.choice(guards) else { continue };
        let mut weakened = obligation.sequent.clone();
        weakened.hypotheses.retain(|hypothesis| hypothesis.origin != guard);
        match prover.prove(&weakened, &options) {
            Verdict::Proved(_) => tally.proved += 1,
            Verdict::Refuted(_) => tally.refuted += 1,
            Verdict::Unknown(_)
                if matches!(prover.prove(&defined(&weakened), &options), Verdict::Proved(_)) =>
            {
                tally.ill_defined += 1;
            }
            Verdict::Unknown(_) => {
                tally.unknown += 1;
                println!("{path}: {} without {guard}: {}", obligation.name, obstacle(&weakened));
            }
        }
    }
}

/// The origins of the hypotheses that are guards of the obligation's event, and not theorems.
fn guards(project: &Project, obligation: &Obligation) -> Vec<Name> {
    let machine = project.machine(&obligation.component);
    let Some(event) = machine.zip(obligation.event.as_ref()).and_then(|(m, name)| m.event(name))
    else {
        return Vec::new();
    };
    let origins = (event.guards.iter().filter(|guard| !guard.theorem)).map(|guard| {
        Name::from(format!("{}/{}/{}", obligation.component, event.name, guard.label))
    });
    origins.filter(|own| obligation.sequent.hypotheses.iter().any(|h| h.origin == *own)).collect()
}

/// The sequent, with the hypotheses that each of its predicates is well defined.
fn defined(sequent: &Sequent) -> Sequent {
    let hypotheses = sequent.assumptions().flat_map(|h| [wd::condition(h), h.clone()]);
    Sequent::new(hypotheses.chain([wd::condition(&sequent.goal)]), sequent.goal.clone())
}

fn obstacle(sequent: &Sequent) -> String {
    let predicates: Vec<_> = sequent.assumptions().cloned().chain([!&sequent.goal]).collect();
    match ebrust_finder::find_model(
        &[],
        &predicates,
        &Env::default(),
        &ebrust_finder::Options::default(),
    ) {
        Found::Model(_) => "a longer search finds a counterexample".into(),
        Found::None { .. } => "no small counterexample".into(),
        Found::Undecided(obstacle) => obstacle.to_string(),
    }
}
