//! The evaluator on random formulas. `EBRUST_SEEDS` sets how many each test tries.

use std::collections::BTreeSet;
use std::ops::Range;

use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::random::Generator;
use ebrust_kernel::{Op, Term, Type};
use fastrand::Rng;

use crate::naive::{Failure, Naive};
use crate::{env, parse};

fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("EBRUST_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn finite_formulas_have_the_naive_value_and_definedness() {
    let mut compared = 0;
    for seed in seeds(800) {
        let mut generator = Generator::new(seed).finite();
        let ty = if seed % 2 == 0 { Type::Pred } else { generator.ty() };
        let (term, env) = (generator.term(&ty, 3), generator.env());
        let expected = Naive::new(&env, |_| 10, 10, 1500).value(&term);
        let actual = match eval::value(&term, &env) {
            _ if expected == Err(Failure::TooLarge) => continue,
            Err(Stuck::Undecided(_)) => continue,
            actual => actual.map_err(|_| Failure::IllDefined),
        };
        assert_eq!(actual, expected, "seed {seed}: {term} in {env:?}");
        compared += 1;
    }
    assert!(compared * 10 > seeds(800).end * 7, "only {compared} were compared");
}

/// A predicate over `variables` that only compares them, with small offsets.
fn comparisons(rng: &mut Rng, variables: &[&str], depth: usize) -> String {
    let [x, y] = [(); 2].map(|()| rng.choice(variables).unwrap());
    let (sign, k) = (rng.choice(["<", "≤", "=", "≠", ">"]).unwrap(), rng.i8(-3..4));
    match rng.u8(if depth == 0 { 0..6 } else { 3..14 }) {
        0 | 1 => format!("{x} {sign} {y} + {}", rng.u8(..3)),
        2 => format!("{} ∗ {x} {sign} ({k})", rng.u8(1..4)),
        3 => format!("{x} ∈ {{1, 2, {k}}}"),
        4 => format!("{x} ↦ {y} ∈ {{{k} ↦ 1, 2 ↦ 2}}"),
        5 => format!("1 − {x} ∈ {k} ‥ 2"),
        6..10 if variables.len() < 3 => {
            let inner = &["x", "y", "z"][..=variables.len()];
            let (quantifier, new) = (rng.choice(['∀', '∃']).unwrap(), inner[variables.len()]);
            format!("{quantifier}{new}⦂ℤ·{}", comparisons(rng, inner, depth - 1))
        }
        _ => {
            let [p, q] = [(); 2].map(|()| comparisons(rng, variables, depth - 1));
            format!("({p}) {} ({q})", rng.choice(['∧', '∨', '⇒', '⇔']).unwrap())
        }
    }
}

/// Each inner variable reaches well past the outer ones, so it cannot tell its range from `ℤ`.
#[test]
fn quantifiers_over_the_integers_agree_with_wide_ranges() {
    let env = env();
    for seed in seeds(25) {
        let body = comparisons(&mut Rng::with_seed(seed), &["x"], 3);
        let reach = |depth| [12, 19, 23][depth];
        let mut naive = Naive::new(&env, reach, 100, usize::MAX);
        let expected = naive.value(&parse(&format!("{{x⦂ℤ·{body} ∣ x}}"))).unwrap();
        let set = parse(&format!("{{x⦂ℤ·{body} ∣ x}} ∩ (−12‥12)"));
        assert_eq!(eval::value(&set, &env).as_ref(), Ok(&expected), "seed {seed}: {body}");
        let inhabited = expected.members().is_some_and(|members| !members.is_empty());
        assert_eq!(eval::holds(&parse(&format!("∃x⦂ℤ·{body}")), &env), Ok(inhabited), "{body}");
    }
}

#[test]
fn bounds_on_several_variables_lose_no_solution() {
    let (mut env, mut decided) = (env(), 0);
    env.set_budget(30_000);
    for seed in seeds(100) {
        let mut rng = Rng::with_seed(seed);
        let operands =
            ["x", "y", "x+y", "x−2∗y", "−x", "x∗y", "y mod 3", "x÷2", "y÷(x−9)", "2", "0", "7"];
        let atoms = [(); 2].map(|()| {
            let [a, b] = [(); 2].map(|()| rng.choice(operands).unwrap());
            format!(
                "{a} {}",
                [format!("< {b}"), format!("= {b}"), format!("∉ 0‥{b}")][rng.usize(..3)]
            )
        });
        let condition = format!("−4 ≤ x ∧ 0 ≤ y ∧ x+y ≤ 4 ∧ {}", atoms.join(" ∧ "));
        let set = parse(&format!("{{x,y·{condition} ∣ x↦y}}"));
        let expected = Naive::new(&env, |_| 9, 100, usize::MAX).value(&set);
        let actual = eval::value(&set, &env).unwrap();
        if actual.is_canonical() {
            assert_eq!(Ok(actual), expected, "{set}");
            decided += 1;
        }
    }
    assert!(decided * 10 > seeds(100).end * 9, "only {decided} were decided");
}

const LAWS: &[&str] = &[
    "(x ∈ X ∖ Y) ⇔ (x ∈ X ∧ x ∉ Y)",
    "X ⊆ Y ⇔ X ∪ Y = Y",
    "X = Y ⇔ card({X, Y}) = 1",
    "(∀v·v∈X ⇒ v∈Y) ⇔ X ∖ Y = ∅",
    "x ∈ dom(R) ⇔ (∃v·x↦v ∈ R)",
    "y ∈ R[X] ⇔ R∼[{y}] ∩ X ≠ ∅",
    "x↦y ∈ R <+ Q ⇔ (x↦y ∈ Q ∨ (x↦y ∈ R ∧ Q[{x}] = ∅))",
    "x↦y ∈ R ; Q ⇔ R[{x}] ∩ Q∼[{y}] ≠ ∅",
    "x↦(y↦x) ∈ R ⊗ Q ⇔ (x↦y ∈ R ∧ x↦x ∈ Q)",
    "R ∈ X ⇸ Y ⇔ (R ⊆ X × Y ∧ R∼ ; R ⊆ id)",
    "finite(X ∪ Y) ⇔ (finite(X) ∧ finite(Y))",
];

#[test]
fn laws_of_set_theory_hold_of_infinite_sets() {
    let mut decided = 0;
    for seed in seeds(110) {
        let mut generator = Generator::new(seed);
        let mut env: Env = generator.env();
        let law =
            format!("x↦y ∈ ℤ×ℤ ∧ X∪Y ⊆ ℤ ∧ R∪Q ∈ ℤ↔ℤ ∧ ({})", LAWS[seed as usize % LAWS.len()]);
        let law = parse(&law).conjuncts().pop().unwrap();
        for decl in law.free_names() {
            let value = std::iter::repeat_with(|| eval::value(&generator.term(&decl.ty, 2), &env))
                .flatten()
                .find(|value| value.members().is_none() || seed % 5 == 0);
            env.set(decl.name, value.unwrap());
        }
        let verdict = eval::holds(&law, &env);
        assert_ne!(verdict, Ok(false), "seed {seed}: {law} in {env:?}");
        decided += u64::from(verdict.is_ok());
    }
    assert!(decided * 10 > seeds(110).end * 7, "only {decided} were decided");
}

#[test]
fn the_generator_covers_the_language_with_both_truth_values() {
    let (mut operators, mut binders, mut truths) = (BTreeSet::new(), BTreeSet::new(), [0, 0]);
    for seed in 0..1500 {
        let mut generator = Generator::new(seed);
        let predicate = generator.predicate(4);
        predicate.walk(&mut |term: &Term| {
            operators.extend(term.as_app().map(|(op, _)| op));
            binders.extend(term.binder());
        });
        if seed < 300
            && let Ok(truth) = eval::holds(&predicate, &generator.env())
        {
            truths[usize::from(truth)] += 1;
        }
    }
    let missing: Vec<&Op> = Op::ALL.iter().filter(|op| !operators.contains(op)).collect();
    assert_eq!((missing, binders.len()), (Vec::new(), 5));
    assert!(truths.iter().all(|count| *count > 90), "{truths:?}");
}
