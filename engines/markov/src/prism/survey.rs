//! A search for reachable states in which the circuit is not to be trusted.

use ebrust_circuit::gates::Program;
use ebrust_circuit::lower::Layout;
use ebrust_circuit::packed::expander::Expander;
use ebrust_circuit::packed::lanes;
use ebrust_circuit::packed::memory::Exhausted;
use ebrust_circuit::packed::numbering::Numbering;
use ebrust_machine::{Limits, State};

use super::{Failure, traced};
use crate::chain::Behaviour;
use crate::{Chain, Halt};

/// The export should stay quick, however many states there are.
const MOST_STATES: u64 = 1_000_000;

pub(super) enum Survey {
    /// No reachable state is suspect.
    Clean,
    /// None of this many is, but there are more.
    Partial(usize),
    /// These reachable states do not fit the layout.
    Outgrown(Vec<State>),
}

pub(super) fn survey(
    chain: &Chain,
    initial: &[State],
    layout: &Layout,
    program: &Program,
    limits: &Limits,
) -> Result<Survey, Failure> {
    let mut expander = Expander::new(program, limits);
    let mut states = Numbering::new(expander.words())?;
    // The layout was made to fit the initial states.
    states.encode::<()>(layout, initial).map_err(|_| Exhausted)?;
    let (mut parents, mut done) = (vec![None; initial.len()], 0);
    while done < parents.len() {
        let bytes = states.bytes() + size_of_val(&parents[..]);
        if let Some(reason) = limits.interruption() {
            return Err(Failure::Halted(Halt::Undecided(reason.into())));
        } else if done as u64 >= limits.states.unwrap_or(MOST_STATES)
            || limits.memory.is_some_and(|memory| bytes > memory)
        {
            return Ok(Survey::Partial(done));
        }
        let expansion = expander.expand(&states, done..parents.len(), true);
        for (at, transition) in expansion.transitions.iter().enumerate() {
            if expansion.target::<0>(at, &mut states)? as usize == parents.len() {
                parents.push(Some(done + usize::from(transition.lane)));
            }
        }
        if expansion.findings.suspect != 0 {
            let mut suspects = Vec::new();
            lanes::each(expansion.findings.suspect, |lane| suspects.push(done + lane));
            let state = |at: usize| layout.decode(states.states(at, 1));
            let behaviour = |at: usize| {
                let behaviour = chain.behaviour(&state(at), limits);
                behaviour.map_err(|halt| Failure::Halted(traced(halt, chain, at, &parents, state)))
            };
            return misfits(layout, suspects.into_iter().map(behaviour).collect::<Result<_, _>>()?);
        }
        done = expansion.origins.end;
    }
    Ok(Survey::Clean)
}

/// What is wrong with suspect states in which the evaluator finds no fault.
fn misfits(layout: &Layout, behaviours: Vec<Behaviour>) -> Result<Survey, Failure> {
    let mut misfits = Vec::new();
    for behaviour in behaviours {
        if let Behaviour::Branches(branches) = behaviour {
            let successors = branches.into_iter().flat_map(|own| own.steps).map(|step| step.state);
            misfits.extend(successors.filter(|state| layout.encode(state).is_none()));
        }
    }
    match misfits.is_empty() {
        true => Err(Failure::Unfit("the circuit cannot decide a reachable state".into())),
        false => Ok(Survey::Outgrown(misfits)),
    }
}

impl From<Exhausted> for Failure {
    fn from(_: Exhausted) -> Failure {
        Failure::Halted(Halt::Undecided(Exhausted::REASON.into()))
    }
}
