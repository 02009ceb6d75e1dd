//! Expressions.

use std::rc::Rc;

use ebrust_kernel::{IBig, Kind, Op, Term, Type, ops};

use super::symbols::Key;
use super::{Encoder, Role};
use crate::smt::{Builtin, Id, Sort};

/// A power with a literal exponent up to this is written as a product.
const SMALL_EXPONENT: u8 = 6;

#[derive(Clone, Debug)]
pub(super) enum Val {
    Scalar(Id),
    Pair(Rc<(Val, Val)>),
    Set(Set),
}

#[derive(Clone, Debug)]
pub(super) enum Set {
    Handle(Id, Type),
    /// An operator or a binder, not yet unfolded.
    Expression(Term),
    Conditional(Id, Rc<(Set, Set)>),
}

impl Val {
    pub fn pair(left: &Val, right: &Val) -> Val {
        Val::Pair(Rc::new((left.clone(), right.clone())))
    }

    pub fn sides(&self) -> (&Val, &Val) {
        match self {
            Val::Pair(pair) => (&pair.0, &pair.1),
            _ => unreachable!("a well-typed term has a pair here"),
        }
    }

    pub fn scalar(&self) -> Id {
        match self {
            Val::Scalar(id) => *id,
            _ => unreachable!("a well-typed term has a scalar here"),
        }
    }

    pub fn set(&self) -> &Set {
        match self {
            Val::Set(set) => set,
            _ => unreachable!("a well-typed term has a set here"),
        }
    }

    /// Rebuilds a value from its flattened components.
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub fn assemble(ty: &Type, components: &mut impl Iterator<Item = Id>) -> Val {
        if let Type::Pair(left, right) = ty {
            return Val::pair(&Val::assemble(left, components), &Val::assemble(right, components));
        }
        let id = components.next().expect("one component for each leaf of the type");
        match ty {
            Type::Set(_) => Val::Set(Set::Handle(id, ty.clone())),
            Type::Pred | Type::Int | Type::Bool | Type::Given(_) | Type::Pair(..) => {
                Val::Scalar(id)
            }
        }
    }
}

impl Set {
    pub fn ty(&self) -> &Type {
        match self {
            Set::Handle(_, ty) => ty,
            Set::Expression(term) => term.ty(),
            Set::Conditional(_, cases) => cases.0.ty(),
        }
    }

    pub fn member_type(&self) -> &Type {
        self.ty().member().expect("a set has a set type")
    }

    pub fn source_and_target(&self) -> (&Type, &Type) {
        self.member_type().sides().expect("a well-typed term has a relation here")
    }

    pub fn as_app(&self) -> Option<(Op, &[Term])> {
        match self {
            Set::Expression(term) => term.as_app(),
            _ => None,
        }
    }
}

impl Encoder {
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub(super) fn val(&mut self, term: &Term) -> Val {
        if !self.may_step() {
            return self.variable(term.ty()).0;
        }
        match term.kind() {
            Kind::Int(value) => Val::Scalar(self.logic.int(value.clone())),
            Kind::Free(_) if term.is_type() => Val::Set(Set::Expression(term.clone())),
            Kind::Free(name) => match (self.bindings.get(name), self.definitions.get(name)) {
                (Some(value), _) => value.clone(),
                (_, Some(definition)) => self.val(&definition.clone()),
                _ => self.result(term.ty(), &[], |at| Key::Constant(name.clone(), at)),
            },
            Kind::Bound(_) => unreachable!("binders are opened before they are encoded"),
            Kind::App(Op::Maplet, sides) => Val::pair(&self.val(&sides[0]), &self.val(&sides[1])),
            Kind::App(Op::Apply, operands) => {
                let (function, argument) = (self.set(&operands[0]), self.val(&operands[1]));
                self.apply(&function, &argument)
            }
            Kind::App(op, operands) if term.ty().member().is_none() => {
                Val::Scalar(self.scalar_operation(*op, operands))
            }
            Kind::App(..) | Kind::Bind(..) => Val::Set(Set::Expression(term.clone())),
        }
    }

    pub(super) fn set(&mut self, term: &Term) -> Set {
        self.val(term).set().clone()
    }

    pub(super) fn scalar(&mut self, term: &Term) -> Id {
        self.val(term).scalar()
    }

    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    fn scalar_operation(&mut self, op: Op, operands: &[Term]) -> Id {
        match op {
            Op::True | Op::False => self.logic.bool(op == Op::True),
            Op::BoolOf => self.predicate(&operands[0], Role::Either),
            Op::Card => {
                let set = self.set(&operands[0]);
                self.card(&set)
            }
            Op::Min | Op::Max => {
                let set = self.set(&operands[0]);
                self.extremum(op, &set)
            }
            Op::Power => self.power(&operands[0], &operands[1]),
            Op::Add => self.builtin(Builtin::Add, operands),
            Op::Sub | Op::Neg => self.builtin(Builtin::Sub, operands),
            Op::Mul => self.builtin(Builtin::Mul, operands),
            Op::Mod => self.builtin(Builtin::Mod, operands),
            Op::Div => {
                let (dividend, divisor) = (self.scalar(&operands[0]), self.scalar(&operands[1]));
                self.quotient(dividend, divisor)
            }
            Op::Maplet | Op::Apply | ops!(predicate | any_set) => {
                unreachable!("{op:?} gives no scalar")
            }
        }
    }

    fn builtin(&mut self, builtin: Builtin, operands: &[Term]) -> Id {
        let operands: Vec<Id> = operands.iter().map(|term| self.scalar(term)).collect();
        self.logic.apply(builtin, &operands)
    }

    /// Event-B rounds towards zero, which SMT-LIB does only for a dividend that is not negative.
    fn quotient(&mut self, dividend: Id, divisor: Id) -> Id {
        let logic = &mut self.logic;
        let zero = logic.int(0);
        let natural = logic.le(zero, dividend);
        let direct = logic.apply(Builtin::Div, &[dividend, divisor]);
        let opposite = logic.apply(Builtin::Sub, &[dividend]);
        let mirrored = logic.apply(Builtin::Div, &[opposite, divisor]);
        let mirrored = logic.apply(Builtin::Sub, &[mirrored]);
        logic.ite(natural, direct, mirrored)
    }

    fn power(&mut self, base: &Term, exponent: &Term) -> Id {
        let base = self.scalar(base);
        match (1..=SMALL_EXPONENT).find(|&n| exponent.as_int() == Some(&IBig::from(n))) {
            Some(factors) => self.logic.apply(Builtin::Mul, &vec![base; factors.into()]),
            None => {
                let exponent = self.scalar(exponent);
                self.call(Key::Power { inert: self.inert }, &[base, exponent], Sort::Int)
            }
        }
    }

    /// A value whose components are calls on the same arguments.
    pub(super) fn result(
        &mut self,
        ty: &Type,
        arguments: &[Id],
        key: impl Fn(usize) -> Key,
    ) -> Val {
        let sorts = self.sorts(ty).into_iter().enumerate();
        Val::assemble(ty, &mut sorts.map(|(at, sort)| self.call(key(at), arguments, sort)))
    }

    /// An arbitrary value, and the solver variables to quantify over for it.
    pub(super) fn variable(&mut self, ty: &Type) -> (Val, Vec<Id>) {
        let sorts = self.sorts(ty);
        let variables: Vec<Id> = sorts.into_iter().map(|sort| self.logic.variable(sort)).collect();
        (Val::assemble(ty, &mut variables.iter().copied()), variables)
    }

    pub(super) fn for_all(&mut self, ty: &Type, body: impl FnOnce(&mut Self, &Val) -> Id) -> Id {
        let (value, variables) = self.variable(ty);
        let body = body(self, &value);
        self.logic.forall(&variables, body)
    }

    pub(super) fn for_some(&mut self, ty: &Type, body: impl FnOnce(&mut Self, &Val) -> Id) -> Id {
        let (value, variables) = self.variable(ty);
        let body = body(self, &value);
        self.logic.exists(&variables, body)
    }

    /// Makes the fresh name `variable` stand for `value`.
    pub(super) fn bind(&mut self, variable: &Term, value: Val) {
        let name = variable.as_free().expect("a variable is a name");
        self.bindings.insert(name.clone(), value);
    }

    /// A term that stands for a set.
    pub(super) fn name(&mut self, set: &Set) -> Term {
        if let Set::Expression(term) = set {
            return term.clone();
        }
        let name = Term::fresh("s", set.ty().clone());
        self.bind(&name, Val::Set(set.clone()));
        name
    }

    pub(super) fn choose(&mut self, condition: Id, then: &Val, otherwise: &Val) -> Val {
        match (then, otherwise) {
            _ if condition == self.logic.bool(true) => then.clone(),
            _ if condition == self.logic.bool(false) => otherwise.clone(),
            (Val::Pair(a), Val::Pair(b)) => {
                Val::pair(&self.choose(condition, &a.0, &b.0), &self.choose(condition, &a.1, &b.1))
            }
            (Val::Set(a), Val::Set(b)) => {
                Val::Set(Set::Conditional(condition, Rc::new((a.clone(), b.clone()))))
            }
            _ => Val::Scalar(self.logic.ite(condition, then.scalar(), otherwise.scalar())),
        }
    }

    /// A formula about a conditional set, from the same formula about each case.
    pub(super) fn by_cases(
        &mut self,
        condition: Id,
        cases: &(Set, Set),
        mut formula: impl FnMut(&mut Self, &Set) -> Id,
    ) -> Id {
        let (then, otherwise) = (formula(self, &cases.0), formula(self, &cases.1));
        self.logic.ite(condition, then, otherwise)
    }
}
