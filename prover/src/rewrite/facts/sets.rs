//! Membership, inclusion, disjointness and emptiness.

use ebrust_kernel::{Binder, Op, Term};

use super::bounds::Closure::{Above, Around, Below, Equal};
use super::index::Link;
use super::search::{Claim, Search};
use super::{Found, Proof, Why, all, any, evident};
use crate::rewrite::forms::{
    decide_membership, emptiness, maplet, never_empty, operands, singleton,
};

impl Search<'_> {
    pub(super) fn member(&mut self, x: &Term, set: &Term) -> Proof {
        let (around, below) = (self.closure(Around, x), self.closure(Below, set));
        meet(&around, &below)
            .or_else(|| {
                any(&below, |part| {
                    let proof = self.enters(x, part);
                    self.shown(proof, x, Op::In, part)
                })
            })
            .or_else(|| any(&around, |whole| self.covered(whole, set, &below)))
    }

    /// Membership by the definition of the set's operator.
    fn enters(&mut self, x: &Term, set: &Term) -> Proof {
        use Op::*;
        if set.binder() == Some(Binder::Comprehension) {
            let unfolded = self.simplify(&Term::binary(In, x, set));
            return self.prove(&unfolded);
        }
        match set.as_app()? {
            (Union, parts) => parts.iter().find_map(|part| self.holds(In, x, part)),
            (Inter, parts) => all(parts, |part| self.holds(In, x, part)),
            (Diff, [a, b]) => Some(self.holds(In, x, a)?.and(&self.fails(In, x, b)?)),
            (Enum, members) => any(&self.closure(Equal, x), |y| evident(members.contains(y))),
            (Naturals, _) => self.holds(Le, &Term::int(0), x),
            (Naturals1, _) => self.holds(Le, &Term::int(1), x),
            (UpTo, [low, high]) => Some(self.holds(Le, low, x)?.and(&self.holds(Le, x, high)?)),
            (Pow, [whole]) => self.holds(SubsetEq, x, whole),
            (Pow1, [whole]) => Some(self.holds(SubsetEq, x, whole)?.and(&self.nonempty(x)?)),
            (Product, [s, t]) => {
                let (a, b) = maplet(x)?;
                Some(self.holds(In, a, s)?.and(&self.holds(In, b, t)?))
            }
            (Image, [r, of]) => self.holds(In, &Term::binary(Maplet, singleton(of)?, x), r),
            (Override, parts) => self.holds(In, x, parts.last()?),
            (op, [source, target]) => self.in_arrow(x, op.arrow()?, source, target),
            _ => None,
        }
    }

    pub(super) fn subset(&mut self, a: &Term, b: &Term) -> Proof {
        let (above, below) = (self.closure(Above, a), self.closure(Below, b));
        meet(&above, &below)
            .or_else(|| any(&above, |whole| self.covered(whole, b, &below)))
            .or_else(|| {
                any(&below, |part| {
                    let proof = self.fits(a, part);
                    self.shown(proof, a, Op::SubsetEq, part)
                })
            })
    }

    /// `a ⊆ b` by the operator of `a`, where the sets `below` are included in `b`.
    fn covered(&mut self, a: &Term, b: &Term, below: &[Found]) -> Proof {
        let proof = self.covered_by_parts(a, b, below);
        self.shown(proof, a, Op::SubsetEq, b)
    }

    fn covered_by_parts(&mut self, a: &Term, b: &Term, below: &[Found]) -> Proof {
        use Op::*;
        if a.binder() == Some(Binder::Comprehension) {
            let bodies = a.open().1;
            let inside = self.simplify(&Term::binary(In, &bodies[1], b));
            return self.assuming(&bodies[0], &inside);
        }
        match a.as_app()? {
            (Empty, _) => Some(Why::EVIDENT),
            (Union, parts) => all(parts, |part| self.holds(SubsetEq, part, b)),
            (Enum, members) => all(members, |member| self.holds(In, member, b)),
            (Inter, [s, t]) if b.is(Empty) => self.disjoint(s, t),
            (UpTo, [low, high]) if below.iter().any(|(part, _)| lists(part, high)) => {
                let shorter = Term::binary(UpTo, low, &Term::binary(Sub, high, &Term::int(1)));
                let shorter = self.simplify(&shorter);
                self.holds(SubsetEq, &shorter, b)
            }
            _ => any(below, |part| {
                let proof = self.monotone(a, part);
                self.shown(proof, a, SubsetEq, part)
            }),
        }
    }

    /// `a ⊆ b` by the operator of `b`.
    fn fits(&mut self, a: &Term, b: &Term) -> Proof {
        use Op::*;
        match b.as_app()? {
            (Union, parts) => parts.iter().find_map(|part| {
                self.holds(SubsetEq, a, part).or_else(|| {
                    // What one part lacks, another may put back.
                    let [whole, gap] = operands(part, Diff)? else { return None };
                    Some(self.holds(SubsetEq, a, whole)?.and(&self.holds(SubsetEq, gap, b)?))
                })
            }),
            (Inter, parts) => all(parts, |part| self.holds(SubsetEq, a, part)),
            (Diff, [s, t]) => Some(self.holds(SubsetEq, a, s)?.and(&self.disjoint(a, t)?)),
            (Product, [source, target]) => self.in_arrow(a, Rel.arrow()?, source, target),
            _ => None,
        }
    }

    /// `a ⊆ b` by comparing their operands.
    fn monotone(&mut self, a: &Term, b: &Term) -> Proof {
        use Op::*;
        let ((f, left), (g, right)) = (a.as_app()?, b.as_app()?);
        let grows = |search: &mut Self, at: usize| {
            evident(left[at].ty() == right[at].ty())?;
            search.holds(SubsetEq, &left[at], &right[at])
        };
        let shrinks = |search: &mut Self, at: usize| search.holds(SubsetEq, &right[at], &left[at]);
        match (f, g) {
            (Naturals1, Naturals) => Some(Why::EVIDENT),
            (UpTo, Naturals | Naturals1) => self.holds(In, &left[0], b),
            (UpTo, UpTo) => Some(
                self.holds(Le, &right[0], &left[0])?.and(&self.holds(Le, &left[1], &right[1])?),
            ),
            (Pow1, Pow) => grows(self, 0),
            _ if f != g => None,
            (
                Pow | Pow1 | Dom | Ran | Converse | Product | Image | DomRes | RanRes | Forward,
                _,
            ) => all(0..left.len(), |at| grows(self, at)),
            (Diff | RanSub, _) => Some(grows(self, 0)?.and(&shrinks(self, 1)?)),
            (DomSub, _) => Some(grows(self, 1)?.and(&shrinks(self, 0)?)),
            _ => None,
        }
        .or_else(|| self.weaker_arrow(a, b))
    }

    pub(super) fn outside(&mut self, x: &Term, set: &Term) -> Proof {
        use Op::*;
        let above = self.closure(Above, set);
        let around = self.closure(Around, x);
        any(&above, |whole| self.known(Link::Fails, &Term::binary(In, x, whole)))
            .or_else(|| self.apart(&around, &above))
            .or_else(|| {
                any(&above, |whole| match whole.as_app()? {
                    (Empty, _) => Some(Why::EVIDENT),
                    (Union, parts) => all(parts, |part| self.fails(In, x, part)),
                    (Enum, members) => all(members, |member| self.fails(Eq, x, member)),
                    (Diff, [_, gap]) => self.holds(In, x, gap),
                    (Naturals, _) => self.holds(Lt, x, &Term::int(0)),
                    (Naturals1, _) => self.holds(Lt, x, &Term::int(1)),
                    (UpTo, [low, high]) => {
                        self.holds(Lt, high, x).or_else(|| self.holds(Lt, x, low))
                    }
                    (Product, [s, t]) => {
                        let (a, b) = maplet(x)?;
                        self.fails(In, a, s).or_else(|| self.fails(In, b, t))
                    }
                    _ => None,
                })
            })
    }

    /// `a ≠ b`, because one of them is in a set that the other is not in.
    pub(super) fn separated(&mut self, a: &Term, b: &Term) -> Proof {
        let (left, right) = (self.closure(Around, a), self.closure(Around, b));
        let lacks = |x, set: &Term| self.known(Link::Fails, &Term::binary(Op::In, x, set));
        (self.apart(&left, &right))
            .or_else(|| any(&left, |set| lacks(b, set)))
            .or_else(|| any(&right, |set| lacks(a, set)))
    }

    /// A hypothesis says that one of the sets on the left is disjoint from one on the right.
    fn apart(&self, left: &[Found], right: &[Found]) -> Proof {
        any(left, |a| {
            let stated = self.entries(Link::DisjointFrom, a).find_map(|entry| {
                Some(any(right, |b| evident(*b == entry.value))?.and(&entry.why(self.records)))
            });
            let removed = || any(right, |b| evident(operands(a, Op::Diff)?[1] == *b));
            stated.or_else(removed).or_else(|| {
                self.entries(Link::PartOf, a).find_map(|part| {
                    let mut others = part.value.children()[1..].iter().enumerate();
                    others.find_map(|(place, other)| {
                        any(right, |b| {
                            let is_beside = b == other && place != part.place;
                            let proof = is_beside.then(|| part.why(self.records));
                            self.claimed(proof, || Claim::Disjoint(a.clone(), b.clone()))
                        })
                    })
                })
            })
        })
    }

    pub(super) fn disjoint(&mut self, a: &Term, b: &Term) -> Proof {
        self.attempt(Claim::Disjoint(a.clone(), b.clone()), |search| {
            let (left, right) = (search.closure(Above, a), search.closure(Above, b));
            (search.apart(&left, &right))
                .or_else(|| any(&right, |whole| search.avoids(whole, a)))
                .or_else(|| any(&left, |whole| search.avoids(whole, b)))
        })
    }

    /// `a ∩ b = ∅` by the operator of `a`.
    fn avoids(&mut self, a: &Term, b: &Term) -> Proof {
        let proof = match a.as_app()? {
            (Op::Empty, _) => Some(Why::EVIDENT),
            (Op::Enum, members) => all(members, |member| self.fails(Op::In, member, b)),
            (Op::Union, parts) => all(parts, |part| self.disjoint(part, b)),
            (Op::Diff, [_, gap]) => self.holds(Op::SubsetEq, b, gap),
            _ => None,
        };
        self.claimed(proof, || Claim::Disjoint(a.clone(), b.clone()))
    }

    pub(super) fn nonempty(&mut self, set: &Term) -> Proof {
        self.prove(&!&emptiness(set))
    }

    pub(super) fn inhabited(&mut self, set: &Term) -> Proof {
        use Op::*;
        any(&self.closure(Below, set), |part| {
            let stated = evident(never_empty(part))
                .or_else(|| self.known(Link::Contains, part))
                .or_else(|| self.known(Link::Fails, &emptiness(part)));
            stated.or_else(|| match part.as_app()? {
                (Union | Override, parts) => parts.iter().find_map(|part| self.nonempty(part)),
                (Product | Pow1 | Dom | Ran | Converse, parts) => all(parts, |s| self.nonempty(s)),
                (TotalFun | TotalRel, [_, target]) => self.nonempty(target),
                (UpTo, [low, high]) => self.holds(Le, low, high),
                (Image, [r, of]) => {
                    let domain = Term::unary(Dom, r);
                    Some(self.holds(SubsetEq, of, &domain)?.and(&self.nonempty(of)?))
                }
                _ => None,
            })
        })
    }

    pub(super) fn partition(&mut self, whole: &Term, parts: &[Term]) -> Proof {
        let union = self.simplify(&Term::chain(Op::Union, parts.to_vec())?);
        let apart = all(0..parts.len(), |at| all(&parts[..at], |b| self.disjoint(&parts[at], b)))?;
        Some(apart.and(&self.holds(Op::Eq, whole, &union)?))
    }
}

/// Whatever is in all of the sets `above` is in one of the sets `below`, by their spelling alone.
fn meet(above: &[Found], below: &[Found]) -> Proof {
    any(below, |part| {
        evident(part.is_type()).or_else(|| any(above, |whole| evident(whole == part)))
    })
}

/// Whether `set` is a union that names `member` in an enumeration.
fn lists(set: &Term, member: &Term) -> bool {
    let names = |part: &Term| decide_membership(member, part) == Some(true);
    operands(set, Op::Union).is_some_and(|parts| parts.iter().any(names))
}
