//! Each row gives a formula and its simplest form, and the evaluator checks that they agree.

mod integers;
mod logic;
mod sets;

use ebrust_kernel::{Op, Term};

use super::oracle::{self, parse};
use crate::rewrite::Simplifier;

fn simplified(term: &Term) -> Term {
    Simplifier::default().simplify(term)
}

/// The parser's `−1` and `a∖a` stand for a negative literal and for an empty set like `a`.
fn expected(term: &Term) -> Term {
    match term.as_app() {
        Some((Op::Neg, [n])) if let Some(n) = n.as_int() => Term::int(-n),
        Some((Op::Diff, [a, b])) if a == b => Term::generic(Op::Empty, a.ty()),
        _ => term.map_children(expected),
    }
}

fn check(before: &str, after: &str) {
    let before = parse(before);
    assert_eq!(simplified(&before), expected(&parse(after)));
    for term in oracle::mutants(&before).iter().chain([&before]) {
        oracle::refines(term, &simplified(term), if *term == before { 200 } else { 12 });
    }
}

#[test]
fn a_result_does_not_depend_on_what_came_before() {
    let mut simplifier = Simplifier::default();
    let formula = parse("∀i·i∈a ∧ i∉∅ ⇒ (∃j·j=f(i) ∧ j∈b∪∅)");
    for term in oracle::mutants(&formula).iter().chain([&formula]) {
        assert_eq!(simplifier.simplify(term), simplified(term));
    }
}

#[test]
fn bound_variables_keep_their_own_names() {
    let mut simplifier = Simplifier::default();
    for text in ["∃i·i∈a", "∃j·j∈a", "∃i·i∈a"] {
        assert_eq!(simplifier.simplify(&parse(text)).to_string(), parse(text).to_string());
    }
}

#[test]
fn a_chain_of_definitions_does_not_explode() {
    let names: Vec<String> = (0..40).map(|index| format!("i{index}")).collect();
    let doubled = names.windows(2).map(|pair| format!("{1}={0}∗{0}", pair[0], pair[1]));
    let text = format!("∃{}·{} ∧ i39∈s", names.join(","), doubled.collect::<Vec<_>>().join(" ∧ "));
    assert!(simplified(&parse(&text)).size() < 10_000);
}
