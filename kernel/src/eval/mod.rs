//! The reference evaluator.
//!
//! It gives a well-defined formula its value or says that it is [undecided](Stuck::Undecided); it
//! never gives a wrong one. Well-definedness is checked from left to right, as Rodin defines it.
//! Where a binder has too many values to try them all, an ill-defined case among those that were
//! not tried can go unnoticed.
//!
//! ```
//! use ebrust_kernel::eval::{self, Env};
//! use ebrust_kernel::value::Value;
//! use ebrust_kernel::{Op, Term, Type};
//!
//! let mut env = Env::default();
//! env.set("n", Value::int(-7));
//! let half = Term::binary(Op::Div, &Term::free("n", Type::Int), &Term::int(2));
//! assert_eq!(eval::value(&half, &env).unwrap().to_string(), "−3");
//! ```

mod arithmetic;
mod binders;
mod bounds;
mod cells;
mod choice;
mod closures;
mod compare;
mod computed;
mod counting;
#[doc(hidden)] // For the checker, the prover and the finder.
pub mod data;
mod datatypes;
mod enumerate;
mod env;
mod evaluator;
mod expression;
mod fixpoint;
mod induction;
mod interpretation;
mod linear;
mod narrow;
mod predicate;
mod regions;
mod relations;
mod search;
mod sets;
mod stuck;
mod tables;

use std::ops::ControlFlow;

use crate::value::Value;
use crate::{Decl, Op, Term, Type};
use evaluator::Evaluator;

pub use env::Env;
pub(crate) use fixpoint::is_fixed_point;
#[doc(hidden)]
pub use interpretation::unsettled;
pub use stuck::{Fault, Stuck};

type Result<T> = std::result::Result<T, Stuck>;

/// The value of an expression, or `TRUE` or `FALSE` for a predicate.
///
/// A finite set comes back listed unless it is very large.
pub fn value(term: &Term, env: &Env) -> Result<Value> {
    let mut evaluator = Evaluator::new(env)?;
    if *term.ty() == Type::Pred {
        return evaluator.holds(term).map(Value::Bool);
    }
    let value = evaluator.value(term)?;
    evaluator.settled(value)
}

/// Whether a predicate is true.
pub fn holds(predicate: &Term, env: &Env) -> Result<bool> {
    Evaluator::new(env)?.holds(predicate)
}

/// How much of the space of values [`solutions`] went through.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// Every solution was visited.
    Complete,
    /// The visitor asked to stop.
    Stopped,
    /// There may be more solutions, for this reason.
    Incomplete(String),
}

/// Visits values of `variables` that make `predicate` true, each once, small ones first.
///
/// The variables hide any values that `env` has for them. An infinite range or the end of the
/// budget gives [`Coverage::Incomplete`]; the error is for a predicate that is ill defined for some
/// values.
pub fn solutions(
    variables: &[Decl],
    predicate: &Term,
    env: &Env,
    visit: impl FnMut(&[Value]) -> ControlFlow<()>,
) -> Result<Coverage> {
    some_solutions(variables, predicate, env, usize::MAX, visit)
}

/// As [`solutions`], but it goes no farther into an infinite range once it has found `enough`.
#[doc(hidden)] // For the animator.
pub fn some_solutions(
    variables: &[Decl],
    predicate: &Term,
    env: &Env,
    enough: usize,
    mut visit: impl FnMut(&[Value]) -> ControlFlow<()>,
) -> Result<Coverage> {
    Evaluator::new(env)?.solutions(variables, predicate, enough, &mut visit)
}

/// How many values a type has, if it is finite and the number is known and fits.
#[doc(hidden)]
pub fn type_size(ty: &Type, env: &Env) -> Option<usize> {
    let count = Term::unary(Op::Card, &Term::all_of(ty));
    usize::try_from(value(&count, env).ok()?.as_int()?).ok()
}
