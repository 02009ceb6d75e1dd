//! Infinite values, for the round in which they are tried.
//!
//! The last element of a carrier set then stands for infinitely many, which no value tells apart.

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::{Element, Value};
use ebrust_kernel::{Name, Op, Term, Type};

use super::concrete::Quoter;
use super::symbolic::{Set, Shape, Sym};
use super::{Ground, Grounded};
use crate::circuit::Bit;

impl Ground<'_> {
    /// The element that stands for all the rest of a carrier set, if one does.
    pub fn rest_of(&self, carrier: &Name) -> Option<usize> {
        let open = self.sizes.infinite && self.problem.carriers[carrier].size.is_none();
        let (_, present) = self.carriers.iter().find(|(own, _)| open && own == carrier)?;
        Some(present.len() - 1)
    }

    /// Whether a set has infinitely many members because it takes in the rest of a carrier set.
    pub(super) fn reaches_rest(&mut self, set: Set) -> Grounded<Bit> {
        if !self.sizes.infinite {
            return Ok(Bit::FALSE);
        }
        if let Shape::App(Op::Pow | Op::Pow1, base) = self.shape(set) {
            return self.reaches_rest(base[0]);
        }
        let (ty, members) = (self.member_type(set), self.sample(set)?);
        self.some(&members, |ground, member| Ok(ground.is_rest(member, &ty)))
    }

    fn is_rest(&mut self, value: Sym, ty: &Type) -> Bit {
        match (value, ty) {
            (Sym::Element(element), Type::Given(carrier)) => {
                let (cases, rest) = (self.cases(element), self.rest_of(carrier));
                cases.iter().find(|case| Some(case.0) == rest).map_or(Bit::FALSE, |case| case.1)
            }
            (_, Type::Pair(left, right)) => {
                let sides = self.sides(value);
                let (left, right) = (self.is_rest(sides.0, left), self.is_rest(sides.1, right));
                self.circuit.or(left, right)
            }
            _ => Bit::FALSE,
        }
    }

    /// The set of all that these members stand for.
    pub(super) fn spread(&self, members: Vec<Value>, ty: &Type, env: &Env) -> Option<Value> {
        if !self.sizes.infinite || members.is_empty() {
            return Some(Value::set(members));
        }
        let mut quoter = Quoter::new(env);
        let parts: Vec<Term> = members.iter().map(|x| self.block(x, ty, &mut quoter)).collect();
        eval::value(&Term::chain(Op::Union, parts)?, &quoter.env).ok()
    }

    fn block(&self, value: &Value, ty: &Type, quoter: &mut Quoter) -> Term {
        match (value, ty) {
            (Value::Element(Element { index, carrier }), _)
                if self.rest_of(carrier) == Some(*index) =>
            {
                let others = (0..*index).map(|other| Value::element(carrier.clone(), other));
                let others = quoter.quote(Value::set(others), &Type::set(ty.clone()));
                Term::app(Op::Diff, [Term::all_of(ty), others])
            }
            (Value::Pair(pair), Type::Pair(left, right)) => {
                let sides = [self.block(&pair.0, left, quoter), self.block(&pair.1, right, quoter)];
                Term::app(Op::Product, sides)
            }
            _ => Term::unary(Op::Enum, &quoter.quote(value.clone(), ty)),
        }
    }
}
