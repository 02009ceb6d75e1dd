//! The grounding against the evaluator, on generated predicates.
//!
//! `EBRUST_SEEDS` sets how many are tried.

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::random::Generator;
use ebrust_kernel::{Op, Sequent, Term};

use super::refutation;
use crate::circuit::{Answer, Solver};
use crate::ground::{Ground, Sizes};
use crate::problem::Problem;
use crate::{Found, Options, Pass, find_model};

fn seeds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("EBRUST_SEEDS").map_or(default, |count| count.parse().unwrap())
}

/// A generated predicate or its negation, whichever is true of the generated values.
fn true_predicate(mut generator: Generator) -> Option<(Term, Env)> {
    let (predicate, env) = (generator.predicate(3), generator.env());
    let holds = eval::holds(&predicate, &env).ok()?;
    Some((if holds { predicate } else { !&predicate }, env))
}

fn carriers_of(env: &Env) -> Env {
    let mut carriers = Env::default();
    for name in ["S", "T"] {
        carriers.set_carrier(name, env.get(name).unwrap().members().unwrap().len());
    }
    carriers
}

/// Whether the circuit, with its identifiers given or only required to have these values, can
/// make the predicate false. `None` if the circuit does not claim to be exact.
fn can_fail(predicate: &Term, values: &Env, given: &Env) -> Option<bool> {
    let sizes = Sizes {
        elements: 3,
        distinct: false,
        slots: 8,
        entries: 600,
        window: 12,
        range: 600,
        long_ranges: false,
        counted: 0,
        infinite: false,
    };
    let problem = Problem::new(&Generator::default_scope(), &[], given);
    let mut ground = Ground::new(&problem, sizes, 200_000);
    let mut bits = vec![!ground.predicate(predicate).ok()?];
    if ground.sampled {
        return None;
    }
    for decl in predicate.free_names() {
        let value = ground.constant(values.get(&decl.name)?, &decl.ty)?;
        let fixed = Term::binary(Op::Eq, &Term::from(&decl), &value);
        bits.push(ground.predicate(&fixed).ok()?);
    }
    let mut solver = Solver::new(None);
    bits.iter().chain(&ground.soft_constraints).for_each(|&bit| solver.require(bit));
    match solver.check(&ground.circuit, &[], &mut 300_000, &Default::default()) {
        Answer::Satisfied(_) => Some(true),
        Answer::Conflict(_) => Some(false),
        Answer::Unknown => None,
    }
}

#[test]
fn an_exact_circuit_agrees_with_the_evaluator() {
    let mut compared = 0;
    for seed in seeds(150) {
        let Some((predicate, env)) = true_predicate(Generator::new(seed).finite()) else {
            continue;
        };
        for given in [&env, &carriers_of(&env)] {
            let fails = can_fail(&predicate, &env, given);
            assert_ne!(fails, Some(true), "seed {seed}: {predicate} in {env:?}");
            compared += u64::from(fails.is_some());
        }
    }
    assert!(compared > seeds(150).end, "only {compared} were compared");
}

#[test]
fn a_predicate_that_has_a_small_model_nearly_always_gets_one() {
    let (mut tried, mut missed) = (0, Vec::new());
    for seed in seeds(120) {
        let Some((predicate, _)) = true_predicate(Generator::new(seed)) else { continue };
        let mut given = Env::default();
        given.set_budget(50_000);
        tried += 1;
        match find_model(&[], std::slice::from_ref(&predicate), &given, &Options::default()) {
            Found::Model(env) => {
                assert_ne!(eval::holds(&predicate, &env), Ok(false), "seed {seed}: {predicate}");
            }
            other => missed.push(format!("seed {seed}: {predicate}: {other:?}")),
        }
    }
    assert!(missed.len() * 20 < tried, "{missed:#?}");
}

#[test]
fn a_goal_among_its_hypotheses_is_never_refuted() {
    for seed in seeds(80) {
        let mut generator = Generator::new(seed);
        let (p, q) = (generator.predicate(3), generator.predicate(2));
        let sequent = Sequent::new([q, p.clone()], p);
        assert_eq!(refutation(&sequent, Pass::Quick), None, "seed {seed}: {sequent}");
    }
}
