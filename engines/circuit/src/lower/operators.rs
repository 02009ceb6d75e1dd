//! The operators that give a set.

use ebrust_kernel::{Op, ops};

use super::lazy::Lazy;
use super::listing::Items;
use super::{Lowering, MAX_MEMBERS, Result, Sym};
use crate::gates::Bit;

/// A set that could stay a description is listed at once if it has no more members than this.
const SMALL: usize = 64;

impl Lowering {
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub(super) fn set_operator(&mut self, op: Op, operands: Vec<Sym>) -> Result<Sym> {
        use Op::*;
        let described = operands.iter().any(|operand| matches!(operand, Sym::Lazy(_)));
        match op {
            Enum | Ran | Image | Forward | Backward | DirectProduct | Parallel | UnionAll
            | InterAll | Empty => return self.listed_operator(op, &operands),
            Union | Inter | Diff | Override | DomRes | DomSub | RanRes | RanSub | Dom
            | Converse => {
                if !described {
                    return self.listed_operator(op, &operands);
                }
            }
            Product => {}
            Integers
            | Naturals
            | Naturals1
            | Bools
            | UpTo
            | Pow
            | Pow1
            | Id
            | Prj1
            | Prj2
            | Pred
            | Succ
            | ops!(arrow) => return Ok(Lazy::formed(op, operands)),
            ops!(predicate | integer | other) => unreachable!("{op:?} gives no set"),
        }
        let lazy = Lazy::formed(op, operands.clone());
        if lazy.size().is_some_and(|size| size <= SMALL) {
            return Ok(self.listed_operator(op, &operands).unwrap_or(lazy));
        }
        Ok(lazy)
    }

    /// The result of an operator as a listing.
    pub(super) fn listed_operator(&mut self, op: Op, operands: &[Sym]) -> Result<Sym> {
        use Op::*;
        let surely = || operands.iter().map(|operand| (operand.clone(), Bit::TRUE)).collect();
        match (op, operands) {
            (Enum | Empty, _) => self.collect(surely()),
            (Union, _) => self.union_of(surely()),
            (Inter, _) => {
                let mut sets: Vec<&Sym> = operands.iter().collect();
                sets.sort_by_key(|set| set.size().unwrap_or(usize::MAX));
                let keep = |kept: Sym, set: &&Sym| self.restrict(&kept, None, set, true);
                sets[1..].iter().try_fold(sets[0].clone(), keep)
            }
            (Override, [first, rest @ ..]) => rest.iter().try_fold(first.clone(), |old, new| {
                let replaced = self.listed_operator(Dom, std::slice::from_ref(new))?;
                let kept = self.restrict(&old, Some(0), &replaced, false)?;
                self.union_of(vec![(kept, Bit::TRUE), (new.clone(), Bit::TRUE)])
            }),
            (Diff, [a, b]) => self.restrict(a, None, b, false),
            (DomRes, [s, r]) if r.size().is_none() => {
                self.flat_map(s, |this, x| Ok(paired(x, this.related(r, x)?)))
            }
            (DomRes | DomSub, [s, r]) => self.restrict(r, Some(0), s, op == DomRes),
            (RanRes | RanSub, [r, s]) => self.restrict(r, Some(1), s, op == RanRes),
            (Dom, [r]) => self.map(r, |this, pair| Ok(this.halves(pair)?.0)),
            (Ran, [r]) => self.map(r, |this, pair| Ok(this.halves(pair)?.1)),
            (Converse, [r]) => self.map(r, |this, pair| {
                let (left, right) = this.halves(pair)?;
                Ok(Sym::pair(right, left))
            }),
            (Image, [r, s]) if s.size().unwrap_or(usize::MAX) <= r.size().unwrap_or(usize::MAX) => {
                self.flat_map(s, |this, x| this.related(r, x))
            }
            (Image, [r, s]) => {
                let restricted = self.restrict(r, Some(0), s, true)?;
                self.listed_operator(Ran, &[restricted])
            }
            (Product, [a, b]) => {
                let rights = self.items(b)?;
                self.flat_map(a, |_, left| Ok(paired(left, rights.clone())))
            }
            (Backward, [a, b]) => self.join(Forward, b, a),
            (Forward | DirectProduct | Parallel, [a, b]) => self.join(op, a, b),
            (UnionAll, [family]) => {
                let sets = self.items(family)?;
                self.union_of(sets)
            }
            (InterAll, [family]) => {
                let sets = self.items(family)?;
                self.intersection_of(sets)
            }
            _ => Err(format!("`{}` gives no set that can be listed", op.unicode())),
        }
    }

    /// The intersection of the sets whose conditions hold, which is ill defined where none does.
    pub(super) fn intersection_of(&mut self, sets: Items) -> Result<Sym> {
        let inhabited = self.circuit.any(sets.iter().map(|set| set.1));
        self.demand(inhabited);
        let union = self.union_of(sets.clone())?;
        self.filter(&union, |this, member| {
            let sets = sets.iter().map(|(set, holds)| (set, *holds));
            Ok(!this.some(sets, |this, set| Ok(!this.contains(set, member)?))?)
        })
    }

    /// The members of `set` that are `inside` another, or not, as a whole or by one half.
    fn restrict(&mut self, set: &Sym, side: Option<usize>, by: &Sym, inside: bool) -> Result<Sym> {
        let by = self.for_tests(by)?;
        self.filter(set, |this, member| {
            let tested = match side {
                Some(0) => this.halves(member)?.0,
                Some(_) => this.halves(member)?.1,
                None => member.clone(),
            };
            Ok(this.contains(&by, &tested)?.negated_if(!inside))
        })
    }

    fn join(&mut self, op: Op, a: &Sym, b: &Sym) -> Result<Sym> {
        let b = self.for_tests(b)?;
        self.flat_map(a, |this, pair| {
            let (x, y) = this.halves(pair)?;
            match op {
                Op::Forward => Ok(paired(&x, this.related(&b, &y)?)),
                Op::DirectProduct => Ok(paired(&x, paired(&y, this.related(&b, &x)?))),
                _ => {
                    let mut pairs = this.items(&b)?;
                    for (pair, _) in &mut pairs {
                        let (z, w) = this.halves(pair)?;
                        *pair = Sym::pair(Sym::pair(x.clone(), z), Sym::pair(y.clone(), w));
                    }
                    Ok(pairs)
                }
            }
        })
    }

    fn flat_map(
        &mut self,
        set: &Sym,
        mut each: impl FnMut(&mut Self, &Sym) -> Result<Items>,
    ) -> Result<Sym> {
        let mut items = Vec::new();
        for (member, within) in self.items(set)? {
            let more = each(self, &member)?;
            self.spend(more.len())?;
            items.extend(more.into_iter().map(|(x, holds)| (x, self.circuit.and(holds, within))));
            if items.len() > 16 * MAX_MEMBERS {
                return Err("a relation has too many possible pairs to list".into());
            }
        }
        self.collect(items)
    }
}

fn paired(left: &Sym, rights: Items) -> Items {
    rights.into_iter().map(|(right, holds)| (Sym::pair(left.clone(), right), holds)).collect()
}
