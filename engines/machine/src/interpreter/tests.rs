//! The interpreter beside the reference evaluator.

use ebrust_kernel::random::Generator;
use ebrust_kernel::{eval, wd};
use rstest::rstest;

use super::*;
use crate::testing::{instance, machines};
use crate::{Limits, Start, Verdict, reference};

fn searched(instance: &Instance) -> Option<(crate::Answer, u64)> {
    let limits = Limits::default();
    let mut search = Search::new(instance, &Start::of(instance, &limits)?, &limits);
    let answer = search.run(u64::MAX, &|_| {})?;
    Some((answer, search.pace().0))
}

/// The predicates that it decides must be well defined, and have the evaluator's truth value.
#[test]
fn random_predicates_get_the_truth_that_the_evaluator_gives() {
    let count = std::env::var("EBRUST_FORMULAS").map_or(4000, |own| own.parse().unwrap());
    let (mut decided, mut ill_defined) = (0, 0);
    for seed in 0..count {
        let mut generator = Generator::new(seed);
        if seed % 4 > 0 {
            generator = generator.finite();
        }
        let (predicate, env) = (generator.predicate(2 + seed as usize % 3), generator.env());
        let (carriers, names): (Vec<Decl>, _) =
            generator.scope().iter().cloned().partition(Decl::is_carrier);
        let mut constants = eval::Env::default();
        constants.set_budget(50_000);
        carriers
            .iter()
            .for_each(|set| constants.set(set.name.clone(), env.get(&set.name).unwrap().clone()));
        let (mut store, mut compiler, mut scope) =
            (Store::new(&constants), Compiler::new(&constants), Scope::default());
        scope.declare(&names, &mut compiler);
        let values: Vec<Value> =
            names.iter().map(|own| env.get(&own.name).unwrap().clone()).collect();
        let term = scope.apply(&predicate);
        let run = native(compiler.inputs(&term), compiler.holds(&term));
        store.slots = encode(&mut store, &values, &names);
        store.slots.resize(compiler.slot_count(), 0);
        store.ceiling = 10_000_000;
        let mut env = env.clone();
        env.set_budget(200_000);
        let is_defined = eval::holds(&wd::condition(&predicate), &env);
        ill_defined += u64::from(is_defined == Ok(false));
        if let Ok(truth) = run(&mut store) {
            assert_ne!(is_defined, Ok(false), "seed {seed}: {predicate} in {env:?}");
            assert_ne!(
                eval::holds(&predicate, &env),
                Ok(!truth),
                "seed {seed}: {predicate} in {env:?}"
            );
            assert!(store.stack.is_empty());
            decided += 1;
        }
    }
    assert!(
        2 * decided > count && 20 * ill_defined > count,
        "{decided} decided, {ill_defined} ill defined"
    );
}

#[test]
fn random_machines_get_the_answer_of_the_reference() {
    for seed in 0..std::env::var("EBRUST_MACHINES").map_or(150, |own| own.parse().unwrap()) {
        let text = machines::model(seed);
        let instance = instance(&text);
        let expected = reference::check(&instance, &Limits::default(), &|_| {});
        let Some((found, _)) = searched(&instance) else { continue };
        match (&found.verdict, &expected.verdict) {
            (Verdict::Holds, Verdict::Holds) => {
                assert_eq!(
                    (found.counts(), found.never_fired),
                    (expected.counts(), expected.never_fired),
                    "{text}"
                );
            }
            (Verdict::Violated(own), Verdict::Violated(other)) => {
                assert_eq!(own.trace.len(), other.trace.len(), "{text}");
                step::replay(&instance, &own.trace).unwrap();
            }
            differing => panic!("{differing:?}\n{text}"),
        }
    }
}

fn verdict(invariant: &str, event: &str) -> String {
    let model = format!(
        "machine m variables x f invariants @x x ∈ ℤ @f f ∈ ℤ ↔ ℤ @claim {invariant} events
         event INITIALISATION then @x x ≔ 0 @f f ≔ {{0 ↦ 1, 1 ↦ 0}} end
         event e {event} end event idle end end"
    );
    match searched(&instance(&model)).unwrap().0 {
        crate::Answer { verdict: Verdict::Holds, covered, .. } => {
            format!("{} states", covered.states)
        }
        crate::Answer { verdict: Verdict::Violated(own), .. } => format!("{:?}", own.kind),
        _ => "incomplete".into(),
    }
}

#[rstest]
#[case::fault_after_a_witness("∃i·i ∈ 0‥2 ∧ f(i) = 1 + x", "", "WellDefinedness")]
#[case::fault_that_a_later_conjunct_hides(
    "∀i·i ∈ 0‥2 ∧ f(i) ≥ 0 ∧ i = x ⇒ ⊤",
    "",
    "WellDefinedness"
)]
#[case::fault_in_a_set_that_is_not_needed("x ∈ {0} ∪ {f(x + 5)}", "", "WellDefinedness")]
#[case::fault_that_is_never_reached("∀i·i ∈ 1‥x ∧ f(x + 5) = 0 ⇒ ⊥", "", "1 states")]
#[case::no_function("⊤", "where @g (f ∪ {1 ↦ 1})(x) = 1", "WellDefinedness")]
#[case::beyond_a_word("x < 2^80", "then @x x ≔ x ∗ 2^20 + 1", "Invariant")]
#[case::infinite_set("⊤", "where @g x = 0 then @f f ≔ ℕ × {1} @x x ≔ 1", "2 states")]
#[case::cases_without_a_gap("⊤", "then @x x :∣ (x = 0 ⇒ x' = f(x)) ∧ (x ≠ 0 ⇒ x' = 7)", "3 states")]
#[case::cases_with_a_gap("x < 9", "then @x x :∣ (x = 0 ⇒ x' = 1) ∧ (x = 2 ⇒ x' = 2)", "Invariant")]
#[case::no_after_state("⊤", "then @x x :∈ f[{x + 1}] ∖ {0}", "Feasibility")]
#[case::chain_of_bounds(
    "⊤",
    "any a b where @g 0 ≤ a ∧ a < b ∧ 2 ∗ b ≤ 9 then @x x ≔ 10 ∗ a + b",
    "11 states"
)]
fn what_is_unusual_gets_the_verdict_of_the_definition(
    #[case] invariant: &str,
    #[case] event: &str,
    #[case] expected: &str,
) {
    assert_eq!(verdict(invariant, event), expected);
}

/// The work is counted, so this is no timed test.
#[test]
fn an_invariant_is_not_worked_out_again_while_its_variables_are_unchanged() {
    let model = "machine m variables a i invariants @i i ∈ ℕ @a a ∈ 1‥200 → ℕ
        @sorted ∀p,q·p ∈ 1‥200 ∧ q ∈ p‥200 ⇒ a(p) ≤ a(q) events
        event INITIALISATION then @a a ≔ (1‥200) ◁ id @i i ≔ 0 end
        event next then @i i ≔ (i + 1) mod 5000 end end";
    let (answer, work_for_a_state) = searched(&instance(model)).unwrap();
    assert_eq!((matches!(answer.verdict, Verdict::Holds), answer.covered.states), (true, 5000));
    assert!(work_for_a_state < 200, "{work_for_a_state}, where the invariant has 20,100 cases");
}
