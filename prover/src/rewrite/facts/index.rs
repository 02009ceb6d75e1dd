//! What each hypothesis says directly, filed under the terms that it is about.

use ebrust_kernel::{Op, Term, Type};
use rustc_hash::FxHashMap;

use super::Why;
use crate::certify::Note;
use crate::rewrite::forms::{Side, emptiness, maplet, negation};
use crate::rewrite::linear::Linear;

/// How the term that an entry is filed under, its key, relates to the entry's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Link {
    /// The key is true, and is also the value.
    Holds,
    /// The key is false, and the value is its negation.
    Fails,
    /// The value is an implication, and the key is a conjunct of its conclusion.
    Follows,
    Equals,
    MemberOf,
    Contains,
    SubsetOf,
    Includes,
    DisjointFrom,
    /// The value is a partition, and the key is its operand at this place.
    PartOf,
    /// The value is `f ∈ A ↔ B` for an arrow that makes the key the domain or the range of `f`.
    ColumnOf,
    /// The value is a comparison of integers in which the key is an atom.
    ComparedIn,
}

#[derive(Clone)]
pub(super) struct Entry {
    link: Link,
    key: Term,
    pub(super) value: Term,
    /// For [`Link::PartOf`], since equal parts at two places are both empty.
    pub(super) place: usize,
    /// The hypothesis that it comes from. One that the goal itself assumes has no number.
    origin: Option<usize>,
    source: Term,
    /// The entry before this one under the same link and key.
    previous: Option<usize>,
}

impl Entry {
    pub(super) fn why(&self, records: bool) -> Why {
        let note = || Note::claim(self.statement(), [Note::Given(self.source.clone()).into()]);
        Why { numbers: Vec::from_iter(self.origin), notes: Vec::from_iter(records.then(note)) }
    }

    fn statement(&self) -> Term {
        let Entry { key, value, .. } = self;
        match self.link {
            Link::Equals => Term::binary(Op::Eq, key, value),
            Link::MemberOf => Term::binary(Op::In, key, value),
            Link::Contains => Term::binary(Op::In, value, key),
            Link::SubsetOf => Term::binary(Op::SubsetEq, key, value),
            Link::Includes => Term::binary(Op::SubsetEq, value, key),
            Link::DisjointFrom => emptiness(&Term::binary(Op::Inter, key, value)),
            _ => value.clone(),
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Index {
    entries: Vec<Entry>,
    latest: FxHashMap<(Link, Term), usize>,
    /// The hypothesis that is being filed, with its number.
    filing: Option<(Term, Option<usize>)>,
}

impl Index {
    /// The entries under a key, latest first.
    pub(super) fn get(&self, link: Link, key: &Term) -> impl Iterator<Item = &Entry> + use<'_> {
        let first = match self.entries.is_empty() {
            true => None,
            false => self.latest.get(&(link, key.clone())).map(|&at| &self.entries[at]),
        };
        std::iter::successors(first, |entry| entry.previous.map(|at| &self.entries[at]))
    }

    /// The predicates that are known to be true, latest first.
    pub(super) fn predicates(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().rev().filter(|entry| matches!(entry.link, Link::Holds | Link::Fails))
    }

    pub(super) fn forget_from(&mut self, origin: usize) {
        while let Some(entry) = self.entries.pop_if(|entry| entry.origin >= Some(origin)) {
            match entry.previous {
                Some(previous) => self.latest.insert((entry.link, entry.key), previous),
                None => self.latest.remove(&(entry.link, entry.key)),
            };
        }
    }

    pub(super) fn assume(&mut self, hypothesis: &Term, origin: Option<usize>) {
        self.filing = Some((hypothesis.clone(), origin));
        self.holds(hypothesis);
    }

    fn file(&mut self, link: Link, key: &Term, value: &Term) -> &mut Entry {
        let at = self.entries.len();
        let previous = self.latest.insert((link, key.clone()), at);
        let (source, origin) = self.filing.clone().expect("only `assume` files");
        let (key, value) = (key.clone(), value.clone());
        self.entries.push(Entry { link, key, value, place: 0, origin, source, previous });
        &mut self.entries[at]
    }

    fn holds(&mut self, p: &Term) {
        use Op::*;
        match p.as_app() {
            Some((Truth, _)) => return,
            Some((And, parts)) => return parts.iter().for_each(|part| self.holds(part)),
            Some((Not, [q])) => return self.fails(q, p),
            _ => {}
        }
        let contradicted = self.get(Link::Fails, p).next().is_some();
        self.file(Link::Holds, p, p);
        if contradicted {
            self.file(Link::Follows, &Term::truth(false), &absurd(&!p));
        }
        match p.as_app() {
            Some((In, [x, set])) => self.member(p, x, set),
            Some((SubsetEq | Subset, [a, b])) => self.subset(a, b),
            Some((Eq, [a, b])) => self.equal(p, a, b),
            Some((Le | Lt, [a, b])) => self.compared(p, a, b),
            Some((Partition, [whole, parts @ ..])) => self.partition(p, whole, parts),
            Some((Implies, [_, conclusion])) => {
                for conjunct in conclusion.conjuncts() {
                    self.file(Link::Follows, &conjunct, p);
                }
            }
            _ => {}
        }
    }

    fn fails(&mut self, p: &Term, negated: &Term) {
        if self.get(Link::Holds, p).next().is_some() {
            self.file(Link::Follows, &Term::truth(false), &absurd(p));
        }
        self.file(Link::Fails, p, negated);
        match p.as_app() {
            Some((Op::Or, parts)) => parts.iter().for_each(|part| self.holds(&negation(part))),
            Some((Op::Implies, [p, q])) => {
                self.holds(p);
                self.holds(&negation(q));
            }
            Some((Op::In, [x, set])) if set.is(Op::Union) => {
                set.children().iter().for_each(|part| self.outside(x, part));
            }
            Some((Op::In, [x, set])) if set.is(Op::Enum) => {
                set.children().iter().for_each(|y| self.holds(&!&Term::binary(Op::Eq, x, y)));
            }
            _ => {}
        }
    }

    fn outside(&mut self, x: &Term, set: &Term) {
        self.holds(&!&Term::binary(Op::In, x, set));
    }

    fn member(&mut self, p: &Term, x: &Term, set: &Term) {
        self.file(Link::MemberOf, x, set);
        match set.as_app() {
            Some((Op::Diff, [whole, part])) => {
                self.holds(&Term::binary(Op::In, x, whole));
                self.outside(x, part);
            }
            Some((Op::Inter, parts)) => {
                parts.iter().for_each(|part| self.holds(&Term::binary(Op::In, x, part)));
            }
            Some((Op::UpTo, [low, high])) => {
                self.bound(low, x);
                self.bound(x, high);
            }
            Some((Op::Naturals, _)) if x.as_free().is_none() => self.bound(&Term::int(0), x),
            Some((op, [source, target])) if let Some(arrow) = op.arrow() => {
                for (covered, column) in [(arrow.total, source), (arrow.surjective, target)] {
                    if covered {
                        self.file(Link::ColumnOf, column, p);
                    }
                }
                return;
            }
            _ => {}
        }
        self.file(Link::Contains, set, x);
        if let Some((a, b)) = maplet(x) {
            self.holds(&Term::binary(Op::In, a, &Side::Dom.column(set)));
            self.holds(&Term::binary(Op::In, b, &Side::Ran.column(set)));
        }
    }

    fn subset(&mut self, a: &Term, b: &Term) {
        self.file(Link::SubsetOf, a, b);
        self.file(Link::Includes, b, a);
        match a.as_app() {
            Some((Op::Union, parts)) => parts.iter().for_each(|part| self.subset(part, b)),
            Some((Op::Enum, members)) => members.iter().for_each(|x| {
                self.file(Link::MemberOf, x, a);
            }),
            _ => {}
        }
        if let Some((Op::Diff, [_, part])) = b.as_app() {
            self.disjoint(a, part);
        }
    }

    fn disjoint(&mut self, a: &Term, b: &Term) {
        self.file(Link::DisjointFrom, a, b);
        self.file(Link::DisjointFrom, b, a);
    }

    fn equal(&mut self, p: &Term, a: &Term, b: &Term) {
        self.file(Link::Equals, a, b);
        // Everything that equals a common constant would otherwise be searched from it.
        if !(b.is(Op::Empty) || b.is(Op::True) || b.is(Op::False) || b.as_int().is_some()) {
            self.file(Link::Equals, b, a);
        }
        match a.as_app() {
            _ if *a.ty() == Type::Int => self.compared(p, a, b),
            Some((Op::Inter, [s, t])) if b.is(Op::Empty) => self.disjoint(s, t),
            _ => {}
        }
    }

    fn bound(&mut self, low: &Term, high: &Term) {
        self.compared(&Term::binary(Op::Le, low, high), low, high);
    }

    fn compared(&mut self, p: &Term, a: &Term, b: &Term) {
        for (atom, _) in Linear::gap(a, b).atoms {
            self.file(Link::ComparedIn, &atom, p);
            // The hypothesis is well defined.
            if let Some((Op::Card, [set])) = atom.as_app() {
                self.holds(&Term::unary(Op::Finite, set));
            }
        }
    }

    fn partition(&mut self, p: &Term, whole: &Term, parts: &[Term]) {
        for (place, part) in parts.iter().enumerate() {
            self.file(Link::PartOf, part, p).place = place;
            self.subset(part, whole);
        }
        if let Some(union) = Term::chain(Op::Union, parts.to_vec()) {
            self.file(Link::SubsetOf, whole, &union);
        }
    }
}

/// `p ⇒ ⊥`.
fn absurd(p: &Term) -> Term {
    Term::binary(Op::Implies, p, &Term::truth(false))
}
