//! The values of expressions.

use super::{Evaluator, Result, Stuck};
use crate::value::{Filter, Runs, Set, Side, Value};
use crate::{Binder, IBig, Kind, Name, Op, Term, Type, ops};

/// How deeply symbolic sets may nest. Every question about one recurses that deep.
const MAX_DEPTH: usize = 32;

impl Evaluator<'_> {
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub fn value(&mut self, term: &Term) -> Result<Value> {
        self.spend(1)?;
        let value = match term.kind() {
            _ if self.is_constant(term) => return self.remembered(term),
            Kind::Int(value) => return Ok(Value::Int(value.clone())),
            Kind::Free(_) if self.computes(term) => return self.computed_constant(term),
            Kind::Free(_) | Kind::Bound(_) => return self.variable(term),
            Kind::App(Op::InterAll | Op::UnionAll, _) if let Some(set) = self.fixed_point(term) => {
                set.into()
            }
            Kind::App(op, operands) => self.application(term, *op, operands)?,
            Kind::Bind(Binder::Comprehension, ..) => self.comprehension(term)?.into(),
            Kind::Bind(binder, ..) => self.quantified_set(term, *binder)?.into(),
        };
        if value.depth() > MAX_DEPTH {
            return Err(Stuck::undecided("symbolic sets are nested too deeply"));
        }
        Ok(value)
    }

    pub fn variable(&self, term: &Term) -> Result<Value> {
        let value = match term.as_free() {
            Some(name) => self.env.get(name),
            None => self.slot_of(term).and_then(|slot| self.stack[slot].as_ref()),
        };
        match (value, term.ty()) {
            (None, _) => Err(Stuck::undecided(format!("`{term}` has no value"))),
            (Some(value @ Value::Int(_)), Type::Int)
            | (Some(value @ Value::Bool(_)), Type::Bool)
            | (Some(value @ Value::Element(_)), Type::Given(_))
            | (Some(value @ Value::Pair(_)), Type::Pair(..))
            | (Some(value @ Value::Set(_)), Type::Set(_)) => Ok(value.clone()),
            _ => Err(Stuck::mistyped()),
        }
    }

    pub fn int(&mut self, term: &Term) -> Result<IBig> {
        match self.value(term)? {
            Value::Int(value) => Ok(value),
            _ => Err(Stuck::mistyped()),
        }
    }

    pub fn set(&mut self, term: &Term) -> Result<Set> {
        as_set(&self.value(term)?).cloned()
    }

    pub fn sets(&mut self, terms: &[Term]) -> Result<Vec<Set>> {
        terms.iter().map(|term| self.set(term)).collect()
    }

    /// The set of all values of a type.
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub fn universe(&mut self, ty: &Type) -> Result<Set> {
        match ty {
            Type::Int => Ok(Runs::between(None, None).into()),
            Type::Bool => Ok(Set::of([false, true].map(Value::Bool))),
            Type::Given(name) if ty.is_datatype() && self.env.interpretation().is_some() => {
                self.datatype(name)
            }
            Type::Given(name) => self.carrier(name),
            Type::Set(member) => Ok(Set::formed(Op::Pow, [self.universe(member)?])),
            Type::Pair(left, right) => {
                let (left, right) = (self.universe(left)?, self.universe(right)?);
                self.product(&left, &right)
            }
            Type::Pred => Err(Stuck::mistyped()),
        }
    }

    fn carrier(&self, name: &Name) -> Result<Set> {
        let missing = || Stuck::undecided(format!("the carrier set `{name}` has no size"));
        as_set(self.env.carrier(name).ok_or_else(missing)?).cloned()
    }

    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    fn application(&mut self, term: &Term, op: Op, operands: &[Term]) -> Result<Value> {
        use Op::*;
        match op {
            True | False => Ok(Value::Bool(op == True)),
            BoolOf => self.holds(&operands[0]).map(Value::Bool),
            Maplet => Ok(Value::pair(self.value(&operands[0])?, self.value(&operands[1])?)),
            Apply => self.call(term, &operands[0], &operands[1]),
            ops!(integer) => self.arithmetic(term, op, operands).map(Value::Int),
            ops!(predicate | any_set) => self.set_application(term, op, operands).map(Value::Set),
        }
    }

    fn call(&mut self, term: &Term, function: &Term, argument: &Term) -> Result<Value> {
        match function.as_app() {
            Some((Op::Id, _)) => self.value(argument),
            Some((Op::Prj1, _)) => Ok(Side::Left.of(&self.value(argument)?).clone()),
            Some((Op::Prj2, _)) => Ok(Side::Right.of(&self.value(argument)?).clone()),
            Some((Op::Succ, _)) => Ok(Value::Int(self.int(argument)? + 1)),
            Some((Op::Pred, _)) => Ok(Value::Int(self.int(argument)? - 1)),
            // The check of an operator's condition, which comes before its value.
            Some((Op::Enum, [pair]))
                if argument.is(Op::BoolOf)
                    && let Some((Op::Maplet, [key, value])) = pair.as_app()
                    && key.is(Op::True) =>
            {
                match self.value(argument)? {
                    Value::Bool(true) => self.value(value),
                    _ => Err(self.ill_defined(term, "the operator's condition is false")),
                }
            }
            _ if self.computes(function) => {
                let argument = self.value(argument)?;
                self.computed_call(term, function, argument)
            }
            _ => {
                let (function, argument) = (self.set(function)?, self.value(argument)?);
                self.apply(term, &function, &argument)
            }
        }
    }

    fn set_application(&mut self, term: &Term, op: Op, operands: &[Term]) -> Result<Set> {
        use Op::*;
        match (op, operands) {
            (UpTo, [low, high]) => {
                let set = Set::from(Runs::between(Some(self.int(low)?), Some(self.int(high)?)));
                self.spend(set.members().map_or(1, <[Value]>::len))?;
                Ok(set)
            }
            (Enum, _) => {
                let members = operands.iter().map(|x| self.value(x)).collect::<Result<_>>()?;
                self.set_of(members)
            }
            _ => {
                let sets = self.sets(operands)?;
                self.set_operator(term, op, &sets)
            }
        }
    }

    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    fn set_operator(&mut self, term: &Term, op: Op, sets: &[Set]) -> Result<Set> {
        use Op::*;
        let ty = |at: usize| term.children()[at].ty();
        match op {
            Integers => self.universe(&Type::Int),
            Bools => self.universe(&Type::Bool),
            Naturals => Ok(Runs::between(Some(IBig::ZERO), None).into()),
            Naturals1 => Ok(Runs::between(Some(IBig::ONE), None).into()),
            Empty => Ok(Set::empty()),
            Id | Prj1 | Prj2 | Succ | Pred => self.builtin_function(op, term.ty()),
            Pow | Pow1 | ops!(arrow) => Ok(Set::formed(op, sets)),
            Union => self.union_of(sets),
            Inter => self.intersection_of(&sets[0], &sets[1..]),
            Override => {
                sets[1..].iter().try_fold(sets[0].clone(), |old, new| self.overridden(&old, new))
            }
            UnionAll => self.generalised_union(&sets[0], ty(0)),
            InterAll => self.generalised_intersection(term, &sets[0], ty(0)),
            Product => self.product(&sets[0], &sets[1]),
            Diff => self.filter(&sets[0], &Filter::remove(Side::Whole, &sets[1])),
            DomRes => self.filter(&sets[1], &Filter::keep(Side::Left, &sets[0])),
            DomSub => self.filter(&sets[1], &Filter::remove(Side::Left, &sets[0])),
            RanRes => self.filter(&sets[0], &Filter::keep(Side::Right, &sets[1])),
            RanSub => self.filter(&sets[0], &Filter::remove(Side::Right, &sets[1])),
            Dom => self.project(&sets[0], Side::Left),
            Ran => self.project(&sets[0], Side::Right),
            Converse => self.converse(&sets[0]),
            Image => self.image(&sets[0], &sets[1]),
            Forward | DirectProduct | Parallel => {
                self.join(op, (&sets[0], ty(0)), (&sets[1], ty(1)))
            }
            Backward => self.join(Forward, (&sets[1], ty(1)), (&sets[0], ty(0))),
            UpTo | Enum | ops!(predicate | integer | other) => {
                Err(Stuck::undecided(format!("`{term}` is not an expression")))
            }
        }
    }
}

pub(super) fn as_set(value: &Value) -> Result<&Set> {
    match value {
        Value::Set(set) => Ok(set),
        _ => Err(Stuck::mistyped()),
    }
}
