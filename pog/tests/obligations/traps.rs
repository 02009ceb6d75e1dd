//! Mistakes that other Event-B tools have made.

use crate::{check, project};

/// The codes of a model's diagnostics.
fn codes(model: &str) -> Vec<&'static str> {
    let loaded = ebrust_notation::load_text("model.eventb", model);
    loaded.diagnostics.iter().map(|diagnostic| diagnostic.code).collect()
}

/// A machine whose variable `x` is refined by `y`.
fn dropping_x(above: &str, below: &str) -> String {
    format!(
        "machine m0 variables x invariants @i x ∈ ℤ events
           event INITIALISATION then @a x ≔ 0 end {above}
         end
         machine m1 refines m0 variables y invariants @j y = x events
           event INITIALISATION then @a y ≔ 0 end {below}
         end"
    )
}

const START: &str = "INITIALISATION/j/INV: ⊢ 0 = 0";

#[test]
fn feasibility_does_not_assume_a_variables_witness() {
    let model = dropping_x(
        "event e then @a x :∈ 1 ‥ 3 end",
        "event e refines e with @x' x' = y' ∧ y' > 0 then @a y :∈ ∅ end",
    );
    let expected = [
        START,
        "e/x'/WFIS: x ∈ ℤ, y = x, y' ∈ ∅ ⊢ ∃x'·x' = y' ∧ y' > 0",
        "e/j/INV: x ∈ ℤ, y = x, y' ∈ ∅, x' = y' ∧ y' > 0 ⊢ y' = x'",
        "e/a/FIS: x ∈ ℤ, y = x, x' ∈ 1 ‥ 3 ⊢ ∅ ≠ ∅",
        "e/a/SIM: x ∈ ℤ, y = x, y' ∈ ∅, x' = y' ∧ y' > 0 ⊢ x' ∈ 1 ‥ 3",
    ];
    check(&model, "m1", &expected);
}

#[test]
fn a_witness_that_only_types_is_still_well_defined() {
    let model = dropping_x(
        "event e any p where @g p ∈ ℤ end",
        "event e refines e with @p 10 ÷ (p − y) ∈ ℤ end",
    );
    check(&model, "m1", &[START, "e/p/WWD: x ∈ ℤ, y = x ⊢ p − y ≠ 0"]);
}

#[test]
fn dropped_variables_are_substituted_at_once() {
    let model = "
        machine m0 variables p q invariants @i p ↦ q ∈ ℤ × ℤ events
          event INITIALISATION then @a p, q ≔ 0, 0 end
          event e then @a p :∈ 0 ‥ 9 @b q ≔ p end
        end
        machine m1 refines m0 variables r invariants @j r = p + q events
          event INITIALISATION then @a r ≔ 0 end
          event e refines e with @p' p' = 7 then @a r ≔ 14 end
        end";
    let expected = [
        "INITIALISATION/j/INV: ⊢ 0 = 0 + 0",
        "e/j/INV: p ↦ q ∈ ℤ × ℤ, r = p + q ⊢ 14 = 7 + p",
        "e/a/SIM: p ↦ q ∈ ℤ × ℤ, r = p + q ⊢ 7 ∈ 0 ‥ 9",
    ];
    check(model, "m1", &expected);
}

#[test]
fn inherited_guards_and_actions_are_not_checked_twice() {
    let model = "
        machine m0 variables x invariants @i x ∈ ℤ events
          event INITIALISATION then @a x ≔ 1 end
          event e where @g 6 ÷ x > 0 theorem @t x > 0 then @a x :∈ {7 ÷ x} end
        end
        machine m1 refines m0 variables x events
          event INITIALISATION extends INITIALISATION end
          event e extends e where @h 8 ÷ x > 1 end
        end";
    let above = [
        "e/g/WD: x ∈ ℤ ⊢ x ≠ 0",
        "e/t/THM: x ∈ ℤ, 6 ÷ x > 0 ⊢ x > 0",
        "e/a/WD: x ∈ ℤ, 6 ÷ x > 0, x > 0 ⊢ x ≠ 0",
        "e/a/FIS: x ∈ ℤ, 6 ÷ x > 0, x > 0 ⊢ {7 ÷ x} ≠ ∅",
    ];
    check(model, "m0", &above);
    check(model, "m1", &["e/h/WD: x ∈ ℤ, 6 ÷ x > 0, x > 0 ⊢ x ≠ 0"]);
}

#[test]
fn a_dropped_choice_needs_a_witness() {
    let model = dropping_x("event e then @a x :∈ 1 ‥ 3 end", "event e refines e then @a y ≔ 1 end");
    assert_eq!(codes(&model), ["W0408"]);
    let open = [START, "e/j/INV: x ∈ ℤ, y = x ⊢ 1 = x'", "e/a/SIM: x ∈ ℤ, y = x ⊢ x' ∈ 1 ‥ 3"];
    check(&model, "m1", &open);
}

#[test]
fn a_dropped_equation_needs_none() {
    let model = dropping_x("event e then @a x ≔ 1 end", "event e refines e then @a y ≔ 2 end");
    assert_eq!(codes(&model), [""; 0]);
    check(&model, "m1", &[START, "e/j/INV: x ∈ ℤ, y = x ⊢ 2 = 1"]);
}

#[test]
fn an_abstract_event_that_nothing_refines_is_a_warning() {
    let model = dropping_x("event e then @a x ≔ 1 end", "");
    assert_eq!(codes(&model), ["W0401"]);
    check(&model, "m1", &[START]);
}

#[test]
fn the_parameters_of_every_merged_event_can_be_witnessed() {
    let model = dropping_x(
        "event a any p where @g p > x end  event b any q where @g q < x @h q ≠ 0 end",
        "event e refines a b with @p p = y + 1 @q q ∈ ℕ end",
    );
    let expected = [
        START,
        "e/q/WFIS: x ∈ ℤ, y = x ⊢ ∃q·q ∈ ℕ",
        "e/MRG: x ∈ ℤ, y = x, q ∈ ℕ ⊢ y + 1 > x ∨ (q < x ∧ q ≠ 0)",
    ];
    check(&model, "m1", &expected);
}

#[test]
fn convergence_without_a_variant_is_never_inherited() {
    let model = "
        machine m0 events event INITIALISATION end convergent event e end end
        machine m1 refines m0 variant 5 events
          event INITIALISATION end convergent event e refines e end
        end";
    assert!(!codes(model).is_empty());
    let claimed = |m: &ebrust_kernel::model::Machine| {
        m.event("e").unwrap().convergence == ebrust_kernel::model::Convergence::Convergent
    };
    assert!(!project(model).machines.iter().any(|machine| claimed(machine)));
    check(model, "m0", &[]);
    check(model, "m1", &[]);
}

#[test]
fn only_a_theorem_may_guard_on_a_dropped_variable() {
    let theorem = dropping_x("", "event e where theorem @g x = y end");
    check(&theorem, "m1", &[START, "e/g/THM: x ∈ ℤ, y = x ⊢ x = y"]);
    let plain = codes(&dropping_x("", "event e where @g x = y end"));
    assert!(matches!(plain[..], [code] if code.starts_with('E')), "{plain:?}");
}

#[test]
fn an_inherited_label_cannot_be_used_again() {
    let model = dropping_x("event e where @g 1 > 0 end", "event e extends e where @g y > 0 end");
    let found = codes(&model);
    assert!(matches!(found[..], [code] if code.starts_with('E')), "{found:?}");
}

#[test]
fn a_variable_that_is_never_initialised_has_any_value() {
    let model = "machine m variables x invariants @i x > 0 events event INITIALISATION end end";
    let found = codes(model);
    assert!(matches!(found[..], [code] if code.starts_with('W')), "{found:?}");
    check(model, "m", &["INITIALISATION/i/INV: ⊢ x' > 0"]);
}
