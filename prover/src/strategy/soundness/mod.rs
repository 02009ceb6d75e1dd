//! The prover against the reference evaluator: nothing false is proved, nothing true is refuted.
//!
//! `EBRUST_FUZZ_COUNT` sets how many random sequents each test tries, and `EBRUST_FUZZ_SEED` the
//! first seed. A failure names its seed, which gives the same sequent again.

mod cases;
mod certificates;
mod facts;
mod fuzz;
mod lemmas;
mod traps;

use std::ops::Range;

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::{Term, wd};

/// The generator's own values are all finite, and would make every `finite` true.
const INFINITE: &str = "ℕ; ℤ ∖ ℕ; ℤ; ℕ × {0}; {0} × ℕ; ℕ × ℕ; ℤ ◁ id; succ; {ℕ}; {ℕ, {1}}; ℙ(ℕ)";

fn seeds(default_count: u64) -> Range<u64> {
    let setting = |name| Some(std::env::var(name).ok()?.parse::<u64>().expect("a number"));
    let first = setting("EBRUST_FUZZ_SEED").unwrap_or(0);
    first..first + setting("EBRUST_FUZZ_COUNT").unwrap_or(default_count)
}

/// Evaluation alone can miss an ill-defined case under a binder, so the condition is asked too.
fn is_defined(term: &Term, env: &Env) -> bool {
    eval::holds(&wd::condition(term), env) == Ok(true)
}

/// The truth value of a predicate that is well defined in `env`, if the evaluator can tell.
fn truth(predicate: &Term, env: &Env) -> Option<bool> {
    eval::holds(predicate, env).ok().filter(|_| is_defined(predicate, env))
}
