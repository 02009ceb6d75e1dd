//! Random predicates that are true in a case's state.

use ebrust_kernel::eval;
use ebrust_kernel::random::Generator;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Binder, Op, Shape, Signature, Term, Type};

use super::cases::{Builder, arrows, literal};
use super::{INFINITE, truth};

/// Two relations that every case has in scope.
pub(super) const FIXTURES: [&str; 2] = ["P", "Q"];

pub(super) fn endorelation() -> Type {
    Type::relation(Type::Given("S".into()), Type::Given("S".into()))
}

impl Builder {
    /// A true predicate. Successive topics go through all the operators and binders.
    pub fn fact(&mut self, topic: u64) -> Term {
        let op = Op::ALL[(topic / 5) as usize % Op::ALL.len()];
        let binder = [Binder::Comprehension, Binder::Union, Binder::Inter][topic as usize % 3];
        let mut attempts = 0;
        loop {
            attempts += 1;
            let depth = self.rng.usize(..3);
            let term = match topic % 5 {
                _ if attempts > 20 => Some(self.generator.predicate(1)),
                0 if topic.is_multiple_of(4) => self.binding(binder),
                0 => Some(self.generator.predicate(depth + 1)),
                1 if attempts == 1 => self.finiteness(op),
                1 | 2 => Some(application(&mut self.generator, op, depth)),
                _ => Some(self.relation(1 + depth / 2)),
            };
            if let Some(predicate) = term.and_then(|term| self.about(&term))
                && let Some(holds) = truth(&predicate, &self.env)
            {
                return if holds { predicate } else { !&predicate };
            }
        }
    }

    fn binding(&mut self, binder: Binder) -> Option<Term> {
        let ty = Type::set(self.generator.ty());
        (0..200).map(|_| self.generator.term(&ty, 2)).find(|set| set.binder() == Some(binder))
    }

    /// Operators over relations that the hypotheses may make functions, which are encoded apart.
    fn relation(&mut self, depth: usize) -> Term {
        let ty = endorelation();
        if depth == 0 {
            return match self.rng.u8(..5) {
                0 => self.generator.term(&ty, 0),
                _ => Term::free(self.rng.choice(FIXTURES).unwrap(), ty),
            };
        }
        let set = self.generator.term(&Type::set(Type::Given("S".into())), 0);
        let (a, b) = (self.relation(depth - 1), self.relation(depth - 1));
        let choices =
            [vec![a.clone()], vec![a.clone(), b], vec![set.clone(), a.clone()], vec![a, set]];
        let apply = |op| {
            choices
                .iter()
                .filter_map(move |all| Term::try_app(op, all.clone(), Some(&endorelation())).ok())
        };
        self.rng.choice(Vec::from_iter(Op::ALL.iter().copied().flat_map(apply))).unwrap()
    }

    pub fn infinite_set(&mut self) -> Term {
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

    /// A false claim that is out by one member. True ones miss an encoding that says too little.
    fn near_miss(&mut self, set: &Term, member: &Type) -> Option<Term> {
        let value = eval::value(set, &self.env).ok()?;
        let mut members = value.members()?.to_vec();
        let op = *self.rng.choice(&[Op::Eq, Op::SubsetEq])?;
        if members.is_empty() || self.rng.u8(..3) == 0 {
            members.push(self.generator.value(member, &self.env));
            return Some(Term::binary(op, &literal(&Value::set(members), set.ty())?, set));
        }
        members.remove(self.rng.usize(..members.len()));
        Some(Term::binary(op, set, &literal(&Value::set(members), set.ty())?))
    }

    /// A predicate whose truth depends on the value of `term`.
    fn about(&mut self, term: &Term) -> Option<Term> {
        let Some(member) = term.ty().member() else {
            return if *term.ty() == Type::Pred { Some(term.clone()) } else { self.equation(term) };
        };
        match self.rng.u8(..17) {
            0 => Some(Term::unary(Op::Finite, term)),
            1 => self.equation(&Term::unary(Op::Card, term)),
            2 | 3 => Some(Term::binary(Op::In, &self.generator.term(member, 0), term)),
            4 => Some(Term::binary(Op::Eq, term, &Term::generic(Op::Empty, term.ty()))),
            5 | 6 => {
                let value = eval::value(term, &self.env).ok()?;
                let inside = literal(self.rng.choice(value.members()?)?, member)?;
                match inside.as_app() {
                    Some((Op::Maplet, [x, _])) => self.equation(&Term::binary(Op::Apply, term, x)),
                    _ => Some(Term::binary(Op::In, &inside, term)),
                }
            }
            8..=11 => self.near_miss(term, member),
            12 | 13 if member.sides().is_some() => {
                let (from, to) = member.sides()?;
                let functions =
                    Term::binary(Op::PartialFun, &Term::all_of(from), &Term::all_of(to));
                Some(Term::binary(Op::In, term, &functions))
            }
            7 => {
                let (source, target) = term.ty().source_and_target()?;
                let [from, to] = [source, target].map(Term::all_of);
                Some(Term::binary(
                    Op::In,
                    term,
                    &Term::binary(self.rng.choice(arrows())?, &from, &to),
                ))
            }
            _ => self.equation(term).or_else(|| {
                // An infinite set is shown by its members near zero, where its edges are.
                let near = Term::binary(Op::UpTo, &Term::int(-1), &Term::int(1));
                let window = match member {
                    Type::Int => near,
                    _ => Term::binary(Op::Product, &near, &near),
                };
                self.equation(&Term::try_app(Op::Inter, vec![term.clone(), window], None).ok()?)
            }),
        }
    }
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
