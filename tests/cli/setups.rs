//! Every small set-up of the constants, and the prover's help with axioms and theorems.

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::Bench;

fn checked(context: &str, invariant: &str, flags: &[&str]) -> (i32, Value) {
    let model = format!(
        "context c {context} end machine m sees c variables b invariants @b b ∈ BOOL @claim {invariant}
         events event INITIALISATION then @b b ≔ TRUE end event stay end end"
    );
    Bench::new(&model).json(&[&["modelcheck", "model"], flags].concat())
}

/// The counts are those of the unlabelled structures: OEIS A000595, A001372, A000088 and A000112.
#[rstest]
#[case::relations_on_three("k ∈ S ↔ S", 3, 104)]
#[case::functions_on_four("k ∈ S → S", 4, 19)]
#[case::graphs_on_three("k ∈ S ↔ S ∧ k = k∼ ∧ k ∩ id = ∅", 3, 4)]
#[case::orders_on_three("k ∈ S ↔ S ∧ k ; k ⊆ k ∧ k ∩ id = ∅", 3, 5)]
#[case::subsets("k ⊆ S", 5, 6)]
#[case::elements("k ∈ S × S", 4, 2)]
#[case::numbers("k ∈ 3‥40 ∧ k mod 2 = 0", 1, 19)]
fn all_is_one_of_each_class(#[case] axiom: &str, #[case] size: usize, #[case] classes: u64) {
    let context = format!("sets S constants k axioms @size card(S) = {size} @k {axiom}");
    let (status, object) = checked(&context, "k = k", &["--setups", "all"]);
    assert_eq!(
        (status, &object["setups"]),
        (0, &json!({"checked": classes, "complete": true})),
        "{object}"
    );
}

#[rstest]
#[case::size_by_a_constant("sets S constants n axioms @n n ∈ 1‥3 @s card(S) = n", "card(S) > 0", 3)]
#[case::constants_that_may_be_equal("sets S constants p q axioms @s S = {p, q}", "p ∈ S", 2)]
#[case::bounded_by_another("constants i j axioms @a 0 ≤ i ∧ i < j ∧ j ≤ 3", "i ≠ j", 6)]
#[case::unused("constants n axioms @n n ∈ ℕ", "⊤", 1)]
fn the_default_knows_when_it_has_seen_all(
    #[case] context: &str,
    #[case] invariant: &str,
    #[case] count: u64,
) {
    let (status, object) = checked(context, invariant, &[]);
    assert_eq!(
        (status, &object["setups"]),
        (0, &json!({"checked": count, "complete": true})),
        "{object}"
    );
}

#[rstest]
#[case::zero("constants d axioms @d d ∈ ℕ", "d ≠ 0", "/constants/d", json!("0"))]
#[case::far_end("constants d axioms @d d ∈ 1‥100000", "d < 100000", "/constants/d", json!("100000"))]
#[case::one_member("sets S", "card(S) > 1", "/sizes/S", json!(1))]
#[case::five_members("sets S", "card(S) < 5", "/sizes/S", json!(5))]
#[case::empty("sets S constants k axioms @k k ⊆ S", "k ≠ ∅", "/constants/k", json!("∅"))]
fn a_violation_comes_with_its_instance(
    #[case] context: &str,
    #[case] invariant: &str,
    #[case] field: &str,
    #[case] value: Value,
) {
    let (status, object) = checked(context, invariant, &[]);
    assert_eq!((status, object.pointer(field)), (1, Some(&value)), "{object}");
    let (status, object) = checked(context, invariant, &["--setups", "1"]);
    assert_eq!(
        (status, &object["setups"]),
        (0, &json!({"checked": 1, "complete": false})),
        "{object}"
    );
}

#[test]
fn endless_set_ups_are_never_called_all() {
    let (context, invariant) = ("constants d axioms @d d ∈ ℕ", "d ≥ 0");
    let (status, object) = checked(context, invariant, &["--setups", "7"]);
    assert_eq!((status, &object["setups"]), (0, &json!({"checked": 7, "complete": false})));
    let (status, object) = checked(context, invariant, &["--setups", "all", "--ints", "0..9"]);
    assert_eq!((status, &object["setups"]), (0, &json!({"checked": 10, "complete": false})));
    assert_eq!(checked(context, invariant, &["--setups", "all", "--timeout", "1"]).0, 3);
}

#[test]
fn an_element_that_a_property_names_is_not_renamed() {
    let context = "sets S constants k axioms @s card(S) = 3 @k k ∈ S";
    for element in ["S1", "S2", "S3"] {
        let (status, object) = checked(context, "⊤", &["--ltl", &format!("G {{k ≠ {element}}}")]);
        assert_eq!((status, &object["constants"]["k"]), (1, &json!(element)), "{object}");
    }
}

#[test]
fn refinement_is_compared_in_every_set_up() {
    let bench = Bench::new(
        "context c constants d axioms @d d ∈ ℕ end
         machine a sees c events event go where @g d > 0 end end
         machine m refines a sees c events event go refines go end end",
    );
    let (status, object) = bench.json(&["modelcheck", "model", "--refines", "traces"]);
    assert_eq!((status, &object["constants"]["d"]), (1, &json!("0")), "{object}");
}

const CLOSURE: &str = "@type cl ∈ (S ↔ S) → (S ↔ S) @base ∀r·r ⊆ cl(r) @step ∀r·cl(r) ; r ⊆ cl(r)
    @least ∀r,s·r ⊆ s ∧ s ; r ⊆ s ⇒ cl(r) ⊆ s";

/// A chain of n nodes has n(n − 1)/2 pairs in its closure.
#[rstest]
#[case::of_any_relation(CLOSURE, "card(cl(next)) = 15")]
#[case::reflexive(
    "@type cl ∈ (S ↔ S) → (S ↔ S) @base ∀r·id ⊆ cl(r) @step ∀r·r ; cl(r) ⊆ cl(r)
     @least ∀t,r·id ⊆ t ∧ r ; t ⊆ t ⇒ cl(r) ⊆ t",
    "card(cl(next)) = 21"
)]
#[case::of_one_relation(
    "@type cl ∈ S ↔ S @base next ⊆ cl @step ∀x,y,z·x ↦ y ∈ cl ∧ y ↦ z ∈ cl ⇒ x ↦ z ∈ cl
     @least ∀s·next ⊆ s ∧ (∀x,y,z·x ↦ y ∈ s ∧ y ↦ z ∈ s ⇒ x ↦ z ∈ s) ⇒ cl ⊆ s",
    "card(cl) = 15"
)]
#[case::reachable(
    "@type cl ⊆ S @base s2 ∈ cl @step next[cl] ⊆ cl @least ∀s·s2 ∈ s ∧ next[s] ⊆ s ⇒ cl ⊆ s",
    "card(cl) = 5"
)]
#[case::by_recursion(
    "@type cl ∈ 0‥5 → ℙ(S) @base cl(0) = {s1} @step ∀n·n ∈ 1‥5 ⇒ cl(n) = next[cl(n − 1)]",
    "cl(5) = {s6}"
)]
fn the_usual_axioms_of_closures_have_their_instance(#[case] axioms: &str, #[case] invariant: &str) {
    let context = format!(
        "sets S constants s1 s2 s3 s4 s5 s6 next cl axioms @s partition(S, {{s1}}, {{s2}}, {{s3}}, {{s4}}, {{s5}}, {{s6}})
         @next next = {{s1 ↦ s2, s2 ↦ s3, s3 ↦ s4, s4 ↦ s5, s5 ↦ s6}} {axioms}"
    );
    let (status, object) = checked(&context, invariant, &["--setups", "1"]);
    assert_eq!((status, &object["assumed"]), (0, &json!([])), "{object}");
}

#[test]
fn rules_that_are_not_monotone_are_not_iterated() {
    let context = "sets S constants k axioms @size card(S) = 2 @type k ∈ BOOL → ℙ(S)
        @step ∀r·S ∖ k(r) ⊆ k(r) @least ∀r,s·S ∖ s ⊆ s ⇒ k(r) ⊆ s";
    assert_eq!(checked(context, "k(TRUE) = S", &[]).0, 0);
}

#[rstest]
#[case::theorem("theorem @t ∀x,y·x ∈ ℕ ∧ y ∈ ℕ ⇒ f(x + y) = f(x) + f(y)", 0)]
#[case::axiom("@t ∀x,y·x ∈ ℕ ∧ y ∈ ℕ ∧ x < y ⇒ f(x) < f(y)", 0)]
#[case::false_far_out(
    "theorem @t ∀x,y·x ∈ ℕ ∧ y ∈ ℕ ⇒ f(x) ∗ f(y) ≠ 4 ∗ 1000003 ∗ 1000033 ∨ x = 1 ∨ y = 1",
    3
)]
fn the_prover_settles_only_what_is_true(#[case] claim: &str, #[case] expected: i32) {
    let (status, object) =
        checked(&format!("constants f axioms @f f = (λx·x ∈ ℕ ∣ 2 ∗ x) {claim}"), "f(2) = 4", &[]);
    assert_eq!(status, expected, "{object}");
}
