//! Infinite sets, and binders over them.

use ebrust_kernel::eval;
use rstest::rstest;

use crate::{answer, check, env, parse};

#[test]
fn intervals_and_products() {
    check(
        "(ℕ×{9})(123456) ⟶ 9
        ℕ1 ⊂ ℕ ∧ ℕ ⊈ ℕ1 ⟶ TRUE
        ℕ ∖ ℕ1 ⟶ {0}
        ℕ ∖ {0} ⟶ ℕ1
        ℤ ∖ {3} ⟶ ℤ ∖ {3}
        min(ℕ ∖ {0, 1, 3}) ⟶ 2
        max(ℤ ∖ ℕ) ⟶ −1
        card(1‥10^12) ⟶ 1000000000000
        partition(ℕ, {0}, 1‥9, ℕ ∖ (0‥9)) ⟶ TRUE
        partition(ℕ, {0, 1}, ℕ1) ⟶ FALSE
        finite(U) ∨ finite(U ∖ {u}) ∨ finite(ℙ(ℕ)) ⟶ FALSE
        U ∖ {u} ⟶ U ∖ {U5}
        dom((ℕ×{0}) <+ {−1↦4}) = ℕ ∪ {−1} ⟶ TRUE
        ran((ℕ×{0}) <+ {3↦4}) ⟶ {0, 4}
        (ℕ×{0}) <+ {3↦4} <+ {3↦0} = ℕ×{0} ⟶ TRUE
        ((ℕ×{0}) <+ {3↦4})∼[{4}] ⟶ {3}
        (ℕ×{0}) ; ({0}×ℕ1) ⟶ ℕ × ℕ1
        ((ℕ×{1}) ⊗ (ℤ×{2}))(5) ⟶ 1 ↦ 2
        card({ℕ, ℕ1 ∪ {0}, {x·x≥0 ∣ x}}) ⟶ 1
        card({succ, pred∼, pred}) ⟶ 2
        succ ∈ {pred∼} ⟶ TRUE
        1 ↦ ℙ(ℕ) = 1 ↦ ℙ(ℕ1 ∪ {0}) ⟶ TRUE
        ℙ(ℕ) = ℙ(ℕ1) ⟶ FALSE",
    );
}

#[test]
fn arrows() {
    check(
        "{a↦1} ∈ {a} → ℕ ⟶ TRUE
        {1↦a} ∈ ℕ ⇸ S ⟶ TRUE
        {1↦a} ∈ ℕ → S ⟶ FALSE
        (ℕ×{0}) <+ {3↦4} ∈ ℕ → ℕ ⟶ TRUE
        (ℕ×{0}) <+ {3↦−4} ∈ ℕ → ℕ ⟶ FALSE
        ℕ×{0} ∈ ℕ ↣ ℕ ⟶ FALSE
        ℤ×{TRUE} ∈ ℤ → BOOL ⟶ TRUE
        U×{{1}} ∈ U → ℙ(ℕ) ⟶ TRUE
        (λx·x∈ℕ ∣ x+1) ∈ ℕ ⤖ ℕ1 ⟶ TRUE
        (λx·x∈ℕ ∣ x−1) ∈ ℕ → ℕ ⟶ FALSE
        (λx·x∈ℕ ∣ 2∗x) ∈ ℕ ↣ ℕ ⟶ TRUE
        (λx·x∈ℕ ∣ 2∗x) ∈ ℕ ↠ ℕ ⟶ FALSE
        (λx·x∈ℤ ∣ bool(x>0)) ∈ ℤ ↠ BOOL ⟶ TRUE
        (λx·x∈ℕ ∣ x) <+ {0↦7} ∈ ℕ → ℕ1 ⟶ TRUE
        (λx↦y·x∈ℕ ∧ y∈ℕ ∣ x+y) ∈ ℕ×ℕ → ℕ ⟶ TRUE
        (λx·x∈ℕ ∣ x∗x) ∈ ℕ → ℕ ⟶ TRUE
        (λx·x∈ℕ ∣ x mod 3) ∈ ℕ → 0‥2 ⟶ TRUE
        (λx·x∈ℕ ∣ x mod 3) ∈ ℕ → 0‥1 ⟶ FALSE
        (λs·s⊆ℕ ∣ s ∪ {1}) ∈ ℙ(ℕ) → ℙ(ℤ) ⟶ TRUE
        ℕ → S ⊆ ℤ ⇸ S ⟶ TRUE
        ℕ ↣ S = ∅ ⟶ TRUE
        ℕ → ℕ ≠ ∅ ⟶ TRUE
        card(ℕ → {1}) ⟶ 1",
    );
}

#[test]
fn comprehensions() {
    check(
        "{x·x>0 ∣ x} ⟶ ℕ1
        succ[ℕ] ⟶ ℕ1
        (succ ; succ)(1) ⟶ 3
        (1‥2) ◁ (λx·x∈ℕ ∣ x∗x) ⟶ {1 ↦ 1, 2 ↦ 4}
        (λx·x∈ℕ ∣ x+1) = ℕ ◁ succ ⟶ TRUE
        {x·∃y·y∈1‥3 ∧ x=y∗y ∣ x} ⟶ {1, 4, 9}
        {x,y·0≤x ∧ x<y ∧ y<3 ∣ x↦y} ⟶ {0 ↦ 1, 0 ↦ 2, 1 ↦ 2}
        10 ∈ {x·x∈ℕ ∣ 2∗x} ∧ 11 ∉ {x·x∈ℕ ∣ 2∗x} ⟶ TRUE
        finite({x·x∈ℕ ∣ 2∗x}) ⟶ FALSE
        min({x·x∈ℕ ∧ x mod 7 = 3 ∣ x}) ⟶ 3
        ⋃x·x∈ℕ ∣ {x+1} ⟶ ℕ1
        ⋂x·x∈ℕ ∣ 0‥x ⟶ {0}
        union(ℙ(ℕ)) ⟶ ℕ",
    );
}

#[test]
fn quantifiers() {
    check(
        "∃n·n∈ℕ ∧ n mod 1009 = 1008 ⟶ TRUE
        ∀n·n∈ℕ ∧ n<5 ⇒ n∗n<17 ⟶ TRUE
        ∀n·n∈ℕ ⇒ n+1∈ℕ1 ⟶ TRUE
        ∀n·n∈ℕ ⇒ n≠10^20 ⟶ FALSE
        ∀x·∃y·y>x ⟶ TRUE
        ∀x,y·x<y ⇒ (∃z·x<z ∧ z<y) ⟶ FALSE
        ∃m·∀x·x∈{3, −8} ⇒ m≤x ⟶ TRUE
        ∃m·∀x·x∈ℕ ⇒ m≥x ⟶ FALSE
        ∀x·x∈ℕ ⇒ ((ℕ×{0}) <+ {99999↦1})(x) ≤ x ⟶ TRUE
        ∀x·x∈ℕ ⇒ ((ℕ×{0}) <+ {99999↦1})(x+1) = 0 ⟶ FALSE
        ∀x·x∈U ⇒ (∃y·y≠x ∧ y≠u) ⟶ TRUE
        ∀s·s⊆S ∧ a∈s ⇒ card(s)≥1 ⟶ TRUE
        ∃s·s⊆ℕ ∧ card(s ∩ (0‥9)) = 2 ⟶ TRUE
        ∃f·f∈ℕ→S ∧ f(7)=b ⟶ TRUE
        ∀m·m∈ℕ ⇒ (λn·n∈ℕ ∣ {m·m>n ∣ m})(m) = ∅ ⟶ FALSE",
    );
}

#[test]
fn what_is_not_decided_is_not_guessed() {
    check(
        "∀n·n∈ℕ ⇒ n∗n ≠ 10^20 ⟶ undecided
        ∃x,y·x>0 ∧ x∗x = 2∗y∗y ⟶ undecided
        ∀s·s⊆1‥60 ⇒ card(s) ≠ 59 ⟶ undecided
        (∀n·n∈ℕ ⇒ n∗n ≠ 10^20) ∧ 1=2 ⟶ FALSE
        (∀n·n∈ℕ ⇒ n∗n ≠ 10^20) ∧ 1÷0=2 ⟶ undecided",
    );
}

#[rstest]
#[case("(ℕ×{0}) <+ {3↦4}")]
#[case("(ℤ ∖ ℕ) ∪ (5‥10^9)")]
#[case("ℕ → ℙ(BOOL × ℕ1)")]
#[case("(λx·x∈ℕ ∣ x−1) <+ {0↦0}")]
fn a_symbolic_set_prints_as_a_formula_for_it(#[case] set: &str) {
    let printed = answer(set);
    assert_eq!(
        eval::holds(&parse(&format!("({printed}) = ({set})")), &env()),
        Ok(true),
        "{printed}"
    );
}

#[test]
fn induction() {
    check(
        "∀s·s⊆ℕ ∧ 0∈s ∧ (∀n·n∈s ⇒ n+1∈s) ⇒ ℕ⊆s ⟶ TRUE
        ∀s·s⊆ℕ ⇒ (0∈s ∧ succ[s]⊆s ⇒ s=ℕ) ⟶ TRUE
        ∀s·1∈s ∧ (∀n·n∈ℕ1 ∧ n∈s ⇒ succ(n)∈s) ⇒ ℕ1⊆s ⟶ TRUE",
    );
}

#[rstest]
#[case::no_base("∀s·s⊆ℕ ∧ succ[s]⊆s ⇒ ℕ⊆s")]
#[case::no_step("∀s·s⊆ℕ ∧ 0∈s ⇒ ℕ⊆s")]
#[case::late_base("∀s·1∈s ∧ succ[s]⊆s ⇒ ℕ⊆s")]
#[case::late_step("∀s·0∈s ∧ (∀n·n∈ℕ1 ∧ n∈s ⇒ n+1∈s) ⇒ ℕ⊆s")]
#[case::long_step("∀s·0∈s ∧ (∀n·n∈s ⇒ n+2∈s) ⇒ ℕ⊆s")]
#[case::room_for_more("∀s·0∈s ∧ succ[s]⊆s ⇒ s=ℕ")]
fn a_false_induction_is_not_taken_on_trust(#[case] claim: &str) {
    assert_ne!(answer(claim), "TRUE");
}
