//! A random member of a set, made from the form of the set where that is too large to list.

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Arrow, IBig, Op, Term, Type};

use super::compute;
use super::guess::{Bias, Guesser};

/// A function on a larger domain is not listed.
const LARGEST_DOMAIN: usize = 2048;
/// About so many members are in a subset of a large set.
const FEW: usize = 4;

impl Guesser<'_> {
    /// A value that is likely to be a member of `set`.
    pub(super) fn member(&mut self, set: &Term, env: &Env) -> Option<Value> {
        match set.as_app() {
            Some((Op::Enum, members)) => eval::value(self.rng.choice(members)?, env).ok(),
            Some((Op::Integers | Op::Naturals, _)) => Some(Value::int(self.number())),
            Some((Op::Naturals1, _)) => Some(Value::int(self.number().max(1))),
            Some((Op::UpTo, [low, high])) => self.between(&int(low, env)?, &int(high, env)?),
            Some((Op::Product, [a, b])) => {
                Some(Value::pair(self.member(a, env)?, self.member(b, env)?))
            }
            Some((op @ (Op::Pow | Op::Pow1), [base])) => {
                Some(Value::set(self.subset(base, op == Op::Pow1, env)))
            }
            Some((op, [from, to])) if let Some(arrow) = op.arrow() => {
                self.relation(arrow, from, to, env)
            }
            _ => self.member_of_value(set, env),
        }
    }

    fn member_of_value(&mut self, set: &Term, env: &Env) -> Option<Value> {
        let value = eval::value(set, env).ok()?;
        if let Some(members) = value.members() {
            return self.rng.choice(members).cloned();
        }
        let ty = set.ty().member()?;
        let x = Term::fresh("member", ty.clone());
        if *ty == Type::Int {
            let number = self.number();
            if eval::holds(&Term::binary(Op::In, &Term::int(number), set), env) == Ok(true) {
                return Some(Value::int(number));
            }
        }
        self.solution(&x.free_names()[0], &Term::binary(Op::In, &x, set), env)
    }

    fn number(&mut self) -> usize {
        match self.bias {
            Bias::NonDegenerate if self.round == 0 => self.rng.usize(2..=4),
            Bias::NonDegenerate => self.rng.usize(1..=4 + self.round),
            Bias::None => self.rng.usize(0..=9 + self.round),
        }
    }

    fn between(&mut self, low: &IBig, high: &IBig) -> Option<Value> {
        let width = u64::try_from(high - low).ok().or((low <= high).then_some(u64::MAX))?;
        let usual = IBig::from(self.number());
        if self.bias == Bias::NonDegenerate && width > 8 && (low..=high).contains(&&usual) {
            return Some(Value::Int(usual));
        }
        Some(Value::Int(low + self.rng.u64(0..=width)))
    }

    fn subset(&mut self, base: &Term, inhabited: bool, env: &Env) -> Vec<Value> {
        let least =
            usize::from(inhabited || self.bias == Bias::NonDegenerate && self.round % 4 < 3);
        let Some(mut members) = listing(base, env) else {
            let count = self.rng.usize(least..=FEW);
            return (0..count).filter_map(|_| self.member(base, env)).collect();
        };
        self.rng.shuffle(&mut members);
        let most =
            if self.round.is_multiple_of(2) { members.len().min(2 * FEW) } else { members.len() };
        members.truncate(self.rng.usize(least..=most.max(least)));
        members
    }

    fn relation(&mut self, arrow: Arrow, from: &Term, to: &Term, env: &Env) -> Option<Value> {
        let mut sources = match listing(from, env) {
            Some(sources) if arrow.total || arrow.surjective => sources,
            None if arrow.total => return self.endless_function(arrow, from, to, env),
            _ => self.subset(from, false, env),
        };
        sources.sort();
        sources.dedup();
        self.rng.shuffle(&mut sources);
        let mut targets = Vec::new();
        if arrow.injective || arrow.surjective {
            targets = listing(to, env).unwrap_or_else(|| self.distinct(to, sources.len(), env));
            self.rng.shuffle(&mut targets);
        }
        let mut pairs = Vec::new();
        for source in &sources {
            let target = match targets.pop() {
                None if arrow.injective => break,
                next => next.or_else(|| self.member(to, env))?,
            };
            pairs.push(Value::pair(source.clone(), target));
        }
        if !arrow.functional {
            targets
                .extend((0..self.rng.usize(..=sources.len())).filter_map(|_| self.member(to, env)));
            for target in targets {
                pairs.push(Value::pair(self.rng.choice(&sources)?.clone(), target));
            }
        }
        Some(Value::set(pairs))
    }

    /// About `count` different members of a set that cannot be listed.
    fn distinct(&mut self, set: &Term, count: usize, env: &Env) -> Vec<Value> {
        let mut wider = Guesser::new(self.rng, self.bias, self.round + 2 * count);
        let mut members: Vec<Value> =
            (0..4 * count).filter_map(|_| wider.member(set, env)).collect();
        members.sort();
        members.dedup();
        members
    }

    /// The identity or a constant function, on a domain that cannot be listed.
    fn endless_function(
        &mut self,
        arrow: Arrow,
        from: &Term,
        to: &Term,
        env: &Env,
    ) -> Option<Value> {
        let ty = to.ty().member()?;
        if from.ty() == to.ty() && (arrow.injective || arrow.surjective || self.round % 3 == 2) {
            let id = Term::generic(Op::Id, &Type::relation(ty.clone(), ty.clone()));
            return eval::value(&Term::binary(Op::DomRes, from, &id), env).ok();
        }
        let target = self.member(to, env)?;
        let product = |[y]: [Term; 1]| Term::binary(Op::Product, from, &Term::unary(Op::Enum, &y));
        compute([(&target, ty)], env, product).ok()
    }
}

fn int(term: &Term, env: &Env) -> Option<IBig> {
    eval::value(term, env).ok()?.as_int().cloned()
}

fn listing(set: &Term, env: &Env) -> Option<Vec<Value>> {
    let mut env = env.clone();
    env.set_budget(env.budget().min(16 * LARGEST_DOMAIN as u64));
    let value = eval::value(set, &env).ok()?;
    value.members().filter(|members| members.len() <= LARGEST_DOMAIN).map(<[Value]>::to_vec)
}
