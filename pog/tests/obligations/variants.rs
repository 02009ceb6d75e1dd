//! `VWD`, `FIN`, `NAT` and `VAR`.

use rstest::rstest;

use crate::check;

const START: &str = "event INITIALISATION then @a x ≔ 0 end";

fn machine(variants: &str, events: &str) -> String {
    format!("machine m variables x invariants @i x ∈ ℤ {variants} events {START} {events} end")
}

#[test]
fn an_integer_variant() {
    let events = "
        convergent event c where @g x > 0 then @a x ≔ x − 1 end
        convergent event idle end
        anticipated event a then @a x :∈ ℕ end
        anticipated event quiet end
        event ordinary then @a x ≔ 9 end";
    let expected = [
        "c/NAT: x ∈ ℤ, x > 0 ⊢ x ∈ ℕ",
        "c/VAR: x ∈ ℤ, x > 0 ⊢ x − 1 < x",
        "idle/NAT: x ∈ ℤ ⊢ x ∈ ℕ",
        "idle/VAR: x ∈ ℤ ⊢ x < x",
        "a/a/FIS: x ∈ ℤ ⊢ ℕ ≠ ∅",
        "a/VAR: x ∈ ℤ, x' ∈ ℕ ⊢ x' ≤ x",
    ];
    check(&machine("variant x", events), "m", &expected);
}

#[test]
fn a_set_variant() {
    let expected =
        ["VWD: x ∈ ℤ ⊢ x ≠ 0", "FIN: x ∈ ℤ ⊢ finite({6 ÷ x})", "c/VAR: x ∈ ℤ ⊢ {6 ÷ 1} ⊂ {6 ÷ x}"];
    check(&machine("variant {6 ÷ x}", "convergent event c then @a x ≔ 1 end"), "m", &expected);
}

#[test]
fn a_set_of_booleans_is_finite() {
    let model = machine("variant {bool(x > 0)}", "anticipated event a then @a x ≔ 1 end");
    check(&model, "m", &["a/VAR: x ∈ ℤ ⊢ {bool(1 > 0)} ⊆ {bool(x > 0)}"]);
}

/// Checks a machine whose variants are `x` and then `y`.
#[track_caller]
fn check_lexicographic(event: &str, expected: &[&str]) {
    let model = format!(
        "machine m variables x y invariants @i x ∈ ℤ @j y ∈ ℤ variant @u x @v y events
           event INITIALISATION then @a x, y ≔ 0, 0 end {event}
         end"
    );
    check(&model, "m", expected);
}

#[rstest]
#[case::first_alone("x ≔ x − 1", &[
    "e/u/NAT: x ∈ ℤ, y ∈ ℤ ⊢ x ∈ ℕ",
    "e/u/VAR: x ∈ ℤ, y ∈ ℤ ⊢ x − 1 < x",
])]
#[case::second_alone("y ≔ y − 1", &[
    "e/v/NAT: x ∈ ℤ, y ∈ ℤ ⊢ y ∈ ℕ",
    "e/v/VAR: x ∈ ℤ, y ∈ ℤ ⊢ y − 1 < y",
])]
#[case::neither("x ≔ x", &["e/v/NAT: x ∈ ℤ, y ∈ ℤ ⊢ y ∈ ℕ", "e/v/VAR: x ∈ ℤ, y ∈ ℤ ⊢ y < y"])]
#[case::both("x :∈ ℕ @b y ≔ 9", &[
    "e/a/FIS: x ∈ ℤ, y ∈ ℤ ⊢ ℕ ≠ ∅",
    "e/u/NAT: x ∈ ℤ, y ∈ ℤ ⊢ x ∈ ℕ",
    "e/u/VAR: x ∈ ℤ, y ∈ ℤ, x' ∈ ℕ ⊢ x' ≤ x",
    "e/v/NAT: x ∈ ℤ, y ∈ ℤ, x' ∈ ℕ, x' = x ⊢ y ∈ ℕ",
    "e/v/VAR: x ∈ ℤ, y ∈ ℤ, x' ∈ ℕ, x' = x ⊢ 9 < y",
])]
fn a_convergent_event_lowers_a_lexicographic_variant(#[case] action: &str, #[case] all: &[&str]) {
    check_lexicographic(&format!("convergent event e then @a {action} end"), all);
}

#[rstest]
#[case::first_alone("x ≔ x − 1", &["e/u/VAR: x ∈ ℤ, y ∈ ℤ ⊢ x − 1 ≤ x"])]
#[case::both("x, y ≔ x − 1, 9", &[
    "e/u/NAT: x ∈ ℤ, y ∈ ℤ ⊢ x ∈ ℕ",
    "e/u/VAR: x ∈ ℤ, y ∈ ℤ ⊢ x − 1 ≤ x",
    "e/v/VAR: x ∈ ℤ, y ∈ ℤ, x − 1 = x ⊢ 9 ≤ y",
])]
fn an_anticipated_event_cannot_refill_it_for_ever(#[case] action: &str, #[case] all: &[&str]) {
    check_lexicographic(&format!("anticipated event e then @a {action} end"), all);
}

#[test]
fn convergence_is_inherited_only_if_every_merged_event_has_it() {
    let above =
        "convergent event c then @a x ≔ x − 1 end anticipated event a then @a x ≔ x − 1 end";
    let model = format!(
        "{} machine n refines m variables x variant x + 1 events {START}
           convergent event same extends c end
           convergent event both refines c a then @a x ≔ x − 1 end
         end",
        machine("variant x", above)
    );
    check(&model, "n", &["both/NAT: x ∈ ℤ ⊢ x + 1 ∈ ℕ", "both/VAR: x ∈ ℤ ⊢ x − 1 + 1 < x + 1"]);
}
