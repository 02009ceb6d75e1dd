//! Lemmas on `finite`, `card`, `min`, `max` and `^`, as well-defined Event-B predicates, so that
//! the evaluator can test them.

mod cardinality;
mod finiteness;
mod schemas;

use ebrust_kernel::{Binder, Op, Term};

use crate::rewrite::forms::is_function;
pub(crate) use cardinality::cardinality;
pub(crate) use finiteness::finiteness;
pub(crate) use schemas::*;

/// What follows from `a ⊆ b`.
pub(crate) fn of_subset(a: &Term, b: &Term) -> Vec<Term> {
    vec![when([finite(b)], finite(a)), at_most(a, b)]
}

/// What follows from `partition(whole, parts…)`.
pub(crate) fn of_partition(whole: &Term, parts: &[Term]) -> Vec<Term> {
    let single = |part: &Term| matches!(part.as_app(), Some((Op::Enum, [_])));
    let size = |part: &Term| if single(part) { Term::int(1) } else { card(part) };
    let sum = Term::chain(Op::Add, parts.iter().map(size)).unwrap_or_else(|| Term::int(0));
    let all_finite = Term::and(parts.iter().filter(|part| !part.is(Op::Enum)).map(finite));
    vec![
        op2(&finite(whole), Op::Iff, &all_finite),
        when([finite(whole)], op2(&card(whole), Op::Eq, &sum)),
    ]
}

/// What follows from `r ∈ source ↔ target`, for any of the arrows.
pub(crate) fn of_arrow(r: &Term, op: Op, source: &Term, target: &Term) -> Vec<Term> {
    let arrow = op.arrow().unwrap_or_default();
    let mut lemmas = vec![when([finite(source), finite(target)], finite(r))];
    let ends = [
        (source, Op::Dom, arrow.functional, arrow.total),
        (target, Op::Ran, arrow.injective, arrow.surjective),
    ];
    for (end, projection, unique, covered) in ends {
        lemmas.push(when([finite(end)], finite(&op1(projection, r))));
        if unique {
            lemmas.extend([when([finite(end)], finite(r)), at_most(r, end)]);
        }
        if covered {
            lemmas.extend([when([finite(r)], finite(end)), at_most(end, r)]);
        }
    }
    lemmas
}

fn op1(op: Op, a: &Term) -> Term {
    Term::unary(op, a)
}

fn op2(a: &Term, op: Op, b: &Term) -> Term {
    Term::binary(op, a, b)
}

fn finite(set: &Term) -> Term {
    op1(Op::Finite, set)
}

fn card(set: &Term) -> Term {
    op1(Op::Card, set)
}

fn when<const N: usize>(premises: [Term; N], conclusion: Term) -> Term {
    op2(&Term::and(premises), Op::Implies, &conclusion)
}

fn is_empty(set: &Term) -> Term {
    op2(set, Op::Eq, &Term::generic(Op::Empty, set.ty()))
}

fn is_injective(relation: &Term) -> Term {
    is_function(&op1(Op::Converse, relation))
}

/// `small` is finite and no larger than `large`, if that is finite.
fn at_most(small: &Term, large: &Term) -> Term {
    when([finite(large)], Term::and([finite(small), op2(&card(small), Op::Le, &card(large))]))
}

fn compare(term: &Term, op: Op, number: i32) -> Term {
    op2(term, op, &Term::int(number))
}

/// The values that a binder's variables take, as a set of tuples.
fn range_of(binder: &Term) -> Term {
    let (names, bodies) = binder.open();
    let tuple =
        names[1..].iter().fold(names[0].clone(), |tuple, name| op2(&tuple, Op::Maplet, name));
    match bodies[0].as_app() {
        Some((Op::In, [x, set])) if *x == tuple && !set.any(&mut |t| names.contains(t)) => {
            set.clone()
        }
        _ => Term::bind(Binder::Comprehension, &names, &[bodies[0].clone(), tuple]),
    }
}
