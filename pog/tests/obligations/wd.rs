//! The well-definedness condition of a formula.

use ebrust_kernel::{Decl, Term, Type, wd};
use rstest::rstest;

fn term(text: &str) -> Term {
    let mut scope = ["a", "b"].map(|name| Decl::new(name, Type::Int)).to_vec();
    scope.push(Decl::new("s", Type::set(Type::Int)));
    scope.push(Decl::new("f", Type::relation(Type::Int, Type::Int)));
    ebrust_notation::term(text, &scope).unwrap()
}

#[rstest]
#[case::total_operators("a + b ∈ f[s]", "⊤")]
#[case::division("a ÷ b", "b ≠ 0")]
#[case::remainder("a mod b", "0 ≤ a ∧ 0 < b")]
#[case::power("a ^ b", "0 ≤ a ∧ 0 ≤ b")]
#[case::cardinal("card(s)", "finite(s)")]
#[case::minimum("min(s)", "s ≠ ∅ ∧ (∃m·∀x·x ∈ s ⇒ m ≤ x)")]
#[case::maximum("max(s)", "s ≠ ∅ ∧ (∃m·∀x·x ∈ s ⇒ m ≥ x)")]
#[case::intersection("inter({s})", "{s} ≠ ∅")]
#[case::quantified_intersection("⋂x·x ∈ s ∣ {a ÷ x}", "(∀x·x ∈ s ⇒ x ≠ 0) ∧ (∃x·x ∈ s)")]
#[case::application("f(a)", "a ∈ dom(f) ∧ f ∈ ℤ ⇸ ℤ")]
#[case::built_in_functions("succ(prj1(a ↦ id(b)))", "⊤")]
#[case::operands_first("f(a ÷ b)", "b ≠ 0 ∧ a ÷ b ∈ dom(f) ∧ f ∈ ℤ ⇸ ℤ")]
#[case::conjunction("b > 0 ∧ a ÷ b = 1", "b > 0 ⇒ b ≠ 0")]
#[case::disjunction("b = 0 ∨ a ÷ b = 1", "b = 0 ∨ b ≠ 0")]
#[case::implication("b > 0 ⇒ (a > 0 ⇒ a ÷ b = 1)", "b > 0 ∧ a > 0 ⇒ b ≠ 0")]
#[case::equivalence_guards_nothing("b ≠ 0 ⇔ a ÷ b = 1", "b ≠ 0")]
#[case::existential_asks_all("∃x·x ∈ s ∧ a ÷ x = 1", "∀x·x ∈ s ⇒ x ≠ 0")]
#[case::comprehension("{x·x ∈ s ∣ bool(a ÷ x = 1)}", "∀x·x ∈ s ⇒ x ≠ 0")]
#[case::guard_before("a > 0 ∧ b ≠ 0 ∧ a ÷ b = 1", "⊤")]
#[case::guard_after("a ÷ b = 1 ∧ b ≠ 0", "b ≠ 0")]
#[case::repeat("f(a) = f(b)", "a ∈ dom(f) ∧ f ∈ ℤ ⇸ ℤ ∧ b ∈ dom(f)")]
#[case::repeat_under_another_name("{x·⊤ ∣ a ÷ x} = {y·⊤ ∣ b ÷ y}", "∀x·x ≠ 0")]
#[case::universal_guard("(∀x·x + a ≠ 0) ⇒ (∀y·1 ÷ (y + a) = 0)", "⊤")]
#[case::guard_ends_with_its_scope("(b ≠ 0 ⇒ a ÷ b = 1) ⇔ a ÷ b = 2", "b ≠ 0")]
#[case::later_demand_does_not_excuse_an_earlier(
    "(a > 0 ⇒ a ÷ b = 1) ⇔ a ÷ b = 2",
    "(a > 0 ⇒ b ≠ 0) ∧ b ≠ 0"
)]
#[case::later_guard_does_not_excuse_a_demand(
    "(a > 0 ⇒ a ÷ b = 1) ⇔ (b ≠ 0 ⇒ card(s) = 1)",
    "(a > 0 ⇒ b ≠ 0) ∧ (b ≠ 0 ⇒ finite(s))"
)]
#[case::guard_for_all_is_not_a_guard_for_each(
    "((∀x·x ∈ s) ⇒ (∀y·a ÷ y = 1)) ⇔ (∀y·y ∈ s ⇒ a ÷ y = 1)",
    "((∀x·x ∈ s) ⇒ (∀y·y ≠ 0)) ∧ (∀y·y ∈ s ⇒ y ≠ 0)"
)]
#[case::bound_variables_are_kept_apart("∀x·x ≠ 0 ⇒ (∀y·x ÷ y = 1)", "∀x·x ≠ 0 ⇒ (∀y·y ≠ 0)")]
fn condition(#[case] formula: &str, #[case] expected: &str) {
    assert_eq!(wd::condition(&term(formula)), term(expected));
}

#[test]
fn a_long_conjunction_has_a_shallow_condition() {
    fn depth(term: &Term) -> usize {
        1 + term.children().iter().map(depth).max().unwrap_or(0)
    }
    let conjuncts: Vec<String> = (0..500).map(|n| format!("a ÷ (b + {n}) = 0")).collect();
    let condition = wd::condition(&term(&conjuncts.join(" ∧ ")));
    let mut demands = 0;
    condition.walk(&mut |inner| demands += usize::from(inner.is(ebrust_kernel::Op::Neq)));
    assert_eq!(demands, 500);
    assert!(depth(&condition) < 100);
}
