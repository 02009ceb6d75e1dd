//! The steps that say what one term means.

use std::sync::LazyLock;

use ebrust_checker::is_total;
use ebrust_checker::laws::{self, Law};
use ebrust_checker::proof::Step;
use ebrust_kernel::{Binder, Op, Term, Type};

use super::view::Node;
use crate::certify::matching::{Binding, fact, group, may_match};
use crate::certify::rewrites::Rewrites;
use crate::certify::{is_literal, lemmas};
use crate::rewrite::forms::is_function;

fn is_atom(term: &Term) -> bool {
    *term.ty() == Type::Pred && is_literal(term) && !term.is(Op::Not)
}

/// Whether what the term means may matter by now.
pub(super) fn is_due(Node { term, truth, is_marked, .. }: &Node, rewrites: &mut Rewrites) -> bool {
    match (term.binder(), truth) {
        (Some(binder), _) => *truth == Some(binder == Binder::Exists),
        (None, None) if is_atom(term) => {
            is_total(term) && rewrites.simplifier.simplify(term).children().is_empty()
        }
        (None, _) => is_atom(term) || term.is(Op::BoolOf) || (term.is_partial() && *is_marked),
    }
}

pub(super) fn unfold(node: &Node, rewrites: &mut Rewrites) -> Vec<Step> {
    let (term, defined) = (&node.term, Step::Defined(node.term.clone()));
    match term.as_app() {
        None => vec![Step::Witness { quantifier: term.clone(), names: term.open().0 }],
        Some((Op::BoolOf, [p])) => {
            vec![fact("bool(P) = TRUE ⇔ P", &[p]), fact("I = TRUE ∨ I = FALSE", &[term])]
        }
        Some((Op::Apply, [f, x])) => {
            [defined, fact(APPLIED, &[x, f])].into_iter().chain(lemmas::update(term, &[])).collect()
        }
        Some(_) if !is_atom(term) => [vec![defined], lemmas::for_tableau(term)].concat(),
        Some((op @ (Op::Le | Op::Lt), [m, n])) if m.is(Op::Card) && n.is(Op::Card) => {
            compared(m, n, op == Op::Lt, node.truth)
        }
        Some(_) => Vec::from_iter(unfold_atom(node, rewrites)),
    }
}

fn unfold_atom(
    Node { term: atom, truth, is_marked, .. }: &Node,
    rewrites: &mut Rewrites,
) -> Option<Step> {
    let simplified = rewrites.simplifier.simplify(atom);
    if *is_marked
        && !rewrites.shapes.same(atom, &simplified)
        && let Some(equation) = rewrites.explain(atom)
    {
        return equation.map(Step::Rewrite);
    }
    let is_name = |own: &Term| own.as_free().is_some() && !own.is_type();
    match (atom.as_app()?, (*truth)?) {
        ((Op::Partition, _), false) => Some(Step::Rewrite(rewrites.unfold(atom)?.0)),
        ((Op::In, [f, _]), false) if is_functionality(atom, f) => definition(atom, "T"),
        ((Op::SubsetEq, _), true) => definition(atom, "D"),
        // Congruence and the consequences for known members do as much, with no quantifier.
        ((Op::In, [f, set]), _) if is_functionality(atom, f) || is_column_of_name(set) => None,
        ((Op::Eq, sides), true) if sides.iter().all(is_name) => None,
        _ => definition(atom, "D").or_else(|| definition(atom, "T")),
    }
}

pub(super) const APPLIED: &str = "x ∈ dom(f) ⇔ x ↦ f(x) ∈ f";

/// The law by which an inclusion would contradict what is known of two cardinalities.
fn compared(m: &Term, n: &Term, is_strict: bool, truth: Option<bool>) -> Vec<Step> {
    let (a, b) = (&m.children()[0], &n.children()[0]);
    let laws =
        ["finite(b) ∧ a ⊆ b ⇒ card(a) ≤ card(b)", "finite(b) ∧ a ⊆ b ∧ b ⊈ a ⇒ card(a) < card(b)"];
    match truth.filter(|_| a.ty() == b.ty()) {
        Some(true) => vec![fact(laws[usize::from(!is_strict)], &[a, b])],
        Some(false) => vec![fact(laws[usize::from(is_strict)], &[b, a])],
        None => Vec::new(),
    }
}

fn is_functionality(atom: &Term, f: &Term) -> bool {
    f.ty().source_and_target().is_some() && *atom == is_function(f)
}

pub(super) fn is_column_of_name(set: &Term) -> bool {
    matches!(set.as_app(), Some((Op::Dom | Op::Ran, [r])) if r.as_free().is_some() || r.is(Op::Apply))
}

/// The first equivalence of the group whose left side is the atom.
pub(super) fn definition(atom: &Term, letter: &str) -> Option<Step> {
    static LEFT_SIDES: LazyLock<Vec<(&Law, &Term)>> = LazyLock::new(|| {
        group("DT")
            .filter(|law| law.formula().is(Op::Iff))
            .filter_map(|law| Some((law, laws::sides(law.formula())?.1)))
            .collect()
    });
    let mut fitting = LEFT_SIDES
        .iter()
        .filter(|(law, left)| law.name.starts_with(letter) && may_match(left, atom));
    fitting.find_map(|(law, left)| Binding::default().matches(left, atom).first()?.step(law))
}
