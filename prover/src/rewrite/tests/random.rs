//! Seeded random formulas over few names, so that the same term often meets itself.
//!
//! `EBRUST_REWRITE_SEEDS` sets how many seeds each test tries.

use ebrust_kernel::random::Generator;
use ebrust_kernel::{Binder, Op, Term, Type, eval};
use fastrand::Rng;

use super::oracle::{self, parse, scope};
use super::world::World;
use crate::rewrite::{Facts, Simplifier, saturate};

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("EBRUST_REWRITE_SEEDS").map_or(60, |count| count.parse().unwrap())
}

/// A random term. One in three binds names that are also free elsewhere, often with an equation for
/// them, since the one-point rules need both and the generator seldom gives either.
fn term(generator: &mut Generator, rng: &mut Rng, ty: &Type, depth: usize) -> Term {
    let (binder, body) = match (ty, rng.u8(..18)) {
        (Type::Pred, 0..3) => (Binder::Exists, ty),
        (Type::Pred, 3..6) => (Binder::Forall, ty),
        (Type::Set(_), 0) => (Binder::Union, ty),
        (Type::Set(_), 1) => (Binder::Inter, ty),
        (Type::Set(member), 2..6) => (Binder::Comprehension, &**member),
        _ => return generator.term(ty, depth),
    };
    let names = rng.choice(["x", "y", "x y", "a", "u", "w"]).unwrap();
    let variables: Vec<Term> = names.split(' ').map(parse).collect();
    let mut conjuncts: Vec<Term> =
        (0..rng.u8(..3)).map(|_| generator.predicate(depth / 2)).collect();
    if rng.bool() {
        let tree = Term::chain(Op::Maplet, variables.clone()).unwrap();
        let equation = Term::binary(Op::Eq, &tree, &generator.term(tree.ty(), depth / 2));
        conjuncts.insert(rng.usize(..=conjuncts.len()), equation);
    }
    let (condition, body) = (Term::and(conjuncts), term(generator, rng, body, depth / 2));
    match binder {
        Binder::Exists => Term::exists(&variables, Term::and([condition, body])),
        Binder::Forall => Term::forall(&variables, Term::binary(Op::Implies, &condition, &body)),
        _ => Term::bind(binder, &variables, &[condition, body]),
    }
}

fn formulas(seed: u64) -> impl FnMut(&Type, usize) -> Term {
    let (mut generator, mut rng) = (Generator::with_scope(seed, scope()), Rng::with_seed(!seed));
    move |ty, depth| term(&mut generator, &mut rng, ty, depth)
}

#[test]
fn simplifying_keeps_value_and_definedness() {
    let (mut shared, mut compared) = (Simplifier::default(), 0);
    let samples = "⊤ x a f F w n s h u {a} {f} m↦n".split(' ');
    let types: Vec<Type> = samples.map(|text| parse(text).ty().clone()).collect();
    for seed in seeds() {
        let mut draw = formulas(seed);
        for (ty, depth) in types.iter().flat_map(|ty| [(ty, 2), (ty, 3), (&Type::Pred, 3)]) {
            let before = draw(ty, depth);
            let after = shared.simplify(&before);
            assert_eq!(Simplifier::default().simplify(&before), after);
            assert_eq!(Simplifier::default().simplify(&after), after);
            compared += oracle::refines(&before, &after, 6);
        }
    }
    assert!(compared > seeds().count());
}

/// In a random state, whatever follows from true predicates is true.
#[test]
fn nothing_false_follows_from_what_is_true() {
    let (mut simplifier, mut proved) = (Simplifier::default(), 0);
    for seed in seeds() {
        let (mut draw, world) = (formulas(seed), World::new(seed));
        let mut truths: Vec<Term> = Vec::new();
        for index in 0..80 {
            let predicate = draw(&Type::Pred, 1 + index % 3);
            if let Ok(holds) = eval::holds(&predicate, &world.env) {
                truths.push(simplifier.simplify(&if holds { predicate } else { !&predicate }));
            }
        }
        let (hypotheses, others) = truths.split_at(truths.len() / 2);
        let mut facts = Facts::default();
        hypotheses.iter().for_each(|hypothesis| facts.add(hypothesis));
        for (index, truth) in others.iter().enumerate() {
            proved += usize::from(
                super::facts::numbers(&facts, truth).is_some_and(|used| !used.is_empty()),
            );
            let falsehood = simplifier.simplify(&!truth);
            if let Some(used) = super::facts::numbers(&facts, &falsehood) {
                panic!(
                    "{:?} ⊢ {falsehood}",
                    used.iter().map(|&at| &hypotheses[at]).collect::<Vec<_>>()
                );
            }
            let saturated =
                index % 8 == 0 && saturate::entails(hypotheses, &falsehood, false).is_some();
            assert!(!saturated, "{hypotheses:?} ⊢ {falsehood}");
        }
    }
    assert!(proved > 0);
}
