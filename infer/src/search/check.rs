//! Puts a check to the oracle: at small sizes first, and then for all.

use ebrust_finder::incremental::Extent;
use ebrust_kernel::eval::Env;
use ebrust_kernel::{Deadline, Term};
use ebrust_prover::Effort;

use super::{Candidate, Check, Search, Status, Support};
use crate::oracle::Answer;

/// The sizes at which counterexamples are sought before a proof is.
const SIZES: [Extent; 2] = [Extent::Small(2), Extent::Small(3)];
/// The rigour of a proof for all sizes. A lower one is a place in [`SIZES`].
pub(super) const PROVED: usize = SIZES.len();

impl Search<'_> {
    /// The premises and the goal of a check.
    pub(super) fn sequent(&self, check: Check) -> (usize, Term) {
        match check {
            Check::Goal(at) => {
                (self.task.goals[at].premises, self.task.goals[at].predicate.clone())
            }
            Check::Step(candidate, step) => {
                let (transition, after) = &self.candidates[candidate].steps[step];
                (self.task.transitions[*transition].premises, after.clone())
            }
        }
    }

    /// Takes the check one step further. The error is a counterexample, if one was found.
    pub(super) fn ask(&mut self, check: Check, deadline: &Deadline) -> Result<(), Option<Env>> {
        let (premises, goal) = self.sequent(check);
        let is_assumed = |own: &(usize, &Candidate)| {
            own.1.status == Status::Assumed && !self.task.premises[premises].is_initial
        };
        let assumed = self.candidates.iter().enumerate().filter(is_assumed);
        let assumed: Vec<(usize, &Term)> = assumed.map(|(at, own)| (at, &own.predicate)).collect();
        let earlier = self.supports.get(&check);
        let next = earlier.map_or(0, |own| own.rigour + 1);
        if self.oracle.is_exhaustive {
            let answer = self.oracle.bounded(Extent::All, premises, &assumed, &goal);
            return self.record(check, PROVED, answer);
        }
        // What has held for the least size is likely true, and a proof is often quicker than a search.
        let quick = (next == 1)
            .then(|| self.oracle.prove(Effort::Probe, premises, &assumed, &goal, deadline))
            .flatten();
        let bounded = SIZES.get(next).filter(|_| quick.is_none());
        let bounded = bounded.map(|&size| self.oracle.bounded(size, premises, &assumed, &goal));
        let (rigour, answer) = match (quick, bounded, earlier) {
            (Some(used), ..) => (PROVED, Answer::Valid(used)),
            (_, Some(Answer::Unknown), Some(earlier)) => {
                (next, Answer::Valid(earlier.candidates.clone()))
            }
            (_, Some(Answer::Unknown) | None, _) => {
                // A proof is likelier without the candidates that small sizes did not need.
                let is_needed = |own: &&(usize, &Term)| {
                    earlier.is_some_and(|support| support.candidates.contains(&own.0))
                };
                let core = Vec::from_iter(assumed.iter().filter(is_needed).copied());
                let is_less = earlier.is_some() && core.len() < assumed.len();
                let used = is_less.then(|| {
                    self.oracle.prove(Effort::ProofOnly, premises, &core, &goal, deadline)
                });
                let general =
                    || self.oracle.general(next == 0, premises, &assumed, &goal, deadline);
                (PROVED, used.flatten().map_or_else(general, Answer::Valid))
            }
            (_, Some(answer), _) => (next, answer),
        };
        self.record(check, rigour, answer)
    }

    fn record(&mut self, check: Check, rigour: usize, answer: Answer) -> Result<(), Option<Env>> {
        match answer {
            Answer::Valid(candidates) => {
                _ = self.supports.insert(check, Support { rigour, candidates })
            }
            Answer::Counterexample(env) => return Err(Some(env)),
            Answer::Unknown => return Err(None),
        }
        Ok(())
    }
}
