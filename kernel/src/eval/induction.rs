//! The principle of induction, which models state as an axiom because Event-B has no rule for it.
//!
//! It ranges over every set of naturals, so no search can confirm it.

use crate::{Binder, Kind, Op, Term, Type};

/// Whether the predicate says that a set has all naturals if it has the first and each successor.
///
/// Every premise must be one of those, or `s ⊆ ℕ`, so that nothing in it can be ill defined.
pub(super) fn is_induction(predicate: &Term) -> bool {
    let Kind::Bind(Binder::Forall, decls, _) = predicate.kind() else { return false };
    if !matches!(&decls[..], [set] if set.ty.member() == Some(&Type::Int)) {
        return false;
    }
    let (variables, body) = predicate.open();
    let (set, (premises, conclusion)) = (&variables[0], implication(&body[0]));
    let claim = |(numbers, first): (Op, u8)| {
        let numbers = Term::app(numbers, []);
        let base = Term::binary(Op::In, &Term::int(first), set);
        let within = Term::binary(Op::SubsetEq, set, &numbers);
        let is_step = |premise: &Term| is_step(premise, set, &numbers);
        let equal = [(set, &numbers), (&numbers, set)].map(|(a, b)| Term::binary(Op::Eq, a, b));
        let follows = conclusion == Term::binary(Op::SubsetEq, &numbers, set)
            || (equal.contains(&conclusion) && premises.contains(&within));
        follows
            && premises.contains(&base)
            && premises.iter().any(is_step)
            && premises.iter().all(|p| *p == base || *p == within || is_step(p))
    };
    [(Op::Naturals, 0), (Op::Naturals1, 1)].into_iter().any(claim)
}

/// `succ[s] ⊆ s`, or `∀n·n ∈ s ⇒ n + 1 ∈ s`, perhaps only for `n` in `numbers`.
fn is_step(premise: &Term, set: &Term, numbers: &Term) -> bool {
    let succ = Term::app(Op::Succ, []);
    if *premise == Term::binary(Op::SubsetEq, &Term::binary(Op::Image, &succ, set), set) {
        return true;
    }
    let (variables, body) = premise.open();
    let (Some(Binder::Forall), [n]) = (premise.binder(), &variables[..]) else { return false };
    if *n.ty() != Type::Int {
        return false;
    }
    let ((premises, conclusion), one) = (implication(&body[0]), Term::int(1));
    let known = [set, numbers].map(|set| Term::binary(Op::In, n, set));
    let next = [(Op::Add, n, &one), (Op::Add, &one, n), (Op::Apply, &succ, n)];
    let next = next.map(|(op, a, b)| Term::binary(Op::In, &Term::binary(op, a, b), set));
    next.contains(&conclusion) && premises.iter().all(|premise| known.contains(premise))
}

/// The premises and the conclusion of `P ∧ Q ⇒ (R ⇒ S)`.
fn implication(predicate: &Term) -> (Vec<Term>, Term) {
    let Some((Op::Implies, [premise, rest])) = predicate.as_app() else {
        return (Vec::new(), predicate.clone());
    };
    let (more, conclusion) = implication(rest);
    ([premise.conjuncts(), more].concat(), conclusion)
}
