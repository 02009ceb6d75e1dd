//! Contexts, and machines that refine nothing.

use crate::{check, project};

#[test]
fn an_axiom_rests_on_those_before_it() {
    let model = "
        context c0 constants k axioms @a k > 0 end
        context c1 extends c0 constants h axioms
          @b h = 6 ÷ k  theorem @t h ≤ 6  @c h > 1  theorem @typing h ∈ ℤ
        end";
    check(model, "c1", &["b/WD: k > 0 ⊢ k ≠ 0", "t/THM: k > 0, h = 6 ÷ k ⊢ h ≤ 6"]);
}

#[test]
fn invariants_are_established_from_nothing_and_preserved_where_touched() {
    let model = "
        machine m variables x y invariants
          @typing x ∈ ℤ  @low x ≥ 0  @other y < 5  theorem @t x > −1
        events
          event INITIALISATION then @a x, y ≔ 0, 1 end
          event up any p where @g p > 0 then @a x ≔ x + p end
        end";
    let expected = [
        "t/THM: x ∈ ℤ, x ≥ 0, y < 5 ⊢ x > −1",
        "INITIALISATION/low/INV: ⊢ 0 ≥ 0",
        "INITIALISATION/other/INV: ⊢ 1 < 5",
        "up/low/INV: x ∈ ℤ, x ≥ 0, y < 5, x > −1, p > 0 ⊢ x + p ≥ 0",
    ];
    check(model, "m", &expected);
}

#[test]
fn assignments_are_simultaneous_and_capture_nothing() {
    let model = "
        machine m variables x y invariants @i ∀p·p < x ⇒ p < y events
          event INITIALISATION then @a x, y ≔ 0, 0 end
          event e any p where @g p ∈ ℤ then @a x ≔ y @b y ≔ x + p end
        end";
    let expected = [
        "INITIALISATION/i/INV: ⊢ ∀p·p < 0 ⇒ p < 0",
        "e/i/INV: ∀p·p < x ⇒ p < y, p ∈ ℤ ⊢ ∀p0·p0 < y ⇒ p0 < x + p",
    ];
    check(model, "m", &expected);
}

#[test]
fn choices_are_feasible_and_assumed_only_where_they_matter() {
    let model = "
        machine m variables x y invariants @i x > 0 @j y ∈ ℤ events
          event INITIALISATION then @a x :∈ 1 ‥ 3 @b y :∣ 6 ÷ y' = 2 end
        end";
    let expected = [
        "INITIALISATION/i/INV: x' ∈ 1 ‥ 3 ⊢ x' > 0",
        "INITIALISATION/a/FIS: ⊢ 1 ‥ 3 ≠ ∅",
        "INITIALISATION/b/WD: ⊢ ∀y'·y' ≠ 0",
        "INITIALISATION/b/FIS: ⊢ ∃y'·6 ÷ y' = 2",
    ];
    check(model, "m", &expected);
}

#[test]
fn a_guard_rests_on_those_before_it() {
    let model = "
        machine m events
          event e any p where @g p > 1 theorem @t 6 ÷ p < 6 @h p < 9 end
        end";
    check(model, "m", &["e/t/WD: p > 1 ⊢ p ≠ 0", "e/t/THM: p > 1 ⊢ 6 ÷ p < 6"]);
}

#[test]
fn an_obligation_says_where_its_parts_come_from() {
    let model = "
        context c constants k axioms @ax k > 0 end
        machine m0 sees c variables x invariants @i x > 0 events
          event INITIALISATION then @a x ≔ k end
          event e then @a x :∈ ℕ1 end
        end
        machine m1 refines m0 sees c variables x invariants @j x < 9 events
          event INITIALISATION extends INITIALISATION end
          event e extends e where @g k < 5 end
        end";
    let all = ebrust_pog::obligations(&project(model));
    let found = all.iter().find(|o| o.name == "e/j/INV").unwrap();
    let origins: Vec<&str> = found.sequent.hypotheses.iter().map(|h| &*h.origin).collect();
    assert_eq!(origins, ["c/ax", "m0/i", "m1/j", "m1/e/g", "m1/e/a"]);
    assert_eq!((&*found.component, found.event.as_deref()), ("m1", Some("e")));
    assert_eq!(found.kind, ebrust_pog::Family::Inv);
    assert!(model[found.span.start..found.span.end].ends_with("x < 9"));
}
