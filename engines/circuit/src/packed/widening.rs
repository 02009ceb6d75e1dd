//! Fitting states into a layout, which is widened when a reachable state outgrows it.

use ebrust_machine::{Answer, Instance, State};

use super::memory::Exhausted;
use crate::lower::Layout;

/// How a search with one layout has ended.
pub enum Attempt<T = Answer> {
    Answered(T),
    /// These reachable states do not fit the layout.
    Outgrown(Vec<State>),
}

/// Why a search with one layout has built no graph.
pub enum Failure<H> {
    Outgrown(Vec<State>),
    /// A wider layout would not help.
    Halted(H),
    Exhausted,
}

/// Searches until a layout is wide enough. Starting again is cheaper than decoding what was found.
pub fn widening<T, E: From<String>>(
    instance: &Instance,
    initial: &[State],
    attempt: impl FnMut(&Layout) -> Result<Attempt<T>, E>,
) -> Result<T, E> {
    widening_from(instance, Layout::new(instance, initial)?, attempt)
}

/// As [`widening`], with this layout first.
pub fn widening_from<T, E: From<String>>(
    instance: &Instance,
    mut layout: Layout,
    mut attempt: impl FnMut(&Layout) -> Result<Attempt<T>, E>,
) -> Result<T, E> {
    loop {
        match attempt(&layout)? {
            Attempt::Answered(answer) => return Ok(answer),
            Attempt::Outgrown(misfits) => layout = layout.widened(instance, &misfits)?,
        }
    }
}

/// The states one after another.
pub fn pack(layout: &Layout, states: &[State]) -> Result<Vec<u64>, String> {
    let mut packed = Vec::new();
    for state in states {
        packed.extend(layout.encode(state).ok_or("a reachable state cannot be packed")?);
    }
    Ok(packed)
}

impl<T, H> Attempt<Result<T, H>> {
    /// `undecided` makes a halt from its reason.
    pub fn of(result: Result<T, Failure<H>>, undecided: fn(String) -> H) -> Self {
        Attempt::Answered(match result {
            Ok(answer) => Ok(answer),
            Err(Failure::Outgrown(misfits)) => return Attempt::Outgrown(misfits),
            Err(Failure::Halted(halt)) => Err(halt),
            Err(Failure::Exhausted) => Err(undecided(Exhausted::REASON.into())),
        })
    }
}

impl<H> From<Exhausted> for Failure<H> {
    fn from(_: Exhausted) -> Failure<H> {
        Failure::Exhausted
    }
}
