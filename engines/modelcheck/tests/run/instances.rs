//! Values for carrier sets and constants.

use ebrust_kernel::eval;
use ebrust_machine::instance::Cause;
use ebrust_machine::{Instance, Limits};
use rstest::rstest;

use crate::{check, instance, instance_with, summary, term};

/// A context, and a machine that uses the constant `k`.
fn seeing(context: &str) -> String {
    format!(
        "context c {context} end
         machine m sees c variables x invariants @i x ∈ BOOL
         events event INITIALISATION then @a x ≔ bool(k = k) end event idle end end"
    )
}

#[track_caller]
fn value(instance: &Instance, formula: &str) -> String {
    instance.show(&eval::value(&term(instance, formula), &instance.env).unwrap())
}

#[rstest]
#[case::definitions_in_any_order("constants k n axioms @a k = n + 1 @b n = 2", "k = 3")]
#[case::stated_size(
    "sets S constants k axioms @a k = 5 @b finite(S) @c card(S) = k",
    "card(S) = 5"
)]
#[case::default_size("sets S constants k axioms @a k = 1", "card(S) = 2")]
#[case::room_beside_a_constant("sets S constants k axioms @a k ∈ S", "card(S ∖ {k}) = 2")]
#[case::enumeration("sets S constants k a axioms @a S = {k, a}", "k ≠ a")]
#[case::small_positive_number("constants k axioms @a k ∈ ℕ", "k ∈ 2 ‥ 9")]
#[case::set_with_members("sets S constants k axioms @a k ⊆ S", "k ≠ ∅")]
#[case::infinite_constant("constants k axioms @a k = ℕ × {9}", "k(123456) = 9")]
#[case::lambda("constants k axioms @a k = (λn·n ∈ ℕ ∣ n ∗ n)", "k(12) = 144")]
#[case::function_on_naturals("constants k axioms @a k ∈ ℕ → 1 ‥ 3", "k(99) ∈ 1 ‥ 3")]
#[case::pointwise_definition(
    "constants k axioms @a k ∈ 1 ‥ 900 → ℕ @b ∀n·n ∈ 1 ‥ 900 ⇒ k(n) = 2 ∗ n",
    "k(20) = 40"
)]
#[case::by_the_solver("constants k n axioms @a k ∗ n = 391 @b 1 < n @c n < k", "k = 23")]
#[case::solver_avoids_empty_sets(
    "constants k n axioms @a k ⊆ 1 ‥ n @b n ∗ n = 529 @c n > 0",
    "k ≠ ∅"
)]
#[case::size_by_the_solver("sets S constants k axioms @a k ∈ 1 ‥ 7 ⤖ S", "card(S) = 7")]
fn values_satisfy_the_axioms(#[case] context: &str, #[case] claim: &str) {
    let instance = instance(&seeing(context));
    assert_eq!((value(&instance, claim), instance.assumed.len()), ("TRUE".into(), 0));
}

const SHOP: &str = "sets COLOUR ITEM constants red green k best axioms
    @colours partition(COLOUR, {red}, {green}) @limit k ∈ 1 ‥ 20 @best best ∈ ITEM";

#[rstest]
#[case::size(&["ITEM#4"], "ITEM", "{ITEM1, ITEM2, ITEM3, ITEM4}")]
#[case::number(&["k = 3 ∗ 5"], "k", "15")]
#[case::element(&["best = ITEM5"], "best ↦ card(ITEM)", "ITEM5 ↦ 5")]
#[case::enumerated_elements(&[], "COLOUR", "{red, green}")]
fn choices_are_kept(#[case] flags: &[&str], #[case] formula: &str, #[case] expected: &str) {
    assert_eq!(value(&instance_with(&seeing(SHOP), flags).unwrap(), formula), expected);
}

#[rstest]
#[case::constant(&["k = 21"], Cause::Contradiction, "the axiom `limit` of `c` rules out")]
#[case::size(&["COLOUR#3"], Cause::Contradiction, "the axiom `colours` of `c` rules out")]
#[case::alias(&["red = green"], Cause::Contradiction, "the axiom `colours` of `c` rules out")]
#[case::each_other(&["k = 1", "k = 2"], Cause::Contradiction, "this value of `k` contradicts")]
#[case::ill_defined(&["k = 1 ÷ 0"], Cause::BadChoice, "`1 ÷ 0` is ill defined")]
#[case::no_such_set(&["k#3"], Cause::BadChoice, "the model has no carrier set called `k`")]
#[case::empty_set(&["ITEM#0"], Cause::BadChoice, "the carrier set `ITEM` cannot be empty")]
#[case::no_such_element(&["ITEM#2", "best = ITEM3"], Cause::BadChoice, "there is no `ITEM3`")]
fn choices_are_checked(#[case] flags: &[&str], #[case] cause: Cause, #[case] message: &str) {
    let unsettled = instance_with(&seeing(SHOP), flags).err().unwrap();
    assert!(unsettled.message.starts_with(message), "{unsettled}");
    assert_eq!(unsettled.cause, cause);
}

#[rstest]
#[case::overlap("sets S constants k a b axioms @k k = 1 @p partition(S,{a},{b},{a,b}) @z k > 0")]
#[case::by_evaluation("constants k axioms @k k = 1 @p k > 1")]
#[case::by_proof("constants k axioms @k k > 5 @p k < 3 @z k ≠ 9")]
fn axioms_without_a_model_are_said_to_have_none(#[case] context: &str) {
    let unsettled = instance_with(&seeing(context), &[]).err().unwrap();
    assert_eq!(unsettled.to_string(), "the axioms have no model: `p` of `c` cannot hold");
}

#[test]
fn an_obstacle_comes_with_the_flag_that_settles_it() {
    let model = seeing("constants k axioms @a k ∈ ℕ → ℕ @grows ∀n·n ∈ ℕ ⇒ k(n) > n ∗ n");
    let unsettled = instance_with(&model, &[]).err().unwrap();
    assert_eq!(unsettled.cause, Cause::NotFound);
    assert_eq!(&*unsettled.source.unwrap().label, "grows");
    assert!(unsettled.help.unwrap().contains("--const k="));
    assert!(instance_with(&model, &["k = (λn·n ∈ ℕ ∣ n ∗ n + 1)"]).is_ok());
}

#[test]
fn nothing_holds_on_an_axiom_that_is_only_assumed() {
    let model = seeing("constants k axioms @k k = 2 @root ¬(∃a,b·a > 0 ∧ a ∗ a = k ∗ b ∗ b)");
    check(&model, "incomplete: the axiom `root` of `c` is assumed");
}

#[test]
fn a_function_on_the_naturals_is_read_off_its_axiom() {
    let model = seeing("constants k axioms @a k ∈ ℕ → ℕ @b ∀n·n ∈ ℕ ⇒ k(n) = n ∗ n");
    assert_eq!(value(&instance(&model), "k(20)"), "400");
}

#[rstest]
#[case::function("@a k ∈ ℕ → ℕ @b k(0) = 1 @c ∀n·n ∈ ℕ ⇒ k(n + 1) = (n + 1) ∗ k(n)")]
#[case::relation("@a k ∈ ℕ ↔ ℕ @b 0 ↦ 1 ∈ k @c ∀n,f·n ↦ f ∈ k ⇒ n + 1 ↦ (n + 1) ∗ f ∈ k")]
fn a_table_stands_for_a_recursive_function_and_gives_no_verdict(#[case] axioms: &str) {
    let model = seeing(&format!("constants k axioms {axioms}"));
    assert_eq!(value(&instance(&model), "k(6)"), "720");
    check(&model, "incomplete: the axiom `a` of `c` is assumed");
    check(&model.replace("@i x ∈ BOOL", "@i x ∈ BOOL @j k(99) > 0"), "incomplete: in `j` of `m`");
}

#[test]
fn a_table_stands_for_a_function_that_is_defined_implicitly() {
    let root = "@b ∀m,n·m ∈ ℕ ∧ n ∈ ℕ ⇒ (m = k(n) ⇔ m ∗ m ≤ n ∧ (m + 1) ∗ (m + 1) > n)";
    let instance = instance(&seeing(&format!("constants k axioms @a k ∈ ℕ → ℕ {root}")));
    assert_eq!(value(&instance, "k(24) ↦ k(25)"), "4 ↦ 5");
}

#[test]
fn a_theorem_may_be_false_at_one_size_only() {
    let model = seeing("sets S constants k axioms @k k = 2 @f finite(S) theorem @t card(S) ≤ k");
    let at = |size| summary(&instance_with(&model, &[size]).unwrap(), &Limits::default());
    assert_eq!([at("S#2"), at("S#3")], ["holds 1/1", "Theorem c/t after 1"]);
}

#[test]
fn printed_values_read_back_beside_names_like_theirs() {
    let instance = instance(&seeing("sets S constants k S1 axioms @k k = S × {1} @s S1 = 7"));
    let printed = value(&instance, "k");
    assert_eq!(printed, "{S_1 ↦ 1, S_2 ↦ 1}");
    assert_eq!(value(&instance, &format!("k = {printed}")), "TRUE");
}
