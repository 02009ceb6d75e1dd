//! One invariant in place of two that belong together.

use ebrust_kernel::{Binder, Op, Term};

/// A predicate that is equivalent to both, and reads better than they do.
pub(crate) fn merged(first: &Term, second: &Term) -> Option<Term> {
    if first.binder() == Some(Binder::Forall) && second.binder() == Some(Binder::Forall) {
        let ((variables, bodies), others) = (first.open(), second.open().0);
        variables.iter().map(Term::ty).eq(others.iter().map(Term::ty)).then_some(())?;
        return Some(Term::forall(
            &variables,
            merged(&bodies[0], &second.instantiate(&variables)[0])?,
        ));
    }
    let ((op, [a, b]), (other, [c, d])) = (first.as_app()?, second.as_app()?) else { return None };
    let is_mirrored = (a, b) == (d, c);
    Some(match (op, other) {
        (Op::SubsetEq, Op::SubsetEq) | (Op::Le, Op::Le) if is_mirrored => {
            Term::binary(Op::Eq, a, b)
        }
        (Op::Le, Op::Ge) | (Op::Ge, Op::Le) if (a, b) == (c, d) => Term::binary(Op::Eq, a, b),
        (Op::SubsetEq, Op::SubsetEq) if b == d => Term::binary(op, &joined(Op::Union, a, c), b),
        (Op::Implies, Op::Implies) if is_mirrored => Term::binary(Op::Iff, a, b),
        (Op::Implies, Op::Implies) if a == c => {
            let mut parts = b.conjuncts();
            match parts.iter().enumerate().find_map(|(at, own)| Some((at, merged(own, d)?))) {
                Some((at, both)) => parts[at] = both,
                None => parts.push(d.clone()),
            }
            Term::binary(op, a, &Term::and(parts))
        }
        _ => return None,
    })
}

fn joined(op: Op, a: &Term, b: &Term) -> Term {
    let parts = |own: &Term| if own.is(op) { own.children().to_vec() } else { vec![own.clone()] };
    Term::app(op, [parts(a), parts(b)].concat())
}
