//! The definition of each operator, on sets that are all finite and expanded.

use std::collections::BTreeSet;

use ebrust_kernel::eval::Env;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Binder, Kind, Op, Term, Type};

#[derive(Debug, PartialEq)]
pub enum Failure {
    IllDefined,
    /// A set or a number is too large for this evaluator.
    TooLarge,
}

type Evaluated<T> = Result<T, Failure>;
type Members = BTreeSet<Value>;

pub struct Naive<'a> {
    env: &'a Env,
    stack: Vec<Value>,
    /// How far from zero an integer variable ranges, given how many variables enclose it.
    reach: fn(usize) -> i64,
    /// No result of arithmetic may be further from zero than this.
    largest: i64,
    /// How many more values bound variables may take.
    steps: usize,
}

fn require(condition: bool, failure: Failure) -> Evaluated<()> {
    if condition { Ok(()) } else { Err(failure) }
}

fn members(set: &Value) -> Members {
    set.members().unwrap().iter().cloned().collect()
}

fn pairs(set: &Value) -> Vec<(Value, Value)> {
    let sides = |pair: &Value| pair.as_pair().map(|(a, b)| (a.clone(), b.clone())).unwrap();
    members(set).iter().map(sides).collect()
}

fn relation(pairs: impl IntoIterator<Item = (Value, Value)>) -> Value {
    Value::set(pairs.into_iter().map(|(a, b)| Value::pair(a, b)))
}

fn product(a: &Members, b: &Members) -> Members {
    a.iter().flat_map(|x| b.iter().map(|y| Value::pair(x.clone(), y.clone()))).collect()
}

fn power_set(base: &Members) -> Evaluated<Members> {
    require(base.len() <= 9, Failure::TooLarge)?;
    let subset = |bits: usize| base.iter().enumerate().filter(move |(at, _)| bits >> at & 1 == 1);
    Ok((0..1 << base.len()).map(|bits| Value::set(subset(bits).map(|(_, x)| x.clone()))).collect())
}

fn sides(r: &Value) -> (Members, Members) {
    pairs(r).into_iter().unzip()
}

fn number(value: &Value) -> i64 {
    value.as_int().unwrap().try_into().unwrap()
}

impl<'a> Naive<'a> {
    pub fn new(env: &'a Env, reach: fn(usize) -> i64, largest: i64, steps: usize) -> Self {
        Naive { env, stack: Vec::new(), reach, largest, steps }
    }

    /// The value of an expression, or the truth of a predicate as a boolean.
    pub fn value(&mut self, term: &Term) -> Evaluated<Value> {
        match term.kind() {
            Kind::Int(value) => Ok(Value::Int(value.clone())),
            Kind::Free(name) => Ok(self.env.get(name).unwrap().clone()),
            Kind::Bound(index) => Ok(self.stack[self.stack.len() - 1 - index].clone()),
            Kind::App(op @ (Op::And | Op::Or | Op::Implies), operands) => {
                for (at, operand) in operands.iter().enumerate() {
                    let decisive = *op == Op::Or || *op == Op::Implies && at == 1;
                    if self.value(operand)? == Value::Bool(decisive) {
                        return Ok(Value::Bool(*op != Op::And));
                    }
                }
                Ok(Value::Bool(*op == Op::And))
            }
            Kind::App(op @ (Op::Id | Op::Prj1 | Op::Prj2), _) => {
                let sources = self.universe(term.ty().source_and_target().unwrap().0)?;
                Ok(relation(sources.into_iter().map(|x| match (op, x.as_pair()) {
                    (Op::Prj1, Some((y, _))) | (Op::Prj2, Some((_, y))) => (x.clone(), y.clone()),
                    _ => (x.clone(), x),
                })))
            }
            Kind::App(op, operands) => {
                let values: Vec<_> =
                    operands.iter().map(|x| self.value(x)).collect::<Evaluated<_>>()?;
                match &values[..] {
                    [first, rest @ ..] if op.is_associative() => {
                        rest.iter().try_fold(first.clone(), |a, b| self.apply(*op, &[a, b.clone()]))
                    }
                    _ => self.apply(*op, &values),
                }
            }
            Kind::Bind(binder, decls, bodies) => {
                let types: Vec<&Type> = decls.iter().map(|decl| &decl.ty).collect();
                let found = self.instances(&types, bodies)?;
                match binder {
                    Binder::Forall => Ok(Value::Bool(!found.contains(&Value::Bool(false)))),
                    Binder::Exists => Ok(Value::Bool(found.contains(&Value::Bool(true)))),
                    Binder::Comprehension => Ok(Value::set(found)),
                    Binder::Union => self.apply(Op::UnionAll, &[Value::set(found)]),
                    Binder::Inter => self.apply(Op::InterAll, &[Value::set(found)]),
                }
            }
        }
    }

    /// The values of the last body, wherever the one before it, if any, is true.
    fn instances(&mut self, types: &[&Type], bodies: &[Term]) -> Evaluated<Members> {
        let mut found = Members::new();
        let Some((ty, rest)) = types.split_first() else {
            if bodies.len() == 1 || self.value(&bodies[0])? == Value::Bool(true) {
                found.insert(self.value(&bodies[bodies.len() - 1])?);
            }
            return Ok(found);
        };
        for value in self.universe(ty)? {
            self.steps = self.steps.checked_sub(1).ok_or(Failure::TooLarge)?;
            self.stack.push(value);
            found.extend(self.instances(rest, bodies)?);
            self.stack.pop();
        }
        Ok(found)
    }

    fn universe(&self, ty: &Type) -> Evaluated<Members> {
        let reach = (self.reach)(self.stack.len());
        match ty {
            Type::Int => Ok((-reach..=reach).map(Value::int).collect()),
            Type::Given(name) => Ok(members(self.env.get(name).unwrap())),
            Type::Set(member) => power_set(&self.universe(member)?),
            Type::Pair(a, b) => Ok(product(&self.universe(a)?, &self.universe(b)?)),
            Type::Bool | Type::Pred => Ok([false, true].map(Value::Bool).into()),
        }
    }

    fn apply(&self, op: Op, values: &[Value]) -> Evaluated<Value> {
        if let Some(truth) = truth(op, values) {
            return Ok(Value::Bool(truth));
        }
        let Some(result) = arithmetic(op, values) else { return set_operator(op, values) };
        let result = result.ok_or(Failure::IllDefined)?;
        require(result.abs() <= self.largest, Failure::TooLarge).map(|()| Value::int(result))
    }
}

fn truth(op: Op, values: &[Value]) -> Option<bool> {
    use Op::*;
    Some(match (op, values) {
        (Truth | True | Finite, _) => true,
        (Falsity | False, _) => false,
        (BoolOf | Not, [p]) => *p == Value::Bool(op == BoolOf),
        (Eq | Iff, [a, b]) => a == b,
        (Neq, [a, b]) => a != b,
        (Lt, [a, b]) | (Gt, [b, a]) => number(a) < number(b),
        (Le, [a, b]) | (Ge, [b, a]) => number(a) <= number(b),
        (In | NotIn, [x, s]) => members(s).contains(x) == (op == In),
        (SubsetEq | NotSubsetEq, [a, b]) => members(a).is_subset(&members(b)) == (op == SubsetEq),
        (Subset | NotSubset, [a, b]) => {
            (a != b && members(a).is_subset(&members(b))) == (op == Subset)
        }
        (Partition, [whole, parts @ ..]) => {
            let all: Vec<Value> = parts.iter().flat_map(members).collect();
            all.len() == members(whole).len() && Value::set(all) == *whole
        }
        _ => return None,
    })
}

/// The result of an integer operator, if it is defined.
fn arithmetic(op: Op, values: &[Value]) -> Option<Option<i64>> {
    let at = |index: usize| number(&values[index]);
    Some(match op {
        Op::Add => Some(at(0) + at(1)),
        Op::Sub => Some(at(0) - at(1)),
        Op::Mul => Some(at(0) * at(1)),
        Op::Neg => Some(-at(0)),
        Op::Div => at(0).checked_div(at(1)),
        Op::Mod => (at(0) >= 0 && at(1) > 0).then(|| at(0) % at(1)),
        Op::Power => (at(0) >= 0 && at(1) >= 0).then(|| at(0).saturating_pow(at(1) as u32)),
        Op::Card => Some(members(&values[0]).len() as i64),
        Op::Min => members(&values[0]).iter().map(number).min(),
        Op::Max => members(&values[0]).iter().map(number).max(),
        _ => return None,
    })
}

fn set_operator(op: Op, values: &[Value]) -> Evaluated<Value> {
    use Op::*;
    Ok(match (op, values) {
        (Empty | Enum, _) => Value::set(values.iter().cloned()),
        (Bools, _) => Value::set([false, true].map(Value::Bool)),
        (Maplet, [a, b]) => Value::pair(a.clone(), b.clone()),
        (UpTo, [a, b]) => Value::set((number(a)..=number(b)).map(Value::int)),
        (Pow, [s]) => Value::set(power_set(&members(s))?),
        (Pow1, [s]) => {
            Value::set(power_set(&members(s))?.into_iter().filter(|x| *x != Value::set([])))
        }
        (UnionAll, [sets]) => Value::set(members(sets).iter().flat_map(members)),
        (InterAll, [sets]) => Value::set(
            members(sets).iter().map(members).reduce(|a, b| &a & &b).ok_or(Failure::IllDefined)?,
        ),
        (Union, [a, b]) => Value::set(&members(a) | &members(b)),
        (Inter, [a, b]) => Value::set(&members(a) & &members(b)),
        (Diff, [a, b]) => Value::set(&members(a) - &members(b)),
        (Product, [a, b]) => Value::set(product(&members(a), &members(b))),
        (_, [a, b]) if let Some(arrow) = op.arrow() => {
            let (a, b) = (members(a), members(b));
            Value::set(power_set(&product(&a, &b))?.into_iter().filter(|r| {
                let ((dom, ran), size) = (sides(r), members(r).len());
                (!arrow.functional || dom.len() == size)
                    && (!arrow.injective || ran.len() == size)
                    && (!arrow.total || dom == a)
                    && (!arrow.surjective || ran == b)
            }))
        }
        _ => return relation_operator(op, values),
    })
}

fn relation_operator(op: Op, values: &[Value]) -> Evaluated<Value> {
    use Op::*;
    let join = |r: &Value, s: &Value, pair: fn([Value; 4]) -> Option<(Value, Value)>| {
        let row = |(a, b): (Value, Value)| {
            pairs(s).into_iter().filter_map(move |(c, d)| pair([a.clone(), b.clone(), c, d]))
        };
        relation(pairs(r).into_iter().flat_map(row))
    };
    let only = |r, keep: &dyn Fn(&Value, &Value) -> bool| {
        pairs(r).into_iter().filter(|(x, y)| keep(x, y)).collect::<Vec<_>>()
    };
    Ok(match (op, values) {
        (Dom, [r]) => Value::set(sides(r).0),
        (Ran, [r]) => Value::set(sides(r).1),
        (Converse, [r]) => relation(pairs(r).into_iter().map(|(x, y)| (y, x))),
        (DomRes | DomSub, [s, r]) => {
            relation(only(r, &|x, _| members(s).contains(x) == (op == DomRes)))
        }
        (RanRes | RanSub, [r, s]) => {
            relation(only(r, &|_, y| members(s).contains(y) == (op == RanRes)))
        }
        (Image, [r, s]) => {
            Value::set(only(r, &|x, _| members(s).contains(x)).into_iter().map(|p| p.1))
        }
        (Override, [r, s]) => {
            relation([only(r, &|x, _| !sides(s).0.contains(x)), pairs(s)].concat())
        }
        (Forward, [r, s]) | (Backward, [s, r]) => {
            join(r, s, |[a, b, c, d]| (b == c).then_some((a, d)))
        }
        (DirectProduct, [r, s]) => {
            join(r, s, |[a, b, c, d]| (a == c).then(|| (a, Value::pair(b, d))))
        }
        (Parallel, [r, s]) => {
            join(r, s, |[a, b, c, d]| Some((Value::pair(a, c), Value::pair(b, d))))
        }
        (Apply, [f, argument]) => {
            require(sides(f).0.len() == members(f).len(), Failure::IllDefined)?;
            only(f, &|x, _| x == argument).pop().ok_or(Failure::IllDefined)?.1
        }
        _ => return Err(Failure::TooLarge),
    })
}
