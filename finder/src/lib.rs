//! A finder of small models: values that make predicates true.
//!
//! The predicates are grounded to a formula without quantifiers, for carrier sets of growing size,
//! and Z3 proposes values. Integers are unbounded. A proposal counts only once the reference
//! evaluator has found every predicate true of it, so nothing else here has to be trusted for a
//! model. That none was found proves nothing, except in an exhaustive [session](incremental).
//!
//! It is one of ebrust's inner crates, whose interfaces may change in any release.
//!
//! ```
//! use ebrust_kernel::eval::Env;
//! use ebrust_finder::{Found, Options, find_model};
//!
//! let axioms = ebrust_notation::terms(&["n ∈ ℕ", "n ∗ n = 49"], &[]).unwrap();
//! let found = find_model(&[], &axioms, &Env::default(), &Options::default());
//! let Found::Model(env) = found else { panic!("7 is a root") };
//! assert_eq!(env.get("n").unwrap().to_string(), "7");
//! ```

mod carriers;
mod circuit;
mod data;
mod explain;
mod faults;
mod ground;
mod hints;
pub mod incremental;
mod normal;
mod problem;
mod refute;
mod restate;
mod round;
mod search;
#[cfg(test)]
mod tests;
mod theories;
pub mod union_find;
pub mod worker;

use std::fmt;
use std::time::Duration;

use ebrust_kernel::eval::Env;
use ebrust_kernel::{Decl, Name, Term};

pub use circuit::serve_circuits;
pub use data::{Unrefuted, refute_data, rows_at_fault};
pub use explain::Counterexample;
pub use faults::{Fault, abridged};
use problem::Problem;
pub use refute::{OutOfTime, Pass, countermodel, refute};
use search::{Budget, search};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The size to give a carrier set if the predicates allow it. With `None`, sizes are small.
    pub default_size: Option<usize>,
    /// Preferences for particular carrier sets, which win over `default_size`.
    pub sizes: Vec<(Name, usize)>,
    /// With a seed the solver chooses at random, where it otherwise prefers empty sets and zeros.
    pub seed: Option<u32>,
    /// A backstop. The search has budgets of its own, which do not depend on the machine's load.
    pub timeout: Duration,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            default_size: None,
            sizes: Vec::new(),
            seed: None,
            timeout: Duration::from_secs(10),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Found {
    /// What was given, with values for the rest, on which the evaluator finds every predicate true.
    Model(Env),
    /// There is no model among small values, with carrier sets of at most these sizes.
    None {
        sizes: Vec<(Name, usize)>,
    },
    Undecided(Obstacle),
}

/// Why a search has no answer.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Obstacle {
    pub reason: String,
    /// The identifier that could not be given a value.
    pub name: Option<Name>,
    /// The part of a predicate that could not be satisfied or confirmed.
    pub predicate: Option<Term>,
}

/// Looks for values that make all predicates true and well defined.
///
/// Whatever has a value in `given` keeps it. The rest of `unknowns` get one, and so do all other
/// identifiers and carrier sets of the predicates. The elements of an enumerated carrier set are
/// [named](Env::name_element) after its constants. The search ends at the deadline of `given`.
pub fn find_model(unknowns: &[Decl], predicates: &[Term], given: &Env, options: &Options) -> Found {
    let budget = Budget {
        grows: true,
        steps: 10_000_000,
        fuel: 12_000_000,
        evaluation: given.budget().min(1_000_000),
    };
    let mut timed = given.clone();
    timed.set_deadline(given.deadline().within(options.timeout));
    let mut problem = Problem::new(unknowns, predicates, &timed);
    for (name, carrier) in &mut problem.carriers {
        let own = options.sizes.iter().find(|(own, _)| own == name).map(|&(_, size)| size);
        carrier.preferred = own.or(options.default_size);
    }
    let all: Vec<usize> = (0..problem.conditions.len()).collect();
    let mut found = search(&problem, &all, budget, options.seed);
    if let Found::Model(env) = &mut found {
        env.set_deadline(given.deadline().clone());
        explain::name_elements(&problem, env);
    }
    found
}

impl Obstacle {
    fn new(reason: &str) -> Obstacle {
        Obstacle::default().because(reason)
    }

    fn at_name(name: &Name) -> Obstacle {
        Obstacle { name: Some(name.clone()), ..Obstacle::default() }
    }

    fn at_predicate(predicate: &Term) -> Obstacle {
        Obstacle { predicate: Some(predicate.clone()), ..Obstacle::default() }
    }

    fn because(self, reason: impl Into<String>) -> Obstacle {
        Obstacle { reason: reason.into(), ..self }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.name, &self.predicate) {
            (Some(name), _) => write!(f, "no value was found for `{name}`: {}", self.reason),
            (_, Some(predicate)) => write!(f, "`{predicate}` was not satisfied: {}", self.reason),
            _ => f.write_str(&self.reason),
        }
    }
}
