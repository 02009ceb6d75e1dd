//! Brings predicates into the form that the search works on: a list of conjuncts.

use ebrust_kernel::{Binder, Kind, Op, Term};

/// The conjuncts of a predicate, or of its negation, in order, with negations moved inwards.
pub(super) fn conjuncts(predicate: &Term, positive: bool) -> Vec<Term> {
    let deeper = |part: Term| match part.as_app() {
        Some((Op::Not, [negated])) => negation(negated),
        _ => part,
    };
    predicate.conjuncts_for(positive).into_iter().map(deeper).collect()
}

fn negation(predicate: &Term) -> Term {
    match predicate.kind() {
        Kind::App(Op::And, parts) => Term::or(parts.iter().map(|p| Term::and(conjuncts(p, false)))),
        _ if let Some(finite) = as_finiteness(predicate) => !&finite,
        Kind::Bind(binder @ (Binder::Forall | Binder::Exists), ..) => {
            let dual = if *binder == Binder::Forall { Binder::Exists } else { Binder::Forall };
            let (variables, body) = predicate.open();
            Term::bind(dual, &variables, &[!&body[0]])
        }
        _ => !predicate,
    }
}

/// `∃b·∀x·x∈S ⇒ x≤b` as `finite(S ∩ ℕ)`, and likewise for a lower bound. No sample of the values
/// of `b` could show that there is none.
fn as_finiteness(predicate: &Term) -> Option<Term> {
    let open = |term: &Term, binder| {
        let (mut variables, mut body) =
            (term.binder() == Some(binder) && term.binds() == 1).then(|| term.open())?;
        variables.pop().zip(body.pop())
    };
    let (bound, all) = open(predicate, Binder::Exists)?;
    let (x, body) = open(&all, Binder::Forall)?;
    let (Op::Implies, [member, order]) = body.as_app()? else { return None };
    let (Op::In, [own, set]) = member.as_app()? else { return None };
    let op = match order.as_app()? {
        (Op::Le | Op::Lt, [a, b]) | (Op::Ge | Op::Gt, [b, a]) if (a, b) == (&x, &bound) => {
            Op::Inter
        }
        (Op::Le | Op::Lt, [a, b]) | (Op::Ge | Op::Gt, [b, a]) if (a, b) == (&bound, &x) => Op::Diff,
        _ => return None,
    };
    let half = Term::binary(op, set, &Term::app(Op::Naturals, []));
    let is_plain = *own == x && !set.any(&mut |part| *part == x || *part == bound);
    is_plain.then(|| Term::unary(Op::Finite, &half))
}

/// A variable of an `∃` that has become an unknown.
pub(super) struct Witness {
    pub variable: Term,
    /// The conjuncts of the quantifier's body, which the variable must satisfy if it is needed.
    pub conditions: Vec<Term>,
}

/// Replaces each `∃` that no other quantifier governs by its body over new unknowns.
///
/// Wherever the result is true, so is the predicate, provided that it is well defined.
pub(super) fn skolemise(predicate: &Term, witnesses: &mut Vec<Witness>) -> Term {
    let parts = conjuncts(predicate, true).into_iter().map(|part| match part.kind() {
        Kind::App(Op::Or, cases) => Term::or(cases.iter().map(|case| skolemise(case, witnesses))),
        Kind::App(Op::Implies, sides) => {
            Term::binary(Op::Implies, &sides[0], &skolemise(&sides[1], witnesses))
        }
        Kind::Bind(Binder::Exists, ..) => {
            let (variables, body) = part.open();
            let body = skolemise(&body[0], witnesses);
            let witness = |variable| Witness { variable, conditions: body.conjuncts() };
            witnesses.extend(variables.into_iter().map(witness));
            body
        }
        _ => part,
    });
    Term::and(parts.collect::<Vec<_>>())
}
