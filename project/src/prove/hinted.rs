//! The second round: hints, for the obligations that the first has left undecided.

use std::sync::atomic::Ordering;
use std::time::Instant;

use ebrust_kernel::Diagnostic;
use ebrust_prover::{Job, Outcome, Verdict, hints};

use super::{Attempt, Proofs, Round, Run, Subgoal};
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
        let plans = hints.iter().flat_map(|hint| hint.plans.iter().map(|plan| (hint.whole, plan)));
        let plans: Vec<_> =
            plans.filter(|(_, (index, _))| results.attempts[*index].is_unknown()).collect();
        let jobs: Vec<Job> = plans.iter().flat_map(|(_, (_, parts))| Part::jobs(parts)).collect();
        if jobs.is_empty() {
            return;
        }
        let start = Instant::now();
        progress(Round::Begun(jobs.len()));
        let outcomes = self.outcomes(&jobs, |_, _| progress(Round::Tried(None)));
        progress(Round::Ended);
        let mut outcomes = &outcomes[..];
        for (hint, (index, parts)) in plans {
            let parts = Vec::from_iter(parts.iter().filter(|part| part.is_needed));
            let own = outcomes.split_off(..parts.len()).expect("one outcome for each job");
            let attempt = &mut results.attempts[*index];
            attempt.hints.extend((!attempt.is_proved()).then_some(hint));
            conclude(attempt, &parts, own, log);
        }
        results.interrupted |= self.stop.load(Ordering::Relaxed);
        results.time += start.elapsed();
    }
}

/// A counterexample to a part is none to the obligation, so that stays unknown.
fn conclude(attempt: &mut Attempt, parts: &[&Part], outcomes: &[Outcome], log: &Log) {
    let Attempt { outcome: whole, open, .. } = attempt;
    let Verdict::Unknown(why) = &mut whole.verdict else { return };
    whole.time += outcomes.iter().map(|outcome| outcome.time).sum();
    whole.cached &= outcomes.iter().all(|outcome| outcome.cached);
    let (mut proofs, earlier) = (Vec::new(), open.len());
    for (part, Outcome { verdict, .. }) in parts.iter().zip(outcomes) {
        if let Verdict::Proved(evidence) = verdict {
            proofs.push(evidence);
        }
        why.transient |= matches!(verdict, Verdict::Unknown(own) if own.transient);
        let step = Some((part.what, part.span));
        open.extend(Subgoal::new(part.branch.clone(), &part.options, step, verdict));
    }
    match open.get(earlier) {
        Some(Subgoal { step: Some((what, span)), failure, left, .. }) => {
            let place = log.sources.locate(*span);
            why.reason = format!("the hint at {place} fails, as {what} {failure}");
            why.subgoal.clone_from(left);
        }
        _ if proofs.len() == parts.len() => {
            whole.verdict = Verdict::Proved(hints::evidence(proofs));
            open.clear();
        }
        _ => {}
    }
}

fn needless(hint: &Hint) -> Diagnostic {
    let message = "this hint is needless: what it is for is proved without it";
    let warning = Diagnostic::warning(codes::HINT_NEEDLESS, message).at(hint.span);
    warning.with_help("delete it, if a run with `--no-cache` says the same")
}
