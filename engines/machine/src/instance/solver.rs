//! Asking the solver for the constants that cannot be guessed.

use std::time::Duration;

use ebrust_finder::{self, Found, Obstacle};
use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::{Decl, Op, Term, Type};

use super::search::Search;

/// How many soft constraints the solver is asked to add, and for how long each.
const SOFT_CONSTRAINTS: usize = 6;
const TIME_PER_CONSTRAINT: Duration = Duration::from_millis(500);

impl Search<'_> {
    pub(super) fn ask_solver(&self, names: &[Decl], places: &[usize]) -> Result<Env, Obstacle> {
        let mut predicates: Vec<Term> =
            places.iter().map(|&at| self.facts[at].term.clone()).collect();
        let mut given = self.env.clone();
        let mut options = ebrust_finder::Options::default();
        options.timeout = self.deadline.left();
        for Decl { name, .. } in names.iter().filter(|decl| decl.is_carrier()) {
            options.sizes.push((name.clone(), self.default_size(name)));
            if self.mentioned.iter().any(|(_, element, _)| element.carrier == *name) {
                given.set_carrier(name.clone(), self.default_size(name));
            }
        }
        let plain = match ebrust_finder::find_model(names, &predicates, &given, &options) {
            Found::Model(env) => env,
            Found::Undecided(obstacle) => return Err(obstacle),
            Found::None { .. } => {
                let mut obstacle = Obstacle::default();
                obstacle.reason = "there is no solution with small, finite values".into();
                return Err(obstacle);
            }
        };
        // The solver tends to give zeros and empty sets, which leave a machine few states.
        let mut best = plain;
        options.timeout = TIME_PER_CONSTRAINT;
        let mut soft: Vec<Term> = names.iter().filter_map(non_degenerate).collect();
        for _ in 0..SOFT_CONSTRAINTS {
            let Some(at) = soft.iter().position(|c| eval::holds(c, &best) == Ok(false)) else {
                break;
            };
            let next = soft.remove(at);
            let satisfied = soft.iter().filter(|c| eval::holds(c, &best) == Ok(true));
            let asked: Vec<Term> =
                predicates.iter().chain(satisfied).chain([&next]).cloned().collect();
            if let Found::Model(env) = ebrust_finder::find_model(names, &asked, &given, &options) {
                best = env;
                predicates.push(next);
            }
        }
        Ok(best)
    }
}

/// The soft constraint that a constant be at least 2, or not empty.
fn non_degenerate(decl: &Decl) -> Option<Term> {
    match &decl.ty {
        Type::Int => Some(Term::binary(Op::Ge, &decl.into(), &Term::int(2))),
        Type::Set(_) if !decl.is_carrier() => {
            Some(Term::binary(Op::Neq, &decl.into(), &Term::generic(Op::Empty, &decl.ty)))
        }
        _ => None,
    }
}
