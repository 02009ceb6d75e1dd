//! `GRD`, `MRG`, `SIM`, `EQL` and witnesses.

use crate::check;

/// Checks a refinement of a machine whose variables are `x` and `y`, given the events of each.
#[track_caller]
fn check_events(above: &str, below: &str, expected: &[&str]) {
    let start = "event INITIALISATION then @a x, y ≔ 0, 0 end";
    let model = format!(
        "machine m0 variables x y invariants @i x ↦ y ∈ ℤ × ℤ events {start} {above} end
         machine m1 refines m0 variables x y events {start} {below} end"
    );
    let expected: Vec<String> = (expected.iter())
        .map(|line| {
            line.replacen(": ⊢", ": x ↦ y ∈ ℤ × ℤ ⊢", 1).replacen(": …", ": x ↦ y ∈ ℤ × ℤ", 1)
        })
        .collect();
    check(&model, "m1", &expected.iter().map(String::as_str).collect::<Vec<_>>());
}

#[test]
fn only_guards_that_are_not_repeated_are_strengthened() {
    check_events(
        "event e any p where @typing p ∈ ℤ @same x > 0 @new p > x theorem @t p > 0 end",
        "event e refines e where @g x > 0 with @p p = x + 1 end",
        &["e/new/GRD: …, x > 0 ⊢ x + 1 > x"],
    );
}

#[test]
fn a_different_action_is_simulated() {
    check_events(
        "event e then @a x ≔ x − 1 @b y :∈ ℕ end",
        "event e refines e then @a x ≔ x − 3 end",
        &["e/a/SIM: ⊢ x − 3 = x − 1", "e/b/SIM: ⊢ y ∈ ℕ"],
    );
}

#[test]
fn what_the_abstraction_leaves_alone_stays_equal() {
    check_events(
        "event e then @a x ≔ 1 end",
        "event e refines e then @a x ≔ 1 @b y ≔ 2 end  event new then @a x :∈ {x} end",
        &["e/y/EQL: ⊢ 2 = y", "new/a/FIS: ⊢ {x} ≠ ∅", "new/x/EQL: …, x' ∈ {x} ⊢ x' = x"],
    );
}

#[test]
fn a_merge_that_repeats_one_branch_needs_nothing() {
    check_events(
        "event a where @g x > 0 end  event b where @g x < 0 end",
        "event e refines a b where @g x < 0 end",
        &[],
    );
}

#[test]
fn feasibility_may_use_the_abstract_outcome() {
    check_events(
        "event e any p where @g p ∈ ℤ then @a x :∈ 1 ‥ p end",
        "event e refines e with @p p > y then @a x :∈ 1 ‥ y end",
        &[
            "e/p/WFIS: ⊢ ∃p·p > y",
            "e/a/FIS: …, p > y, x' ∈ 1 ‥ p ⊢ 1 ‥ y ≠ ∅",
            "e/a/SIM: …, x' ∈ 1 ‥ y, p > y ⊢ x' ∈ 1 ‥ p",
        ],
    );
}

#[test]
fn an_action_that_a_parameter_depends_on_is_checked_again() {
    check_events(
        "event e any p where @g p ∈ ℤ @h y > 0 ∧ p > 0 then @a x :∈ 1 ‥ 6 ÷ y end",
        "event e refines e with @p p = x' then @a x :∈ 1 ‥ 6 ÷ y end",
        &[
            "e/h/GRD: …, x' ∈ 1 ‥ 6 ÷ y ⊢ y > 0 ∧ x' > 0",
            "e/a/WD: ⊢ y ≠ 0",
            "e/a/FIS: ⊢ 1 ‥ 6 ÷ y ≠ ∅",
        ],
    );
}

#[test]
fn a_guard_moved_ahead_of_its_protection_is_checked_again() {
    check_events(
        "event e where @g x > 0 @h 6 ÷ x = y end",
        "event e refines e where @h 6 ÷ x = y @g x > 0 end",
        &["e/h/WD: ⊢ x ≠ 0"],
    );
}

#[test]
fn a_guard_that_becomes_a_theorem_is_proved() {
    check_events(
        "event e where @g x > 0 end",
        "event e refines e where theorem @g x > 0 end",
        &["e/g/THM: ⊢ x > 0"],
    );
}

#[test]
fn a_multiple_assignment_is_split_between_kept_and_dropped_variables() {
    let model = "
        machine m0 variables x y invariants @i x ↦ y ∈ ℤ × ℤ events
          event INITIALISATION then @a x, y ≔ 1, 2 end
        end
        machine m1 refines m0 variables y z invariants @j z = x events
          event INITIALISATION then @a y, z ≔ 3, 4 end
        end";
    check(model, "m1", &["INITIALISATION/j/INV: ⊢ 4 = 1", "INITIALISATION/a/SIM: ⊢ 3 = 2"]);
}

#[test]
fn a_gluing_invariant_is_at_risk_when_only_the_abstraction_moves() {
    let model = "
        machine m0 variables x invariants @i x ∈ ℤ events
          event INITIALISATION then @a x ≔ 0 end
          event e any p where @g p ∈ ℤ then @a x ≔ p end
        end
        machine m1 refines m0 variables z invariants @j z = x events
          event INITIALISATION then @a z ≔ 0 end
          event e refines e with @p p = z' + 1 end
        end";
    check(model, "m1", &["INITIALISATION/j/INV: ⊢ 0 = 0", "e/j/INV: x ∈ ℤ, z = x ⊢ z = z + 1"]);
}

/// Rodin has `a/SIM`, which is needless, and lacks `b/SIM`, which is false.
#[test]
fn a_dropped_action_hides_no_simulation() {
    let model = "
        machine m0 variables d x y invariants @i d ↦ x ↦ y ∈ ℤ × ℤ × ℤ events
          event INITIALISATION then @d d ≔ 0 @a x ≔ 1 @b y ≔ 2 end
        end
        machine m1 refines m0 variables x y events
          event INITIALISATION then @a x ≔ 1 @b y ≔ 3 end
        end";
    check(model, "m1", &["INITIALISATION/a/SIM: ⊢ 1 = 1", "INITIALISATION/b/SIM: ⊢ 3 = 2"]);
}
