//! Connectives that leave out `⊤` and keep chains flat.

use crate::{Binder, Op, Term};

pub(super) fn and(conjuncts: impl IntoIterator<Item = Term>) -> Term {
    Term::and(conjuncts.into_iter().flat_map(|conjunct| conjunct.conjuncts()))
}

pub(super) fn or(left: &Term, right: Term) -> Term {
    if left.is(Op::Truth) || right.is(Op::Truth) {
        return Term::truth(true);
    }
    let disjuncts = |side: &Term| match side.as_app() {
        Some((Op::Or, operands)) => operands.to_vec(),
        _ => vec![side.clone()],
    };
    Term::or([disjuncts(left), disjuncts(&right)].concat())
}

pub(super) fn implies(left: &Term, right: Term) -> Term {
    match right.as_app() {
        _ if left.is(Op::Truth) || right.is(Op::Truth) => right,
        Some((Op::Implies, [also, then])) => {
            implies(&and([left.clone(), also.clone()]), then.clone())
        }
        _ if *left == right => Term::truth(true),
        _ => Term::binary(Op::Implies, left, &right),
    }
}

/// One `∀` over those of `variables` that occur: no type is empty, so the others say nothing.
pub(super) fn forall(variables: &[Term], predicate: Term) -> Term {
    let occurs = |variable: &&Term| predicate.any(&mut |term| term == *variable);
    let used: Vec<Term> = variables.iter().filter(occurs).cloned().collect();
    if used.is_empty() || predicate.binder() != Some(Binder::Forall) {
        return Term::forall(&used, predicate);
    }
    let (inner, body) = predicate.open();
    Term::bind(Binder::Forall, &[used, inner].concat(), &body)
}
