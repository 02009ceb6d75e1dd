//! Integer expressions as sums of multiples of opaque terms.

use ebrust_kernel::{IBig, Op, Term};

/// `constant + Σ factor ∗ atom`, with the atoms in order of first occurrence and no factor zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Linear {
    pub(crate) atoms: Vec<(Term, IBig)>,
    pub(crate) constant: IBig,
}

impl Linear {
    pub(crate) fn of(term: &Term) -> Linear {
        let mut sum = Linear::default();
        sum.add_term(term, &IBig::ONE);
        sum
    }

    /// `high − low`.
    pub(crate) fn gap(low: &Term, high: &Term) -> Linear {
        let mut sum = Linear::of(high);
        sum.add_term(low, &IBig::NEG_ONE);
        sum
    }

    pub(crate) fn as_constant(&self) -> Option<&IBig> {
        self.atoms.is_empty().then_some(&self.constant)
    }

    pub(crate) fn factor(&self, atom: &Term) -> Option<&IBig> {
        self.atoms.iter().find(|(own, _)| own == atom).map(|(_, factor)| factor)
    }

    /// Adds `factor ∗ other`.
    pub(crate) fn add(&mut self, other: &Linear, factor: &IBig) {
        self.constant += &other.constant * factor;
        other.atoms.iter().for_each(|(atom, own)| self.add_atom(atom, own * factor));
    }

    fn add_term(&mut self, term: &Term, factor: &IBig) {
        match term.as_app() {
            Some((Op::Add, parts)) => parts.iter().for_each(|part| self.add_term(part, factor)),
            Some((Op::Sub, [a, b])) => {
                self.add_term(a, factor);
                self.add_term(b, &-factor);
            }
            Some((Op::Neg, [a])) => self.add_term(a, &-factor),
            Some((Op::Mul, [a, b])) => match (a.as_int(), b.as_int()) {
                (Some(n), _) => self.add_term(b, &(n * factor)),
                (_, Some(n)) => self.add_term(a, &(n * factor)),
                _ => self.add_atom(term, factor.clone()),
            },
            _ => match term.as_int() {
                Some(n) => self.constant += n * factor,
                None => self.add_atom(term, factor.clone()),
            },
        }
    }

    fn add_atom(&mut self, atom: &Term, factor: IBig) {
        match self.atoms.iter_mut().find(|(own, _)| own == atom) {
            Some((_, own)) => *own += factor,
            None => self.atoms.push((atom.clone(), factor)),
        }
        self.atoms.retain(|(_, factor)| !factor.is_zero());
    }

    /// The sum of what is added, less the sum of what is taken away.
    pub(crate) fn to_term(&self) -> Term {
        if self.atoms.is_empty() {
            return Term::int(self.constant.clone());
        }
        let part = |sign: IBig| {
            let multiples = self.atoms.iter().filter(|(_, n)| n.signum() == sign);
            let multiples = multiples.map(|(atom, n)| match n * &sign {
                n if n.is_one() => atom.clone(),
                n => Term::binary(Op::Mul, &Term::int(n), atom),
            });
            let rest = (self.constant.signum() == sign).then(|| Term::int(&self.constant * &sign));
            Term::chain(Op::Add, multiples.chain(rest))
        };
        match (part(IBig::ONE), part(IBig::NEG_ONE)) {
            (Some(plus), Some(minus)) => Term::binary(Op::Sub, &plus, &minus),
            (None, Some(minus)) => Term::unary(Op::Neg, &minus),
            (plus, None) => plus.unwrap_or_else(|| Term::int(0)),
        }
    }
}
