//! The second round: hints, for the obligations that the first has left undecided.

use std::sync::atomic::Ordering;
use std::time::Instant;

use ebrust_kernel::Diagnostic;
use ebrust_prover::{Job, Outcome, Verdict, hints};

use super::{Proofs, Round, Run};
use crate::hints::{Hint, Part};
use crate::{Log, codes};

impl Run<'_, '_> {
    pub fn follow(
        &mut self,
        hints: &[Hint],
        results: &mut Proofs,
        progress: &mut dyn FnMut(Round),
        log: &mut Log,
    ) {
        for hint in hints.iter().filter(|hint| !hint.plans.is_empty() && hint.further.is_empty()) {
            if hint.plans.iter().all(|(index, _)| results.attempts[*index].is_proved()) {
                log.diagnose(needless(hint));
            }
        }
        let is_open = |index: usize| {
            let attempt = &results.attempts[index];
            attempt.finished && matches!(attempt.outcome.verdict, Verdict::Unknown(_))
        };
        let plans = hints.iter().flat_map(|hint| hint.plans.iter().map(|plan| (hint.whole, plan)));
        let plans: Vec<_> = plans.filter(|(_, (index, _))| is_open(*index)).collect();
        let parts = plans.iter().flat_map(|(_, (_, parts))| parts);
        let jobs: Vec<Job> =
            parts.map(|p| Job { sequent: &p.sequent, options: &p.options }).collect();
        if jobs.is_empty() {
            return;
        }
        let start = Instant::now();
        progress(Round::Begun(jobs.len()));
        let outcomes = self.outcomes(&jobs, |_, _| progress(Round::Tried(None)));
        progress(Round::Ended);
        let mut outcomes = &outcomes[..];
        for (hint, (index, parts)) in plans {
            let own = outcomes.split_off(..parts.len()).expect("one outcome for each job");
            let attempt = &mut results.attempts[*index];
            attempt.hints.extend((!attempt.is_proved()).then_some(hint));
            conclude(&mut attempt.outcome, parts, own, log);
        }
        results.interrupted |= self.stop.load(Ordering::Relaxed);
        results.time += start.elapsed();
    }
}

/// A counterexample to a part is none to the obligation, so that stays unknown.
fn conclude(whole: &mut Outcome, parts: &[Part], outcomes: &[Outcome], log: &Log) {
    let Verdict::Unknown(why) = &mut whole.verdict else { return };
    whole.time += outcomes.iter().map(|outcome| outcome.time).sum();
    whole.cached &= outcomes.iter().all(|outcome| outcome.cached);
    let mut proofs = Vec::new();
    for (part, outcome) in parts.iter().zip(outcomes) {
        let (failure, subgoal) = match &outcome.verdict {
            Verdict::Proved(evidence) => {
                proofs.push(evidence);
                continue;
            }
            Verdict::Refuted(example) => {
                let relevant = example.values.iter().take(example.relevant);
                let values = Vec::from_iter(relevant.map(|(x, value)| format!("{x} = {value}")));
                let setting = if values.is_empty() { "" } else { " for " };
                (format!("is false{setting}{}", values.join(", ")), Some(example.failing.clone()))
            }
            Verdict::Unknown(own) => {
                why.transient |= own.transient;
                (format!("is not proved: {}", own.reason), own.subgoal.clone())
            }
        };
        let place = log.sources.locate(part.span);
        why.reason = format!("the hint at {place} fails, as {} {failure}", part.what);
        why.subgoal = subgoal;
        return;
    }
    whole.verdict = Verdict::Proved(hints::evidence(proofs));
}

fn needless(hint: &Hint) -> Diagnostic {
    let message = "this hint is needless: what it is for is proved without it";
    let warning = Diagnostic::warning(codes::HINT_NEEDLESS, message).at(hint.span);
    warning.with_help("delete it, if a run with `--no-cache` says the same")
}
