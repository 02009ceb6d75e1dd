//! The values that expressions denote.
//!
//! # Canonical values
//!
//! A value is *canonical* if no other representation of it is: integers, booleans, elements, listed
//! sets, infinite unions of intervals and of their products, and pairs of those. `==` on canonical
//! values is mathematical equality. On others it compares representations, so that `==` implies
//! equality but `!=` says nothing; evaluate `a = b` to compare them. A listed set holds only
//! canonical members, which is what makes its order, membership and size exact.

mod closure;
mod print;
mod region;
mod runs;
mod set;

use std::sync::Arc;

use crate::{IBig, Name};

pub(crate) use closure::{Closure, map_outer};
pub(crate) use print::{Shown, spelt_out};
pub(crate) use region::Region;
pub(crate) use runs::{Ends, Runs};
pub use set::Set;
pub(crate) use set::{Filter, Repr, Side};

/// The value of an expression. Cloning a pair or a set takes constant time.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Int(IBig),
    Bool(bool),
    Element(Element),
    Pair(Arc<(Value, Value)>),
    Set(Set),
}

/// A member of a carrier set. Element 0 of `S` prints as `S1`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Element {
    /// Counted from 0, and less than the size of the carrier set.
    pub index: usize,
    /// The name of the set.
    pub carrier: Name,
}

impl Value {
    pub fn int(value: impl Into<IBig>) -> Value {
        Value::Int(value.into())
    }

    /// A member of a carrier set, counted from 0.
    pub fn element(carrier: impl Into<Name>, index: usize) -> Value {
        Value::Element(Element { index, carrier: carrier.into() })
    }

    /// `left ↦ right`
    pub fn pair(left: Value, right: Value) -> Value {
        Value::Pair(Arc::new((left, right)))
    }

    /// The set of these values, which have one type and may repeat.
    pub fn set(members: impl IntoIterator<Item = Value>) -> Value {
        Value::Set(Set::of(members))
    }

    pub fn as_int(&self) -> Option<&IBig> {
        match self {
            Value::Int(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Value::Bool(value) => Some(*value),
            _ => None,
        }
    }

    pub fn as_pair(&self) -> Option<(&Value, &Value)> {
        match self {
            Value::Pair(pair) => Some((&pair.0, &pair.1)),
            _ => None,
        }
    }

    /// The members in ascending order, if this is a listed set.
    pub fn members(&self) -> Option<&[Value]> {
        match self {
            Value::Set(set) => set.members(),
            _ => None,
        }
    }

    /// Whether `==` with another canonical value is mathematical equality.
    pub fn is_canonical(&self) -> bool {
        match self {
            Value::Pair(pair) => pair.0.is_canonical() && pair.1.is_canonical(),
            Value::Set(set) => set.is_canonical(),
            _ => true,
        }
    }

    /// Where an integer or an element lies on its axis, and the carrier set of an element.
    pub(crate) fn position(&self) -> Option<(IBig, Option<&Name>)> {
        match self {
            Value::Int(value) => Some((value.clone(), None)),
            Value::Element(element) => Some((element.index.into(), Some(&element.carrier))),
            _ => None,
        }
    }

    /// How deeply symbolic sets nest in this value.
    pub(crate) fn depth(&self) -> usize {
        match self {
            Value::Pair(pair) => pair.0.depth().max(pair.1.depth()),
            Value::Set(set) => set.depth(),
            _ => 0,
        }
    }
}

impl From<Set> for Value {
    fn from(set: Set) -> Value {
        Value::Set(set)
    }
}
