//! `VWD`, `FIN`, `NAT` and `VAR`.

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

#[test]
fn lexicographic_variants() {
    let model = "
        machine m variables x y invariants @i x ↦ y ∈ ℤ × ℤ variant @u x @v y events
          event INITIALISATION then @a x, y ≔ 0, 0 end
          convergent event outer then @a x ≔ x − 1 end
          convergent event inner then @a y ≔ y − 1 end
        end";
    let expected = [
        "outer/u/NAT: x ↦ y ∈ ℤ × ℤ ⊢ x ∈ ℕ",
        "outer/u/VAR: x ↦ y ∈ ℤ × ℤ ⊢ x − 1 ≤ x",
        "outer/v/NAT: x ↦ y ∈ ℤ × ℤ, x − 1 = x ⊢ y ∈ ℕ",
        "outer/v/VAR: x ↦ y ∈ ℤ × ℤ, x − 1 = x ⊢ y < y",
        "inner/v/NAT: x ↦ y ∈ ℤ × ℤ ⊢ y ∈ ℕ",
        "inner/v/VAR: x ↦ y ∈ ℤ × ℤ ⊢ y − 1 < y",
    ];
    check(model, "m", &expected);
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
