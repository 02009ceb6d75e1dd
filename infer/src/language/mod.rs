//! What clauses are made of: the model's own terms and predicates, and those that its types suggest.
//!
//! Each part has a weight, and a clause costs the sum. The weights say what a person would write
//! first: a variable before an expression, and a guard before a comparison that nobody has made.

mod ground;
mod harvest;
mod linear;
mod sample;

use std::cell::RefCell;

use ebrust_kernel::eval::Env;
use ebrust_kernel::{Decl, Name, Op, Term, Type};
use rustc_hash::FxHashMap;

use crate::task::Task;
use sample::Interner;
pub(crate) use sample::{Sample, UNDEFINED, Word};

/// The most holes in a pattern.
pub(crate) const ARITY: usize = 5;
/// The weight of a plain literal, such as `x ∈ s` or `a < b`.
pub(crate) const LITERAL: u8 = 2;

#[derive(Default)]
pub(crate) struct Language {
    pub patterns: Vec<Pattern>,
    pub ranges: Vec<Range>,
    /// The names that the model gives to parameters and bound variables, with their types.
    pub names: Vec<Decl>,
    /// The constants that enumerate a set.
    elements: Vec<Term>,
    places: FxHashMap<Term, usize>,
    interner: RefCell<Interner>,
}

/// An expression or a predicate, perhaps with holes for terms.
pub(crate) struct Pattern {
    pub holes: Vec<Term>,
    pub body: Term,
    pub weight: u8,
    /// See [`Task::reads`].
    pub reads: u128,
    pub role: Role,
    lookup: Option<Lookup>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    /// An element of an enumerated set, `TRUE` or a numeral: it differs from the others of its kind.
    Numeral,
    /// A relation such as `⊆`, whose holes take any terms at no further cost.
    Relation,
    /// That an event has been enabled. As a premise it would only restate what the event must keep.
    Conclusion,
}

/// How to find a pattern's value among the members of a range, without the evaluator.
struct Lookup {
    range: usize,
    /// For each hole, which leaf of a member it is.
    columns: Vec<usize>,
    /// The leaf that is the value, for the application of a function.
    result: Option<usize>,
}

/// A set whose members can be listed as rows of values, one for each leaf of their type.
pub(crate) struct Range {
    pub set: Term,
    pub leaves: Vec<Type>,
    /// The cost of a quantifier over it, or `None` if there is to be none.
    pub weight: Option<u8>,
    pub reads: u128,
}

impl Language {
    /// The `states` are reachable ones, in which it looks for linear equations.
    pub fn new(task: &Task, states: &[Env]) -> Language {
        let mut language = Language::default();
        harvest::all(task, &mut language);
        for equation in linear::equations(&language, states) {
            let counts = equation.any(&mut |part| part.is(Op::Card));
            language.add(task, &[], equation, if counts { 3 * LITERAL } else { LITERAL });
        }
        language
    }

    /// Adds the pattern with these of its names as holes, or lowers its weight if it is known.
    fn add(&mut self, task: &Task, holes: &[Term], body: Term, weight: u8) -> &mut Pattern {
        let renamed: Vec<Term> =
            holes.iter().zip(0..).map(|(own, at)| hole(at, own.ty())).collect();
        let body = filled(&body, holes, &renamed);
        let place = *self.places.entry(body.clone()).or_insert(self.patterns.len());
        if place == self.patterns.len() {
            let (reads, role) = (task.reads(&body), Role::Plain);
            self.patterns.push(Pattern { holes: renamed, body, weight, reads, role, lookup: None });
        }
        let pattern = &mut self.patterns[place];
        pattern.weight = pattern.weight.min(weight);
        pattern
    }

    fn range(&mut self, task: &Task, set: &Term, weight: Option<u8>) -> usize {
        let place = self.ranges.iter().position(|own| own.set == *set).unwrap_or_else(|| {
            let leaves = leaves(set.ty().member().expect("a range is a set"));
            self.ranges.push(Range { set: set.clone(), leaves, weight, reads: task.reads(set) });
            self.ranges.len() - 1
        });
        let known = &mut self.ranges[place].weight;
        *known = known.iter().copied().chain(weight).min();
        place
    }
}

impl Pattern {
    pub fn is_predicate(&self) -> bool {
        *self.body.ty() == Type::Pred
    }

    pub fn applied(&self, arguments: &[Term]) -> Term {
        filled(&self.body, &self.holes, arguments)
    }
}

/// No model can have such a name.
fn hole(number: usize, ty: &Type) -> Term {
    Term::free(format!("?{number}"), ty.clone())
}

fn filled(body: &Term, holes: &[Term], arguments: &[Term]) -> Term {
    let place = |name: &Name| holes.iter().position(|own| own.as_free() == Some(name));
    body.substitute(&|name| Some(arguments[place(name)?].clone()))
}

/// The parts of a type that are no pairs, from left to right.
fn leaves(ty: &Type) -> Vec<Type> {
    ty.sides()
        .map_or_else(|| vec![ty.clone()], |(left, right)| [leaves(left), leaves(right)].concat())
}

/// The tuple of this type that takes its leaves from `parts`.
pub(crate) fn tuple(ty: &Type, parts: &mut impl Iterator<Item = Term>) -> Term {
    match ty.sides() {
        Some((left, right)) => Term::binary(Op::Maplet, &tuple(left, parts), &tuple(right, parts)),
        None => parts.next().expect("there is a part for each leaf"),
    }
}
