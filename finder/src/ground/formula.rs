//! Predicates and expressions, operator by operator.
//!
//! An ill-defined expression gets some value. The search adds the well-definedness condition of
//! a predicate when the evaluator finds that it matters.

use dashu_int::ops::BitTest;
use ebrust_kernel::{Binder, IBig, Kind, Op, Term, Type, ops};

use super::symbolic::{Scope, Set, Shape, Side, Sym};
use super::{Ground, Grounded, Halt};
use crate::circuit::{Bit, Num};

/// The largest exponent that is tried when it is not a constant.
const EXPONENTS: usize = 16;
/// The most bits that a product or a power is expected to have.
const MOST_BITS: usize = 1 << 16;

impl Ground<'_> {
    pub(super) fn holds(&mut self, predicate: &Term, scope: &mut Scope) -> Grounded<Bit> {
        match self.value(predicate, scope)? {
            Sym::Bool(bit) => Ok(bit),
            other => unreachable!("{other:?} is no truth value"),
        }
    }

    pub(super) fn set(&mut self, term: &Term, scope: &mut Scope) -> Grounded<Set> {
        Ok(self.value(term, scope)?.set())
    }

    pub(super) fn num(&mut self, term: &Term, scope: &mut Scope) -> Grounded<Num> {
        Ok(self.value(term, scope)?.num())
    }

    /// The value of an expression, or of a predicate as a Boolean.
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub(super) fn value(&mut self, term: &Term, scope: &mut Scope) -> Grounded<Sym> {
        self.spend(1)?;
        if let Some(&value) = term.is_closed().then(|| self.memo.closed.get(term)).flatten() {
            return Ok(value);
        }
        let value = match term.kind() {
            Kind::Int(value) => Sym::Int(self.circuit.constant(value.clone())),
            Kind::Free(name) => self.named(name, term.ty())?,
            Kind::Bound(index) => {
                scope[scope.len() - 1 - index].expect("a variable is bound before it is read")
            }
            Kind::App(op, operands) => self.application(*op, operands, term.ty(), scope)?,
            Kind::Bind(binder, ..) => match binder {
                Binder::Exists => Sym::Bool(self.has_instance(term, scope)?),
                Binder::Forall => Sym::Bool(!self.has_instance(term, scope)?),
                Binder::Comprehension => self.set_binder(term, None, scope),
                Binder::Union => self.set_binder(term, Some(Op::UnionAll), scope),
                Binder::Inter => self.set_binder(term, Some(Op::InterAll), scope),
            },
        };
        if term.is_closed() {
            self.memo.closed.insert(term.clone(), value);
        }
        Ok(value)
    }

    fn values(&mut self, terms: &[Term], scope: &mut Scope) -> Grounded<Vec<Sym>> {
        terms.iter().map(|term| self.value(term, scope)).collect()
    }

    /// The comprehension over a binder's bodies, or what `op` makes of it.
    fn set_binder(&mut self, term: &Term, op: Option<Op>, scope: &mut Scope) -> Sym {
        let shape = Shape::Comprehension(term.clone(), self.captured(term, scope));
        let set = self.make(shape, term.children()[1].ty().clone());
        Sym::Set(
            op.zip(term.ty().member()).map_or(set, |(op, ty)| self.app(op, &[set], ty.clone())),
        )
    }

    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    fn application(&mut self, op: Op, of: &[Term], ty: &Type, scope: &mut Scope) -> Grounded<Sym> {
        Ok(match op {
            Op::Truth | Op::True => Sym::Bool(Bit::TRUE),
            Op::Falsity | Op::False => Sym::Bool(Bit::FALSE),
            Op::BoolOf => self.value(&of[0], scope)?,
            Op::Not => Sym::Bool(!self.holds(&of[0], scope)?),
            Op::And => Sym::Bool(self.every(of, |ground, p| ground.holds(p, scope))?),
            Op::Or => Sym::Bool(!self.every(of, |ground, p| Ok(!ground.holds(p, scope)?))?),
            Op::Implies => {
                let premise = self.holds(&of[0], scope)?;
                Sym::Bool(!self.and_then(premise, |ground| Ok(!ground.holds(&of[1], scope)?))?)
            }
            Op::In | Op::NotIn | Op::SubsetEq if of[1].is_type() => {
                Sym::Bool(Bit::from(op != Op::NotIn))
            }
            Op::Iff | ops!(atomic) => {
                let operands = self.values(of, scope)?;
                Sym::Bool(self.relation(if op == Op::Iff { Op::Eq } else { op }, &operands)?)
            }
            Op::Maplet => {
                let sides = self.values(of, scope)?;
                self.pair(sides[0], sides[1])
            }
            Op::Apply => {
                let (function, argument) = (self.set(&of[0], scope)?, self.value(&of[1], scope)?);
                let images = self.partners(function, Side::Left, argument)?;
                let images = self.sample(images)?;
                self.pick(&images, ty)?
            }
            ops!(integer) => {
                let operands = self.values(of, scope)?;
                Sym::Int(self.arithmetic(op, &operands)?)
            }
            ops!(any_set) => {
                let operands = self.values(of, scope)?;
                Sym::Set(self.set_operator(op, &operands, ty.member().expect("it gives a set"))?)
            }
        })
    }

    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    fn relation(&mut self, op: Op, operands: &[Sym]) -> Grounded<Bit> {
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        Ok(match op {
            Op::Eq => self.equal(a, b)?,
            Op::Neq => !self.equal(a, b)?,
            Op::Lt => self.circuit.less(a.num(), b.num()),
            Op::Le => self.circuit.at_most(a.num(), b.num()),
            Op::Gt => self.circuit.less(b.num(), a.num()),
            Op::Ge => self.circuit.at_most(b.num(), a.num()),
            Op::In => self.contains(b.set(), a)?,
            Op::NotIn => !self.contains(b.set(), a)?,
            Op::SubsetEq => self.subset(a.set(), b.set())?,
            Op::NotSubsetEq => !self.subset(a.set(), b.set())?,
            Op::Subset => {
                let within = self.subset(a.set(), b.set())?;
                self.and_then(within, |ground| Ok(!ground.subset(b.set(), a.set())?))?
            }
            Op::NotSubset => !self.relation(Op::Subset, operands)?,
            Op::Finite => self.is_finite(a.set())?,
            Op::Partition => {
                let parts: Vec<Set> = operands[1..].iter().map(|part| part.set()).collect();
                self.is_partition(a.set(), &parts)?
            }
            ops!(connective | integer | any_set | other) => {
                unreachable!("{op:?} makes no predicate")
            }
        })
    }

    fn set_operator(&mut self, op: Op, operands: &[Sym], member: &Type) -> Grounded<Set> {
        let member = member.clone();
        let certain = |values: &[Sym]| values.iter().map(|&value| (Bit::TRUE, value)).collect();
        let sets = || operands.iter().map(|operand| operand.set()).collect::<Vec<_>>();
        Ok(match op {
            Op::Empty | Op::Enum => self.listed(certain(operands), member),
            Op::Bools => self.listed(certain(&[Bit::FALSE, Bit::TRUE].map(Sym::Bool)), member),
            Op::UpTo => self.make(Shape::Range(operands[0].num(), operands[1].num()), member),
            Op::Union => self.family(sets().iter().map(|&set| (Bit::TRUE, set)).collect(), member),
            Op::Backward => self.app(Op::Forward, &[operands[1].set(), operands[0].set()], member),
            Op::Inter | Op::Override => (sets().into_iter())
                .reduce(|a, b| self.app(op, &[a, b], member.clone()))
                .expect("there are two operands or more"),
            Op::Dom => self.projection(operands[0].set(), Side::Left)?,
            Op::Ran => self.projection(operands[0].set(), Side::Right)?,
            // The others get their meaning when a member is tested, in `in_operator`.
            _ => self.app(op, &sets(), member),
        })
    }

    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    fn arithmetic(&mut self, op: Op, operands: &[Sym]) -> Grounded<Num> {
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        Ok(match op {
            Op::Add => self.circuit.sum(operands.iter().map(|operand| operand.num())),
            Op::Sub => self.circuit.difference(a.num(), b.num()),
            Op::Neg => self.circuit.negative(a.num()),
            Op::Mul if self.bits(operands) > MOST_BITS => return Err(Halt::Unlisted),
            Op::Mul => operands[1..].iter().fold(a.num(), |a, b| self.circuit.product(a, b.num())),
            Op::Div => self.circuit.quotient(a.num(), b.num()),
            Op::Mod => self.circuit.remainder(a.num(), b.num()),
            Op::Power => self.power(a.num(), b.num())?,
            Op::Card => self.cardinality(a.set())?,
            Op::Min => self.extreme(a.set(), Side::Left)?,
            Op::Max => self.extreme(a.set(), Side::Right)?,
            ops!(predicate | any_set | other) => unreachable!("{op:?} makes no integer"),
        })
    }

    fn bits(&self, factors: &[Sym]) -> usize {
        factors.iter().map(|factor| self.circuit.bits(factor.num())).sum()
    }

    fn power(&mut self, base: Num, exponent: Num) -> Grounded<Num> {
        let constant = self.circuit.as_constant(exponent).map(|n| n.max(&IBig::ZERO).clone());
        let last = match (self.circuit.as_constant(base), constant.map(usize::try_from)) {
            (Some(base), Some(Ok(n))) if base.bit_len().saturating_mul(n) <= MOST_BITS => {
                return Ok(self.circuit.constant(base.pow(n)));
            }
            (None, Some(Ok(n))) if n <= EXPONENTS => n,
            (_, Some(_)) => return Err(Halt::Unlisted),
            (Some(_), None) => EXPONENTS,
            (None, None) => self.sizes.window,
        };
        if self.circuit.bits(base).saturating_mul(last) > MOST_BITS {
            return Err(Halt::Unlisted);
        }
        let mut power = self.circuit.constant(1);
        let mut result = power;
        for n in 1..=last {
            power = self.circuit.product(power, base);
            let n = self.circuit.constant(n);
            let reached = self.circuit.at_most(n, exponent);
            result = self.circuit.choose_num(reached, power, result);
        }
        let last = self.circuit.constant(last);
        let small = self.circuit.at_most(exponent, last);
        self.assume_softly(small);
        Ok(result)
    }
}
