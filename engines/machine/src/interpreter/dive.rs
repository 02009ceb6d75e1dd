//! Random runs, for the violations that lie deeper than a breadth-first search can get.

use std::ops::ControlFlow::Continue;

use ebrust_kernel::Budget;
use fastrand::Rng;

use super::{Interpreter, Word};
use crate::step::{self, Coverage, Problem};
use crate::{Instance, Limits, Start, State, Verdict};

/// The first run has at most so many steps, and each later one a tenth more.
const FIRST_LENGTH: usize = 50;
/// Confirming a run may take so many times the work for all runs.
const CONFIRMING: u64 = 8;

/// A violation that runs have met within this much work, which the evaluator has confirmed.
pub fn dive(instance: &Instance, start: &Start, limits: &Limits, work: u64) -> Option<Verdict> {
    let (mut interpreter, mut rng) = (Interpreter::new(instance), Rng::with_seed(0));
    let (end, mut length) = (interpreter.work() + work, FIRST_LENGTH);
    loop {
        let mut path = vec![interpreter.encode(rng.choice(&start.states)?)];
        while path.len() <= length {
            (interpreter.work() < end && limits.interruption().is_none()).then_some(())?;
            interpreter.load(&path[path.len() - 1]);
            match successor(&mut interpreter, limits, &mut rng) {
                Ok(Some(next)) => path.push(next),
                Ok(None) => break,
                Err(()) => {
                    let path: Vec<State> = path.iter().map(|own| interpreter.decode(own)).collect();
                    // The evaluator must not use up the time for the search.
                    let instance = &instance
                        .until(limits.until().with_budget(Some(Budget::new(CONFIRMING * work))));
                    let verdict = step::confirm(
                        instance,
                        step::connect(instance, &without_loops(path))?,
                        limits,
                    );
                    return matches!(verdict, Verdict::Violated(_)).then_some(verdict);
                }
            }
        }
        length += length / 10;
    }
}

/// One of the loaded state's successors. The error says that something is wrong with that state.
fn successor(
    interpreter: &mut Interpreter,
    limits: &Limits,
    rng: &mut Rng,
) -> Result<Option<Vec<Word>>, ()> {
    let is_wrong = |outcome| matches!(outcome, Err(Problem::Violated(_)));
    if is_wrong(interpreter.check_invariants()) {
        return Err(());
    } else if interpreter.within_bound() != Ok(true) {
        return Ok(None);
    }
    let (mut chosen, mut count, mut is_known) = (None, 0, true);
    for event in 0..interpreter.events.len() {
        let coverage = interpreter.successors(event, |_, after| {
            count += 1;
            chosen = (rng.usize(..count) == 0).then(|| after.to_vec()).or(chosen.take());
            Continue(())
        });
        is_known &= coverage.map_err(drop)? == Coverage::Complete;
    }
    let is_stuck = count == 0 && is_known && limits.deadlock;
    if is_stuck && is_wrong(step::check_stop(&interpreter.instance, &interpreter.state())) {
        Err(())
    } else {
        Ok(chosen)
    }
}

fn without_loops(path: Vec<State>) -> Vec<State> {
    let last: rustc_hash::FxHashMap<&State, usize> = path.iter().zip(0..).collect();
    let places = std::iter::successors(Some(last[&path[0]]), |at| Some(last[path.get(at + 1)?]));
    places.map(|at| path[at].clone()).collect()
}
