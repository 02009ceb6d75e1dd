//! What is left of an obligation that is unknown.

use std::sync::atomic::Ordering;
use std::time::Instant;

use ebrust_kernel::{Hypothesis, Sequent, Span, Term};
use ebrust_prover::hints::Branch;
use ebrust_prover::{Job, Options, Verdict};

use super::{Attempt, Proofs, Round, Run};

/// A goal with more conjuncts than this is shown whole, since each may take the whole timeout.
const MOST_PIECES: usize = 100;
/// How many of the model's hypotheses are named as those that a proof of `⊥` has to contradict.
const NAMED: usize = 5;

/// A part of an obligation that is not proved.
#[derive(Clone, Debug)]
pub struct Subgoal {
    pub branch: Branch,
    options: Options,
    /// If a hint has left it: what it is to show, and the step.
    pub step: Option<(&'static str, Span)>,
    /// `is false for n = 0`, or `is not proved: ` and the reason.
    pub failure: String,
    /// The part of the goal at which the prover stopped, or the conjunct that is false.
    pub left: Option<String>,
}

impl Subgoal {
    /// `None` if it is proved.
    pub(super) fn new(
        branch: Branch,
        options: &Options,
        step: Option<(&'static str, Span)>,
        verdict: &Verdict,
    ) -> Option<Subgoal> {
        let (failure, left) = match verdict {
            Verdict::Proved(_) => return None,
            Verdict::Refuted(example) => {
                let relevant = example.values.iter().take(example.relevant);
                let values = Vec::from_iter(relevant.map(|(x, value)| format!("{x} = {value}")));
                let setting = if values.is_empty() { "" } else { " for " };
                (format!("is false{setting}{}", values.join(", ")), Some(example.failing.clone()))
            }
            Verdict::Unknown(why) => {
                (format!("is not proved: {}", why.reason), why.subgoal.clone())
            }
        };
        let shown = |own: &str| branch.shown(own.strip_prefix("⊤ ⇒ ").unwrap_or(own));
        let (failure, left) = (branch.shown(&failure), left.as_deref().map(shown));
        Some(Subgoal { branch, options: options.clone(), step, failure, left })
    }

    /// If `⊥` is left to prove, the hypotheses that a proof has to contradict, in words.
    pub fn to_contradict(&self) -> Option<String> {
        let left = self.left.as_deref().unwrap_or_default();
        let assumed = left.strip_suffix(" ⊢ ⊥");
        if assumed.is_none() && left != "⊥" && *self.branch.goal() != Term::truth(false) {
            return None;
        }
        // The nearest assumptions are what sets this goal apart from those that were proved.
        let added = self.branch.added().map(|(label, predicate)| format!("{predicate} (@{label})"));
        let nearest = Vec::from_iter(added.chain(assumed.map(String::from)));
        Some(if nearest.is_empty() { of_model(&self.branch.sequent()) } else { nearest.join("; ") })
    }
}

/// The event's guards if it has any, and else the last hypotheses.
fn of_model(Sequent { hypotheses, .. }: &Sequent) -> String {
    let mut all = Vec::from_iter(hypotheses.iter());
    let is_of_event = |own: &&Hypothesis| own.origin.matches('/').count() > 1;
    if all.iter().any(is_of_event) {
        all.retain(is_of_event);
    }
    let (earlier, last) = all.split_at(all.len().saturating_sub(NAMED));
    let mut named = Vec::from_iter(last.iter().map(|h| format!("{} (@{})", h.predicate, h.origin)));
    named
        .extend((!earlier.is_empty()).then(|| format!("or one of {} before these", earlier.len())));
    if named.is_empty() { "nothing, as there is no hypothesis".into() } else { named.join("; ") }
}

impl Attempt {
    /// As [`Subgoal::to_contradict`], of the subgoal that the verdict gives.
    pub fn to_contradict(&self) -> Option<String> {
        let Verdict::Unknown(why) = &self.outcome.verdict else { return None };
        let is_reported = |own: &&Subgoal| own.step.is_some() && own.left == why.subgoal;
        match self.open.iter().find(is_reported) {
            Some(own) => own.to_contradict(),
            None if why.subgoal.as_ref()?.ends_with('⊥') => {
                self.whole(&Options::default())?.to_contradict()
            }
            None => None,
        }
    }

    fn whole(&self, options: &Options) -> Option<Subgoal> {
        Subgoal::new(Branch::new(&self.obligation.sequent), options, None, &self.outcome.verdict)
    }
}

impl Run<'_, '_> {
    /// The prover stops at the first conjunct that resists. This tries each by itself, so that all
    /// the open ones can be shown. It changes no verdict.
    pub fn itemize(&mut self, results: &mut Proofs, progress: &mut dyn FnMut(Round)) {
        let start = Instant::now();
        let mut wholes = Vec::new();
        for (at, attempt) in results.attempts.iter_mut().enumerate() {
            if attempt.open.is_empty() && attempt.is_unknown() {
                attempt.open.extend(attempt.whole(&self.options));
            }
            for whole in attempt.open.drain(..) {
                let pieces = whole.branch.pieces(MOST_PIECES).filter(|all| all.len() > 1);
                let pieces = pieces.into_iter().flatten().map(|own| (own.sequent(), own));
                wholes.push((at, Vec::from_iter(pieces), whole));
            }
        }
        let jobs = Vec::from_iter(wholes.iter().flat_map(|(_, pieces, whole)| {
            pieces.iter().map(|(sequent, _)| Job { sequent, options: &whole.options })
        }));
        progress(Round::Begun(jobs.len()));
        let mut outcomes = self.outcomes(&jobs, |_, _| progress(Round::Tried(None))).into_iter();
        progress(Round::Ended);
        for (at, pieces, whole) in wholes {
            let open =
                pieces.into_iter().zip(outcomes.by_ref()).filter_map(|((_, own), outcome)| {
                    Subgoal::new(own, &whole.options, whole.step, &outcome.verdict)
                });
            let open = Vec::from_iter(open);
            results.attempts[at].open.extend(if open.is_empty() { vec![whole] } else { open });
        }
        results.interrupted |= self.stop.load(Ordering::Relaxed);
        results.time += start.elapsed();
    }
}
