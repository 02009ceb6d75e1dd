//! The rule beside the temporal checker, on random graphs with random arguments.
//!
//! The obligations are decided by trying every value, so no prover has a part in it.

use std::collections::BTreeSet;

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Sequent};
use ebrust_machine::{Choices, Instance, Limits, System, Verdict};
use ebrust_modelcheck::temporal::{self, parse::Logic, parse::Scope};
use ebrust_notation::{liveness, load_text};
use fastrand::Rng;

const STATES: i64 = 3;

fn set(members: impl Iterator<Item = String>, empty: &str) -> String {
    let members = Vec::from_iter(members);
    if members.is_empty() {
        format!("(∅ ⦂ ℙ({empty}))")
    } else {
        format!("{{{}}}", members.join(", "))
    }
}

fn states(rng: &mut Rng, chance: f64) -> String {
    format!("s ∈ {}", set((0..STATES).filter(|_| rng.f64() < chance).map(|s| s.to_string()), "ℤ"))
}

fn machine(rng: &mut Rng) -> String {
    // Fair events mostly lead down to the goal, so that many arguments are nearly right.
    let event = |name| {
        let edges = (0..2 * STATES * STATES).map(|at| [at / 2 % STATES, at % 2, at / 2 / STATES]);
        let chance = |[s, _, t]: &[i64; 3]| if name == "unfair" || t < s { 0.25 } else { 0.04 };
        let edges = Vec::from_iter(edges.filter(|own| rng.f64() < chance(own)));
        let edges = set(edges.iter().map(|[s, k, t]| format!("{s} ↦ {k} ↦ {t}")), "ℤ × ℤ × ℤ");
        format!("event {name} any k t where @g s ↦ k ↦ t ∈ {edges} then @a s ≔ t end")
    };
    let (events, last) = (["a", "b", "unfair"].map(event).join(" "), STATES - 1);
    format!(
        "machine m variables s invariants @t s ∈ 0‥{last} events event INITIALISATION then @a s :∈ 0‥{last} end {events} end"
    )
}

fn rank(rng: &mut Rng) -> String {
    let table = Vec::from_iter((0..STATES).map(|s| format!("{s} ↦ {}", rng.u8(..3)))).join(", ");
    match rng.u8(..3) {
        0 => states(rng, 0.5),
        1 => format!("{{{table}}}(s)"),
        _ => format!("{{{table}}}[0‥s]"),
    }
}

/// The clauses of a property, and the same in LTL. `fair` has each event's arguments and strength.
fn property(rng: &mut Rng, fair: &[(&str, &str, bool)], has_lemma: bool) -> (String, String) {
    let (trigger, goal) = (states(rng, 0.85), format!("s = 0 ∨ {}", states(rng, 0.1)));
    let mut clauses = vec![format!("whenever {trigger}"), format!("eventually {goal}")];
    clauses.extend(rng.bool().then(|| format!("while {}", states(rng, 0.9))));
    clauses.extend((0..rng.u8(..3)).map(|_| format!("rank {}", rank(rng))));
    let events = fair.iter().map(|&(name, each, is_strong)| (format!("{name}{each}"), is_strong));
    for (call, is_strong) in events.chain(has_lemma.then(|| ("l".into(), false))) {
        let via = if is_strong && has_lemma && rng.bool() { "via l" } else { "" };
        clauses.extend(
            (rng.u8(..4) > 0).then(|| format!("help {call} {via} when {}", states(rng, 0.85))),
        );
    }
    (clauses.join("\n    "), format!("G ({{{trigger}}} => F {{{goal}}})"))
}

fn is_valid(sequent: &Sequent) -> bool {
    let names = BTreeSet::from_iter(
        sequent
            .assumptions()
            .chain([&sequent.goal])
            .flat_map(|own| own.free_names())
            .map(|Decl { name, .. }| name),
    );
    (0..STATES.pow(names.len() as u32)).all(|mut number| {
        let mut env = Env::default();
        for name in &names {
            env.set(name.clone(), Value::int(number % STATES));
            number /= STATES;
        }
        !sequent.assumptions().all(|own| eval::holds(own, &env).unwrap())
            || eval::holds(&sequent.goal, &env).unwrap()
    })
}

#[test]
fn nothing_with_a_fair_counterexample_is_proved() {
    let (mut proved, mut needed) = (0, BTreeSet::new());
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let loaded = load_text("m.eventb", &machine(rng));
        let fair = ["a", "b"].map(|name| (name, if rng.bool() { "(k)" } else { "" }, rng.bool()));
        let demands = fair.map(|(name, each, is_strong)| {
            format!("{} fair {name}{each}", if is_strong { "strongly" } else { "weakly" })
        });
        let has_lemma = rng.bool();
        let lemma = if has_lemma {
            format!("lemma l\n    {}", property(rng, &fair, false).0)
        } else {
            String::new()
        };
        let (clauses, ltl) = property(rng, &fair, has_lemma);
        let text = format!(
            "liveness of m\n  {}\n  {lemma}\n  property p\n    {clauses}",
            demands.join("\n  ")
        );
        let read = liveness::parse(&loaded, &text, 0);
        assert!(
            !loaded.has_errors() && read.diagnostics.is_empty(),
            "{text}\n{:?}",
            read.diagnostics
        );

        let premises = read.all.iter().flat_map(|own| ebrust_pog::premises(&loaded.project, own));
        let mut failed = BTreeSet::new();
        for own in premises {
            let kind = own.kind.to_string();
            if failed.len() < 2 && !failed.contains(&kind) && !is_valid(&own.sequent) {
                failed.insert(kind);
            }
        }
        if failed.len() > 1 || !failed.is_disjoint(&needed) {
            continue;
        }
        let instance =
            Instance::new(System::new(&loaded.project.machines[0]), &Choices::default()).unwrap();
        let fairness = fair.map(|(name, each, is_strong)| {
            format!("{}F({name}{})", if is_strong { "S" } else { "W" }, each.replace('k', "k = *"))
        });
        let formula = Scope::new(&instance)
            .property(Logic::Ltl, &format!("{} => {ltl}", fairness.join(" & ")))
            .unwrap()
            .value;
        let verdict =
            temporal::check(&instance, &[formula], &Limits::default(), &|_| {}).remove(0).verdict;
        match failed.into_iter().next() {
            None => {
                assert!(matches!(verdict, Verdict::Holds), "seed {seed}\n{text}");
                proved += 1;
            }
            Some(kind) => needed.extend(matches!(verdict, Verdict::Violated(_)).then_some(kind)),
        }
    }
    // Without any one of these, the rule would have proved something false here.
    assert_eq!(Vec::from_iter(needed), ["ENB", "HLP", "PER", "PND", "PRG", "RNK"]);
    assert!(proved > 200, "{proved}");
}
