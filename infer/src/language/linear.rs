//! Linear equations that hold in all the states, or in all those where a simple condition does.

use ebrust_kernel::eval::Env;
use ebrust_kernel::{Op, Term, Type};

use super::{Language, Role, Sample, UNDEFINED, Word};

/// The most integers that are related, and the most conditions that are tried.
const TERMS: usize = 24;
const CONDITIONS: usize = 64;
/// An equation with a larger coefficient is more likely an accident of the instances.
const COEFFICIENT: i128 = 4;

pub(super) fn equations(language: &Language, states: &[Env]) -> Vec<Term> {
    let closed = || language.patterns.iter().enumerate().filter(|(_, own)| own.holes.is_empty());
    let is_integer = |own: &super::Pattern| {
        let is_basic = own.body.as_free().is_some() || own.body.is(Op::Card);
        *own.body.ty() == Type::Int && is_basic && own.role == Role::Plain
    };
    let terms = Vec::from_iter(closed().filter(|(_, own)| is_integer(own)).take(TERMS));
    if terms.len() < 2 {
        return Vec::new();
    }
    let mut samples: Vec<Sample> =
        states.iter().map(|env| Sample::new(language, env.clone())).collect();
    let mut column = |pattern: usize| -> Vec<Word> {
        samples.iter_mut().map(|sample| sample.apply(language, pattern, &[])).collect()
    };
    let columns: Vec<Vec<Word>> = terms.iter().map(|(at, _)| column(*at)).collect();
    let is_small = |ty: &Type| matches!(ty, Type::Pred | Type::Bool | Type::Given(_));
    let conditions = closed().filter(|(_, own)| own.reads != 0 && is_small(own.body.ty()));
    let mut cases: Vec<Vec<usize>> = vec![(0..states.len()).collect()];
    for values in conditions.take(CONDITIONS).map(|(at, _)| column(at)) {
        let distinct = std::collections::BTreeSet::from_iter(values.iter().copied());
        let case = |value: Word| (0..values.len()).filter(|&at| values[at] == value).collect();
        cases.extend(distinct.into_iter().map(case));
    }
    let mut found = Vec::new();
    for case in cases {
        let row = |at: usize| {
            Vec::from_iter([1].into_iter().chain(columns.iter().map(|own| own[at].into())))
        };
        let is_defined = |at: &usize| columns.iter().all(|own| own[*at] != UNDEFINED);
        let rows: Vec<Vec<i128>> = case.into_iter().filter(is_defined).map(row).collect();
        for vector in null_space(&rows, terms.len() + 1).into_iter().filter(|_| rows.len() > 4) {
            let parts = || terms.iter().zip(&vector[1..]).filter(|(_, factor)| **factor != 0);
            let is_short = (2..=5).contains(&parts().count());
            let is_plain = vector.iter().all(|factor| factor.abs() <= COEFFICIENT);
            if is_short && is_plain && parts().any(|((_, own), _)| own.reads != 0) {
                found.push(equation(
                    vector[0],
                    parts().map(|((_, own), &factor)| (factor, &own.body)),
                ));
            }
        }
    }
    found
}

/// `constant + Σ factor ∗ term = 0`, with what is negative on the right.
fn equation<'a>(constant: i128, parts: impl Iterator<Item = (i128, &'a Term)>) -> Term {
    let mut sides = [Vec::new(), Vec::new()];
    for (factor, term) in parts {
        let product = Term::binary(Op::Mul, &Term::int(factor.abs()), term);
        sides[usize::from(factor < 0)].push(if factor.abs() == 1 { term.clone() } else { product });
    }
    sides[usize::from(constant < 0)].extend((constant != 0).then(|| Term::int(constant.abs())));
    sides.sort_by_key(|side| side.iter().all(|own| own.as_int().is_some()));
    Term::app(Op::Eq, sides.map(|side| Term::chain(Op::Add, side).unwrap_or_else(|| Term::int(0))))
}

/// A basis of the vectors whose product with each row is 0. Each has a place of its own, where the
/// others are 0, and as few of the later places as it can.
fn null_space(rows: &[Vec<i128>], width: usize) -> Vec<Vec<i128>> {
    let unit = |at: usize| (0..width).map(|own| i128::from(own == at)).collect();
    let mut basis: Vec<Vec<i128>> = (0..width).map(unit).collect();
    for row in rows {
        let product = |own: &[i128]| own.iter().zip(row).map(|(a, b)| a * b).sum::<i128>();
        let Some(place) = basis.iter().position(|own| product(own) != 0) else { continue };
        let pivot = basis.remove(place);
        for own in &mut basis {
            let (keep, take) = (product(&pivot), product(own));
            own.iter_mut().zip(&pivot).for_each(|(a, b)| *a = *a * keep - b * take);
            let divisor = own.iter().fold(0, |all, &a| gcd(all, a.abs()));
            own.iter_mut().for_each(|a| *a /= divisor);
        }
        // Words have 32 bits, so with this limit no product overflows.
        basis.retain(|own| own.iter().all(|a| a.abs() < 1 << 40));
    }
    basis
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_null_space_has_the_one_equation_of_the_rows() {
        // 1, x, y and z, with z = x + 2y + 3.
        let rows = [(0, 0), (1, 0), (0, 1), (4, 7)].map(|(x, y)| vec![1, x, y, x + 2 * y + 3]);
        let [found] = &null_space(&rows, 4)[..] else { panic!("one equation") };
        assert_eq!(Vec::from_iter(found.iter().map(|a| a * found[1])), [3, 1, 2, -1]);
    }
}
