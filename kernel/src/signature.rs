//! The typing rule of each operator, shared by inference and by the checked constructors.

use crate::{Op, Type};

/// A type with holes. A hole stands for the same expression type throughout one [`Signature`].
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Pred,
    Int,
    Bool,
    Hole(usize),
    Set(&'static Shape),
    Pair(&'static Shape, &'static Shape),
}

#[derive(Clone, Copy, Debug)]
pub struct Signature {
    /// The operands that must be there.
    pub operands: &'static [Shape],
    /// Whether more may follow, each like the last.
    pub variadic: bool,
    pub result: Shape,
}

impl Signature {
    pub const HOLES: usize = 4;

    pub fn accepts(&self, count: usize) -> bool {
        count == self.operands.len() || (self.variadic && count > self.operands.len())
    }

    /// The shape of an operand of a call whose length this signature [accepts](Self::accepts).
    pub fn operand(&self, index: usize) -> Shape {
        self.operands[index.min(self.operands.len() - 1)]
    }
}

pub(crate) type Holes<'a> = [Option<&'a Type>; Signature::HOLES];

impl Shape {
    pub(crate) fn matches<'a>(self, ty: &'a Type, holes: &mut Holes<'a>) -> bool {
        match (self, ty) {
            (Shape::Pred, Type::Pred) | (Shape::Int, Type::Int) | (Shape::Bool, Type::Bool) => true,
            (Shape::Hole(hole), _) => *ty != Type::Pred && *holes[hole].get_or_insert(ty) == ty,
            (Shape::Set(shape), Type::Set(member)) => shape.matches(member, holes),
            (Shape::Pair(a, b), Type::Pair(left, right)) => {
                a.matches(left, holes) && b.matches(right, holes)
            }
            _ => false,
        }
    }

    pub(crate) fn fill(self, holes: &Holes<'_>) -> Option<Type> {
        Some(match self {
            Shape::Pred => Type::Pred,
            Shape::Int => Type::Int,
            Shape::Bool => Type::Bool,
            Shape::Hole(hole) => holes[hole]?.clone(),
            Shape::Set(member) => Type::set(member.fill(holes)?),
            Shape::Pair(left, right) => Type::pair(left.fill(holes)?, right.fill(holes)?),
        })
    }
}

const P: Shape = Shape::Pred;
const Z: Shape = Shape::Int;
const A: Shape = Shape::Hole(0);
const B: Shape = Shape::Hole(1);
const C: Shape = Shape::Hole(2);
const D: Shape = Shape::Hole(3);
const ZS: Shape = Shape::Set(&Z);
const AS: Shape = Shape::Set(&A);
const BS: Shape = Shape::Set(&B);
const A_B: Shape = Shape::Pair(&A, &B);
const R: Shape = Shape::Set(&A_B);

macro_rules! rel {
    ($source:expr, $target:expr) => {
        Shape::Set(&Shape::Pair(&$source, &$target))
    };
}

impl Op {
    #[doc(hidden)]
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub fn signature(self) -> Signature {
        use Op::*;
        use Shape::{Bool, Pair, Set};
        let (operands, result): (&'static [Shape], Shape) = match self {
            Truth | Falsity => (&[], P),
            Not => (&[P], P),
            And | Or | Implies | Iff => (&[P, P], P),
            Eq | Neq => (&[A, A], P),
            Lt | Le | Gt | Ge => (&[Z, Z], P),
            In | NotIn => (&[A, AS], P),
            Subset | NotSubset | SubsetEq | NotSubsetEq => (&[AS, AS], P),
            Finite | Partition => (&[AS], P),
            Integers | Naturals | Naturals1 => (&[], ZS),
            Bools => (&[], Set(&Bool)),
            True | False => (&[], Bool),
            Empty => (&[], AS),
            Id => (&[], rel!(A, A)),
            Prj1 => (&[], rel!(A_B, A)),
            Prj2 => (&[], rel!(A_B, B)),
            Pred | Succ => (&[], rel!(Z, Z)),
            BoolOf => (&[P], Bool),
            Card => (&[AS], Z),
            Pow | Pow1 => (&[AS], Set(&AS)),
            UnionAll | InterAll => (&[Set(&AS)], AS),
            Dom => (&[R], AS),
            Ran => (&[R], BS),
            Min | Max => (&[ZS], Z),
            Maplet => (&[A, B], A_B),
            Rel | TotalRel | SurjRel | TotalSurjRel | PartialFun | TotalFun | PartialInj
            | TotalInj | PartialSurj | TotalSurj | Bijection => (&[AS, BS], Set(&R)),
            Union | Inter | Diff => (&[AS, AS], AS),
            Product => (&[AS, BS], R),
            DirectProduct => (&[R, rel!(A, C)], rel!(A, Pair(&B, &C))),
            Parallel => (&[rel!(A, C), rel!(B, D)], rel!(A_B, Pair(&C, &D))),
            Forward => (&[R, rel!(B, C)], rel!(A, C)),
            Backward => (&[rel!(B, C), R], rel!(A, C)),
            Override => (&[R, R], R),
            DomRes | DomSub => (&[AS, R], R),
            RanRes | RanSub => (&[R, BS], R),
            UpTo => (&[Z, Z], ZS),
            Add | Sub | Mul | Div | Mod | Power => (&[Z, Z], Z),
            Neg => (&[Z], Z),
            Converse => (&[R], rel!(B, A)),
            Apply => (&[R, A], B),
            Image => (&[R, AS], BS),
            Enum => (&[A], AS),
        };
        let variadic = self.is_associative() || matches!(self, Partition | Enum);
        Signature { operands, variadic, result }
    }
}
