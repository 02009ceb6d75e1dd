//! Well-definedness, from left to right.

use ebrust_kernel::eval;

use crate::{check, env, parse};

#[test]
fn partial_operators() {
    check(
        "1÷0 ⟶ ill defined
        (−7) mod 2 ⟶ ill defined
        7 mod (−2) ⟶ ill defined
        7 mod 0 ⟶ ill defined
        2^(−1) ⟶ ill defined
        (−2)^2 ⟶ ill defined
        {1↦5, 1↦6, 2↦7}(2) ⟶ ill defined
        {1↦5}(2) ⟶ ill defined
        (ℕ × {1, 2})(0) ⟶ ill defined
        (λx·x∈ℕ ∣ x)(−1) ⟶ ill defined
        {x,y·x∈ℕ ∧ y>x ∣ x↦y}(0) ⟶ ill defined
        card(ℕ) ⟶ ill defined
        card(succ) ⟶ ill defined
        min(1‥0) ⟶ ill defined
        min(ℤ) ⟶ ill defined
        max(ℕ) ⟶ ill defined
        inter({{1}} ∖ {{1}}) ⟶ ill defined
        ⋂x·x∈1‥0 ∣ {x} ⟶ ill defined
        0 ∗ (1÷0) ⟶ ill defined
        1÷0 ∈ ℤ ⟶ ill defined",
    );
}

#[test]
fn connectives_guard_what_follows() {
    check(
        "0≠0 ∧ 1=6÷0 ⟶ FALSE
        1=6÷0 ∧ 0≠0 ⟶ ill defined
        0=0 ∨ 1=6÷0 ⟶ TRUE
        0≠0 ⇒ 1=6÷0 ⟶ TRUE
        0≠0 ⇔ 1=6÷0 ⟶ ill defined",
    );
}

#[test]
fn a_binder_is_defined_for_all_values_or_not_at_all() {
    check(
        "4 ∈ {x·∃y·y<y ∧ y=x÷0 ∣ x} ⟶ FALSE
        ∃x·x∈0‥1 ∧ 1÷(1−x) = 1 ⟶ ill defined
        ∀x·x∈0‥1 ⇒ 1÷(1−x) = 5 ⟶ ill defined
        ∀x·6÷x > 0 ∧ x∈1‥2 ⇒ ⊤ ⟶ ill defined
        ∀x·x∈1‥2 ∧ 6÷x > 0 ⇒ ⊤ ⟶ TRUE
        ∃x·{a↦1}(x) = 1 ∧ x = a ⟶ ill defined
        ∃x·x = a ∧ {a↦1}(x) = 1 ⟶ TRUE
        ∃x·x∈1‥0 ∧ 1÷0 = 1 ⟶ FALSE
        ∀x·x∈ℕ ⇒ ((ℕ ∖ {70000}) × {1})(x) = 1 ⟶ ill defined
        λx·x∈ℕ ∣ 1÷x ⟶ ill defined",
    );
}

#[test]
fn a_fault_shows_the_values_of_bound_variables() {
    let stuck = eval::holds(&parse("∀x·x∈1‥3 ⇒ 6÷(2−x) ≠ 0"), &env()).unwrap_err();
    assert_eq!(stuck.to_string(), "`6 ÷ (2 − 2)` is ill defined: the divisor is zero");
}
