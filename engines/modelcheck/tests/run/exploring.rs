//! Listings, requests, reasons and random steps.

use ebrust_kernel::value::Value;
use ebrust_machine::step::{self, Coverage, Request, Why};
use ebrust_machine::{Instance, Step};
use fastrand::Rng;
use rstest::rstest;

use crate::{counter, instance, start};

/// The rule of the one event after the initialisation.
const EVENT: usize = 1;

fn machine(body: &str) -> Instance {
    instance(&counter("", &format!("event e {body} end")))
}

fn request(instance: &Instance, predicate: &str) -> Request {
    let mut scope = instance.scope();
    scope.extend(instance.system.variables.iter().map(|variable| variable.primed()));
    scope.extend(instance.system.rules[EVENT].levels[0].parameters.clone());
    Request {
        predicate: Some(ebrust_notation::term(predicate, &scope).unwrap()),
        ..Request::default()
    }
}

#[rstest]
#[case::all("any p where @g p ∈ 1 ‥ 3 then @a x ≔ p", "⊤", "1 2 3")]
#[case::more("any p where @g p ∈ 1 ‥ 4 then @a x ≔ p", "⊤", "1 2 3 and more")]
#[case::endless("any p where @g p ∈ ℕ then @a x ≔ p", "⊤", "0 1 2 and more")]
#[case::fixed_parameter("any p where @g p ∈ ℕ then @a x ≔ p", "p = 123456789", "123456789")]
#[case::fixed_outcome("then @a x :∈ ℕ", "x' = 123456789", "123456789")]
#[case::impossible_outcome_is_no_violation("then @a x :∈ ℕ", "x' = −1", "")]
#[case::computed_outcome("any p where @g p ∈ 1 ‥ 9 then @a x ≔ p + 1", "x' > 8", "9 10")]
#[case::far("any n where @g n ∈ ℕ ∧ n mod 1009 = 1008 then @a x ≔ n", "n < 2000", "1008")]
fn listing(#[case] body: &str, #[case] predicate: &str, #[case] expected: &str) {
    let instance = machine(body);
    let request = request(&instance, predicate);
    let listing = step::enabled(&instance, Some(&start(&instance)), EVENT, &request, 3);
    let mut words: Vec<String> = listing.steps.iter().map(|s| s.state[0].to_string()).collect();
    words.extend(match listing.coverage {
        Coverage::Complete => None,
        Coverage::Stopped => Some("and more".into()),
        Coverage::Incomplete(reason) => Some(reason),
    });
    assert_eq!(words.join(" "), expected);
}

#[test]
fn eight_queens_are_placed() {
    let instance = machine(
        "any q where @g q ∈ 1 ‥ 8 → 1 ‥ 8
         @h ∀i,j·i ∈ 1 ‥ 8 ∧ j ∈ 1 ‥ 8 ∧ i < j ⇒
                 q(i) ≠ q(j) ∧ q(i) − q(j) ≠ j − i ∧ q(j) − q(i) ≠ j − i",
    );
    let step = step::random(&instance, Some(&start(&instance)), &mut Rng::with_seed(0)).step;
    let row = |pair: &Value| i32::try_from(pair.as_pair().unwrap().1.as_int().unwrap()).unwrap();
    let rows: Vec<i32> =
        step.unwrap().parameters[0][0].members().unwrap().iter().map(row).collect();
    for slope in [-1, 0, 1] {
        let lines = rows.iter().zip(0..).map(|(row, column)| row + slope * column);
        assert_eq!(lines.collect::<std::collections::BTreeSet<_>>().len(), 8, "{rows:?}");
    }
}

#[rstest]
#[case::enabled("@g p ∈ 1 ‥ 3 @h p > x", "⊤", "enabled")]
#[case::first_that_leaves_nothing("@g p ∈ 1 ‥ 3 @h p > 2 @i p < 3 @j x = 1", "⊤", "i")]
#[case::infinite_range("@g p ∈ ℕ @h p < x", "⊤", "h")]
#[case::for_the_values_asked("@g p ∈ 1 ‥ 3 @h p > 2", "p = 1", "h")]
#[case::ill_defined("@g p = 6 ÷ x", "⊤", "in `g` of `m`, `6 ÷ x` is ill defined")]
fn why(#[case] guards: &str, #[case] predicate: &str, #[case] expected: &str) {
    let instance = machine(&format!("any p where {guards}"));
    let request = request(&instance, predicate);
    let found = match step::why(&instance, Some(&start(&instance)), EVENT, &request) {
        Why::Enabled => "enabled".into(),
        Why::Disabled(guard) => guard.source.label.to_string(),
        Why::NotAsRequested => "not as requested".into(),
        Why::OutOfRange => "out of range".into(),
        Why::Stuck(problem) => problem.to_string(),
    };
    assert_eq!(found.split(':').next(), Some(expected));
}

#[test]
fn each_invariant_has_a_status() {
    let invariants = "@false x > 0 @ill 1 ÷ x = 1 @hard ∃a,b·a > 0 ∧ a ∗ a = 2 ∗ b ∗ b";
    let instance = instance(&counter(invariants, ""));
    let statuses = step::invariants(&instance, &start(&instance));
    let statuses: Vec<_> =
        statuses.into_iter().map(|s| s.map_err(|s| s.is_ill_defined())).collect();
    assert_eq!(statuses, [Ok(true), Ok(false), Err(true), Err(false)]);
}

fn walk(instance: &Instance, seed: u64) -> Vec<Step> {
    let (mut rng, mut trace) = (Rng::with_seed(seed), Vec::<Step>::new());
    for _ in 0..6 {
        let draw = step::random(instance, trace.last().map(|step| &step.state), &mut rng);
        trace.push(draw.step.unwrap_or_else(|| panic!("{:?}", draw.problems)));
    }
    trace
}

#[rstest]
#[case::few("any p where @g p ∈ 1 ‥ 50")]
#[case::huge("any p where @g p ∈ 1 ‥ 10 ^ 30")]
#[case::infinite("then @a x :∈ ℕ")]
#[case::function_on_a_large_domain("any f where @g f ∈ 1 ‥ 200 ↣ 1 ‥ 300")]
#[case::function_on_an_infinite_domain("any f where @g f ∈ ℕ → ℕ")]
fn random_steps_are_real_and_depend_on_the_seed_alone(#[case] body: &str) {
    let instance = machine(body);
    step::replay(&instance, &walk(&instance, 1)).unwrap();
    assert_eq!(walk(&instance, 1), walk(&instance, 1));
    assert_ne!(walk(&instance, 1), walk(&instance, 2));
}

#[test]
fn a_false_guard_theorem_is_reported_and_does_not_disable_the_event() {
    let instance = machine("where theorem @t x > 0 then @a x ≔ 7");
    let draw = step::random(&instance, Some(&start(&instance)), &mut Rng::with_seed(0));
    assert_eq!(format!("{:?}", draw.step.unwrap().state), "[7]");
    assert_eq!(draw.problems[0].to_string(), "the theorem `t` of `m` is false");
}

#[test]
fn a_deadlock_is_told_from_a_search_that_gave_up() {
    let problems = |guard| {
        let instance = machine(&format!("any a b where @g {guard}"));
        let draw = step::random(&instance, Some(&start(&instance)), &mut Rng::with_seed(0));
        assert_eq!(draw.step, None);
        draw.problems.len()
    };
    assert_eq!([problems("a ∈ ℕ ∧ b ∈ 0 ‥ a ∧ a < x"), problems("a > 0 ∧ 2 ^ a = 3 ∗ b")], [0, 1]);
}
