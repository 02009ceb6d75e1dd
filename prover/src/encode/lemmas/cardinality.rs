//! How many members a set has, by the way in which it is written.

use ebrust_kernel::{Binder, Op, Term};

use super::{at_most, card, finite, is_function, is_injective, op1, op2, range_of, when};

/// The cardinality of an operator's result. An associative operator has two operands here.
pub(crate) fn cardinality(set: &Term) -> Vec<Term> {
    let is = |value: Term| op2(&card(set), Op::Eq, &value);
    let like = |other: &Term| as_large(set, other);
    let Some((op, operands)) = set.as_app() else { return cardinality_of_binder(set) };
    match (op, operands) {
        (Op::Empty, _) => vec![is(Term::int(0))],
        (Op::Bools, _) => vec![is(Term::int(2))],
        (Op::Enum, _) => vec![op2(&card(set), Op::Le, &Term::int(operands.len()))],
        (Op::UpTo, [low, high]) => vec![
            when(
                [op2(low, Op::Le, high)],
                is(op2(&op2(high, Op::Sub, low), Op::Add, &Term::int(1))),
            ),
            when([op2(high, Op::Lt, low)], is(Term::int(0))),
        ],
        (Op::Union, [a, b]) => {
            let sum = op2(&card(a), Op::Add, &card(b));
            vec![when([finite(a), finite(b)], is(op2(&sum, Op::Sub, &card(&op2(a, Op::Inter, b)))))]
        }
        (Op::Diff, [a, b]) => {
            vec![when([finite(a)], is(op2(&card(a), Op::Sub, &card(&op2(a, Op::Inter, b)))))]
        }
        (Op::Inter, [a, b]) => vec![
            at_most(set, a),
            at_most(set, b),
            when([finite(a), op2(a, Op::SubsetEq, b)], like(a)),
            when([finite(b), op2(b, Op::SubsetEq, a)], like(b)),
        ],
        (Op::Product, [a, b]) => {
            vec![when([finite(a), finite(b)], is(op2(&card(a), Op::Mul, &card(b))))]
        }
        (Op::Pow, [a]) => vec![when([finite(a)], is(op2(&Term::int(2), Op::Power, &card(a))))],
        (Op::Converse, [r]) => vec![when([finite(r)], like(r))],
        (Op::Dom, [r]) => vec![at_most(set, r), when([finite(r), is_function(r)], like(r))],
        (Op::Ran, [r]) => vec![at_most(set, r), when([finite(r), is_injective(r)], like(r))],
        (Op::Image, [r, s]) => {
            let covered = op2(s, Op::SubsetEq, &op1(Op::Dom, r));
            let equal = when([finite(s), covered, is_injective(r)], like(s));
            vec![when([is_function(r)], Term::and([at_most(set, s), equal]))]
        }
        (Op::DomRes | Op::DomSub, [_, r]) | (Op::RanRes | Op::RanSub, [r, _]) => {
            vec![at_most(set, r)]
        }
        _ => Vec::new(),
    }
}

fn cardinality_of_binder(set: &Term) -> Vec<Term> {
    let range = (set.binder() == Some(Binder::Comprehension)).then(|| range_of(set));
    match range.filter(|range| range != set) {
        Some(range) if set.is_lambda() => vec![when([finite(&range)], as_large(set, &range))],
        Some(range) => vec![at_most(set, &range)],
        None => Vec::new(),
    }
}

/// `set` is finite, and has as many members as `other`.
fn as_large(set: &Term, other: &Term) -> Term {
    Term::and([finite(set), op2(&card(set), Op::Eq, &card(other))])
}
