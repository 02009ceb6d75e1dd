//! Between symbolic values and those of the evaluator.

use std::ops::ControlFlow;

use ebrust_kernel::eval::{self, Coverage, Env};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Binder, Decl, IBig, Kind, Op, Term, Type};

use super::members::Reach;
use super::symbolic::{Member, Scope, Set, Shape, Side, Sym};
use super::{Ground, Grounded, Halt};
use crate::circuit::{Assignment, Bit};

/// How many members stand for a given set that is too large to list.
const SAMPLE: usize = 24;

/// Lets a term mention values, through identifiers that no model can have.
pub struct Quoter {
    pub env: Env,
    count: usize,
}

impl Quoter {
    pub fn new(env: &Env) -> Quoter {
        Quoter { env: env.clone(), count: 0 }
    }

    pub fn quote(&mut self, value: Value, ty: &Type) -> Term {
        self.count += 1;
        let name = format!("#q{}", self.count);
        self.env.set(name.as_str(), value);
        Term::free(name, ty.clone())
    }
}

impl Ground<'_> {
    /// What the solver's choices make of a value. `env` has the identifiers that it depends on.
    pub fn concrete(
        &self,
        value: Sym,
        ty: &Type,
        choices: &Assignment,
        env: &Env,
    ) -> Option<Value> {
        Some(match (value, ty) {
            (Sym::Int(num), _) => Value::Int(choices.num(num).clone()),
            (Sym::Bool(bit), _) => Value::Bool(choices.bit(bit)),
            (Sym::Element(element), Type::Given(carrier)) => {
                let cases = self.cases(element);
                Value::element(carrier.clone(), cases.iter().find(|case| choices.bit(case.1))?.0)
            }
            (Sym::Set(set), Type::Set(member)) => match self.shape(set) {
                Shape::Listed(members) => {
                    let present = members.iter().filter(|(guard, _)| choices.bit(*guard));
                    let values = present.map(|&(_, x)| self.concrete(x, member, choices, env));
                    self.spread(values.collect::<Option<_>>()?, member, env)?
                }
                _ => {
                    let mut quoter = Quoter::new(env);
                    let term = self.described(set, choices, &mut quoter)?;
                    eval::value(&term, &quoter.env).ok()?
                }
            },
            _ => {
                let ((left, right), types) = (self.sides(value), ty.sides()?);
                let left = self.concrete(left, types.0, choices, env)?;
                Value::pair(left, self.concrete(right, types.1, choices, env)?)
            }
        })
    }

    /// An expression for a set that is not listed.
    fn described(&self, set: Set, choices: &Assignment, quoter: &mut Quoter) -> Option<Term> {
        let set_type = |set| Type::set(self.member_type(set));
        let mut quote = |value, ty: &Type| {
            let value = self.concrete(value, ty, choices, &quoter.env)?;
            Some(quoter.quote(value, ty))
        };
        let ty = set_type(set);
        match self.shape(set) {
            Shape::Listed(_) => quote(Sym::Set(set), &ty),
            Shape::Given(value) => Some(quoter.quote(value, &ty)),
            Shape::Family(parts) => {
                let present = parts.iter().filter(|(guard, _)| choices.bit(*guard));
                let parts = present.map(|&(_, part)| quote(Sym::Set(part), &ty));
                let union = Term::chain(Op::Union, parts.collect::<Option<Vec<_>>>()?);
                Some(union.unwrap_or_else(|| Term::generic(Op::Empty, &ty)))
            }
            Shape::App(op, operands) => {
                let operands = operands.iter().map(|&set| quote(Sym::Set(set), &set_type(set)));
                Term::try_app(op, operands.collect::<Option<_>>()?, Some(&ty)).ok()
            }
            Shape::Range(low, high) => Some(Term::app(
                Op::UpTo,
                [low, high].map(|end| Term::int(choices.num(end).clone())),
            )),
            Shape::Partners(relation, side, value) => {
                let value = quote(value, &self.side_types(relation, side).0)?;
                Some(image(quote(Sym::Set(relation), &set_type(relation))?, side, value))
            }
            Shape::Comprehension(term, scope) => {
                let Kind::Bind(_, decls, bodies) = term.kind() else { return None };
                let set = Term::try_binder(Binder::Comprehension, decls.clone(), bodies.clone());
                closed(&set.ok()?, 0, &mut |index, ty| quote(scope[scope.len() - 1 - index]?, ty))
            }
        }
    }

    /// An identifier for a value, to be used in predicates that are only ever grounded.
    pub fn constant(&mut self, value: &Value, ty: &Type) -> Option<Term> {
        let (value, constant) = (self.symbolic(value, ty).ok()?, Term::fresh("", ty.clone()));
        self.names.insert(constant.as_free()?.clone(), Some(value));
        Some(constant)
    }

    pub(super) fn symbolic(&mut self, value: &Value, ty: &Type) -> Grounded<Sym> {
        self.spend(1)?;
        Ok(match (value, ty) {
            (Value::Int(value), Type::Int) => Sym::Int(self.circuit.constant(value.clone())),
            (Value::Bool(value), Type::Bool) => Sym::Bool(Bit::from(*value)),
            (Value::Element(element), Type::Given(_)) => self.element([(element.index, Bit::TRUE)]),
            (Value::Pair(pair), Type::Pair(left, right)) => {
                let (left, right) = (self.symbolic(&pair.0, left)?, self.symbolic(&pair.1, right)?);
                self.pair(left, right)
            }
            (Value::Set(set), Type::Set(member)) => Sym::Set(match set.members() {
                Some(all @ [Value::Int(low), .., Value::Int(high)])
                    if high - low + 1 == IBig::from(all.len()) =>
                {
                    let ends = [low, high].map(|end| Term::int(end.clone()));
                    self.set(&Term::app(Op::UpTo, ends), &mut Scope::new())?
                }
                Some(members) => {
                    let members = self.certain(members, member)?;
                    self.listed(members, Type::clone(member))
                }
                None => match self.interval(value, ty) {
                    Some(interval) => self.set(&interval, &mut Scope::new())?,
                    None => self.make(Shape::Given(value.clone()), Type::clone(member)),
                },
            }),
            _ => return Err(Halt::Unlisted),
        })
    }

    fn certain(&mut self, values: &[Value], ty: &Type) -> Grounded<Vec<Member>> {
        values.iter().map(|value| Ok((Bit::TRUE, self.symbolic(value, ty)?))).collect()
    }

    /// An expression for a given set, if it is an interval of integers.
    fn interval(&self, set: &Value, ty: &Type) -> Option<Term> {
        if ty.member() != Some(&Type::Int) {
            return None;
        }
        let mut quoter = Quoter::new(self.problem.given);
        let set = quoter.quote(set.clone(), ty);
        let end = |op| {
            Some(Term::int(
                eval::value(&Term::unary(op, &set), &quoter.env).ok()?.as_int()?.clone(),
            ))
        };
        let range =
            end(Op::Min).zip(end(Op::Max)).map(|(low, high)| Term::app(Op::UpTo, [low, high]));
        let rays = [Op::Naturals, Op::Naturals1, Op::Integers].map(|op| Term::app(op, []));
        let equal =
            |other: &Term| eval::holds(&Term::binary(Op::Eq, &set, other), &quoter.env) == Ok(true);
        range.into_iter().chain(rays).find(equal)
    }

    /// The members of a given set that is not listed, as the evaluator finds them.
    pub(super) fn given_members(
        &mut self,
        set: Value,
        ty: &Type,
        reach: Reach,
    ) -> Grounded<Vec<Member>> {
        let most = if reach == Reach::Exact { self.sizes.range } else { SAMPLE };
        self.spend(most)?;
        let (mut quoter, mut members) = (Quoter::new(self.problem.given), Vec::new());
        let (set, member) = (quoter.quote(set, &Type::set(ty.clone())), Decl::new("#", ty.clone()));
        let belongs = Term::binary(Op::In, &Term::from(&member), &set);
        let coverage = eval::solutions(&[member], &belongs, &quoter.env, |values| {
            members.extend_from_slice(values);
            if members.len() > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if reach == Reach::Exact && coverage != Ok(Coverage::Complete) {
            return Err(Halt::Unlisted);
        }
        self.certain(&members, ty)
    }

    pub(super) fn in_given(&mut self, set: Set, given: Value, value: Sym) -> Grounded<Bit> {
        let (mut quoter, ty) = (Quoter::new(self.problem.given), self.member_type(set));
        if let Some(literal) = self.literal(value, &ty) {
            let operands = [quoter.quote(literal, &ty), quoter.quote(given, &Type::set(ty))];
            return eval::holds(&Term::app(Op::In, operands), &quoter.env)
                .map(Bit::from)
                .or(Err(Halt::Unlisted));
        }
        let members = self.sample(set)?;
        self.some(&members, |ground, member| ground.equal(member, value))
    }

    pub(super) fn given_partners(
        &mut self,
        relation: Set,
        given: Value,
        side: Side,
        value: Sym,
    ) -> Grounded<Set> {
        let (mut quoter, (near, far)) =
            (Quoter::new(self.problem.given), self.side_types(relation, side));
        let value = quoter.quote(self.literal(value, &near).ok_or(Halt::Unlisted)?, &near);
        let relation = quoter.quote(given, &Type::set(self.member_type(relation)));
        let partners =
            eval::value(&image(relation, side, value), &quoter.env).or(Err(Halt::Unlisted))?;
        Ok(self.symbolic(&partners, &Type::set(far))?.set())
    }

    fn literal(&self, value: Sym, ty: &Type) -> Option<Value> {
        match (value, ty) {
            _ if !self.is_literal(value) => None,
            (Sym::Int(num), _) => self.circuit.as_constant(num).cloned().map(Value::Int),
            (Sym::Bool(bit), _) => Some(Value::Bool(bit == Bit::TRUE)),
            (Sym::Element(element), Type::Given(carrier)) => {
                Some(Value::element(carrier.clone(), self.cases(element)[0].0))
            }
            _ => {
                let ((left, right), types) = (self.sides(value), ty.sides()?);
                Some(Value::pair(self.literal(left, types.0)?, self.literal(right, types.1)?))
            }
        }
    }
}

fn image(relation: Term, side: Side, value: Term) -> Term {
    let relation = if side == Side::Left { relation } else { Term::unary(Op::Converse, &relation) };
    Term::app(Op::Image, [relation, Term::unary(Op::Enum, &value)])
}

/// The term with what `outer` gives in place of each variable that is bound outside it.
fn closed(
    term: &Term,
    depth: usize,
    outer: &mut impl FnMut(usize, &Type) -> Option<Term>,
) -> Option<Term> {
    match term.kind() {
        Kind::Bound(index) if *index >= depth => outer(index - depth, term.ty()),
        _ if term.is_closed() => Some(term.clone()),
        _ => {
            let children = term.children().iter().map(|c| closed(c, depth + term.binds(), outer));
            let mut children = children.collect::<Option<Vec<_>>>()?.into_iter();
            Some(term.map_children(|child| children.next().unwrap_or_else(|| child.clone())))
        }
    }
}
