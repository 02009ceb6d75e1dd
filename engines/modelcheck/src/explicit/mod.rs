//! The explicit model checker: a breadth-first search, on the faster of two tiers.
//!
//! A circuit takes time to make, and then searches packed states on all cores. The interpreter
//! starts at once, and runs anything. They take turns with growing budgets of work, so neither
//! costs much where the other suits. Both only find states and point at those that look wrong.
//! What is wrong with them is always for the evaluator to say.

mod level;
mod search;
mod symmetry;
#[cfg(test)]
mod tests;

use ebrust_circuit::lower::{self, Layout};
use ebrust_circuit::packed::evaluator::{self, Diagnosis};
use ebrust_circuit::packed::lanes::BATCH;
use ebrust_circuit::packed::memory;
use ebrust_circuit::packed::stepper::Stepper;
use ebrust_circuit::packed::widening::{Attempt, pack, widening};
use ebrust_kernel::Budget;
use ebrust_machine::{
    Answer, Instance, Limits, Progress, Start, State, Verdict, interpreter, never_fired, reference,
    updated,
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
    /// Whether to try a circuit first, however little it would save.
    #[doc(hidden)] // For the tests of that tier.
    pub prefers_circuit: bool,
}

/// The work that the interpreter has done in all, and that lowering may then take.
const TURNS: [(u64, u64); 3] = [(1 << 20, 1 << 24), (1 << 24, 1 << 26), (1 << 28, u64::MAX)];
/// The work for random runs, where a search does not get to its end.
const DIVE: u64 = 1 << 24;
/// So many gates cost a unit of work for a batch of states.
const GATES_FOR_A_UNIT: usize = 8;
const TOO_LARGE: &str = "a circuit would be slower";

/// Checks every reachable state, the nearest first.
///
/// The answer does not depend on [`Limits::jobs`], unless time or memory runs out. Where the
/// instance has no circuit, one core searches, and a note says why. Memory is limited to three
/// quarters of what is available if [`Limits::memory`] is `None`.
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
    // Random runs must come before the time is up, but can wait for the memory to run out.
    let may_dive = limits.budget.is_none() && limits.depth.is_none() && limits.states.is_none();
    let dive =
        || may_dive.then(|| interpreter::dive(instance, &checker.start, limits, DIVE)).flatten();
    let mut deep = None;
    let mut answer = take_turns(&checker, &mut || deep = limits.deadline.and_then(|_| dive()));
    if matches!(answer.verdict, Verdict::Incomplete(_))
        && answer.unconfirmed.is_none()
        && instance.assumed.is_empty()
    {
        let is_full =
            matches!(&answer.verdict, Verdict::Incomplete(reason) if reason.contains("memory"));
        if let Some(violated) = deep.or_else(|| is_full.then(dive).flatten()) {
            answer.verdict = violated;
            answer.notes.push(
                "a random run found this violation; a shorter one has not been ruled out".into(),
            );
        }
    }
    answer
}

/// `is_large` is called once it is plain that the search takes a while.
fn take_turns(checker: &Checker, is_large: &mut dyn FnMut()) -> Answer {
    let Checker { instance, limits, options, progress, .. } = *checker;
    let turns = match limits.budget {
        Some(_) => &[],
        None if options.symmetry || options.prefers_circuit => &[(0, u64::MAX)][..],
        None => &TURNS,
    };
    let mut search = interpreter::Search::new(instance, &checker.start, limits);
    let (mut found, mut obstacle) = (None, None);
    for &(searching, lowering) in turns {
        found = search.run(searching, progress);
        if found.is_none() && searching == TURNS[0].0 {
            is_large();
        }
        // A circuit ends at a whole depth, so its counts and traces are preferred where it is cheap.
        if found.as_ref().is_some_and(|own| matches!(own.verdict, Verdict::Holds)) {
            break;
        }
        let (budget, pace) =
            (Budget::new(lowering), (found.is_none() && searching > 0).then(|| search.pace()));
        let limited = &instance.until(limits.until().with_budget(Some(budget.clone())));
        match widening(instance, &checker.start.states, |layout| {
            checker.attempt(limited, layout, pace)
        }) {
            Ok(answer) => return answer,
            Err(reason) if budget.left() > 0 && reason != TOO_LARGE => obstacle = Some(reason),
            Err(_) => {}
        }
        if found.is_some() || obstacle.is_some() {
            break;
        }
    }
    let is_short = found.is_some();
    let mut answer =
        found.or_else(|| search.run(u64::MAX, progress)).expect("its work has no limit");
    let matters = options.symmetry || options.prefers_circuit || !is_short && !search.has_doubt();
    if let Some(reason) = obstacle.filter(|own| matters && Some(&**own) != limits.interruption()) {
        let unreduced = if options.symmetry { " and does not reduce by symmetry" } else { "" };
        answer.notes.push(format!(
            "the search ran on the interpreter, which uses one core{unreduced}: {reason}"
        ));
    }
    answer
}

/// An error of its methods says why the interpreter must be used.
struct Checker<'a> {
    instance: &'a Instance,
    limits: &'a Limits,
    options: &'a Options,
    progress: &'a dyn Fn(Progress),
    start: Start,
}

impl Checker<'_> {
    /// `limited` is the instance with a budget for lowering. `pace` is the interpreter's.
    fn attempt(
        &self,
        limited: &Instance,
        layout: &Layout,
        pace: Option<(u64, usize)>,
    ) -> Result<Attempt, String> {
        let program = lower::program(limited, layout)?;
        let work = program.circuit.gates().len() / GATES_FOR_A_UNIT;
        if pace.is_some_and(|(each, waiting)| (work / waiting.clamp(1, BATCH)) as u64 > each) {
            return Err(TOO_LARGE.into());
        }
        let reduction = self.options.symmetry.then(|| Symmetry::new(self.instance, layout));
        let (symmetry, descent) = reduction.flatten().unzip();
        let stepper = Stepper::new(&program, descent.as_ref());
        drop(program);
        let initial = pack(layout, &self.start.states)?;
        let budget = memory::Budget::new(self.limits.memory);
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
