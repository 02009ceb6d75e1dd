//! Finds the factors with which comparisons add up to a contradiction, by Fourier–Motzkin elimination.

use dashu_int::ops::Abs;
use ebrust_checker::proof::Step;
use ebrust_kernel::{IBig, Op, Term, Type};

use crate::rewrite::linear::Linear;

const MOST_ROWS: usize = 600;

/// A sum that is not negative, and how much of each comparison it has.
#[derive(Clone)]
struct Row {
    sum: Linear,
    factors: Vec<(usize, IBig)>,
}

/// Whether it is `=`, `≤` or `<` on integers.
pub(super) fn is_comparison(predicate: &Term) -> bool {
    matches!(predicate.as_app(), Some((Op::Eq | Op::Le | Op::Lt, [a, _])) if *a.ty() == Type::Int)
}

/// The step that shows some of the comparisons to contradict each other, and their places.
pub(super) fn contradiction(comparisons: &[Term]) -> Option<(Step, Vec<usize>)> {
    let mut rows = Vec::new();
    for (at, comparison) in comparisons.iter().enumerate() {
        let (op, [low, high]) = comparison.as_app()? else { return None };
        let mut sum = Linear::gap(low, high);
        sum.constant -= u8::from(op == Op::Lt);
        rows.push(Row { sum, factors: vec![(at, IBig::ONE)] });
        if op == Op::Eq {
            rows.push(Row { sum: Linear::gap(high, low), factors: vec![(at, IBig::NEG_ONE)] });
        }
    }
    loop {
        let is_absurd = |row: &&Row| row.sum.as_constant().is_some_and(|own| *own < IBig::ZERO);
        if let Some(Row { factors, .. }) =
            rows.iter().filter(is_absurd).min_by_key(|row| row.factors.len())
        {
            let pair = |(at, factor): &(usize, IBig)| {
                (comparisons[*at].clone(), Term::int(factor.clone()))
            };
            let places = factors.iter().map(|(at, _)| *at).collect();
            return Some((Step::Linear(factors.iter().map(pair).collect()), places));
        }
        rows = eliminated(rows).filter(|rows| rows.len() <= MOST_ROWS)?;
    }
}

/// The rows without the atom that is the cheapest to remove. `None` if they have no atom.
fn eliminated(rows: Vec<Row>) -> Option<Vec<Row>> {
    let sign = |row: &Row, atom: &Term| row.sum.factor(atom).map_or(IBig::ZERO, IBig::signum);
    let with = |atom: &Term, wanted: IBig| {
        Vec::from_iter(rows.iter().filter(|row| sign(row, atom) == wanted))
    };
    let mut atoms: Vec<&Term> = Vec::new();
    for (atom, _) in rows.iter().flat_map(|row| &row.sum.atoms) {
        atoms.extend((!atoms.contains(&atom)).then_some(atom));
    }
    let cost = |atom: &&Term| with(atom, IBig::ONE).len() * with(atom, IBig::NEG_ONE).len();
    let atom = atoms.into_iter().min_by_key(cost).filter(|atom| cost(atom) <= MOST_ROWS)?;
    let mut next: Vec<Row> = with(atom, IBig::ZERO).into_iter().cloned().collect();
    for above in with(atom, IBig::ONE) {
        for below in with(atom, IBig::NEG_ONE) {
            let mut row = Row { sum: Linear::default(), factors: Vec::new() };
            row.add(above, &below.sum.factor(atom)?.abs());
            row.add(below, above.sum.factor(atom)?);
            let is_known =
                |own: &Row| own.sum.atoms == row.sum.atoms && own.sum.constant <= row.sum.constant;
            if row.sum.as_constant().is_none_or(|own| *own < IBig::ZERO)
                && !next.iter().any(is_known)
            {
                next.push(row);
            }
        }
    }
    Some(next)
}

impl Row {
    fn add(&mut self, other: &Row, times: &IBig) {
        self.sum.add(&other.sum, times);
        for (at, factor) in &other.factors {
            match self.factors.iter_mut().find(|(own, _)| own == at) {
                Some((_, own)) => *own += factor * times,
                None => self.factors.push((*at, factor * times)),
            }
        }
    }
}
