//! Membership of arrows: being functional, injective, total and surjective.

use ebrust_kernel::{Arrow, Binder, Op, Term};

use super::bounds::Closure::{Above, Around};
use super::search::{Claim, Search};
use super::{Proof, Why, all, any, evident};
use crate::rewrite::forms::{Side, maplet, maplets, singleton};

impl Search<'_> {
    pub(super) fn in_arrow(
        &mut self,
        f: &Term,
        arrow: Arrow,
        source: &Term,
        target: &Term,
    ) -> Proof {
        let demands = [
            (Side::Dom, source, arrow.functional, arrow.total),
            (Side::Ran, target, arrow.injective, arrow.surjective),
        ];
        all(demands, |(side, set, unique, covered)| {
            let mut why = if unique { self.unique(side, f)? } else { Why::EVIDENT };
            if covered || !set.is_type() {
                let column = self.simplify(&side.column(f));
                why = why.and(&self.holds(Op::SubsetEq, &column, set)?);
                if covered {
                    why = why.and(&self.holds(Op::SubsetEq, set, &column)?);
                }
            }
            Some(why)
        })
    }

    /// `a ⊆ b` for two arrows. A side that `b` wants covered must stay as it is.
    pub(super) fn weaker_arrow(&mut self, a: &Term, b: &Term) -> Proof {
        let ((f, left), (g, right)) = (a.as_app()?, b.as_app()?);
        let (given, asked) = (f.arrow()?, g.arrow()?);
        let traits =
            |arrow: Arrow| [arrow.functional, arrow.injective, arrow.total, arrow.surjective];
        evident(
            traits(given).into_iter().zip(traits(asked)).all(|(given, asked)| given || !asked),
        )?;
        all([(0, asked.total), (1, asked.surjective)], |(at, covered)| {
            self.holds(if covered { Op::Eq } else { Op::SubsetEq }, &left[at], &right[at])
        })
    }

    /// No two pairs of `r` agree on `side`: it is functional (domain) or injective (range).
    pub(super) fn unique(&mut self, side: Side, r: &Term) -> Proof {
        self.attempt(Claim::Unique(side, r.clone()), |search| {
            search.declared_unique(side, r).or_else(|| {
                any(&search.closure(Above, r), |whole| {
                    let declared = search.declared_unique(side, whole);
                    let proof = declared.or_else(|| search.built_unique(side, whole));
                    search.claimed(proof, || Claim::Unique(side, whole.clone()))
                })
            })
        })
    }

    fn declared_unique(&mut self, side: Side, r: &Term) -> Proof {
        let asks = |family: &Term| {
            let arrow = family.as_app()?.0.arrow()?;
            evident(side.pick(arrow.functional, arrow.injective))
        };
        let around = self.closure(Around, r);
        any(&around, asks).or_else(|| {
            // A value of a function that was updated comes from one of several families.
            any(&around, |family| {
                evident(family.is(Op::Union) || family.is(Op::Enum))?;
                let (source, target) = r.ty().source_and_target()?;
                let (source, target) = (Term::all_of(source), Term::all_of(target));
                let wanted =
                    Term::binary(side.pick(Op::PartialFun, Op::PartialInj), &source, &target);
                self.holds(Op::SubsetEq, family, &wanted)
            })
        })
    }

    fn built_unique(&mut self, side: Side, r: &Term) -> Proof {
        use Op::*;
        if r.binder() == Some(Binder::Comprehension) {
            // If one side of the pair shows every variable, it fixes the other side.
            let (variables, bodies) = r.open();
            let (a, b) = maplet(&bodies[1])?;
            let shown = side.pick(a, b).leaves();
            let hidden = |part: &Term| variables.contains(part) && !shown.contains(&part);
            return evident(!side.pick(b, a).any(&mut |part| hidden(part)));
        }
        match (side, r.as_app()?) {
            (_, (Empty | Id | Succ | Pred, _) | (Enum, [_])) | (Side::Dom, (Prj1 | Prj2, _)) => {
                Some(Why::EVIDENT)
            }
            (_, (Converse, [r])) => self.unique(side.other(), r),
            (_, (Product, [a, b])) => evident(singleton(side.pick(b, a)).is_some()),
            (_, (Forward | Parallel | DirectProduct, parts)) | (Side::Dom, (Override, parts)) => {
                all(parts, |part| self.unique(side, part))
            }
            (_, (Union, parts)) => {
                let column = |part| self.simplify(&side.column(part));
                let columns: Vec<Term> = parts.iter().map(column).collect();
                all(0..parts.len(), |at| {
                    let apart = all(&columns[..at], |other| self.disjoint(other, &columns[at]))?;
                    Some(apart.and(&self.unique(side, &parts[at])?))
                })
            }
            _ => {
                let pairs = maplets(r)?;
                all(0..pairs.len(), |at| {
                    let (a, b) = pairs[at];
                    all(&pairs[..at], |&(c, d)| {
                        evident(side.pick(b == d, a == c))
                            .or_else(|| self.fails(Eq, side.pick(a, b), side.pick(c, d)))
                    })
                })
            }
        }
    }
}
