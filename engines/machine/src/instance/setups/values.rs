//! The values to try for one constant, or the sizes for one carrier set: small ones and the ends
//! of a range first, and random ones among them where there are many.

use std::collections::VecDeque;
use std::ops::ControlFlow::{Break, Continue};

use ebrust_kernel::eval::{self, Coverage, Env};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Binder, Decl, Op, Term, Type};
use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::super::derive;
use super::STEPS;
use crate::Ranges;
use crate::solve::sources::{self, Problem};
use crate::solve::{self, Bias, Fact, Guesser};

/// So many values are listed at first, and each later listing is four times as long.
const FIRST: usize = 16;
/// A guess costs far more than a listed value, so each listing has only so many.
const GUESSES: usize = 12;

pub(super) struct Values {
    pub name: Decl,
    /// The constant, or a name for the size, and what is asked of it.
    unknown: Decl,
    predicate: Term,
    waiting: VecDeque<Value>,
    met: FxHashSet<Value>,
    /// The length of the next listing, or 0 if there is none to come.
    length: usize,
    /// Whether values are known to be left out.
    is_partial: bool,
}

impl Values {
    /// A carrier set has `least` members or more.
    pub fn new(name: Decl, least: usize, facts: &[Fact], env: &Env, ranges: &Ranges) -> Values {
        let size = |set: &str| Term::free(format!("card({set})"), Type::Int);
        let sized = |term: &Term| {
            derive::counted_carrier(term).filter(|set| env.get(set).is_none()).map(|set| size(set))
        };
        let pending = facts.iter().filter(|fact| !fact.is_ready(env));
        let mut asked: Vec<Term> = pending.map(|fact| fact.term.replace(&sized)).collect();
        let x = if name.is_carrier() { size(&name.name) } else { Term::from(&name) };
        if name.is_carrier() {
            let (constants, is_whole) =
                derive::members(&Term::from(&name), &Vec::from_iter(facts), derive::DEPTH);
            asked.insert(0, Term::binary(Op::Le, &Term::int(least), &x));
            asked.extend(is_whole.then(|| Term::binary(Op::Le, &x, &Term::int(constants.len()))));
        }
        let unknown = x.free_names().remove(0);
        let (mut predicate, open) = (projected(&asked, &unknown, env), [x]);
        let conjuncts = sources::split(&predicate, true);
        let problem = Problem { open: &open, conjuncts: &conjuncts, env };
        let is_cut =
            !name.is_carrier() && ranges.ints.is_some() && problem.best(conjuncts.len()).is_none();
        let range = is_cut.then(|| ranges.for_endless(&open[0], problem)).flatten();
        if let Some(set) = &range {
            predicate = Term::and([Term::binary(Op::In, &open[0], set), predicate]);
        }
        let (waiting, met) = Default::default();
        Values {
            name,
            unknown,
            predicate,
            waiting,
            met,
            length: FIRST,
            is_partial: range.is_some(),
        }
    }

    /// Once [`Values::next`] has given `None`: whether it has given every value.
    pub fn were_all(&self) -> bool {
        !self.is_partial
    }

    pub fn next(&mut self, env: &Env) -> Option<Value> {
        while self.waiting.is_empty() && self.length > 0 {
            self.list(env);
        }
        self.waiting.pop_front()
    }

    fn list(&mut self, env: &Env) {
        let (mut env, length) = (env.clone(), self.length);
        env.set_budget(STEPS + 200 * length as u64);
        let (names, mut found) = (std::slice::from_ref(&self.unknown), Vec::new());
        let coverage = eval::some_solutions(names, &self.predicate, &env, length, |values| {
            found.push(values[0].clone());
            if found.len() > length { Break(()) } else { Continue(()) }
        });
        let (is_all, is_full) = (coverage == Ok(Coverage::Complete), found.len() >= length);
        let (is_size, is_number) = (self.name.is_carrier(), self.unknown.ty == Type::Int);
        let others = match () {
            () if is_size => Vec::new(),
            () if is_all => {
                found.sort_by_key(|value| value.as_int().cloned());
                found.split_off(found.len().div_ceil(2)).into_iter().rev().collect()
            }
            () if is_number => {
                [Op::Min, Op::Max].into_iter().filter_map(|end| self.end(end, &env)).collect()
            }
            () => self.guesses(&env),
        };
        let mut others = others.into_iter();
        let mixed: Vec<Value> =
            found.into_iter().flat_map(|own| [Some(own), others.next()]).flatten().collect();
        self.waiting
            .extend(mixed.into_iter().chain(others).filter(|own| self.met.insert(own.clone())));
        self.length = if is_all || !is_full { 0 } else { 4 * length };
        self.is_partial |= !is_all && !is_full;
    }

    fn end(&self, end: Op, env: &Env) -> Option<Value> {
        let x = Term::from(&self.unknown);
        let all = Term::bind(
            Binder::Comprehension,
            std::slice::from_ref(&x),
            &[self.predicate.clone(), x.clone()],
        );
        let mut env = env.clone();
        env.set_budget(STEPS / 20);
        eval::value(&Term::unary(end, &all), &env).ok()
    }

    fn guesses(&self, env: &Env) -> Vec<Value> {
        let facts: Vec<Fact> = self.predicate.conjuncts().into_iter().map(Fact::new).collect();
        let (facts, mut rng, mut env) =
            (Vec::from_iter(&facts), Rng::with_seed(self.length as u64), env.clone());
        env.set_budget(STEPS / 20);
        let guess = |round| {
            let mut guesser = Guesser::new(&mut rng, Bias::None, round % 4);
            let (env, _) =
                guesser.guess(std::slice::from_ref(&self.unknown), &facts, env.clone()).ok()?;
            env.get(&self.unknown.name).cloned()
        };
        (0..GUESSES).filter_map(guess).collect()
    }
}

/// What the facts ask of one name. Of an integer, that includes what they ask by way of others.
fn projected(facts: &[Term], unknown: &Decl, env: &Env) -> Term {
    let others = |fact: &Term| {
        let reads = solve::reads(fact).into_iter();
        Vec::from_iter(reads.filter(|own| own.name != unknown.name && env.get(&own.name).is_none()))
    };
    let own = facts.iter().filter(|fact| others(fact).is_empty()).cloned();
    let is_linear = |fact: &&Term| {
        let is_plain = !fact.any(&mut |part| part.binder().is_some() || part.is_partial());
        is_plain && others(fact).iter().all(|other| other.ty == Type::Int)
    };
    let linear: Vec<&Term> =
        facts.iter().filter(is_linear).filter(|_| unknown.ty == Type::Int).collect();
    let mut names =
        Vec::from_iter(linear.iter().flat_map(|fact| others(fact)).map(|own| Term::from(&own)));
    names.push(unknown.into());
    let conjuncts = sources::split(&Term::and(linear.into_iter().cloned()), true);
    let problem = Problem { open: &names, conjuncts: &conjuncts, env };
    let bounds = [(Op::Ge, false), (Op::Le, true)].into_iter().filter_map(|(order, is_upper)| {
        Some(Term::binary(order, &unknown.into(), &problem.bound(&unknown.into(), is_upper, 0)?))
    });
    Term::and(bounds.chain(own))
}
