//! Fixed points, and the induction that makes a relation well founded, computed by iteration.
//!
//! Their definitions range over all subsets of a type, which are far too many to go through.

use super::{Evaluator, Result, Stuck};
use crate::value::{Filter, Set, Side, map_outer};
use crate::{Binder, Kind, Op, Term};

/// Whether `term` is `inter({s·F(s) ⊆ s ∧ … ∣ s})` or `union({s·s ⊆ F(s) ∧ … ∣ s})`.
pub(crate) fn is_fixed_point(term: &Term) -> bool {
    bounds(term).is_some_and(|bounds| bounds.iter().any(|own| mentions(own, 0)))
}

/// Each `F(s)` of such a term.
fn bounds(term: &Term) -> Option<Vec<Term>> {
    let (op @ (Op::InterAll | Op::UnionAll), [family]) = term.as_app()? else { return None };
    let Kind::Bind(Binder::Comprehension, decls, bodies) = family.kind() else { return None };
    let is_plain = decls.len() == 1 && matches!(bodies[1].kind(), Kind::Bound(0));
    inclusions(&bodies[0], op == Op::InterAll).filter(|_| is_plain)
}

/// The sets that `predicate` puts `below` the innermost variable, or above it.
fn inclusions(predicate: &Term, below: bool) -> Option<Vec<Term>> {
    let is_variable = |term: &Term| matches!(term.kind(), Kind::Bound(0));
    let is_typing = |own: &Term| matches!(own.as_app(), Some((Op::In | Op::SubsetEq, [x, set])) if is_variable(x) && set.is_type());
    let bound = |own: Term| match own.as_app()? {
        (Op::SubsetEq, [bound, x]) if below && is_variable(x) => Some(bound.clone()),
        (Op::SubsetEq, [x, bound]) if !below && is_variable(x) => Some(bound.clone()),
        _ => None,
    };
    predicate.conjuncts().into_iter().filter(|own| !is_typing(own)).map(bound).collect()
}

fn mentions(term: &Term, index: usize) -> bool {
    matches!(term.kind(), Kind::Bound(own) if *own == index)
        || term.children().iter().any(|child| mentions(child, index + term.binds()))
}

impl Term {
    /// Whether this set or predicate visibly grows with the free variable `set`.
    #[doc(hidden)]
    pub fn is_monotone_in(&self, set: &Term) -> bool {
        use Op::*;
        let is_fixed = |part: &Term| !part.any(&mut |own| own == set);
        match (self.as_app().map(|(op, _)| op), self.children()) {
            _ if is_fixed(self) || self == set => true,
            (Some(In | DomSub), [fixed, grows]) | (Some(Diff | RanSub), [grows, fixed]) => {
                is_fixed(fixed) && grows.is_monotone_in(set)
            }
            (None, [grows, fixed]) if self.binder() == Some(Binder::Comprehension) => {
                is_fixed(fixed) && grows.is_monotone_in(set)
            }
            (None, [body]) => self.binder() == Some(Binder::Exists) && body.is_monotone_in(set),
            (Some(And | Or | Union | Inter | Forward | Backward | Image | Converse), parts)
            | (Some(Dom | Ran | DomRes | RanRes | Product), parts) => {
                parts.iter().all(|part| part.is_monotone_in(set))
            }
            _ => false,
        }
    }
}

/// Whether each of the `bounds` grows with the innermost variable, which is of their type.
fn are_monotone(bounds: &[Term]) -> bool {
    bounds.iter().all(|bound| {
        let set = Term::fresh("s", bound.ty().clone());
        let is_variable = |own: &Term| matches!(own.kind(), Kind::Bound(0));
        map_outer(bound, &mut |own| if is_variable(own) { set.clone() } else { own.clone() })
            .is_monotone_in(&set)
    })
}

impl Evaluator<'_> {
    /// The value of a [fixed point](is_fixed_point), if its bounds are monotone and it is reached.
    pub fn fixed_point(&mut self, term: &Term) -> Option<Set> {
        let bounds = bounds(term).filter(|all| are_monotone(all))?;
        let start = match term.is(Op::InterAll) {
            true => Set::empty(),
            false => self.universe(term.ty().member()?).ok()?,
        };
        self.on_share(2, |this| this.iterate(start, &bounds, term.is(Op::InterAll))).ok()
    }

    /// The truth of `∀s·s ⊆ F(s) ⇒ s = ∅`, which says that the greatest such set is empty.
    pub fn well_founded(&mut self, term: &Term) -> Option<bool> {
        let Kind::Bind(Binder::Forall, decls, bodies) = term.kind() else { return None };
        let ([decl], (Op::Implies, [premise, conclusion])) = (&decls[..], bodies[0].as_app()?)
        else {
            return None;
        };
        let (Op::Eq, [set, empty]) = conclusion.as_app()? else { return None };
        if !matches!(set.kind(), Kind::Bound(0)) || !empty.is(Op::Empty) {
            return None;
        }
        let bounds = inclusions(premise, false).filter(|all| are_monotone(all))?;
        let all = self.universe(decl.ty.member()?).ok()?;
        let greatest = self.on_share(2, |this| this.iterate(all, &bounds, false)).ok()?;
        self.is_empty(&greatest).ok()
    }

    fn iterate(&mut self, mut set: Set, bounds: &[Term], upwards: bool) -> Result<Set> {
        loop {
            let bounds = self.under([Some(set.clone().into())], |this| this.sets(bounds))?;
            let next = bounds.iter().try_fold(set.clone(), |next, bound| match upwards {
                true => self.union(&next, bound),
                false => self.filter(bound, &Filter::keep(Side::Whole, &next)),
            })?;
            if !next.is_normal() {
                return Err(Stuck::too_large());
            } else if next == set {
                return Ok(set);
            }
            set = next;
        }
    }
}
