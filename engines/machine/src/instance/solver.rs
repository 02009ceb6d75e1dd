//! Asking the solver for the constants that cannot be guessed.

use std::time::Duration;

use ebrust_finder::{self, Found, Obstacle};
use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::{Decl, Op, Term, Type};

use super::search::Search;

/// How many degenerate values the solver is asked to better, and for how long each.
const WISHES: usize = 6;
const TIME_FOR_A_WISH: Duration = Duration::from_millis(500);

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
        // The solver is fond of zeros and empty sets, with which a model does little.
        let mut best = plain;
        options.timeout = TIME_FOR_A_WISH;
        let mut wishes: Vec<Term> = names.iter().filter_map(liveliness).collect();
        for _ in 0..WISHES {
            let Some(at) = wishes.iter().position(|w| eval::holds(w, &best) == Ok(false)) else {
                break;
            };
            let wish = wishes.remove(at);
            let granted = wishes.iter().filter(|w| eval::holds(w, &best) == Ok(true));
            let asked: Vec<Term> =
                predicates.iter().chain(granted).chain([&wish]).cloned().collect();
            if let Found::Model(env) = ebrust_finder::find_model(names, &asked, &given, &options) {
                best = env;
                predicates.push(wish);
            }
        }
        Ok(best)
    }
}

/// What makes a constant's value less than degenerate.
fn liveliness(decl: &Decl) -> Option<Term> {
    match &decl.ty {
        Type::Int => Some(Term::binary(Op::Ge, &decl.into(), &Term::int(2))),
        Type::Set(_) if !decl.is_carrier() => {
            Some(Term::binary(Op::Neq, &decl.into(), &Term::generic(Op::Empty, &decl.ty)))
        }
        _ => None,
    }
}
