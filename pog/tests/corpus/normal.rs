//! When two predicates count as the same. Nothing here is shared with the generator.

use std::collections::HashSet;

use ebrust_kernel::{Binder, Kind, Op, Term};

/// The same formula with associative chains flat, `−(1)` as a literal, adjacent quantifiers
/// joined, and their unused variables dropped. Bound names play no part in a term's equality.
pub fn normal(term: &Term) -> Term {
    if let Some(binder) = term.binder().filter(|binder| binder.is_quantifier()) {
        return quantified(binder, term);
    }
    let term = term.map_children(normal);
    match term.as_app() {
        Some((Op::Neg, [number])) => number.as_int().map_or(term.clone(), |n| Term::int(-n)),
        Some((op, _)) if op.is_associative() => Term::app(op, operands(op, &term)),
        Some((op @ (Op::Forward | Op::Backward), _)) => {
            let chain = operands(op, &term).into_iter();
            chain.reduce(|left, right| Term::app(op, [left, right])).expect("it has operands")
        }
        _ => term,
    }
}

fn operands(op: Op, term: &Term) -> Vec<Term> {
    if term.is(op) {
        return term.children().iter().flat_map(|child| operands(op, child)).collect();
    }
    vec![term.clone()]
}

fn quantified(binder: Binder, term: &Term) -> Term {
    let (mut variables, bodies) = term.open();
    let mut body = normal(&bodies[0]);
    if body.binder() == Some(binder) {
        let (inner, bodies) = body.open();
        variables.extend(inner);
        body = bodies[0].clone();
    }
    variables.retain(|variable| body.any(&mut |inner| inner == variable));
    Term::bind(binder, &variables, &[body])
}

/// Whether `strong` implies `weak` by modus ponens alone, once both are split into clauses
/// `∀…·A ∧ B ⇒ C`. This is what tells two prunings of one well-definedness condition apart.
pub fn implies(strong: &Term, weak: &Term) -> bool {
    let rules = clauses(strong, &[], 0);
    clauses(weak, &[], 0).into_iter().all(|(assumed, conclusion)| {
        let mut facts: HashSet<Term> = assumed.into_iter().collect();
        while let Some((_, new)) = (rules.iter())
            .find(|(needs, new)| !facts.contains(new) && needs.iter().all(|n| facts.contains(n)))
        {
            facts.insert(new.clone());
        }
        facts.contains(&conclusion)
    })
}

/// Each conclusion with its antecedents. A universal variable is named after its depth.
fn clauses(predicate: &Term, assumed: &[Term], depth: usize) -> Vec<(Vec<Term>, Term)> {
    match predicate.kind() {
        Kind::App(Op::And | Op::Truth, parts) => {
            parts.iter().flat_map(|part| clauses(part, assumed, depth)).collect()
        }
        Kind::App(Op::Implies, sides) => {
            clauses(&sides[1], &[assumed, &sides[0].conjuncts()].concat(), depth)
        }
        Kind::Bind(Binder::Forall, decls, _) => {
            let variables: Vec<Term> = (decls.iter().zip(depth..))
                .map(|(decl, level)| Term::free(format!("∀{level}"), decl.ty.clone()))
                .collect();
            clauses(&predicate.instantiate(&variables)[0], assumed, depth + decls.len())
        }
        _ => vec![(assumed.to_vec(), predicate.clone())],
    }
}
