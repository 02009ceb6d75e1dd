//! Abstract machines that run in step with the concrete one.

use ebrust_machine::step;
use rstest::rstest;

use crate::{check, instance};

/// `m1` keeps the variable `x` of `m0`.
fn keeping(above: &str, below: &str) -> String {
    let start = "event INITIALISATION then @zero x ≔ 0 end";
    format!(
        "machine m0 variables x invariants @type x ∈ ℤ events {start} {above} end
         machine m1 refines m0 variables x events {start} {below} end"
    )
}

/// `m1` has `y`, which is twice `x`, in place of `x`.
fn doubling(above: &str, below: &str) -> String {
    format!(
        "machine m0 variables x invariants @type x ∈ 0 ‥ 3
         events event INITIALISATION then @zero x ≔ 0 end event e {above} end end
         machine m1 refines m0 variables y invariants @glue y = 2 ∗ x
         events event INITIALISATION then @zero y ≔ 0 end event e refines e {below} end end"
    )
}

#[rstest]
#[case::another_action("then @a x ≔ x − 1", "then @b x ≔ x − 3", "Refinement m0/a after 1")]
#[case::no_action("then @a x ≔ 1", "", "Refinement m0/a after 1")]
#[case::an_action_too_many("", "then @b x ≔ 1", "Refinement m1/b after 1")]
#[case::fewer_outcomes("then @a x :∈ 0 ‥ 9", "then @b x :∈ 1 ‥ 2", "holds 3/6")]
#[case::more_outcomes("then @a x :∈ 0 ‥ 1", "then @b x :∈ 1 ‥ 2", "Refinement m0/a after 1")]
#[case::weaker_guard(
    "where @g x < 1 then @a x ≔ x + 1",
    "where @h x < 2 then @a x ≔ x + 1",
    "Refinement m0/g after 2"
)]
#[case::witness("any p where @g p > 0 then @a x ≔ p", "with @p p = x' then @b x ≔ 7", "holds 2/2")]
#[case::wrong_witness("any p where @g p > 0", "with @p p = x", "Refinement m0/g after 1")]
#[case::loose_witness("any p where @g p > 0", "with @p p ∈ 0 ‥ 1", "Refinement m0/g after 1")]
#[case::empty_witness("any p where @g p > 0", "with @p p ∈ 1 ‥ x", "Feasibility m1/p after 1")]
#[case::ill_defined_witness(
    "any p where @g p > 0",
    "with @p p = 1 ÷ x",
    "WellDefinedness m1/p after 1"
)]
#[case::many_witnesses_are_one_transition("any p where @g p > 0", "with @p p ∈ 1 ‥ 5", "holds 1/1")]
#[case::no_witness("any p where @g p ∈ 1 ‥ 5", "", "holds 1/1")]
#[case::no_witness_and_no_value("any p where @g p ∈ 1 ‥ x", "", "Refinement m0/g after 1")]
fn kept_variable(#[case] above: &str, #[case] below: &str, #[case] expected: &str) {
    let (above, below) = (format!("event e {above} end"), format!("event e refines e {below} end"));
    check(&keeping(&above, &below), expected);
}

#[rstest]
#[case::glued("where @g x < 3 then @a x ≔ x + 1", "where @h y < 6 then @b y ≔ y + 2", "holds 4/3")]
#[case::unglued("then @a x ≔ 1", "then @b y ≔ 1", "Invariant m1/glue after 2")]
#[case::abstract_invariant("then @a x ≔ 4", "then @b y ≔ 8", "Invariant m0/type after 2")]
#[case::witness("then @a x :∈ 0 ‥ 3", "with @x' 2 ∗ x' = y' then @b y :∈ {2, 4}", "holds 3/6")]
#[case::witness_out_of_range(
    "then @a x :∈ 0 ‥ 1",
    "with @x' 2 ∗ x' = y' then @b y ≔ 4",
    "Refinement m0/a after 1"
)]
#[case::guard_theorem_on_it("", "where theorem @t x = 1", "Theorem m1/t after 1")]
fn dropped_variable(#[case] above: &str, #[case] below: &str, #[case] expected: &str) {
    check(&doubling(above, below), expected);
}

#[test]
fn dropped_variables_change_simultaneously() {
    let model = "
        machine m0 variables p q invariants @p p ∈ 0 ‥ 9 @q q ∈ 0 ‥ 9
        events event INITIALISATION then @a p, q ≔ 0, 0 end
               event e then @a p :∈ 0 ‥ 9 @b q ≔ p end end
        machine m1 refines m0 variables new old invariants @new new = p @old old = q
        events event INITIALISATION then @a new, old ≔ 0, 0 end
               event e refines e with @p' p' = new' then @a new, old ≔ 1, new end end";
    check(model, "holds 3/3");
}

#[test]
fn a_new_event_refines_skip() {
    check(&keeping("", "event new then @b x ≔ 1 end"), "Refinement m1/b after 1");
}

#[rstest]
#[case::either("x ∈ {0, 1}", "holds 3/2")]
#[case::neither("x ∈ {0, 1, 2}", "Refinement m0/h after 3")]
fn merge(#[case] guard: &str, #[case] expected: &str) {
    let above = "event a where @g x = 0 then @a x ≔ x + 1 end
                 event b where @h x = 1 then @a x ≔ x + 1 end";
    let below = format!("event e refines a b where @k {guard} then @a x ≔ x + 1 end");
    check(&keeping(above, &below), expected);
}

#[test]
fn a_step_that_both_merged_events_allow_is_one_transition() {
    let above = "event a any p where @g p = 1 end  event b any p where @h p = 2 end";
    check(&keeping(above, "event e refines a b with @p p ∈ 1 ‥ 2 end"), "holds 1/1");
}

#[test]
fn a_parameter_may_reuse_the_name_of_one_that_was_dropped() {
    let model = keeping(
        "event e any p where @g p = 1 then @a x ≔ p end",
        "event e refines e with @p p = 1 then @a x ≔ 1 end",
    )
        + " machine m2 refines m1 variables x events event INITIALISATION then @zero x ≔ 0 end
          event e refines e any p where @g p = 5 then @a x ≔ p − 4 end end";
    check(&model, "holds 2/2");
    let instance = instance(&model);
    let mut rng = fastrand::Rng::with_seed(0);
    let step = step::random(&instance, Some(&crate::start(&instance)), &mut rng).step.unwrap();
    assert_eq!(format!("{:?}", step.parameters), "[[5], [], [1]]");
}

#[test]
fn the_concrete_machine_goes_on_where_its_abstraction_cannot() {
    let whole = instance(&doubling("where @g x > 0", "then @b y ≔ y + 2"));
    let mut rng = fastrand::Rng::with_seed(0);
    let trace = vec![step::random(&whole, None, &mut rng).step.unwrap()];
    let draw = step::random(&whole, Some(&trace[0].state), &mut rng);
    assert_eq!((draw.step, draw.problems.len()), (None, 1));

    let (concrete, trace) = whole.concrete(&trace);
    step::replay(&concrete, &trace).unwrap();
    let step = step::random(&concrete, Some(&trace[0].state), &mut rng).step.unwrap();
    assert_eq!(format!("{:?}", step.state), "[2]");
}
