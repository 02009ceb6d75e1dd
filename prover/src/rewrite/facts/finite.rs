//! The closure rules of `finite`, and the bounds that `min` and `max` ask for.

use ebrust_kernel::{Binder, Op, Term};

use super::bounds::Closure::Above;
use super::index::Link;
use super::search::Search;
use super::{Proof, Why, all, any, evident};
use crate::rewrite::forms::{Side, occurs, operands, universe};

impl Search<'_> {
    pub(super) fn finite(&mut self, set: &Term) -> Proof {
        let above = self.closure(Above, set);
        any(&above, |whole| self.known(Link::Holds, &Term::unary(Op::Finite, whole)))
            .or_else(|| {
                any(&above, |whole| {
                    let why = self.built_finite(whole)?;
                    Some(self.noted(why, || Term::unary(Op::Finite, whole)))
                })
            })
            .or_else(|| self.is_finite(&universe(set)?))
            .or_else(|| self.finite_relation(set))
            .or_else(|| any(&above, |whole| self.finite_column(whole)))
    }

    fn is_finite(&mut self, set: &Term) -> Proof {
        self.prove(&Term::unary(Op::Finite, set))
    }

    fn built_finite(&mut self, set: &Term) -> Proof {
        use Op::*;
        if set.binder() == Some(Binder::Comprehension) {
            // It has no more members than its variables have values.
            let (variables, bodies) = set.open();
            let selected = Term::chain(Maplet, variables.clone().into_iter().take(2))?;
            evident(variables.len() <= 2 && selected != bodies[1])?;
            let values =
                Term::bind(Binder::Comprehension, &variables, &[bodies[0].clone(), selected]);
            let values = self.simplify(&values);
            return self.is_finite(&values);
        }
        match set.as_app()? {
            (Empty | Enum | UpTo | Bools, _) => Some(Why::EVIDENT),
            (Image, [r, of]) => Some(self.is_finite(of)?.and(&self.unique(Side::Dom, r)?)),
            (Union | Product | Pow | Pow1 | Dom | Ran | Converse, parts)
            | (Forward | Parallel | DirectProduct, parts) => all(parts, |s| self.is_finite(s)),
            (op, parts) => op.arrow().and_then(|_| all(parts, |s| self.is_finite(s))),
        }
    }

    /// A function with a finite domain, or an injection with a finite range.
    fn finite_relation(&mut self, r: &Term) -> Proof {
        r.ty().source_and_target()?;
        [Side::Dom, Side::Ran].into_iter().find_map(|side| {
            let unique = self.unique(side, r)?;
            // The column itself may be the goal that led here, so look at what includes it.
            let column = side.column(r);
            Some(any(&self.closure(Above, &column), |whole| self.is_finite(whole))?.and(&unique))
        })
    }

    /// The set is the whole domain or range of a finite relation.
    fn finite_column(&mut self, set: &Term) -> Proof {
        any(&self.linked(Link::ColumnOf, set), |typing| self.is_finite(&typing.children()[0]))
    }

    /// `∃bound·∀x·x ∈ S ⇒ bound ≤ x`, or the same with `x ≤ bound`. `claim` is the `∀`.
    pub(super) fn bounded(&mut self, bound: &Term, claim: &Term) -> Proof {
        evident(claim.binder() == Some(Binder::Forall))?;
        let (variables, bodies) = claim.open();
        let ([x], [premise, order]) = (&variables[..], operands(&bodies[0], Op::Implies)?) else {
            return None;
        };
        let ([member, set], [low, high]) = (operands(premise, Op::In)?, operands(order, Op::Le)?)
        else {
            return None;
        };
        let from_below = low == bound && high == x;
        evident(member == x && !occurs(x, set) && !occurs(bound, set))?;
        evident(from_below || (low == x && high == bound))?;
        self.is_finite(set).or_else(|| {
            evident(from_below)?;
            self.holds(Op::SubsetEq, set, &Term::app(Op::Naturals, []))
        })
    }
}
