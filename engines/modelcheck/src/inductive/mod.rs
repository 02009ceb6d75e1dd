//! The inductive model checker: it looks for clauses over the bits of a state that every event
//! preserves, and that rule out all that is wrong. docs/internals/algorithms.md has the method.
//!
//! The search is not trusted. A fresh SAT solver checks its invariant, and the evaluator its trace.

mod aiger;
mod lanes;
mod lemmas;
mod local;
mod net;
mod probe;
mod samples;
mod sat;
mod search;
mod simulation;
mod slice;
#[cfg(test)]
mod tests;

use ebrust_circuit::lower::{self, Layout};
use ebrust_circuit::packed::evaluator::{self, ASTRAY, Diagnosis};
use ebrust_circuit::packed::widening::{Attempt, widening_from};
use ebrust_machine::{Answer, Instance, Limits, Occurrence, Start, State, Step, Verdict};
use ebrust_machine::{reference, step, updated};

pub use ebrust_circuit::lower::Fact;
use net::Net;
use samples::Samples;
use search::End;
use slice::Run;

/// Facts, each with a truth value, that no reachable state has all at once.
pub type Exclusion = Vec<(Fact, bool)>;

/// An answer, and perhaps the invariant behind it.
pub type Found = (Answer, Option<Vec<Exclusion>>);

/// Looks for an inductive invariant or a violation, whose trace need not be a shortest one.
///
/// It counts no states. Of the limits, the time and `deadlock` apply, `memory` to its samples and `jobs`
/// to the last check. With [`Verdict::Holds`] comes the invariant, unless it speaks of single digits of a value.
pub fn check(instance: &Instance, limits: &Limits) -> Found {
    let instance = &instance.until(limits.until());
    // What goes wrong before the first event, the reference search reports at once.
    let Some(start) = Start::of(instance, limits) else {
        return (reference::check(instance, limits, &|_| {}), None);
    };
    let checker = Checker { instance, limits, start: &start };
    checker.widening(|layout| checker.attempt(layout)).unwrap_or_else(|why| {
        let reason = format!("the inductive engine cannot run this instance: {why}");
        (Answer::new(Verdict::Incomplete(limits.interruption().map_or(reason, String::from))), None)
    })
}

/// The instance as a sequential circuit in binary AIGER. Its one output is true in a state that
/// fails a check, or that has a successor for which the circuit's fields are too narrow.
pub fn aiger(instance: &Instance, limits: &Limits) -> Result<Vec<u8>, String> {
    let instance = &instance.until(limits.until());
    let start =
        Start::of(instance, limits).ok_or("it has no initial state that is free of faults")?;
    start.doubt.clone().map_or(Ok(()), Err)?;
    let checker = Checker { instance, limits, start: &start };
    checker.widening(|layout| {
        let net = checker.net(layout)?;
        let samples = Samples::new(&net, limits)?;
        let run = samples.faulty.map(|own| slice::shortened(&net, samples.run(&net, own), limits));
        Ok(match run.transpose()?.map(|own| checker.judge(&net, layout, &own)) {
            Some(Ok(Attempt::Outgrown(misfits))) => Attempt::Outgrown(misfits),
            _ => Attempt::Answered(aiger::write(net)),
        })
    })
}

struct Checker<'a> {
    instance: &'a Instance,
    limits: &'a Limits,
    start: &'a Start,
}

impl Checker<'_> {
    fn widening<T>(
        &self,
        attempt: impl FnMut(&Layout) -> Result<Attempt<T>, String>,
    ) -> Result<T, String> {
        widening_from(self.instance, Layout::unary(self.instance, &self.start.states)?, attempt)
    }

    fn net(&self, layout: &Layout) -> Result<Net, String> {
        let (program, signals) = lower::with_signals(self.instance, layout)?;
        let bits = |state: &State| {
            let words = layout.encode(state).ok_or("an initial state cannot be packed")?;
            Ok((0..layout.width()).map(|at| words[at / 64] >> (at % 64) & 1 == 1).collect())
        };
        let initial = self.start.states.iter().map(bits).collect::<Result<_, String>>()?;
        Ok(Net::new(program, signals, initial, self.limits.deadlock))
    }

    fn attempt(&self, layout: &Layout) -> Result<Attempt<Found>, String> {
        let net = self.net(layout)?;
        let mut samples = Samples::new(&net, self.limits)?;
        let (verdict, note, invariant) = match search::run(&net, &mut samples, self.limits)? {
            End::Reached(sample) => {
                let run = slice::shortened(&net, samples.run(&net, sample), self.limits)?;
                match self.judge(&net, layout, &run)? {
                    Attempt::Outgrown(misfits) => return Ok(Attempt::Outgrown(misfits)),
                    Attempt::Answered(own) => (own, "there may be a shorter trace".into(), None),
                }
            }
            End::Inductive(proof) => {
                drop(samples);
                sat::certify(&net, &proof, self.limits)?;
                let doubt = self.start.doubt.clone().or_else(|| net.vacuity());
                let note = format!(
                    "a fresh solver has checked an invariant of {} clauses",
                    proof.cubes.len()
                );
                let invariant = proof.cubes.iter().map(|own| net.meaning(own)).collect();
                (doubt.map_or(Verdict::Holds, Verdict::Incomplete), note, invariant)
            }
        };
        let mut answer = self.instance.qualify(verdict);
        answer.notes.push(note);
        let invariant = Option::filter(invariant, |_| matches!(answer.verdict, Verdict::Holds));
        Ok(Attempt::Answered((answer, invariant)))
    }

    /// What the evaluator makes of a run to a state that the circuit points at.
    fn judge(&self, net: &Net, layout: &Layout, run: &Run) -> Result<Attempt<Verdict>, String> {
        let decode = |bits: &Vec<bool>| {
            let mut words = vec![0; bits.len() / 64 + 1];
            (0..bits.len()).for_each(|at| words[at / 64] |= u64::from(bits[at]) << (at % 64));
            layout.decode(&words)
        };
        let states = Vec::from_iter(run.states(net).iter().map(decode));
        match evaluator::diagnose(self.instance, layout, &states[states.len() - 1..], self.limits) {
            Diagnosis::Violated(_) => {}
            Diagnosis::Outgrown(misfits) => return Ok(Attempt::Outgrown(misfits)),
            Diagnosis::Unexplained(reason) => return Err(reason),
            Diagnosis::Interrupted => return Err("it was interrupted".into()),
        }
        let instance = &self.instance.until(self.limits.grace());
        let mut steps: Vec<Step> = step::connect(instance, &states[..1]).ok_or(ASTRAY)?;
        for (pair, &at) in states.windows(2).zip(&run.moves) {
            let own = &net.program.moves[at];
            let occurrence =
                Occurrence::new(instance.system.rules[own.rule].event().clone(), own.fixed.clone());
            steps.push(step::take(instance, &pair[0], &occurrence, &pair[1]).ok_or(ASTRAY)?);
        }
        let patient = updated!(Limits::default(), deadlock = self.limits.deadlock);
        Ok(Attempt::Answered(step::confirm(instance, steps, &patient)))
    }
}
