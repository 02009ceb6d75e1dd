//! Random quantifiers, comprehensions, lambdas, unions and intersections.

use super::Generator;
use crate::{Binder, Op, Term, Type};

impl Generator {
    /// A binder of the type `ty`, which is that of a predicate or of a set.
    pub(super) fn binder(&mut self, ty: &Type, depth: usize) -> Term {
        let binder = match (ty, self.rng.u8(..10)) {
            (Type::Pred, 0..5) => Binder::Forall,
            (Type::Pred, _) => Binder::Exists,
            (_, 0) => Binder::Inter,
            (_, 1..3) => Binder::Union,
            _ => Binder::Comprehension,
        };
        let member = ty.member().filter(|_| binder == Binder::Comprehension);
        // The first variable is often the member itself, or the argument of a lambda.
        let own = member
            .map(|ty| ty.sides().map_or(ty, |(source, _)| source))
            .filter(|_| self.chance(70));
        let outer = self.bound.len();
        let mut conditions = Vec::new();
        for at in 0..1 + usize::from(self.chance(25)) {
            let ty = own.filter(|_| at == 0).cloned().unwrap_or_else(|| self.ty());
            conditions.extend(self.declare(ty, depth));
        }
        if binder.is_quantifier() && self.chance(25) || !binder.is_quantifier() && self.chance(60) {
            conditions.push(self.predicate(depth.saturating_sub(1)));
        }
        let bodies = match (binder, member) {
            (Binder::Forall, _) if !conditions.is_empty() => {
                vec![Term::binary(Op::Implies, &Term::and(conditions), &self.predicate(depth))]
            }
            (Binder::Forall | Binder::Exists, _) => {
                vec![Term::and(conditions.into_iter().chain([self.predicate(depth)]))]
            }
            (_, Some(member)) if own.is_some() => {
                let first = self.bound[outer].clone();
                let image = member.sides().map(|(_, target)| self.term(target, depth));
                let pair = image.map(|image| Term::binary(Op::Maplet, &first, &image));
                vec![Term::and(conditions), pair.unwrap_or(first)]
            }
            _ => vec![Term::and(conditions), self.term(member.unwrap_or(ty), depth)],
        };
        Term::bind(binder, &self.bound.split_off(outer), &bodies)
    }

    /// Brings a new variable into scope, and usually gives a predicate that bounds it.
    fn declare(&mut self, ty: Type, depth: usize) -> Option<Term> {
        let variable = Term::fresh(["x", "y", "z", "u", "v"][self.bound.len() % 5], ty.clone());
        let unbounded = self.chance(match ty {
            Type::Bool | Type::Given(_) => 35,
            _ if ty.is_finite() => 10,
            Type::Int if !self.finite => 15,
            _ => 0,
        });
        let depth = depth.min(1);
        let range = (!unbounded).then(|| match self.rng.u8(..10) {
            0 => Term::binary(Op::Eq, &variable, &self.term(&ty, depth)),
            1..4 if ty == Type::Int => Term::and([
                Term::binary(Op::Le, &self.leaf(&ty), &variable),
                Term::binary(Op::Gt, &Term::int(self.rng.u8(1..5)), &variable),
            ]),
            1..6 if ty.member().is_some() => Term::binary(Op::SubsetEq, &variable, &self.leaf(&ty)),
            _ => Term::binary(Op::In, &variable, &self.term(&Type::set(ty), depth)),
        });
        self.bound.push(variable);
        range
    }
}
