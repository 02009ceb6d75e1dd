//! The representations of a set.

use std::sync::Arc;

use super::{Closure, Region, Runs, Value};
use crate::Op;

/// A set: its members listed, or a description of them.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set {
    repr: Repr,
    depth: usize,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Repr {
    Listed(Arc<Listed>),
    /// Too many members to list, or infinitely many.
    Region(Arc<Region>),
    /// Finitely many members, some not canonical, so that two of them may be equal.
    Loose(Arc<[Value]>),
    /// `ℙ`, `ℙ1`, `×`, `∪` or an arrow, not expanded.
    Formed(Op, Arc<[Set]>),
    Filtered(Arc<(Set, Filter)>),
    Closure(Arc<Closure>),
}

/// Canonical values in strictly ascending order.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Listed {
    members: Box<[Value]>,
    /// Every application asks, so the answer is kept.
    functional: bool,
}

/// The second half of `∩`, `∖`, `◁`, `⩤`, `▷` or `⩥`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Filter {
    pub side: Side,
    pub set: Set,
    /// Whether to keep the members whose `side` is in `set`, or the others.
    pub inside: bool,
}

/// A member, or one half of a member that is a pair.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Side {
    Whole,
    Left,
    Right,
}

impl Set {
    /// A region of at most this many members is listed.
    const FEW: usize = 64;

    /// The members in ascending order, if they are listed.
    pub fn members(&self) -> Option<&[Value]> {
        match &self.repr {
            Repr::Listed(listed) => Some(&listed.members),
            _ => None,
        }
    }

    pub(crate) fn new(repr: Repr) -> Set {
        let inner = match &repr {
            Repr::Listed(_) | Repr::Region(_) => return Set { repr, depth: 0 },
            Repr::Loose(members) => members.iter().map(Value::depth).max(),
            Repr::Formed(_, operands) => operands.iter().map(Set::depth).max(),
            Repr::Filtered(parts) => Some(parts.0.depth.max(parts.1.set.depth)),
            Repr::Closure(closure) => closure.captured.iter().map(Value::depth).max(),
        };
        Set { repr, depth: inner.unwrap_or(0) + 1 }
    }

    pub(crate) fn empty() -> Set {
        Set::of([])
    }

    pub(crate) fn of(members: impl IntoIterator<Item = Value>) -> Set {
        let mut members: Vec<Value> = members.into_iter().collect();
        members.sort();
        members.dedup();
        Set::new(if members.iter().all(Value::is_canonical) {
            let functional =
                members.array_windows().all(|[a, b]| Side::Left.of(a) != Side::Left.of(b));
            Repr::Listed(Arc::new(Listed { members: members.into(), functional }))
        } else {
            Repr::Loose(members.into())
        })
    }

    pub(crate) fn formed(op: Op, operands: impl Into<Arc<[Set]>>) -> Set {
        Set::new(Repr::Formed(op, operands.into()))
    }

    pub(crate) fn repr(&self) -> &Repr {
        &self.repr
    }

    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    pub(crate) fn as_formed(&self) -> Option<(Op, &[Set])> {
        match &self.repr {
            Repr::Formed(op, operands) => Some((*op, operands)),
            _ => None,
        }
    }

    /// Every member, if they are at hand. Unlike [`Set::members`], two may be equal.
    pub(crate) fn items(&self) -> Option<&[Value]> {
        match &self.repr {
            Repr::Loose(members) => Some(members),
            _ => self.members(),
        }
    }

    /// Whether this is the listed empty set. A symbolic set may be empty too.
    pub(crate) fn is_plainly_empty(&self) -> bool {
        self.members().is_some_and(<[Value]>::is_empty)
    }

    /// Whether it is listed or a region, on which every operator is decided.
    pub(crate) fn is_normal(&self) -> bool {
        matches!(self.repr, Repr::Listed(_) | Repr::Region(_))
    }

    pub(crate) fn is_canonical(&self) -> bool {
        match &self.repr {
            Repr::Listed(_) => true,
            Repr::Region(region) => region.size().is_none(),
            _ => false,
        }
    }
}

impl From<Region> for Set {
    fn from(region: Region) -> Set {
        match region.size() {
            Some(size) if size <= Set::FEW.into() => Set::of(region.iter()),
            _ => Set::new(Repr::Region(Arc::new(region))),
        }
    }
}

impl From<Runs> for Set {
    fn from(runs: Runs) -> Set {
        Region::from(runs).into()
    }
}

impl Listed {
    /// Whether no two of these pairs have the same left side.
    pub fn is_functional(&self) -> bool {
        self.functional
    }

    pub fn members(&self) -> &[Value] {
        &self.members
    }

    /// The pairs whose left side is the canonical value `left`.
    pub fn starting_at(&self, left: &Value) -> &[Value] {
        let rest = &self.members[self.members.partition_point(|pair| Side::Left.of(pair) < left)..];
        &rest[..rest.partition_point(|pair| Side::Left.of(pair) == left)]
    }
}

impl Filter {
    pub fn keep(side: Side, set: &Set) -> Filter {
        Filter { side, set: set.clone(), inside: true }
    }

    pub fn remove(side: Side, set: &Set) -> Filter {
        Filter { side, set: set.clone(), inside: false }
    }

    /// The same test, on another side.
    pub fn on(&self, side: Side) -> Filter {
        Filter { side, ..self.clone() }
    }
}

impl Side {
    pub fn of(self, member: &Value) -> &Value {
        match (self, member) {
            (Side::Left, Value::Pair(pair)) => &pair.0,
            (Side::Right, Value::Pair(pair)) => &pair.1,
            _ => member,
        }
    }

    pub fn opposite(self) -> Side {
        match self {
            Side::Whole => Side::Whole,
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        }
    }
}
