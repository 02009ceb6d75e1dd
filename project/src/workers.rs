//! The processes in which Z3 runs.

use std::path::PathBuf;
use std::{env, thread};

use ebrust_prover::Pool;

use crate::{Status, paths};

/// Everything recurses over formulas. Only the pages that are touched cost memory.
pub const STACK: usize = 256 << 20;
/// The argument with which a program is started as its own worker.
const FLAG: &str = "--ebrust-worker";

/// A program that runs Z3 for this one, so that Z3 can neither hang nor end this process.
///
/// Proofs need one. From the first that is made, the search for instances and the bounded engine
/// use it too.
#[derive(Clone, Debug)]
pub struct Workers(pub(crate) Pool);

impl Workers {
    /// The workers are copies of this program. Call it first in `main`: in a copy it answers
    /// requests, and ends the process instead of returning.
    pub fn of_this_program() -> Workers {
        if env::args_os().nth(1).is_some_and(|word| word == FLAG) {
            let worker = thread::Builder::new().stack_size(STACK).spawn(ebrust_prover::serve);
            let has_served = worker.is_ok_and(|worker| matches!(worker.join(), Ok(Ok(()))));
            std::process::exit(if has_served { 0 } else { Status::Errors as i32 });
        }
        Workers::isolating(Pool::new(paths::own_program(), &[FLAG]))
    }

    /// The workers are this `ebrust` binary. Unless it was built from the same sources as the
    /// library, they are refused and every obligation comes back unknown.
    pub fn of_ebrust(program: impl Into<PathBuf>) -> Workers {
        Workers::isolating(Pool::new(program, &["worker"]))
    }

    fn isolating(pool: Pool) -> Workers {
        pool.clone().isolate();
        Workers(pool)
    }
}
