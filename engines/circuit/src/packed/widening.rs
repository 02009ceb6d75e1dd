//! Fitting states into a layout, which is widened when a reachable state outgrows it.

use ebrust_machine::{Answer, Instance, State};

use crate::lower::Layout;

/// How a search with one layout has ended.
pub enum Attempt<T = Answer> {
    Answered(T),
    /// These reachable states do not fit the layout.
    Outgrown(Vec<State>),
}

/// Searches until a layout is wide enough. Starting again is cheaper than decoding what was found.
pub fn widening<T>(
    instance: &Instance,
    initial: &[State],
    attempt: impl Fn(&Layout) -> Result<Attempt<T>, String>,
) -> Result<T, String> {
    let mut layout = Layout::new(instance, initial)?;
    loop {
        match attempt(&layout)? {
            Attempt::Answered(answer) => return Ok(answer),
            Attempt::Outgrown(misfits) => {
                layout = layout.widened(instance, &misfits)?;
                pack(&layout, &misfits)?;
            }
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
