//! A formula together with the values that it refers to.

use std::cmp::Ordering;

use super::Value;
use crate::{Kind, Term};

/// A term with no free identifier but computed operators, whose loose index `i` stands for `captured[i]`.
///
/// Inside a set, the term is a comprehension.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Closure {
    pub term: Term,
    pub captured: Vec<Value>,
}

/// Replaces what `term` takes from outside: its free identifiers and its loose indices.
///
/// `change` gets each as seen from outside `term`, and answers likewise with a leaf or a closed
/// term.
pub(crate) fn map_outer(term: &Term, change: &mut dyn FnMut(&Term) -> Term) -> Term {
    fn under(term: &Term, depth: usize, change: &mut dyn FnMut(&Term) -> Term) -> Term {
        let new = match term.kind() {
            Kind::Free(_) => change(term),
            Kind::Bound(i) if *i >= depth => change(&Term::bound(i - depth, term.ty().clone())),
            _ => return term.map_parts(|part, bound| under(part, depth + bound, change)),
        };
        match new.kind() {
            Kind::Bound(index) => Term::bound(index + depth, new.ty().clone()),
            _ => new,
        }
    }
    under(term, 0, change)
}

impl PartialOrd for Closure {
    fn partial_cmp(&self, other: &Closure) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Closure {
    fn cmp(&self, other: &Closure) -> Ordering {
        order(&self.term, &other.term).then_with(|| self.captured.cmp(&other.captured))
    }
}

/// A total order that agrees with the equality of terms.
fn order(a: &Term, b: &Term) -> Ordering {
    let head = |term: &Term| {
        let (index, types) = match term.kind() {
            Kind::Bound(index) => (Some(*index), Vec::new()),
            Kind::Bind(_, decls, _) => (None, decls.iter().map(|decl| decl.ty.clone()).collect()),
            _ => (None, Vec::new()),
        };
        (term.as_app().map(|(op, _)| op), term.binder(), index, types, term.children().len())
    };
    (a.ty(), a.as_int(), a.as_free(), head(a))
        .cmp(&(b.ty(), b.as_int(), b.as_free(), head(b)))
        .then_with(|| {
            let mut orders = a.children().iter().zip(b.children()).map(|(a, b)| order(a, b));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        })
}
