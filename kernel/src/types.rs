//! Types, and names that have one.

use std::fmt;
use std::sync::Arc;

/// An identifier or a label. The after-value of `x` is called `x'`.
pub type Name = Arc<str>;

/// The type of an expression, or [`Type::Pred`] for a predicate.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Type {
    /// No Event-B type: it marks a predicate, and never occurs inside another type.
    Pred,
    Int,
    Bool,
    /// The members of a carrier set.
    Given(Name),
    Set(Arc<Type>),
    Pair(Arc<Type>, Arc<Type>),
}

impl Type {
    /// `ℙ(member)`
    pub fn set(member: Type) -> Type {
        Type::Set(Arc::new(member))
    }

    /// `left × right`
    pub fn pair(left: Type, right: Type) -> Type {
        Type::Pair(Arc::new(left), Arc::new(right))
    }

    /// `ℙ(source × target)`
    pub fn relation(source: Type, target: Type) -> Type {
        Type::set(Type::pair(source, target))
    }

    /// `T`, if this is `ℙ(T)`.
    pub fn member(&self) -> Option<&Type> {
        match self {
            Type::Set(member) => Some(member),
            _ => None,
        }
    }

    /// `A` and `B`, if this is `A × B`.
    pub fn sides(&self) -> Option<(&Type, &Type)> {
        match self {
            Type::Pair(left, right) => Some((left, right)),
            _ => None,
        }
    }

    /// `A` and `B`, if this is `ℙ(A × B)`.
    pub fn source_and_target(&self) -> Option<(&Type, &Type)> {
        self.member()?.sides()
    }

    /// Whether `test` holds of one of the basic types that this one is built from.
    #[doc(hidden)]
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub fn any_basic(&self, test: &mut impl FnMut(&Type) -> bool) -> bool {
        match self {
            Type::Set(member) => member.any_basic(test),
            Type::Pair(left, right) => left.any_basic(test) || right.any_basic(test),
            Type::Pred | Type::Int | Type::Bool | Type::Given(_) => test(self),
        }
    }

    /// Whether it is finite when the carrier sets are.
    #[doc(hidden)]
    pub fn is_finite(&self) -> bool {
        !self.any_basic(&mut |basic| *basic == Type::Int || basic.is_datatype())
    }

    /// Calls `visit` on each carrier set that this type is built from.
    pub fn each_given(&self, visit: &mut impl FnMut(&Name)) {
        match self {
            Type::Given(name) => visit(name),
            Type::Set(member) => member.each_given(visit),
            Type::Pair(left, right) => {
                left.each_given(visit);
                right.each_given(visit);
            }
            Type::Pred | Type::Int | Type::Bool => {}
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Pred => f.write_str("a predicate"),
            Type::Int => f.write_str("ℤ"),
            Type::Bool => f.write_str("BOOL"),
            Type::Given(name) => f.write_str(&crate::theory::shown(name)),
            Type::Set(member) => write!(f, "ℙ({member})"),
            Type::Pair(left, right) if right.sides().is_some() => write!(f, "{left} × ({right})"),
            Type::Pair(left, right) => write!(f, "{left} × {right}"),
        }
    }
}

/// A name with its type: a carrier set, constant, variable, parameter or bound variable.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decl {
    pub name: Name,
    pub ty: Type,
}

impl Decl {
    pub fn new(name: impl Into<Name>, ty: Type) -> Decl {
        Decl { name: name.into(), ty }
    }

    /// The carrier set `S`, whose type is `ℙ(S)`.
    pub fn carrier(name: impl Into<Name>) -> Decl {
        let name = name.into();
        Decl { ty: Type::set(Type::Given(name.clone())), name }
    }

    /// Whether it declares a [carrier set](Decl::carrier).
    pub fn is_carrier(&self) -> bool {
        matches!(self.ty.member(), Some(Type::Given(name)) if *name == self.name)
    }

    /// The after-value of this variable.
    pub fn primed(&self) -> Decl {
        Decl::new(format!("{}'", self.name), self.ty.clone())
    }
}
