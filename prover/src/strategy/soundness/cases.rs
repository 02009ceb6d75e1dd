//! Sequents that are false by construction: in one state the hypotheses hold and the goal does not.
//!
//! The hypotheses say much about that state, often everything, so that a wrong meaning for any
//! operator is likely to make the goal provable.

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::random::Generator;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Op, Shape, Signature, Term, Type};
use fastrand::Rng;

use super::{INFINITE, is_defined, truth};

pub(super) struct Case {
    pub hypotheses: Vec<Term>,
    pub goal: Term,
    pub env: Env,
    /// Whether the hypotheses allow no other state, so that the goal's negation follows from them.
    pub pinned: bool,
}

struct Builder {
    rng: Rng,
    generator: Generator,
    env: Env,
    hypotheses: Vec<Term>,
}

impl Case {
    pub fn new(seed: u64) -> Case {
        let mut builder = Builder::new(seed);
        let pinned = builder.rng.u8(..10) < 6;
        let closed = [builder.describe_carrier("S", pinned), builder.describe_carrier("T", pinned)];
        (0..builder.rng.u8(..3)).for_each(|number| builder.define(&format!("d{number}")));
        let goal = !&builder.fact(seed);
        for _ in 0..builder.rng.u8(..3) {
            let topic = builder.rng.u64(..);
            let fact = builder.fact(topic);
            builder.hypotheses.push(fact);
        }
        let mut names = Term::and(builder.hypotheses.iter().chain([&goal]).cloned()).free_names();
        let is_relation = |decl: &&Decl| decl.ty.source_and_target().is_some();
        let bystander = builder.generator.scope().iter().filter(is_relation);
        let bystander = builder.rng.choice(Vec::from_iter(bystander)).cloned();
        let bystander = bystander.filter(|decl| !names.contains(decl));
        names.extend(bystander);
        names.retain(|name| !name.is_carrier() && !name.name.contains('_'));
        for name in names.iter().map(Term::from) {
            builder.describe(&name);
            if pinned || builder.rng.u8(..3) == 0 {
                builder.pin(&name);
            }
        }
        let Builder { hypotheses, env, .. } = builder;
        Case { hypotheses, goal, env, pinned: pinned && closed == [true; 2] }
    }
}

impl Builder {
    /// Few names, so that the formulas have something to do with each other.
    fn new(seed: u64) -> Builder {
        let mut rng = Rng::with_seed(seed);
        let (s, t) = (Type::Given("S".into()), Type::Given("T".into()));
        let mut scope = Generator::default_scope();
        scope.extend([
            Decl::new("G", Type::relation(s.clone(), Type::relation(t.clone(), s.clone()))),
            Decl::new("H", Type::relation(t.clone(), Type::set(s.clone()))),
            Decl::new("K", Type::relation(Type::set(s.clone()), Type::Int)),
            Decl::new("w", Type::pair(s, t)),
        ]);
        scope.retain(|decl| decl.is_carrier() || decl.ty.member().is_none() || rng.u8(..5) < 2);
        let mut generator = Generator::with_scope(rng.u64(..), scope.clone());
        let mut env = generator.env();
        if rng.u8(..12) == 0 {
            env.set_infinite_carrier("T");
        }
        let mut builder = Builder { rng, generator, env, hypotheses: Vec::new() };
        for decl in scope.iter().filter(|decl| !decl.is_carrier()) {
            let value = builder.value(&decl.ty);
            builder.env.set(decl.name.clone(), value);
        }
        builder
    }

    /// Total functions, which models are full of, seldom arise by chance.
    fn value(&mut self, ty: &Type) -> Value {
        if let Some((Type::Given(source), target)) = ty.source_and_target()
            && let Some(all) = self.env.get(source).and_then(Value::members).map(<[_]>::to_vec)
            && self.rng.bool()
        {
            return Value::set(all.into_iter().map(|x| Value::pair(x, self.value(target))));
        }
        self.generator.value(ty, &self.env)
    }

    /// Says whether the predicate is true, and so has become a hypothesis.
    fn offer(&mut self, predicate: Term) -> bool {
        let holds = truth(&predicate, &self.env) == Some(true);
        self.hypotheses.extend(holds.then_some(predicate));
        holds
    }

    /// Names the elements `S_0`, `S_1` and so on. Says whether it has stated that they are all.
    fn describe_carrier(&mut self, name: &str, fully: bool) -> bool {
        let carrier = Term::from(&Decl::carrier(name));
        let size = self.env.get(name).and_then(Value::members).map_or(3, <[_]>::len);
        let elements: Vec<Term> = (0..size).map(|index| element(name, index)).collect();
        (0..size).for_each(|at| self.env.set(format!("{name}_{at}"), Value::element(name, at)));
        let form = self.rng.u8(..if fully { 3 } else { 6 });
        let singles = elements.iter().map(|element| Term::unary(Op::Enum, element));
        let parts: Vec<Term> = [carrier.clone()].into_iter().chain(singles).collect();
        if form == 0 && self.offer(Term::app(Op::Partition, parts)) {
            return true;
        }
        for (at, a) in elements.iter().enumerate().filter(|_| form < 5) {
            self.hypotheses.extend(elements[..at].iter().map(|b| !&Term::binary(Op::Eq, a, b)));
        }
        let listed = Term::app(Op::Enum, elements);
        match form {
            1 => self.offer(Term::binary(Op::Eq, &carrier, &listed)),
            2 => self.offer(Term::binary(Op::SubsetEq, &carrier, &listed)),
            _ => {
                self.count(&carrier);
                false
            }
        }
    }

    /// Adds a name to the scope, with the hypothesis `name = E`.
    fn define(&mut self, name: &str) {
        let ty = self.generator.ty();
        let expression = match self.rng.u8(..3) {
            0 => self.infinite_set(),
            _ => self.generator.term(&ty, 2),
        };
        let Ok(value) = eval::value(&expression, &self.env) else { return };
        let decl = Decl::new(name, expression.ty().clone());
        self.env.set(name, value);
        if self.offer(Term::binary(Op::Eq, &Term::from(&decl), &expression)) {
            let scope = [self.generator.scope(), &[decl]].concat();
            self.generator = Generator::with_scope(self.rng.u64(..), scope);
        }
    }

    fn infinite_set(&mut self) -> Term {
        let text = self.rng.choice(Vec::from_iter(INFINITE.split("; "))).unwrap();
        ebrust_notation::term(text, &[]).unwrap()
    }

    /// Whether an operator's result is finite, where one of its operands is not.
    fn finiteness(&mut self, op: Op) -> Option<Term> {
        let result = (0..40).find_map(|_| {
            let first = self.infinite_set();
            let ty = Type::set(self.generator.ty());
            let other =
                if self.rng.bool() { self.infinite_set() } else { self.generator.term(&ty, 0) };
            let mut operands = vec![first, other];
            operands.truncate(op.signature().operands.len());
            self.rng.shuffle(&mut operands);
            Term::try_app(op, operands, None).ok()
        });
        result.filter(|set| set.ty().member().is_some()).map(|set| Term::unary(Op::Finite, &set))
    }

    /// A true predicate. Successive topics go through all the operators.
    fn fact(&mut self, topic: u64) -> Term {
        let op = Op::ALL[(topic / 3) as usize % Op::ALL.len()];
        for attempt in 0.. {
            let depth = self.rng.usize(..3);
            let term = match topic % 3 {
                _ if attempt > 20 => self.generator.predicate(1),
                0 => self.generator.predicate(depth + 1),
                1 if self.rng.bool()
                    && let Some(finite) = self.finiteness(op) =>
                {
                    finite
                }
                _ => application(&mut self.generator, op, depth),
            };
            if let Some(predicate) = self.about(&term)
                && let Some(holds) = truth(&predicate, &self.env)
            {
                return if holds { predicate } else { !&predicate };
            }
        }
        unreachable!("the attempts do not end")
    }

    /// A predicate whose truth depends on the value of `term`.
    fn about(&mut self, term: &Term) -> Option<Term> {
        let Some(member) = term.ty().member() else {
            return if *term.ty() == Type::Pred { Some(term.clone()) } else { self.equation(term) };
        };
        match self.rng.u8(..8) {
            0 => Some(Term::unary(Op::Finite, term)),
            1 => self.equation(&Term::unary(Op::Card, term)),
            2 | 3 => Some(Term::binary(Op::In, &self.generator.term(member, 0), term)),
            4 => Some(Term::binary(Op::Eq, term, &Term::generic(Op::Empty, term.ty()))),
            5 => {
                let value = eval::value(term, &self.env).ok()?;
                let inside = literal(self.rng.choice(value.members()?)?, member)?;
                match inside.as_app() {
                    Some((Op::Maplet, [x, _])) => self.equation(&Term::binary(Op::Apply, term, x)),
                    _ => Some(Term::binary(Op::In, &inside, term)),
                }
            }
            _ => self.equation(term),
        }
    }

    /// `term = its value`
    fn equation(&self, term: &Term) -> Option<Term> {
        let value = eval::value(term, &self.env).ok().filter(|_| is_defined(term, &self.env))?;
        Some(Term::binary(Op::Eq, term, &literal(&value, term.ty())?))
    }

    /// A defined name whose value cannot be spelt is pinned by its definition.
    fn pin(&mut self, name: &Term) {
        let Some(equation) = self.equation(name) else { return };
        match equation.children() {
            // Two inclusions are no definition, so the name is not unfolded.
            [a, b] if a.ty().member().is_some() && self.rng.bool() => {
                let ways = [(a, b), (b, a)].map(|(a, b)| Term::binary(Op::SubsetEq, a, b));
                self.hypotheses.extend(ways);
            }
            _ => self.hypotheses.push(equation),
        }
    }

    /// The hypotheses by which a model would introduce a set.
    fn describe(&mut self, name: &Term) {
        let Some(member) = name.ty().member() else { return };
        for _ in 0..6 {
            let family = match self.rng.bool() {
                true => self.tight_arrow(name).unwrap_or_else(|| self.superset(name.ty())),
                false => self.superset(name.ty()),
            };
            if self.offer(Term::binary(Op::In, name, &family)) && self.rng.bool() {
                break;
            }
        }
        let (whole, rest) = (self.superset(member), self.generator.term(name.ty(), 1));
        self.offer(Term::app(Op::Partition, [whole, name.clone(), rest]));
        self.count(name);
    }

    fn count(&mut self, set: &Term) {
        if self.rng.u8(..3) == 0 && self.offer(Term::unary(Op::Finite, set)) && self.rng.bool() {
            self.hypotheses.extend(self.equation(&Term::unary(Op::Card, set)));
        }
    }

    /// An arrow from just the relation's domain or to just its range, so that it is often total.
    fn tight_arrow(&mut self, relation: &Term) -> Option<Term> {
        let (source, target) = relation.ty().source_and_target()?;
        let mut end = |op, ty| match self.rng.u8(..3) {
            0 => Some(self.superset(ty)),
            _ => Some(self.equation(&Term::unary(op, relation))?.children()[1].clone()),
        };
        let (from, to) = (end(Op::Dom, source)?, end(Op::Ran, target)?);
        Some(Term::binary(self.rng.choice(arrows())?, &from, &to))
    }

    /// A set that has a fair chance to hold a given value of the type.
    fn superset(&mut self, ty: &Type) -> Term {
        if let Some((source, target)) = ty.source_and_target() {
            let arrow = self.rng.choice(arrows()).unwrap();
            return Term::binary(arrow, &self.superset(source), &self.superset(target));
        }
        match ty.member() {
            Some(member) => Term::unary(Op::Pow, &self.superset(member)),
            None if self.rng.u8(..3) > 0 => Term::all_of(ty),
            None => self.generator.term(&Type::set(ty.clone()), 0),
        }
    }
}

pub(super) fn arrows() -> Vec<Op> {
    Op::ALL.iter().copied().filter(|op| op.arrow().is_some()).collect()
}

/// `op` over random operands, at one of the types that it can have.
pub(super) fn application(generator: &mut Generator, op: Op, depth: usize) -> Term {
    fn fill(shape: Shape, holes: &[Type]) -> Type {
        match shape {
            Shape::Pred => Type::Pred,
            Shape::Int => Type::Int,
            Shape::Bool => Type::Bool,
            Shape::Hole(hole) => holes[hole].clone(),
            Shape::Set(member) => Type::set(fill(*member, holes)),
            Shape::Pair(left, right) => Type::pair(fill(*left, holes), fill(*right, holes)),
        }
    }
    // The simpler of two types, since the evaluator gives up on sets of large sets.
    let mut hole =
        || std::cmp::min_by_key(generator.ty(), generator.ty(), |ty| ty.member().is_some());
    let holes: Vec<Type> = (0..Signature::HOLES).map(|_| hole()).collect();
    generator.application(op, &fill(op.signature().result, &holes), depth)
}

fn element(carrier: &str, index: usize) -> Term {
    Term::free(format!("{carrier}_{index}"), Type::Given(carrier.into()))
}

/// An expression for a value that is small enough to write out.
fn literal(value: &Value, ty: &Type) -> Option<Term> {
    Some(match value {
        Value::Int(number) => Term::int(number.clone()),
        Value::Bool(holds) => Term::app(if *holds { Op::True } else { Op::False }, []),
        Value::Element(own) => element(&own.carrier, own.index),
        Value::Pair(pair) => {
            let (left, right) = ty.sides()?;
            Term::binary(Op::Maplet, &literal(&pair.0, left)?, &literal(&pair.1, right)?)
        }
        Value::Set(_) => match value.members().filter(|members| members.len() <= 12)? {
            [] => Term::generic(Op::Empty, ty),
            members => {
                let members = members.iter().map(|member| literal(member, ty.member()?));
                Term::app(Op::Enum, members.collect::<Option<Vec<_>>>()?)
            }
        },
    })
}
