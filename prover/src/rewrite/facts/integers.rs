//! Linear inequalities, by trading one atom after another for a known bound on it.

use dashu_int::ops::Abs;
use ebrust_kernel::{IBig, Op, Term};

use super::bounds::Closure::Around;
use super::index::Link;
use super::search::Search;
use super::{Proof, Why, evident};
use crate::rewrite::linear::Linear;

/// How many bounds one inequality may combine, and how many comparisons of an atom are read.
const CHAIN: usize = 4;
const COMPARISONS: usize = 8;

impl Search<'_> {
    pub(super) fn ordered(&mut self, low: &Term, high: &Term, strictly: bool) -> Proof {
        let mut goal = slack(low, high, strictly);
        // Short chains first, so that a dead end cannot use up the steps.
        (goal.atoms.len().min(2)..=CHAIN)
            .find_map(|length| self.not_negative(&goal, length))
            .or_else(|| {
                // A bound that comes from a set is found from one of its two atoms only.
                evident(goal.atoms.len() > 1)?;
                goal.atoms.reverse();
                self.not_negative(&goal, CHAIN)
            })
    }

    fn not_negative(&mut self, sum: &Linear, length: usize) -> Proof {
        let Some((atom, factor)) = sum.atoms.first() else {
            return evident(sum.constant >= IBig::ZERO);
        };
        let length = length.checked_sub(1)?;
        self.step(|search| {
            search.limits(atom).into_iter().find_map(|(limit, why)| {
                let own = limit.factor(atom).filter(|own| own.signum() == factor.signum())?;
                // `|own| ∗ sum = rest + |factor| ∗ limit`, and `limit` is not negative.
                let mut rest = Linear::default();
                rest.add(sum, &own.abs());
                rest.add(&limit, &-factor.abs());
                Some(search.not_negative(&rest, length)?.and(&why))
            })
        })
    }

    /// Sums that mention `atom` and are known not to be negative.
    fn limits(&mut self, atom: &Term) -> Vec<(Linear, Why)> {
        use Op::*;
        let mut limits = Vec::new();
        let (zero, one) = (Term::int(0), Term::int(1));
        let mut at_most = |a: &Term, b: &Term, strictly, why: &Why| {
            limits.push((a.clone(), b.clone(), strictly, why.clone()));
        };
        for entry in self.entries(Link::ComparedIn, atom).take(COMPARISONS) {
            let Some((op, [a, b])) = entry.value.as_app() else { continue };
            at_most(a, b, op == Lt, &entry.why(self.records));
            if op == Eq {
                at_most(b, a, false, &entry.why(self.records));
            }
        }
        for (set, why) in self.closure(Around, atom).iter() {
            match set.as_app() {
                Some((Naturals, _)) => at_most(&zero, atom, false, why),
                Some((Naturals1, _)) => at_most(&one, atom, false, why),
                Some((UpTo, [low, high])) => {
                    at_most(low, atom, false, why);
                    at_most(atom, high, false, why);
                }
                _ => {}
            }
        }
        match atom.as_app() {
            Some((Card | Power, _)) => at_most(&zero, atom, false, &Why::EVIDENT),
            Some((Mod, [_, divisor])) => {
                at_most(&zero, atom, false, &Why::EVIDENT);
                at_most(atom, divisor, true, &Why::EVIDENT);
            }
            Some((Mul | Div, parts)) => {
                if let Some(why) = super::all(parts, |part| self.holds(Le, &zero, part)) {
                    at_most(&zero, atom, false, &why);
                }
            }
            _ => {}
        }
        let denied = |a, b| self.known(Link::Fails, &Term::binary(Eq, a, b));
        let tightened = limits.iter().map(|(a, b, strictly, why)| {
            match denied(a, b).or_else(|| denied(b, a)) {
                Some(also) => (slack(a, b, true), also.and(why)),
                None => (slack(a, b, *strictly), why.clone()),
            }
        });
        tightened.collect()
    }
}

/// A sum that is not negative just when `low ≤ high`, or `low < high`.
fn slack(low: &Term, high: &Term, strictly: bool) -> Linear {
    let mut gap = Linear::gap(low, high);
    gap.constant -= u8::from(strictly);
    gap
}
