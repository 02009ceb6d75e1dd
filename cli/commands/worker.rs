//! `ebrust worker`

use crate::report::Status;
use crate::terminal;

pub fn run() -> Status {
    match ebrust_prover::serve() {
        Ok(()) => Status::Holds,
        Err(error) => {
            terminal::warn(&terminal::plain_lines(&format!("error: {error}")));
            Status::Errors
        }
    }
}
