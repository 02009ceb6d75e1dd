//! `partition`, which no law can cover, because it takes any number of sets.

use ebrust_kernel::{Op, Term};

/// A partition with more parts is not unfolded, since the definition grows with their square.
const MOST_PARTS: usize = 256;

/// The whole is the union of the parts, and no two of these meet.
pub fn definition(partition: &Term) -> Option<Term> {
    let (Op::Partition, [whole, parts @ ..]) = partition.as_app()? else { return None };
    let pairs = (0..parts.len()).flat_map(|j| (0..j).map(move |i| disjoint(&parts[i], &parts[j])));
    (parts.len() <= MOST_PARTS).then(|| Term::and([cover(whole, parts)].into_iter().chain(pairs)))
}

/// What a partition implies of its parts at two places, which may be the same.
pub fn parts(partition: &Term, i: usize, j: usize) -> Option<Term> {
    let (Op::Partition, [whole, parts @ ..]) = partition.as_app()? else { return None };
    let (a, b) = parts.get(i).zip(parts.get(j))?;
    Some(match i == j {
        true => Term::and([cover(whole, parts), Term::binary(Op::SubsetEq, a, whole)]),
        false => disjoint(a, b),
    })
}

fn cover(whole: &Term, parts: &[Term]) -> Term {
    let union = Term::chain(Op::Union, parts.to_vec());
    Term::binary(Op::Eq, whole, &union.unwrap_or_else(|| Term::generic(Op::Empty, whole.ty())))
}

fn disjoint(a: &Term, b: &Term) -> Term {
    Term::binary(Op::Eq, &Term::binary(Op::Inter, a, b), &Term::generic(Op::Empty, a.ty()))
}
