//! The jobs of [`check`](super::check), run on other machines.

use std::ops::Range;

use ebrust_machine::Limits;

use super::check::{Options, for_a_job, gather, jobs, on_the_whole};
use super::data::Data;
use super::invariants::Invariant;
use super::job::{Job, Whole};
use super::machine::Machine;
use super::outcome::{Outcome, Verdict};
use crate::farm::{self, Checks, End, Farm, Summary};

/// The outcome is that of [`check`](super::check), unless time or memory runs out.
pub fn check_on(farm: &mut dyn Farm, data: &Data, limits: &Limits) -> Outcome {
    on_the_whole(data, |whole, parts| {
        let jobs = Vec::from_iter(parts.iter().map(|parts| jobs(parts, &Options::default())));
        let count = jobs.iter().map(Vec::len).sum();
        let job = |numbers| Checks::Geographic(data.clone(), numbers);
        let summaries = farm::searches(farm, count, &job, limits);
        let results = summaries.into_iter().map(|summary| (summary.end, summary.counts));
        gather(&jobs, results, End::clone, |end, job| verdict(end, job, whole, limits))
    })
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
        Summary { end: verdict.end(), counts, notes: Vec::new(), options: None }
    };
    all.skip(numbers.start).take(numbers.len()).map(summary).collect()
}

fn verdict(end: End, job: &Job, whole: &Whole, limits: &Limits) -> Verdict {
    match end {
        End::Holds => Verdict::Holds,
        End::Undecided(reason) => Verdict::Undecided(reason),
        End::Violated { .. } => match job.run(whole, &for_a_job(&limits.without_deadline(), 1)).0 {
            Verdict::Holds => Verdict::Undecided(farm::UNCONFIRMED.into()),
            again => again,
        },
    }
}
