//! Each kind of violation in a machine that refines nothing.

use ebrust_machine::{Limits, Verdict, reference};
use rstest::rstest;

use crate::{check, counter, instance, summary};

#[rstest]
#[case::invariant("@i x < 3", "where @g x < 5 then @a x ≔ x + 1", "Invariant m/i after 4")]
#[case::theorem("theorem @t x ≠ 1", "then @a x ≔ 1", "Theorem m/t after 2")]
#[case::first_false_invariant("@i x = 1 @j x = 2", "", "Invariant m/i after 1")]
#[case::ill_defined_invariant("@i 6 ÷ (1 − x) > 0", "then @a x ≔ 1", "WellDefinedness m/i after 2")]
#[case::guarded_invariant("@i x ≠ 0 ⇒ 6 ÷ x > 0", "then @a x ≔ 1", "holds 2/2")]
#[case::ill_defined_action("", "then @a x ≔ 6 ÷ x", "WellDefinedness m/a after 1")]
#[case::ill_defined_choice("", "then @a x :∈ 1 ‥ 6 ÷ x", "WellDefinedness m/a after 1")]
#[case::empty_choice("", "then @a x :∈ 1 ‥ x", "Feasibility m/a after 1")]
#[case::no_after_state("", "then @a x :∣ x' > x ∧ x' < x + 1", "Feasibility m/a after 1")]
#[case::false_guard_theorem("", "where theorem @t x > 0", "Theorem m/t after 1")]
#[case::guard_theorem_of_a_disabled_event("", "where @g x > 1 theorem @t x > 0", "holds 1/0")]
#[case::one_of_many_values(
    "@i x ≠ 4999",
    "any p where @g p ∈ 1 ‥ 5000 @h x = 0 then @a x ≔ p",
    "Invariant m/i after 2"
)]
#[case::equal_sets_are_one_value("", "any s where @g s = {1, 2} ∨ s = 1 ‥ 2", "holds 1/1")]
fn event(#[case] invariants: &str, #[case] body: &str, #[case] expected: &str) {
    check(&counter(invariants, &format!("event e {body} end")), expected);
}

#[rstest]
#[case::division_first("@g q = 6 ÷ x @h x ≠ 0", "WellDefinedness m/g after 1")]
#[case::division_second("@g x ≠ 0 @h q = 6 ÷ x", "holds 1/0")]
#[case::in_one_guard("@g q = 6 ÷ x ∧ x ≠ 0", "WellDefinedness m/g after 1")]
#[case::in_one_guard_second("@g x ≠ 0 ∧ q = 6 ÷ x", "holds 1/0")]
#[case::for_one_value("@g q ∈ 0 ‥ 3 @h 6 ÷ (q − 2) > 0 @i q ≠ 2", "WellDefinedness m/h after 1")]
#[case::for_a_value_far_out(
    "@g q ∈ 0 ‥ 5000 @h 6 ÷ (q − 4000) < 9 @i q < 2",
    "WellDefinedness m/h after 1"
)]
#[case::for_a_value_of_an_infinite_range(
    "@g q ∈ ℕ @h 6 ÷ (q − 4000) < 9 @i q < 2",
    "WellDefinedness m/h after 1"
)]
#[case::under_a_quantifier(
    "@g q = 1 @h ∃n·n ∈ ℕ ∧ 6 ÷ (n − 4000) < 9 ∧ n < 2",
    "WellDefinedness m/h after 1"
)]
#[case::for_no_value("@g q ∈ ℕ @h 6 ÷ (q + 1) < 9 @i q < 2", "holds 1/2")]
fn guards_are_defined_from_left_to_right(#[case] guards: &str, #[case] expected: &str) {
    check(&counter("", &format!("event e any q where {guards} end")), expected);
}

#[rstest]
#[case::none_enabled("where @g x < 2 then @a x ≔ x + 1", "Deadlock after 3")]
#[case::empty_infinite_range("any n where @g n ∈ ℕ @h n < x", "Deadlock after 1")]
#[case::far_solution("any n where @g n ∈ ℕ ∧ n mod 1009 = 1008", "incomplete: in `e`, only some")]
#[case::very_far_solution("any n where @g n > 0 @h n ∗ n = 10 ^ 20", "incomplete: in `e`")]
#[case::very_far_after_state("then @a x :∣ x' > 0 ∧ x' ∗ x' = 10 ^ 20", "incomplete")]
fn deadlock_is_certain_or_not_reported(#[case] body: &str, #[case] expected: &str) {
    let instance = instance(&counter("", &format!("event e {body} end")));
    let found = summary(&instance, &Limits::default());
    assert!(found.starts_with(expected), "{found}");
}

#[test]
fn an_infeasible_initialisation_has_an_empty_trace() {
    let model = "machine m variables x invariants @i x ∈ ℕ
                 events event INITIALISATION then @a x :∈ 1 ‥ 0 end end";
    check(model, "Feasibility m/a after 0");
}

#[test]
fn an_attempt_has_its_parameters() {
    let model = counter("", "event e any p where @g p ∈ 1 ‥ 3 then @a x ≔ 6 ÷ (p − 2) end");
    let answer = reference::check(&instance(&model), &Limits::default(), &|_| {});
    let Verdict::Violated(violation) = answer.verdict else { panic!("{answer:?}") };
    assert_eq!(format!("{:?}", violation.attempt), "Some((1, [2]))");
}

#[rstest]
#[case::falls("3 − x", "convergent", "x < 3", "x + 1", "holds 4/3")]
#[case::stays("3 − x", "convergent", "x < 3", "x", "Variant m/v after 1")]
#[case::falls_below_zero("1 − x", "convergent", "x < 3", "x + 1", "Variant m/v after 3")]
#[case::anticipated_may_stay("3 − x", "anticipated", "x < 3", "x", "holds 1/1")]
#[case::anticipated_may_be_negative("1 − x", "anticipated", "x < 3", "x + 1", "holds 4/3")]
#[case::anticipated_rises("x", "anticipated", "x < 3", "x + 1", "Variant m/v after 1")]
#[case::set_shrinks("x ‥ 3", "convergent", "x < 3", "x + 1", "holds 4/3")]
#[case::set_moves("{x}", "convergent", "x < 3", "x + 1", "Variant m/v after 1")]
#[case::infinite_set("ℕ ∖ (0 ‥ x)", "convergent", "x < 3", "x + 1", "Variant m/v after 1")]
#[case::second_decides("2 − x ÷ 2 @w 1 − x mod 2", "convergent", "x < 3", "x + 1", "holds 4/3")]
#[case::second_rises("2 − x ÷ 2 @w x", "convergent", "x < 3", "x + 1", "Variant m/v after 1")]
fn convergence(
    #[case] variant: &str,
    #[case] status: &str,
    #[case] guard: &str,
    #[case] after: &str,
    #[case] expected: &str,
) {
    let event = format!("{status} event e where @g {guard} then @a x ≔ {after} end");
    check(&counter(&format!("variant @v {variant}"), &event), expected);
}

#[test]
fn an_undecided_invariant_is_not_said_to_hold() {
    let model = counter("@i ¬(∃a,b·a > 0 ∧ a ∗ a = 2 ∗ b ∗ b)", "");
    check(&model, "incomplete: `i` of `m` is undecided");
}

#[test]
fn states_that_cannot_be_compared_are_not_counted() {
    let model = "machine m variables f invariants @i f ∈ ℙ(ℤ × ℤ)
                 events event INITIALISATION then @a f ≔ (λn·n ∈ ℕ ∣ n ∗ n) end end";
    check(model, "incomplete: values of `f` cannot be compared");
}

#[test]
fn a_large_set_is_one_state_however_it_is_made() {
    let model = "machine m variables s invariants @i s ⊆ ℕ
                 events event INITIALISATION then @a s ≔ 1 ‥ 100 end
                 event e then @a s ≔ {n·n ∈ 1 ‥ 50 ∣ 2 ∗ n} ∪ {n·n ∈ 1 ‥ 50 ∣ 2 ∗ n − 1} end end";
    check(model, "holds 1/1");
}
