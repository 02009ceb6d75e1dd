//! Finds the invariants that make a machine's open obligations provable.
//!
//! A counterexample to an obligation is a state that the invariants allow. The search looks for the
//! simplest clause that is false there and true in all the states that runs have reached, assumes
//! it, and goes on with that clause's own obligations. docs/internals/inference.md has the method.
//! Nothing here is trusted: the caller's [`Judge`] decides what the invariants achieve.
//!
//! It is one of ebrust's inner crates, whose interfaces may change in any release. Programs call
//! `Project::infer` of `ebrust-project`.

mod explore;
mod language;
mod learn;
mod oracle;
mod phrase;
mod ranking;
mod search;
mod task;

use std::sync::Arc;
use std::time::Duration;

use ebrust_kernel::model::Machine;
use ebrust_kernel::{Deadline, Name, Term};
use ebrust_machine::{Instance, Verdict, Violation};
use ebrust_pog::Obligation;

use explore::Explorer;
use oracle::{Oracle, Settings};
pub use ranking::ranking;
use search::{Level, Search};
use task::Task;

/// Gives the obligations that it cannot prove of the machine with these invariants after its own,
/// or `None` if it has not tried them all.
pub type Judge<'a> = dyn FnMut(&[Invariant]) -> Option<Vec<String>> + 'a;

/// An invariant that the machine lacks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Invariant {
    /// No clause or event of the machine has it.
    pub label: Name,
    pub predicate: Term,
    /// The obligations that were open and whose proofs need it, themselves or through another.
    pub mends: Vec<String>,
}

/// What was found.
#[derive(Clone)]
#[non_exhaustive]
pub struct Inference {
    /// It holds if every obligation of the machine is proved with the invariants.
    pub verdict: Verdict,
    /// The one in which a violation happens.
    pub instance: Option<Instance>,
    /// To be added in this order. Their own obligations are proved, and like all others assume the
    /// machine's invariants. So they are known to be true only once nothing is open.
    pub invariants: Vec<Invariant>,
    /// The obligations that are still not proved with them.
    pub open: Vec<String>,
}

/// How far a search has come.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The states that runs have reached.
    pub states: usize,
    /// The counterexamples that have been examined.
    pub counterexamples: usize,
    /// The candidates that are assumed now.
    pub candidates: usize,
    /// The obligations that are still open with the best invariants so far.
    pub open: usize,
}

/// Looks for invariants with which the `open` obligations of the machine can be proved.
pub fn infer(
    machine: &Arc<Machine>,
    open: &[Obligation],
    deadline: &Deadline,
    judge: &mut Judge,
    progress: &dyn Fn(Progress),
) -> Inference {
    let names = Vec::from_iter(open.iter().map(|own| own.name.clone()));
    let mut best =
        Inference { verdict: Verdict::Holds, instance: None, invariants: Vec::new(), open: names };
    if open.is_empty() {
        return best;
    }
    let task = Task::new(machine, open);
    let mut explorer = Explorer::new(machine, deadline);
    explorer.extend();
    let given = Settings::given(deadline);
    let settings = Settings::new(&task, &given);
    let mut search = Search::new(&task, explorer, Oracle::new(&task, &settings), progress);
    for (number, level) in Level::ALL.iter().enumerate() {
        let is_over = search.violation().is_some() || deadline.passed().is_some();
        if is_over || best.open.len() == open.len() - task.goals.len() {
            break;
        }
        search.report(best.open.len());
        search.attempt(level, number > 0, deadline);
        if task.goals.len() - search.mended() + (open.len() - task.goals.len()) < best.open.len() {
            improve(&mut best, search.invariants(), judge);
        }
    }
    best.verdict = match search.violation() {
        _ if best.open.is_empty() => Verdict::Holds,
        Some((instance, violation)) => {
            let open = open.iter().map(|own| own.name.clone()).collect();
            let verdict = Verdict::Violated(violation.clone().into());
            return Inference {
                verdict,
                instance: Some(instance.clone()),
                invariants: Vec::new(),
                open,
            };
        }
        None => Verdict::Incomplete(shortfall(&task, &best.open, deadline).into()),
    };
    best
}

/// A run that breaks a claim of the machine, if runs of small instances meet one within this time.
/// Without one, the result is the number of states that were reached.
pub fn violation(
    machine: &Arc<Machine>,
    deadline: &Deadline,
    time: Duration,
) -> Result<(Instance, Violation), usize> {
    let mut explorer = Explorer::new(machine, &deadline.within(time));
    explorer.extend();
    let states = explorer.states();
    explorer.violation.ok_or(states)
}

/// Takes the first wording with which the judge leaves fewer obligations, and no new one.
fn improve(best: &mut Inference, wordings: Vec<Vec<Invariant>>, judge: &mut Judge) {
    for invariants in wordings {
        let is_new = |name: &String| {
            invariants.iter().any(|own| name.split('/').any(|part| *part == *own.label))
        };
        let Some(open) = judge(&invariants) else { return };
        if open.len() < best.open.len() && !open.iter().any(is_new) {
            (best.invariants, best.open) = (invariants, open);
            return;
        }
    }
}

fn shortfall(task: &Task, open: &[String], deadline: &Deadline) -> &'static str {
    match deadline.passed() {
        _ if task.goals.iter().all(|goal| !open.contains(&goal.name)) => {
            "no invariant that comes after the machine's own is a hypothesis of what is open"
        }
        Some(reason) => reason,
        None => "no invariants were found that make the rest provable",
    }
}
