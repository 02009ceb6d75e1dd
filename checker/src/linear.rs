//! Integer expressions as sums of multiples of opaque terms.

use std::collections::BTreeMap;

use dashu_int::ops::{BitTest, UnsignedAbs};
use ebrust_kernel::{IBig, Op, Term, Type};

use crate::shape::{Shape, Shapes};
use crate::{Checked, require};

/// A product or power of literals that may have more bits than this is opaque.
const BITS: usize = 1 << 16;

/// The factor of each product of opaque terms. The empty product has the constant.
///
/// A product whose factor has become zero stays, as a record that its terms were evaluated.
#[derive(Default)]
struct Sum(BTreeMap<Vec<Shape>, IBig>);

impl Sum {
    fn add(&mut self, term: &Term, factor: &IBig, shapes: &mut Shapes) {
        match term.as_app() {
            Some((Op::Add, parts)) => parts.iter().for_each(|part| self.add(part, factor, shapes)),
            Some((Op::Sub, [a, b])) => {
                self.add(a, factor, shapes);
                self.add(b, &-factor, shapes);
            }
            Some((Op::Neg, [a])) => self.add(a, &-factor, shapes),
            Some((Op::Mul, parts))
                if parts
                    .iter()
                    .filter_map(Term::as_int)
                    .chain([factor])
                    .map(bits)
                    .sum::<usize>()
                    <= BITS =>
            {
                let factor = factor * parts.iter().filter_map(Term::as_int).product::<IBig>();
                let others: Vec<&Term> = parts.iter().filter(|x| x.as_int().is_none()).collect();
                if let [only] = others[..] {
                    return self.add(only, &factor, shapes);
                }
                let mut product: Vec<Shape> = others.iter().map(|x| shapes.of(x)).collect();
                product.sort_unstable();
                *self.0.entry(product).or_default() += factor;
            }
            _ => match literal(term) {
                Some(number) => *self.0.entry(Vec::new()).or_default() += number * factor,
                None => *self.0.entry(vec![shapes.of(term)]).or_default() += factor,
            },
        }
    }

    /// Adds `factor ∗ (high − low)`.
    fn add_gap(&mut self, low: &Term, high: &Term, factor: &IBig, shapes: &mut Shapes) {
        self.add(high, factor, shapes);
        self.add(low, &-factor, shapes);
    }

    fn constant(&self) -> Option<IBig> {
        let is_constant = self.0.iter().all(|(product, n)| product.is_empty() || n.is_zero());
        is_constant.then(|| self.0.values().sum())
    }
}

fn bits(number: &IBig) -> usize {
    number.unsigned_abs().bit_len().max(1)
}

/// The value of a literal, or of a partial operator on literals for which it is defined.
fn literal(term: &Term) -> Option<IBig> {
    let Some((op, [a, b])) = term.as_app() else { return term.as_int().cloned() };
    let (a, b) = a.as_int().zip(b.as_int())?;
    match op {
        // Like `÷`, this division rounds towards zero.
        Op::Div => (!b.is_zero()).then(|| a / b),
        Op::Mod => (*a >= IBig::ZERO && *b > IBig::ZERO).then(|| a % b),
        Op::Power if *a >= IBig::ZERO => {
            let exponent = usize::try_from(b).ok()?;
            (bits(a).saturating_mul(exponent) <= BITS).then(|| a.pow(exponent))
        }
        _ => None,
    }
}

/// Whether `to` is the same sum as `from`, or the truth value of the comparison `from`.
pub(crate) fn follows(from: &Term, to: &Term, shapes: &mut Shapes) -> bool {
    let mut sum = Sum::default();
    if *from.ty() == Type::Int {
        sum.add(from, &IBig::ONE, shapes);
        sum.0.entry(Vec::new()).or_default();
        let evaluated = sum.0.len();
        sum.add(to, &IBig::NEG_ONE, shapes);
        // A new opaque term might not be defined.
        return sum.0.len() == evaluated && sum.constant().is_some_and(|gap| gap.is_zero());
    }
    let Some((op, low, high)) = comparison(from) else { return false };
    sum.add_gap(low, high, &IBig::ONE, shapes);
    sum.constant().is_some_and(|gap| {
        let holds = if op == Op::Eq { gap.is_zero() } else { gap >= IBig::from(op == Op::Lt) };
        *to == Term::truth(holds)
    })
}

/// `=`, `≤` or `<` on integers.
fn comparison(predicate: &Term) -> Option<(Op, &Term, &Term)> {
    match predicate.as_app()? {
        (op @ (Op::Eq | Op::Le | Op::Lt), [a, b]) if *a.ty() == Type::Int => Some((op, a, b)),
        _ => None,
    }
}

/// Each comparison says that some gap is not negative. Their weighted sum must be a negative number.
pub(crate) fn contradict(comparisons: &[(Term, Term)], shapes: &mut Shapes) -> Checked {
    let mut sum = Sum::default();
    for (predicate, factor) in comparisons {
        let (op, low, high) = comparison(predicate).ok_or("a term is no comparison")?;
        let factor = factor.as_int().ok_or("a factor is no number")?;
        require(op == Op::Eq || *factor >= IBig::ZERO, "an inequality has a negative factor")?;
        sum.add_gap(low, high, factor, shapes);
        sum.add(&Term::int(u8::from(op == Op::Lt)), &-factor, shapes);
    }
    require(sum.constant().is_some_and(|sum| sum < IBig::ZERO), "the sum is no contradiction")
}
