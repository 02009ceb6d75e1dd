//! Ranges for the choices that a model leaves endless.
//!
//! A range is one more condition of its choice, so every engine obeys it. What it hides is kept as
//! a [`Cut`], by which a verdict knows whether it depends on the range.

use std::ops::RangeInclusive;

use ebrust_kernel::eval::Env;
use ebrust_kernel::{Decl, Name, Op, Term, Type};

use super::{Condition, Instruction, Rule, Source, System, ill_defined};
use crate::solve::sources::{self, Problem};
use crate::trace::declared;

/// What the user allows of choices.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Ranges {
    /// For the integers in parameters and after-values that nothing else limits.
    pub ints: Option<RangeInclusive<i64>>,
    /// An event, its parameter or an after-value such as `x'`, and the set that this must be in.
    pub sets: Vec<(Name, Name, Term)>,
}

/// A name that a range limits.
#[derive(Clone, Debug)]
pub struct Cut {
    pub rule: usize,
    /// Such as `put.n ∈ 0‥3`.
    pub text: String,
    /// A predicate on the state: the model allows a value outside the range.
    pub escapes: Term,
    /// It implies `escapes`, and has no endless choice.
    pub nearby: Term,
}

impl Ranges {
    pub fn is_empty(&self) -> bool {
        self.ints.is_none() && self.sets.is_empty()
    }

    /// A finite set with all the values of `x` that `conjuncts` allow, but for those that have an
    /// integer which only the range of integers rules out.
    pub(crate) fn for_endless(&self, x: &Term, problem: Problem) -> Option<Term> {
        let ints = self.ints.as_ref().filter(|_| !x.ty().is_finite())?;
        let ints = Term::binary(Op::UpTo, &Term::int(*ints.start()), &Term::int(*ints.end()));
        let typing = problem.conjuncts.iter().find_map(|conjunct| match conjunct.as_app()? {
            _ if *x.ty() == Type::Int => None,
            (Op::In, [own, set]) if own == x => Some(set.clone()),
            (Op::SubsetEq | Op::Subset, [own, set]) if own == x => Some(Term::unary(Op::Pow, set)),
            _ => None,
        });
        Some(narrowed(&typing.unwrap_or_else(|| Term::all_of(x.ty())), &ints, problem))
    }
}

/// `set`, with `ints` wherever it has endless integers.
fn narrowed(set: &Term, ints: &Term, problem: Problem) -> Term {
    let is_known = problem.is_ready(set) && !sources::is_partial(set);
    let member = set.ty().member().expect("it is a set");
    match set.as_app() {
        _ if is_known && sources::size(set, problem.env).is_some() => set.clone(),
        Some((Op::Product | Op::Pow | Op::Pow1, _)) => {
            set.map_children(|own| narrowed(own, ints, problem))
        }
        Some((op, [from, to])) if let Some(arrow) = op.arrow() => {
            let sides = [from, to].map(|side| narrowed(side, ints, problem));
            let op = match arrow.total && sides[0] == *from {
                _ if !arrow.functional => Op::Rel,
                true => Op::TotalFun,
                false => Op::PartialFun,
            };
            Term::app(op, sides)
        }
        _ if *member == Type::Int => ints.clone(),
        _ if member.is_finite() => Term::all_of(member),
        _ => narrowed(&Term::all_of(member), ints, problem),
    }
}

impl System {
    /// Puts these ranges in place of any that it had. `env` has the constants.
    #[doc(hidden)]
    pub fn limit(&mut self, ranges: &Ranges, env: &Env) {
        if ranges.is_empty() && self.cuts.is_empty() {
            return;
        }
        self.cuts.clear();
        for (index, rule) in self.rules.iter_mut().enumerate() {
            for at in 0..rule.instructions.len() {
                let label = rule.event().clone();
                let Instruction::Choose { names, conditions, .. } = &mut rule.instructions[at]
                else {
                    continue;
                };
                conditions.retain(|condition| condition.limits.is_none());
                let source = Source::new(&self.machine.name, &label, self.machine.span);
                let added =
                    limits(names, conditions, &label, ranges, env).into_iter().map(|(x, set)| {
                        let predicate = Term::binary(Op::In, &Term::from(&x), &set);
                        Condition {
                            limits: Some(x.name),
                            ..Condition::new(predicate, source.clone())
                        }
                    });
                conditions.splice(..0, added);
                for own in 0..conditions.len() {
                    conditions[own].ill_defined =
                        ill_defined(names, &conditions[..own], &conditions[own].predicate);
                }
                self.cuts.extend(cuts(rule, index, at));
            }
        }
    }
}

/// The names of one choice that get a range, each with its set.
fn limits(
    names: &[Decl],
    conditions: &[Condition],
    event: &Name,
    ranges: &Ranges,
    env: &Env,
) -> Vec<(Decl, Term)> {
    let given = |x: &Decl| {
        let is_it = |own: &&(Name, Name, Term)| own.0 == *event && own.1 == x.name;
        Some((x.clone(), ranges.sets.iter().rfind(is_it)?.2.clone()))
    };
    let mut limits: Vec<(Decl, Term)> = names.iter().filter_map(given).collect();
    let within = limits.iter().map(|(x, set)| Term::binary(Op::In, &x.into(), set));
    let predicate = Term::and(within.chain(conditions.iter().map(|own| own.predicate.clone())));
    let (open, conjuncts) =
        (Vec::from_iter(names.iter().map(Term::from)), sources::split(&predicate, true));
    for x in sources::endless(&open, &predicate, env) {
        let set = ranges.for_endless(&x, Problem { open: &open, conjuncts: &conjuncts, env });
        limits.extend(set.map(|set| (x.free_names().remove(0), set)));
    }
    limits
}

/// The cuts of the choice that is instruction `at`.
fn cuts(rule: &Rule, index: usize, at: usize) -> Vec<Cut> {
    let Instruction::Choose { names, conditions, .. } = &rule.instructions[at] else {
        return Vec::new();
    };
    let terms = |names: &[Decl]| Vec::from_iter(names.iter().map(Term::from));
    let all = |conditions: &[Condition]| {
        Vec::from_iter(conditions.iter().map(|own| own.predicate.clone()))
    };
    let reached = |parts: Vec<Term>| {
        let earlier = rule.instructions[..at].iter().rev();
        earlier.fold(Term::exists(&terms(names), Term::and(parts)), |inner, instruction| {
            let before = match instruction {
                Instruction::Choose { conditions, .. } => all(conditions),
                Instruction::Define { name, value, .. } => {
                    vec![Term::binary(Op::Eq, &name.into(), value)]
                }
                Instruction::Check(_) => Vec::new(),
            };
            Term::exists(&terms(instruction.binds()), Term::and(before.into_iter().chain([inner])))
        })
    };
    let (ranges, own) = conditions.split_at(conditions.partition_point(|own| own.limits.is_some()));
    let cut = |place: usize| {
        let range = &ranges[place].predicate;
        let [x, set] = range.children() else { unreachable!("a range is a membership") };
        let name = declared(x.as_free().expect("it limits a name"));
        let nearby = match set.as_app() {
            Some((Op::UpTo, [low, high])) => {
                let next = [(Op::Sub, low), (Op::Add, high)]
                    .map(|(op, end)| Term::binary(op, end, &Term::int(1)));
                let mut parts = all(conditions);
                parts[place] = Term::binary(Op::In, x, &Term::app(Op::Enum, next));
                reached(parts)
            }
            _ => Term::truth(false),
        };
        let escapes = reached([vec![!range], all(own)].concat());
        Cut { rule: index, text: format!("{}.{name} ∈ {set}", rule.event()), escapes, nearby }
    };
    (0..ranges.len()).map(cut).collect()
}
