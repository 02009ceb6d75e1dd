//! Verdicts that must say no more than was shown.

use ebrust_machine::instance::Cause;
use rstest::rstest;

use super::*;

/// No finite set has an injection into a part of itself, and in an infinite one `spare` is true.
const ENDLESS: &str = "
context c sets ID constants first next axioms @first first ∈ ID @next next ∈ ID ↣ ID ∖ {first} end
machine m sees c variables a b d invariants
  @type a ∈ ID ∧ b ∈ ID ∧ d ∈ ID
  @spare ∃z·z ≠ a ∧ z ≠ b ∧ z ≠ d
events
  event INITIALISATION then @a a :∈ ID @b b :∈ ID @d d :∈ ID end
  event pick then @a a :∈ ID end
end";

#[test]
fn a_violation_on_an_assumed_axiom_is_incomplete() {
    let instance = instance(ENDLESS);
    for answer in searches(&instance, &Limits::default()) {
        let start = "the invariant `spare` of `m` is false, but the axiom `next` of `c` is assumed";
        assert!(reason(&answer).starts_with(start), "{}", reason(&answer));
        assert_eq!(answer.unconfirmed.unwrap().kind, Kind::Invariant);
    }
    assert_eq!(instance.alternatives(&Choices::default()).count(), 0);
}

fn bounded_by(model: &str, bound: &str) -> (System, Choices) {
    let (system, mut choices) = (system(model), Choices::default());
    let scope = [Theory::of(&system).scope(bound), system.variables.clone()].concat();
    choices.bound = Some(ebrust_notation::term(bound, &scope).unwrap());
    (system, choices)
}

#[test]
fn a_bound_that_admits_no_initial_state_is_no_check() {
    let model = counter("@small x < 5", "event up then @x x ≔ x + 1 end");
    let ((system, choices), limits) = (bounded_by(&model, "x > 9"), Limits::default());
    let listed = searches(&Instance::new(system.clone(), &choices).unwrap(), &limits);
    for answer in listed.into_iter().chain([unrolled(&system, &choices, &limits)]) {
        assert_eq!(reason(&answer), "the bound is false in every initial state");
    }
}

#[rstest]
#[case::some_instance_enters("x > 90", true)]
#[case::none_does("x < 0", false)]
fn the_bounded_engine_needs_one_instance_that_enters_the_bound(
    #[case] bound: &str,
    #[case] holds: bool,
) {
    let model = "context c constants k axioms @k k ∈ ℕ end
        machine m sees c variables x invariants @type x ∈ ℕ events
        event INITIALISATION then @x x ≔ k end event up then @x x ≔ x + 1 end end";
    let (system, choices) = bounded_by(model, bound);
    let answer = unrolled(&system, &choices, &Limits::default());
    assert_eq!(matches!(answer.verdict, Verdict::Holds), holds, "{:?}", answer.verdict);
}

#[rstest]
#[case::in_a_lambda("@bad k = (λa·a ∈ −2‥2 ∣ a ^ 2)", &[])]
#[case::in_a_definition("@z z = 0 @bad k = 1 ÷ z", &[])]
#[case::in_a_condition("@z z = 0 @bad k > 1 ÷ z", &[])]
#[case::for_all_that_is_allowed("@z z ∈ −9‥−1 @bad k = z mod 2", &[])]
#[case::for_a_choice("@z z ∈ ℤ @bad k = 1 ÷ z", &["z = 0"])]
fn an_ill_defined_axiom_is_not_called_contradictory(#[case] axioms: &str, #[case] flags: &[&str]) {
    let model = format!(
        "context c constants k z axioms @type z ∈ ℤ {axioms} end
         machine m sees c variables x invariants @x x = bool(k = k) events
         event INITIALISATION then @x x ≔ TRUE end end"
    );
    let unsettled = instance_with(&model, flags).err().unwrap();
    assert!(unsettled.message.starts_with("the axiom `bad` of `c` is ill defined"), "{unsettled}");
    assert_eq!(unsettled.cause, Cause::IllDefined);
}

#[rstest]
#[case::partition(|names: &[String]| format!("partition(S, {{{}}})", names.join("}, {")))]
#[case::of_a_part(|names: &[String]| format!("A ⊂ S ∧ partition(A, {{{}}})", names.join("}, {")))]
#[case::with_a_rest(|names: &[String]| format!("partition(S, A, {{{}}})", names.join("}, {")))]
#[case::counted(|names: &[String]| format!("S = {{{}}} ∧ card(S) = 6000", names.join(", ")))]
fn a_long_enumeration_is_confirmed(#[case] axiom: fn(&[String]) -> String) {
    let names: Vec<String> = (0..6000).map(|n| format!("e{n}")).collect();
    let model = format!(
        "context c sets S constants A {} axioms @type A ⊆ S @all {} end
         machine m sees c variables x invariants @x x ∈ S events
         event INITIALISATION then @x x ≔ e0 end event move then @x x ≔ e5999 end end",
        names.join(" "),
        axiom(&names)
    );
    check(&model, "holds 2/2");
}
