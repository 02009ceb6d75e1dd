//! Guessing values one name at a time, with no going back.

use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Op, Term, Type};
use fastrand::Rng;
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

use super::{Fact, compute, is_ready, pointwise};

/// How many random values a name is tried with, before the evaluator looks for one.
const SAMPLES: usize = 8;
const STEPS_FOR_A_MEMBER: u64 = 1000;
/// The rank of a name that others define.
const LAST: u8 = 4;

/// Which values a guess prefers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bias {
    /// For constants: numbers above 1, sets with members, elements that differ.
    NonDegenerate,
    /// For a random step.
    None,
}

pub(crate) struct Guesser<'a> {
    pub(super) rng: &'a mut Rng,
    pub(super) bias: Bias,
    /// How many guesses have failed. Later ones range more widely.
    pub(super) round: usize,
}

impl<'a> Guesser<'a> {
    pub fn new(rng: &'a mut Rng, bias: Bias, round: usize) -> Guesser<'a> {
        Guesser { rng, bias, round }
    }

    /// `env` with values for `names` that break no fact, and whether all facts are confirmed.
    /// The error is the place of a fact that was broken.
    pub fn guess(
        &mut self,
        names: &[Decl],
        facts: &[&Fact],
        env: Env,
    ) -> Result<(Env, bool), Option<usize>> {
        self.attempt(names, facts, env, false)
    }

    /// As [`Guesser::guess`], but a name for which no value is found goes without, and its facts
    /// are passed over.
    pub fn guess_some(&mut self, names: &[Decl], facts: &[&Fact], env: Env) -> Env {
        let open: Vec<Decl> =
            names.iter().filter(|own| env.get(&own.name).is_none()).cloned().collect();
        self.attempt(&open, facts, env.clone(), true).map_or(env, |(env, _)| env)
    }

    fn attempt(
        &mut self,
        names: &[Decl],
        facts: &[&Fact],
        mut env: Env,
        is_lenient: bool,
    ) -> Result<(Env, bool), Option<usize>> {
        let mut open: Vec<&Decl> = names.iter().collect();
        let definers: FxHashMap<&Decl, Vec<Decl>> =
            names.iter().map(|own| (own, definers(own, facts))).collect();
        let waits = |fact: &Fact, open: &[&Decl]| fact.reads.iter().any(|x| open.contains(&x));
        let (mut pending, ready): (Vec<usize>, Vec<usize>) =
            (0..facts.len()).partition(|&at| waits(facts[at], &open));
        let mut confirmed = test(facts, &ready, &env).map_err(Some)?;
        let mut used = Vec::new();
        while !open.is_empty() {
            if env.deadline().passed().is_some() {
                return Err(None);
            }
            let ranges = |name: &Decl| {
                let own = pending.iter().map(|&at| facts[at]).filter(|f| f.reads.contains(name));
                own.filter_map(|fact| range(name, &fact.term, &open)).collect::<Vec<_>>()
            };
            let is_late = |name: &Decl| definers[name].iter().any(|other| open.contains(&other));
            let rank = |at: &usize| {
                if is_late(open[*at]) {
                    LAST
                } else {
                    rank(open[*at], &ranges(open[*at]), &open, &env)
                }
            };
            let next = (0..open.len()).min_by_key(rank).unwrap_or_default();
            let mut sets = ranges(open[next]);
            sets.retain(|set| is_known(set, &open, &env));
            let name = open.remove(next);
            let local: Vec<usize> =
                pending.extract_if(.., |at| !waits(facts[*at], &open)).collect();
            let before = is_lenient.then(|| env.clone());
            match (self.assign(name, &sets, facts, &local, &used, &mut env), before) {
                (Err(_), Some(before)) => {
                    env = before;
                    pending.retain(|&at| !facts[at].reads.contains(name));
                }
                (outcome, _) => confirmed &= outcome?,
            }
            used.extend(env.get(&name.name).filter(|x| matches!(x, Value::Element(_))).cloned());
        }
        Ok((env, confirmed))
    }

    /// Gives `name` a value, from one of `sets` at first, that breaks none of the `local` facts.
    fn assign(
        &mut self,
        name: &Decl,
        sets: &[Term],
        facts: &[&Fact],
        local: &[usize],
        used: &[Value],
        env: &mut Env,
    ) -> Result<bool, Option<usize>> {
        let forced = sets.iter().find(|set| is_singleton(set));
        let mut sets: Vec<Term> = sets.to_vec();
        sets.sort_by_key(|set| set.is_type() || set.is(Op::Pow));
        sets.push(Term::all_of(&name.ty));
        let least = local
            .iter()
            .filter(|&&at| facts[at].least.as_ref().is_some_and(|own| own.name == *name));
        let least =
            least.filter_map(|&at| facts[at].definition(env)).map(|(_, value)| value).next();
        let terms: Vec<&Term> = local.iter().map(|&at| &facts[at].term).collect();
        let described =
            least.or_else(|| forced.is_none().then(|| pointwise::members(name, &terms, env))?);
        // A large table takes as long to test as it did to make.
        let size = described.as_ref().and_then(Value::members).map_or(0, <[Value]>::len);
        env.set_budget(env.budget().max(STEPS_FOR_A_MEMBER * size as u64).min(Env::DEFAULT_BUDGET));
        let mut blamed = None;
        for sample in 0..if forced.is_some() { 1 } else { SAMPLES } {
            let set = forced.unwrap_or(&sets[sample / 2 % (sets.len() - 1).max(1)]);
            let value = match (self.bias, &name.ty, forced) {
                (Bias::NonDegenerate, Type::Given(_), None)
                    if sample == 0 && self.round.is_multiple_of(2) =>
                {
                    unused_member(set, used, env)
                }
                _ => self.member(set, env),
            };
            let value = match &described {
                Some(described) if sample == 0 => Some(described.clone()),
                Some(described) => {
                    value.and_then(|value| amended(&value, described, &name.ty, env))
                }
                None => value,
            };
            let Some(value) = value else { continue };
            env.set(name.name.clone(), value);
            match test(facts, local, env) {
                Ok(confirmed) => return Ok(confirmed),
                Err(at) => blamed = blamed.max(Some(at)),
            }
        }
        if forced.is_some() && blamed.is_some() {
            return Err(blamed);
        }
        let predicate = Term::and(local.iter().map(|&at| facts[at].term.clone()));
        let value = self.solution(name, &predicate, env).ok_or(blamed.or(local.last().copied()))?;
        env.set(name.name.clone(), value);
        Ok(true)
    }

    /// One of the first few values that the evaluator finds.
    pub(super) fn solution(&mut self, name: &Decl, predicate: &Term, env: &Env) -> Option<Value> {
        let mut found = Vec::new();
        // What was found before an ill-defined case is as good as any.
        let _ = eval::solutions(std::slice::from_ref(name), predicate, env, |values| {
            found.push(values[0].clone());
            if found.len() < 4 + self.round {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        let is_degenerate =
            |x: &Value| *x == Value::set([]) || x.as_int().is_some_and(|n| *n < 1.into());
        if self.bias == Bias::NonDegenerate && !found.iter().all(is_degenerate) {
            found.retain(|value| !is_degenerate(value));
        }
        self.rng.choice(found)
    }
}

/// Whether all these facts are confirmed. The error is one that is false or ill defined.
fn test(facts: &[&Fact], places: &[usize], env: &Env) -> Result<bool, usize> {
    places.iter().try_fold(true, |confirmed, &at| match facts[at].holds(env) {
        Ok(true) => Ok(confirmed),
        Err(Stuck::Undecided(_)) => Ok(false),
        _ => Err(at),
    })
}

/// The other names by which facts define this one, as a least set or member by member.
fn definers(name: &Decl, facts: &[&Fact]) -> Vec<Decl> {
    let defines = |fact: &&&Fact| match &fact.least {
        Some(least) => least.name == *name,
        None if fact.term.binder().is_none() || !fact.reads.contains(name) => false,
        None => {
            pointwise::clauses(name, [&fact.term].into_iter()).iter().any(|own| own.is_equation)
        }
    };
    facts
        .iter()
        .filter(defines)
        .flat_map(|fact| &fact.reads)
        .filter(|own| *own != name)
        .cloned()
        .collect()
}

/// Defined names come first, and last those that will be defined once others have values.
fn rank(name: &Decl, sets: &[Term], open: &[&Decl], env: &Env) -> u8 {
    let sets = sets.iter().filter(|set| !set.mentions(&name.name));
    let (known, later): (Vec<&Term>, Vec<&Term>) = sets.partition(|set| is_known(set, open, env));
    match () {
        () if known.iter().copied().any(is_singleton) => 0,
        () if later.iter().copied().any(is_singleton) => LAST,
        () if !later.is_empty() => 3,
        () if known.is_empty() => 2,
        () => 1,
    }
}

fn is_known(set: &Term, open: &[&Decl], env: &Env) -> bool {
    !open.iter().any(|name| set.mentions(&name.name)) && is_ready(set, env)
}

fn is_singleton(set: &Term) -> bool {
    set.is(Op::Enum) && set.children().len() == 1
}

/// A set that `name` belongs to if `predicate` is true.
fn range(name: &Decl, predicate: &Term, open: &[&Decl]) -> Option<Term> {
    let own = Term::from(name);
    let only = |value: &Term| Term::unary(Op::Enum, value);
    match predicate.as_app()? {
        (Op::Eq, [x, value] | [value, x]) if *x == own => Some(only(value)),
        (Op::In, [x, set]) if *x == own => Some(set.clone()),
        (Op::SubsetEq | Op::Subset, [x, set]) if *x == own => Some(Term::unary(Op::Pow, set)),
        (Op::In, [pair, set]) => match pair.as_app()? {
            (Op::Maplet, [x, _]) if *x == own => Some(Term::unary(Op::Dom, set)),
            (Op::Maplet, [_, x]) if *x == own => Some(Term::unary(Op::Ran, set)),
            _ => None,
        },
        (Op::Partition, [x, parts @ ..]) if *x == own => {
            Term::chain(Op::Union, parts.to_vec()).as_ref().map(only)
        }
        (Op::Partition, [whole, parts @ ..]) => {
            let part = parts.iter().find(|part| **part == own || part.children().contains(&own))?;
            let (waiting, settled): (Vec<&Term>, Vec<&Term>) =
                parts.iter().partition(|part| open.iter().any(|x| part.mentions(&x.name)));
            let taken = Term::chain(Op::Union, settled.into_iter().cloned());
            let rest = taken.map_or(whole.clone(), |taken| Term::binary(Op::Diff, whole, &taken));
            match (*part == own, waiting.len()) {
                (true, 1) => Some(only(&rest)),
                (true, _) => Some(Term::unary(Op::Pow, &rest)),
                (false, _) => part.is(Op::Enum).then_some(rest),
            }
        }
        _ => None,
    }
}

/// A set with the members that are asked of it, which in a relation override its own.
fn amended(set: &Value, asked: &Value, ty: &Type, env: &Env) -> Option<Value> {
    let op = if ty.source_and_target().is_some() { Op::Override } else { Op::Union };
    compute([(set, ty), (asked, ty)], env, |operands| Term::app(op, operands)).ok()
}

fn unused_member(set: &Term, used: &[Value], env: &Env) -> Option<Value> {
    eval::value(set, env).ok()?.members()?.iter().find(|member| !used.contains(member)).cloned()
}
