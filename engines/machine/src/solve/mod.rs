//! Finding some values that satisfy predicates, where there are too many to try in order.
//!
//! The evaluator judges every value, but for those that `least.rs` defines.

mod guess;
mod least;
pub(crate) mod pointwise;
mod sample;
pub(crate) mod sources;

use ebrust_finder::union_find::representatives;
use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::theory::Symbol;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Kind, Name, Op, Term, Type};
use rustc_hash::FxHashSet;

pub(crate) use guess::{Bias, Guesser};
pub(crate) use least::Least;

/// A predicate, with the names and the carrier sets that it needs.
#[derive(Clone, Debug)]
pub struct Fact {
    pub term: Term,
    pub reads: Vec<Decl>,
    /// The one value that it leaves a constant, where the evaluator would not see that.
    pub(crate) least: Option<Least>,
}

impl Fact {
    pub fn new(term: Term) -> Fact {
        Fact { reads: reads(&term), term, least: None }
    }

    /// The constant that it makes a least set, with its value, once all else that it reads has one.
    pub(crate) fn definition(&self, env: &Env) -> Option<(&Name, Value)> {
        let least = self.least.as_ref()?;
        let is_known = |decl: &Decl| *decl == least.name || env.get(&decl.name).is_some();
        Some((&least.name.name, self.reads.iter().all(is_known).then(|| least.value(env))??))
    }

    pub fn is_ready(&self, env: &Env) -> bool {
        self.reads.iter().all(|decl| env.get(&decl.name).is_some())
    }

    /// As [`eval::holds`], but `x = E` is true when `x` was given the value of `E`, even if that is
    /// a set that cannot be compared with others.
    pub fn holds(&self, env: &Env) -> Result<bool, Stuck> {
        if self.definition(env).is_some_and(|(name, value)| env.get(name) == Some(&value)) {
            return Ok(true);
        } else if let Some((Op::Eq, [a, b])) = self.term.as_app() {
            for (name, value) in [(a, b), (b, a)] {
                let own = name.as_free().and_then(|name| env.get(name));
                if own.is_some_and(|own| {
                    !own.is_canonical() && eval::value(value, env).as_ref() == Ok(own)
                }) {
                    return Ok(true);
                }
            }
        }
        eval::holds(&self.term, env)
    }
}

/// The names and the carrier sets that a term needs.
pub fn reads(term: &Term) -> Vec<Decl> {
    let mut reads = term.free_names();
    reads.retain(|own| !Symbol::is_computed(&own.name));
    let mut seen: FxHashSet<Name> = reads.iter().map(|decl| decl.name.clone()).collect();
    let mut note = |ty: &Type| {
        ty.each_carrier(&mut |name| {
            reads.extend(seen.insert(name.clone()).then(|| Decl::carrier(name.clone())));
        });
    };
    term.walk(&mut |part| match part.kind() {
        Kind::Bind(_, decls, _) => decls.iter().for_each(|decl| note(&decl.ty)),
        _ if part.children().is_empty() => note(part.ty()),
        _ => {}
    });
    reads
}

/// Whether everything that `term` needs has a value.
pub fn is_ready(term: &Term, env: &Env) -> bool {
    reads(term).iter().all(|decl| env.get(&decl.name).is_some())
}

/// The value of the term that `build` makes of a name for each of `values`.
pub fn compute<const N: usize>(
    values: [(&Value, &Type); N],
    env: &Env,
    build: impl FnOnce([Term; N]) -> Term,
) -> Result<Value, Stuck> {
    let mut env = env.clone();
    let names = values.map(|(value, ty)| stand_in(value, ty, &mut env));
    eval::value(&build(names), &env)
}

/// A new name that has this value in `env`.
pub(crate) fn stand_in(value: &Value, ty: &Type, env: &mut Env) -> Term {
    let name = Term::fresh("value", ty.clone());
    env.set(name.as_free().expect("a fresh term is a name").clone(), value.clone());
    name
}

/// Splits `names` into groups that no fact connects, each with the places of its facts.
pub fn groups(names: &[Decl], facts: &[&Fact]) -> Vec<(Vec<Decl>, Vec<usize>)> {
    let place = |decl: &Decl| names.iter().position(|own| own.name == decl.name);
    let mut links: Vec<Vec<usize>> =
        facts.iter().map(|fact| fact.reads.iter().filter_map(place).collect()).collect();
    links.extend(names.iter().map(|decl| reads(&decl.into()).iter().filter_map(place).collect()));
    let leaders = representatives(names.len(), links.iter().map(|link| link.iter().copied()));
    let group = |leader: usize| {
        let members = names.iter().zip(&leaders).filter(|(_, own)| **own == leader);
        let belongs = |at: &usize| links[*at].first().is_some_and(|&x| leaders[x] == leader);
        (
            members.map(|(decl, _)| decl.clone()).collect(),
            (0..facts.len()).filter(belongs).collect(),
        )
    };
    let firsts = (0..names.len()).filter(|&at| !leaders[..at].contains(&leaders[at]));
    firsts.map(|at| group(leaders[at])).collect()
}
