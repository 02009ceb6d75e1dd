//! A Markov chain in the PRISM language, for PRISM and Storm. docs/reference/probability.md
//! describes the text.

mod compact;
mod formulas;
mod header;
mod listed;
mod shrink;
mod survey;
#[cfg(test)]
mod tests;

use ebrust_circuit::packed::evaluator::ASTRAY;
use ebrust_machine::{Limits, State, step, updated};

use crate::{Chain, Halt};

/// Either form has a branch for each.
const MOST_INITIAL_STATES: u64 = 100_000;

/// How the chain is written. Both forms give the same answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// A variable for each bit of a state, so that the text follows the size of the machine.
    Compact,
    /// A command for each reachable state.
    Listed,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    pub text: String,
    pub form: Form,
    /// Every reachable state was checked. If not, the text's answers are the chain's only if no
    /// state with the label `"fault"` can be reached.
    pub checked: bool,
    /// What the user should know, such as why the states are listed.
    pub notes: Vec<String>,
}

/// Why there is no compact form.
enum Failure {
    Halted(Halt),
    /// The listed form may still be possible.
    Unfit(String),
}

/// Lists the states if the compact form is preferred but impossible. [`Limits::states`] says how
/// many states are checked for the one, or listed for the other.
pub fn export(chain: &Chain, preferred: Form, limits: &Limits) -> Result<Export, Halt> {
    let chain = &chain.until(limits);
    let for_start = updated!(limits.clone(), states = Some(MOST_INITIAL_STATES));
    let initial = chain.start(&for_start, "")?;
    if preferred == Form::Listed {
        return listed::export(chain, &initial, limits);
    }
    let note = match compact::export(chain, &initial, limits) {
        Ok(export) => return Ok(export),
        Err(Failure::Halted(halt)) => return Err(halt),
        Err(Failure::Unfit(reason)) => format!("the states are listed, because {reason}"),
    };
    match listed::export(chain, &initial, limits) {
        Ok(export) => Ok(Export { notes: vec![note], ..export }),
        Err(Halt::Undecided(reason)) => Err(Halt::Undecided(format!("{reason}; {note}"))),
        Err(halt) => Err(halt),
    }
}

/// Gives a halt the run to state `at`. An initial state has no parent.
fn traced(
    halt: Halt,
    chain: &Chain,
    at: usize,
    parents: &[Option<usize>],
    state: impl Fn(usize) -> State,
) -> Halt {
    let mut path: Vec<State> =
        std::iter::successors(Some(at), |&at| parents[at]).map(state).collect();
    path.reverse();
    match step::connect(&chain.instance, &path) {
        Some(trace) => halt.after(trace),
        None => Halt::Undecided(ASTRAY.into()),
    }
}

impl From<String> for Failure {
    fn from(reason: String) -> Failure {
        Failure::Unfit(reason)
    }
}
