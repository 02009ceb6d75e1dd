//! The explicit model checker: a breadth-first search over packed states, on all cores.
//!
//! The instance is lowered to a circuit, which only finds states and points at those that look
//! wrong. What is wrong with them is always for the evaluator to say.

mod level;
mod search;
mod symmetry;
#[cfg(test)]
mod tests;

use ebrust_circuit::lower::{self, Layout};
use ebrust_circuit::packed::evaluator::{self, Diagnosis};
use ebrust_circuit::packed::memory::Budget;
use ebrust_circuit::packed::stepper::Stepper;
use ebrust_circuit::packed::widening::{Attempt, pack, widening};
use ebrust_machine::updated;
use ebrust_machine::{
    Answer, Instance, Limits, Progress, Start, State, Verdict, never_fired, reference,
};

use search::{End, Search};
use symmetry::Symmetry;

/// How to search.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whether to explore only one of the states that differ by a renaming of elements which the
    /// constants do not tell apart. The counts are then those of the states that were explored.
    pub symmetry: bool,
}

/// Checks every reachable state, the nearest first.
///
/// The answer does not depend on [`Limits::jobs`], unless time or memory runs out. Where the
/// instance cannot be lowered, a far slower search runs, and a note says why. Memory is
/// limited to three quarters of what is available if [`Limits::memory`] is `None`.
pub fn check(
    instance: &Instance,
    limits: &Limits,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Answer {
    let (instance, limits) = (&instance.until(limits.until()), &limits.with_default_memory());
    // What goes wrong before the first event, the reference search reports at once.
    let Some(start) = Start::of(instance, limits) else {
        return reference::check(instance, limits, progress);
    };
    let checker = Checker { instance, limits, options, progress, start };
    let answer = widening(instance, &checker.start.states, |layout| checker.attempt(layout));
    answer.unwrap_or_else(|reason| {
        if let Some(interruption) = limits.interruption() {
            return Answer::new(Verdict::Incomplete(interruption.into()));
        }
        let mut answer = reference::check(instance, limits, progress);
        let unreduced = if options.symmetry { " and does not reduce by symmetry" } else { "" };
        let note = format!("the search ran on the evaluator, which is slower{unreduced}: {reason}");
        answer.notes.push(note);
        answer
    })
}

/// An error of its methods says why the reference search must be used.
struct Checker<'a> {
    instance: &'a Instance,
    limits: &'a Limits,
    options: &'a Options,
    progress: &'a dyn Fn(Progress),
    start: Start,
}

impl Checker<'_> {
    fn attempt(&self, layout: &Layout) -> Result<Attempt, String> {
        let reduction = self.options.symmetry.then(|| Symmetry::new(self.instance, layout));
        let (symmetry, descent) = reduction.flatten().unzip();
        let stepper = Stepper::new(&lower::program(self.instance, layout)?, descent.as_ref());
        let initial = pack(layout, &self.start.states)?;
        let budget = Budget::new(self.limits.memory);
        let mut search = Search::new(stepper, initial, self.limits, &budget)
            .map_err(|_| "the memory limit leaves no room for a table of states")?;
        let verdict = match search.run(self.progress) {
            End::Offenders(offenders) => {
                let states: Vec<State> = offenders.iter().map(|s| layout.decode(s)).collect();
                match evaluator::diagnose(self.instance, layout, &states, self.limits) {
                    Diagnosis::Violated(at) => {
                        let path = search.path_to(&offenders[at]);
                        self.confirm(path.iter().map(|s| layout.decode(s)).collect(), &symmetry)?
                    }
                    Diagnosis::Interrupted => self.verdict(&End::Interrupted),
                    Diagnosis::Outgrown(misfits) => return Ok(Attempt::Outgrown(misfits)),
                    Diagnosis::Unexplained(reason) => return Err(reason),
                }
            }
            end => self.verdict(&end),
        };
        if self.options.symmetry {
            search.notes.push(match symmetry {
                Some(_) => "the counts are those of the states left by symmetry reduction".into(),
                None => "no symmetry was found, so every state was explored".into(),
            });
        }
        let answer = updated!(
            self.instance.qualify(verdict),
            covered = search.covered,
            cut_off = search.cut_off,
            never_fired = never_fired(self.instance, |rule| search.has_fired(rule)),
            notes = search.notes
        );
        Ok(Attempt::Answered(answer.unless_vacuous()))
    }

    fn confirm(&self, path: Vec<State>, symmetry: &Option<Symmetry>) -> Result<Verdict, String> {
        let path = match symmetry {
            Some(symmetry) => symmetry.realise(self.instance, &path),
            None => Some(path),
        };
        evaluator::confirm(self.instance, &path.ok_or(evaluator::ASTRAY)?, self.limits)
    }

    /// The verdict of a search that has found no violation.
    fn verdict(&self, end: &End) -> Verdict {
        let Limits { depth, states, .. } = *self.limits;
        let reason = match end {
            End::Complete => None,
            End::Depth => Some(format!("there are states beyond depth {}", depth.unwrap_or(0))),
            End::States => Some(format!("there are more than {} states", states.unwrap_or(0))),
            End::Memory => Some("the memory limit was reached".into()),
            End::Interrupted | End::Offenders(_) => {
                Some(self.limits.interruption().unwrap_or("the search was interrupted").into())
            }
        };
        reason.or_else(|| self.start.doubt.clone()).map_or(Verdict::Holds, Verdict::Incomplete)
    }
}
