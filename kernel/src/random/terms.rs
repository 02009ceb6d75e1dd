//! Random applications of operators, read off their signatures.

use super::Generator;
use crate::signature::Holes;
use crate::{Op, Shape, Signature, Term, Type};

impl Generator {
    /// A predicate or an expression of the type `ty`, whose operators nest about `depth` deep.
    pub fn term(&mut self, ty: &Type, depth: usize) -> Term {
        let predicate = *ty == Type::Pred;
        if !predicate && (depth == 0 || self.chance(15)) {
            return self.leaf(ty);
        }
        if depth > 0
            && (predicate || ty.member().is_some())
            && self.chance(if predicate { 18 } else { 12 })
        {
            return self.binder(ty, depth - 1);
        }
        let mut choices = Vec::new();
        for &op in Op::ALL {
            if op.signature().result.matches(ty, &mut Holes::default()) {
                choices.extend(std::iter::repeat_n(op, self.weight(op, ty, depth)));
            }
        }
        match self.rng.choice(choices) {
            Some(op) => self.application(op, ty, depth.saturating_sub(1)),
            None => self.leaf(ty),
        }
    }

    fn weight(&mut self, op: Op, ty: &Type, depth: usize) -> usize {
        use Op::*;
        match op {
            Integers | Naturals | Naturals1 | Succ | Pred if self.finite => 0,
            Id | Prj1 | Prj2 if self.finite && !ty.is_finite() => 0,
            Not | And | Or | Implies | Iff if depth == 0 => 0,
            Not | And | Or | Implies | Eq | In => 8,
            Iff | SubsetEq | Union | Inter | Diff | Maplet | Add | Enum => 4,
            // Few types admit these.
            Prj1 | Prj2 | Parallel | DirectProduct => 20,
            // These fit every type, and would crowd out the rest or make huge types.
            Apply | UnionAll | InterAll if ty.member().is_some() => usize::from(self.chance(50)),
            Truth | Falsity | Empty | Apply | Finite | Power | Min | Max => 1,
            _ if op.arrow().is_some() => 8,
            _ => 2,
        }
    }

    /// `op` at the type `ty`, which must be one that it can have, over random operands.
    pub fn application(&mut self, op: Op, ty: &Type, depth: usize) -> Term {
        let signature = op.signature();
        let spare = self.spare_types(signature, ty);
        let mut holes = Holes::default();
        signature.result.matches(ty, &mut holes);
        for (hole, spare) in holes.iter_mut().zip(&spare) {
            hole.get_or_insert(spare);
        }
        let extra = match op {
            Op::Enum | Op::Partition => self.rng.usize(..3),
            _ => usize::from(signature.variadic && self.chance(15)),
        };
        let types = (0..signature.operands.len() + extra)
            .filter_map(|at| signature.operand(at).fill(&holes));
        let mut operands: Vec<Term> = Vec::new();
        for ty in types {
            // Laws such as `A ∖ A = ∅` apply only where an operand repeats.
            let earlier = operands.iter().find(|operand| *operand.ty() == ty).cloned();
            let earlier = earlier.filter(|_| self.chance(8));
            operands.push(earlier.unwrap_or_else(|| self.term(&ty, depth)));
        }
        if self.chance(88) {
            self.make_defined(op, &mut operands, ty);
        }
        Term::try_app(op, operands, Some(ty)).unwrap_or_else(|error| panic!("{error}"))
    }

    /// Types for the holes that the result leaves open, often those of an identifier in scope.
    fn spare_types(&mut self, signature: Signature, ty: &Type) -> [Type; Signature::HOLES] {
        let mut spare = std::array::from_fn(|_| self.basic_type());
        let Some(&shape) = signature.operands.first() else { return spare };
        if *ty == Type::Pred && self.chance(8) {
            // The pairs of a projection, of a direct product or of a parallel product.
            let [a, b, c, d] = spare.clone();
            let (source, target) = (Type::pair(a.clone(), b.clone()), Type::pair(c, d));
            spare[0] = match self.rng.u8(..4) {
                0 => Type::pair(source, a),
                1 => Type::pair(source, b),
                2 => Type::pair(a, target),
                _ => Type::pair(source, target),
            };
        } else if *ty == Type::Pred && matches!(shape, Shape::Hole(0)) && self.chance(15) {
            spare[0] = Type::relation(spare[1].clone(), spare[2].clone());
        } else if matches!(shape, Shape::Hole(0)) && self.chance(50) {
            spare[0] = self.ty();
        } else if self.chance(70) {
            let fitting = self.identifiers().into_iter().filter(|identifier| {
                let mut holes = Holes::default();
                signature.result.matches(ty, &mut holes)
                    && shape.matches(identifier.ty(), &mut holes)
            });
            if let Some(identifier) = self.rng.choice(fitting.collect::<Vec<_>>()) {
                let mut holes = Holes::default();
                shape.matches(identifier.ty(), &mut holes);
                for (spare, hole) in spare.iter_mut().zip(holes) {
                    *spare = hole.unwrap_or(spare).clone();
                }
            }
        }
        spare
    }

    /// Changes the operands of a partial operator so that they are likely to be in its domain.
    fn make_defined(&mut self, op: Op, operands: &mut [Term], ty: &Type) {
        let singleton = |member: &Term| Term::unary(Op::Enum, member);
        match (op, operands) {
            (Op::Div, [_, divisor]) => {
                *divisor = Term::int(self.rng.i8(1..4) * if self.chance(30) { -1 } else { 1 });
            }
            (Op::Mod | Op::Power, [left, right]) => {
                *left = Term::unary(Op::Max, &Term::app(Op::Enum, [left.clone(), Term::int(0)]));
                *right = Term::int(self.rng.u8(u8::from(op == Op::Mod)..4));
            }
            (Op::Min | Op::Max | Op::InterAll, [set]) => {
                *set = Term::binary(Op::Union, set, &singleton(&self.leaf(ty)));
            }
            (Op::Apply, [function, argument])
                if function.as_free().is_none() || self.chance(60) =>
            {
                let point = singleton(&Term::binary(Op::Maplet, argument, &self.leaf(ty)));
                *function = match self.chance(50) {
                    true => Term::binary(Op::Override, function, &point),
                    false => {
                        let near = Term::binary(Op::DomRes, &singleton(argument), function);
                        Term::binary(Op::Override, &point, &near)
                    }
                };
            }
            _ => {}
        }
    }

    fn identifiers(&self) -> Vec<Term> {
        self.scope.iter().map(Term::from).chain(self.bound.iter().cloned()).collect()
    }

    /// An identifier, a literal, or the least that it takes to make an expression of the type.
    pub(super) fn leaf(&mut self, ty: &Type) -> Term {
        let of_type = |terms: &[Term]| -> Vec<Term> {
            terms.iter().filter(|term| term.ty() == ty).cloned().collect()
        };
        let (bound, all) = (of_type(&self.bound), of_type(&self.identifiers()));
        let pool = if !bound.is_empty() && self.chance(60) { bound } else { all };
        let identifier = self.rng.choice(pool);
        match (identifier, ty) {
            (Some(identifier), Type::Given(_)) => identifier,
            (Some(identifier), _) if self.chance(75) => identifier,
            (_, Type::Int) => Term::int(self.rng.i8(-2..5)),
            (_, Type::Bool) => Term::app(if self.rng.bool() { Op::True } else { Op::False }, []),
            (_, Type::Pred) => Term::truth(self.rng.bool()),
            (_, Type::Pair(a, b)) => Term::binary(Op::Maplet, &self.leaf(a), &self.leaf(b)),
            (_, Type::Set(_)) if self.chance(15) => Term::generic(Op::Empty, ty),
            (_, Type::Set(member)) if (!self.finite || ty.is_finite()) && self.chance(15) => {
                Term::all_of(member)
            }
            (_, Type::Set(member)) => {
                let members: Vec<Term> =
                    (0..self.rng.u8(1..4)).map(|_| self.leaf(member)).collect();
                Term::app(Op::Enum, members)
            }
            // Nothing names an element. This is one if the carrier set has no other.
            (None, Type::Given(_)) => {
                let all = Term::binary(Op::Product, &Term::all_of(&Type::Bool), &Term::all_of(ty));
                Term::binary(Op::Apply, &all, &Term::app(Op::True, []))
            }
        }
    }
}
