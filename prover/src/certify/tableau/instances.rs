//! The values at which the tableau instantiates a quantifier.

use ebrust_checker::proof::Step;
use ebrust_kernel::{Binder, Kind, Op, Term, Type};

use super::view::View;

/// How many values one variable may get in a round, and how many instances one quantifier.
const VALUES: usize = 8;
const INSTANCES: usize = 24;

/// Instances of each true `∀` and false `∃`, at the terms that stand where their variables do.
/// A variable that has no such place gets the terms of its type, if `any_term`.
pub(super) fn of_quantifiers(view: &View, any_term: bool) -> Vec<Step> {
    let mut steps = Vec::new();
    for node in &view.nodes {
        let Kind::Bind(binder, decls, bodies) = node.term.kind() else { continue };
        if node.truth != Some(*binder == Binder::Forall) {
            continue;
        }
        let mut found: Vec<Vec<Term>> = vec![Vec::new(); decls.len()];
        candidates(view, &bodies[0], 0, &mut found);
        let mut rows: Vec<Vec<Term>> = vec![Vec::new()];
        for (decl, mut values) in decls.iter().zip(found.into_iter().rev()) {
            if any_term {
                values.extend(elements(view, &decl.ty));
            }
            let values = distinct(view, values);
            let longer = |row: &Vec<Term>| {
                Vec::from_iter(values.iter().map(|x| [&row[..], std::slice::from_ref(x)].concat()))
            };
            rows = rows.iter().flat_map(longer).take(INSTANCES).collect();
        }
        let instance = |values: Vec<Term>| Step::Instance {
            quantifier: node.term.clone(),
            values,
            any: Vec::new(),
        };
        steps.extend(rows.into_iter().map(instance));
    }
    steps
}

/// Matches each membership and application in a body, which is under `depth` further variables.
fn candidates(view: &View, pattern: &Term, depth: usize, found: &mut [Vec<Term>]) {
    if pattern.is_closed() {
        return;
    }
    if pattern.is(Op::In) || pattern.is(Op::Apply) {
        for node in view.nodes.iter().filter(|node| node.truth.is_some() || node.term.is(Op::Apply))
        {
            let mut values = Vec::new();
            if matches(view, pattern, &node.term, &mut values) {
                for (index, value) in values {
                    index
                        .checked_sub(depth)
                        .into_iter()
                        .for_each(|at| found[at].push(value.clone()));
                }
            }
        }
    }
    pattern
        .children()
        .iter()
        .for_each(|child| candidates(view, child, depth + pattern.binds(), found));
}

fn matches(view: &View, pattern: &Term, term: &Term, values: &mut Vec<(usize, Term)>) -> bool {
    match (pattern.kind(), term.as_app()) {
        _ if pattern.ty() != term.ty() => false,
        _ if pattern.is_closed() => view.same(pattern, term),
        (Kind::Bound(index), _) => {
            values.push((*index, term.clone()));
            true
        }
        (Kind::App(f, patterns), Some((g, terms))) if *f == g && patterns.len() == terms.len() => {
            patterns.iter().zip(terms).all(|(pattern, term)| matches(view, pattern, term, values))
        }
        _ => false,
    }
}

/// The terms of a type that are compared, applied to or asked for in a set, one of each class.
pub(super) fn elements(view: &View, ty: &Type) -> Vec<Term> {
    let mut terms = Vec::new();
    for node in view.nodes.iter().filter(|node| node.truth.is_some() || node.term.is(Op::Apply)) {
        let own = match node.term.as_app() {
            Some((Op::In, [x, _]) | (Op::Apply, [_, x])) => std::slice::from_ref(x),
            Some((Op::Eq | Op::Le | Op::Lt | Op::SubsetEq, sides)) => sides,
            _ => &[],
        };
        terms.extend(
            own.iter()
                .flat_map(|x| [vec![x], x.leaves()].concat())
                .filter(|x| x.ty() == ty)
                .cloned(),
        );
    }
    distinct(view, terms)
}

fn distinct(view: &View, terms: Vec<Term>) -> Vec<Term> {
    let mut kept: Vec<Term> = Vec::new();
    for term in terms {
        if kept.len() < VALUES && !kept.iter().any(|own| view.same(own, &term)) {
            kept.push(term);
        }
    }
    kept
}
