//! The jobs of [`check`](super::check), run on other machines.

use std::ops::Range;

use ebrust_animator::{Counts, Limits};

use super::check::{Options, Outcome, Verdict, for_a_job, jobs};
use super::data::Data;
use super::invariants::Invariant;
use super::job::{Job, Whole};
use super::machine::Machine;
use crate::farm::{self, Checks, End, Farm, Summary};

/// The outcome is that of [`check`](super::check), unless time or memory runs out.
pub fn check_on(farm: &mut dyn Farm, data: &Data, limits: &Limits) -> Outcome {
    let machine = Machine::of(data);
    let whole = match Whole::of(&machine) {
        Ok(whole) => whole,
        Err(reason) => {
            return Outcome::uniform(&Verdict::Undecided(reason), 0, Counts::default(), None);
        }
    };
    let parts = Invariant::ALL.map(|invariant| invariant.parts(data));
    let jobs = parts.each_ref().map(|parts| jobs(parts, &Options::default()));
    let count = jobs.iter().map(Vec::len).sum();
    let job = |numbers| Checks::Geographic(data.clone(), numbers);
    let mut summaries = farm::searches(farm, count, &job, limits).into_iter();
    let mut outcome = Outcome::uniform(&Verdict::Holds, 0, Counts::default(), None);
    for (finding, jobs) in outcome.findings.iter_mut().zip(&jobs) {
        let own: Vec<(&Job, Summary)> = jobs.iter().zip(summaries.by_ref()).collect();
        for (_, Summary { counts, .. }) in &own {
            outcome.counts.states += &counts.states;
            outcome.counts.transitions += &counts.transitions;
        }
        finding.jobs = jobs.len();
        if let Some((job, worst)) = own.into_iter().min_by_key(|(_, own)| rank(&own.end)) {
            finding.verdict = verdict(worst.end, job, &whole, limits);
        }
    }
    Outcome { jobs: count, instance: Some(whole.instance), ..outcome }
}

/// The worker's side: one summary for each of the jobs with these numbers.
pub(crate) fn summaries(data: &Data, numbers: Range<usize>, limits: &Limits) -> Vec<Summary> {
    let machine = Machine::of(data);
    let whole = match Whole::of(&machine) {
        Ok(whole) => whole,
        Err(reason) => return vec![Summary::undecided(&reason); numbers.len()],
    };
    let parts = Invariant::ALL.map(|invariant| invariant.parts(data));
    let all = parts.iter().flat_map(|parts| jobs(parts, &Options::default()));
    let summary = |job: Job| {
        let (verdict, counts) = job.run(&whole, &for_a_job(limits, 1));
        let end = match verdict {
            Verdict::Holds => End::Holds,
            Verdict::Violated(breach) => End::Violated { steps: breach.trace.len() },
            Verdict::Undecided(reason) => End::Undecided(reason),
        };
        Summary { end, counts, notes: Vec::new() }
    };
    all.skip(numbers.start).take(numbers.len()).map(summary).collect()
}

/// The lower, the more it matters.
fn rank(end: &End) -> (u8, usize) {
    match end {
        End::Violated { steps } => (0, *steps),
        End::Undecided(_) => (1, 0),
        End::Holds => (2, 0),
    }
}

fn verdict(end: End, job: &Job, whole: &Whole, limits: &Limits) -> Verdict {
    match end {
        End::Holds => Verdict::Holds,
        End::Undecided(reason) => Verdict::Undecided(reason),
        End::Violated { .. } => match job.run(whole, &for_a_job(&farm::patient(limits), 1)).0 {
            Verdict::Holds => Verdict::Undecided(farm::UNCONFIRMED.into()),
            again => again,
        },
    }
}
