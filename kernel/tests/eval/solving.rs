//! Enumerating the solutions of a predicate.

use std::ops::ControlFlow;

use ebrust_kernel::eval::{self, Coverage, Env};
use ebrust_kernel::value::Value;
use rstest::rstest;

use crate::{env, parse};

/// Up to `most` solutions for the identifiers that have no value, in order of occurrence.
fn solve(text: &str, most: usize) -> (Vec<Vec<Value>>, Coverage) {
    let (predicate, mut env) = (parse(text), env());
    env.set_budget(Env::DEFAULT_BUDGET / 25);
    let mut variables = predicate.free_names();
    variables.retain(|decl| env.get(&decl.name).is_none());
    let mut found = Vec::new();
    let coverage = eval::solutions(&variables, &predicate, &env, |values| {
        found.push(values.to_vec());
        if found.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    (found, coverage.unwrap())
}

#[rstest]
#[case::no_silent_cap("p∈1‥5000", 5000)]
#[case::no_variables("1 < 2", 1)]
#[case::defined_before_its_source("y = x∗x ∧ x∈1‥3", 3)]
#[case::pattern("x↦y ∈ {1↦2, 3↦4} ∧ z↦1 = y↦x", 1)]
#[case::overlapping_cases("x∈1‥3 ∨ x∈2‥4", 4)]
#[case::by_cases("(a=b ⇒ x=1) ∧ (a≠b ⇒ x=2)", 1)]
#[case::chained_bounds("0≤x ∧ x<y ∧ y<4", 6)]
#[case::sum("x∈ℕ ∧ y∈ℕ ∧ x+y=5", 6)]
#[case::subsets("s⊆1‥4 ∧ card(s)=2", 6)]
#[case::partition("partition(S, {x}, {y}, {z})", 6)]
#[case::no_model("partition(S, {x}, {y}, {x, y})", 0)]
#[case::infinite_constant("k = ℕ×{9} ∧ v = k(123456)", 1)]
#[case::queens("q∈1‥5↣1‥5 ∧ (∀i,j·i∈1‥5 ∧ j∈1‥i−1 ⇒ q(i)−q(j) ∉ {i−j, j−i})", 10)]
fn all_solutions_are_found_once(#[case] predicate: &str, #[case] count: usize) {
    let (found, coverage) = solve(predicate, usize::MAX);
    assert_eq!((found.len(), coverage), (count, Coverage::Complete));
}

#[test]
fn an_infinite_range_is_searched_outward() {
    let (found, coverage) = solve("n∈ℕ ∧ n mod 1009 = 1008", 2);
    assert_eq!(found, [[Value::int(1008)], [Value::int(2017)]]);
    assert_eq!(coverage, Coverage::Stopped);
}

#[test]
fn every_infinite_variable_gets_its_turn() {
    let (found, _) = solve("x∈ℕ ∧ y∈ℕ ∧ x∗x∗y∗y = 529 ∧ x>y", 1);
    assert_eq!(found, [[Value::int(23), Value::int(1)]]);
}

#[test]
fn a_search_cut_short_says_so() {
    let (found, coverage) = solve("n∈ℕ ∧ n∗n = 10^20", 1);
    assert!(found.is_empty() && matches!(coverage, Coverage::Incomplete(_)), "{coverage:?}");
}
