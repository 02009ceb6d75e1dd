//! Sequents that are false by construction: in one state the hypotheses hold and the goal does not.
//!
//! The hypotheses say much about that state, often everything, so that a wrong meaning for any
//! operator is likely to make the goal provable.

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::random::Generator;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Op, Term, Type};
use fastrand::Rng;

use super::facts::{FIXTURES, endorelation};
use super::{is_defined, truth};

pub(super) struct Case {
    pub hypotheses: Vec<Term>,
    pub goal: Term,
    pub env: Env,
    /// Whether the hypotheses allow no other state, so that the goal's negation follows from them.
    pub pinned: bool,
}

pub(super) struct Builder {
    pub rng: Rng,
    pub generator: Generator,
    pub env: Env,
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
        scope.extend(FIXTURES.map(|name| Decl::new(name, endorelation())));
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

    /// The generator seldom makes a total function, or a relation that is no function.
    fn value(&mut self, ty: &Type) -> Value {
        if let Some(pair @ Type::Pair(..)) = ty.member()
            && self.rng.u8(..3) == 0
        {
            return Value::set((0..4).map(|_| self.generator.value(pair, &self.env)));
        }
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

    /// `term = its value`
    pub fn equation(&self, term: &Term) -> Option<Term> {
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

fn element(carrier: &str, index: usize) -> Term {
    Term::free(format!("{carrier}_{index}"), Type::Given(carrier.into()))
}

/// An expression for a value that is small enough to write out.
pub(super) fn literal(value: &Value, ty: &Type) -> Option<Term> {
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
