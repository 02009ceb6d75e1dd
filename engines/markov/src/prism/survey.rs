//! A search for reachable states in which the circuit is not to be trusted.

use ebrust_circuit::gates::Program;
use ebrust_circuit::lower::Layout;
use ebrust_circuit::packed::lanes::{self, BATCH};
use ebrust_circuit::packed::stepper::Stepper;
use ebrust_circuit::packed::widening::pack;
use ebrust_machine::{Limits, State};
use rustc_hash::FxHashSet;

use super::{Failure, traced};
use crate::chain::Fate;
use crate::{Chain, Halt};

/// The export should stay quick, however many states there are.
const MOST_STATES: u64 = 1_000_000;
/// What a state takes beside two copies of its words, roughly.
const OVERHEAD: usize = 64;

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
    let stepper = Stepper::new(program, None);
    let (width, mut batch, mut words) = (stepper.words, stepper.batch(), pack(layout, initial)?);
    let mut seen: FxHashSet<Box<[u64]>> = words.chunks(width).map(Box::from).collect();
    let (mut parents, mut done) = (vec![None; initial.len()], 0);
    let room = limits.memory.map_or(usize::MAX, |memory| memory / (16 * width + OVERHEAD));
    while done < parents.len() {
        if let Some(reason) = limits.interruption() {
            return Err(Failure::Halted(Halt::Undecided(reason.into())));
        } else if done as u64 >= limits.states.unwrap_or(MOST_STATES) || parents.len() > room {
            return Ok(Survey::Partial(done));
        }
        let end = parents.len().min(done + BATCH);
        let states = words[done * width..end * width].to_vec();
        let found = stepper.transitions(&states, 0, &mut batch, |lane, _, successor| {
            if !seen.contains(successor) {
                seen.insert(successor.into());
                words.extend_from_slice(successor);
                parents.push(Some(done + lane));
            }
        });
        if found.suspect != 0 {
            let mut suspects = Vec::new();
            lanes::each(found.suspect, |lane| suspects.push(done + lane));
            let state = |at: usize| layout.decode(&words[at * width..][..width]);
            let fate = |at: usize| {
                let fate = chain.fate(&state(at), limits);
                fate.map_err(|halt| Failure::Halted(traced(halt, chain, at, &parents, state)))
            };
            return misfits(layout, suspects.into_iter().map(fate).collect::<Result<_, _>>()?);
        }
        done = end;
    }
    Ok(Survey::Clean)
}

/// What is wrong with suspect states in which the evaluator finds no fault.
fn misfits(layout: &Layout, fates: Vec<Fate>) -> Result<Survey, Failure> {
    let mut misfits = Vec::new();
    for fate in fates {
        if let Fate::Branches(branches) = fate {
            let successors = branches.into_iter().flat_map(|own| own.steps).map(|step| step.state);
            misfits.extend(successors.filter(|state| layout.encode(state).is_none()));
        }
    }
    match misfits.is_empty() {
        true => Err(Failure::Unfit("the circuit cannot decide a reachable state".into())),
        false => Ok(Survey::Outgrown(misfits)),
    }
}
