//! The railway's independent checks as data, for other machines to run.
//!
//! A worker says only how a check has ended. A violation is then found again by the caller, so
//! its story and its places in the files are those of a check on one machine.

use std::ops::{ControlFlow, Range};

use ebrust_machine::{Counts, Limits};
use serde::{Deserialize, Serialize};

use crate::gdl::{self, Data};
use crate::scheme::{self, Confirmation, Options, Repair, Scheme, TrackId};

/// What has jobs run elsewhere, by the same build of this crate.
pub trait Farm {
    /// Settles as much of `round` as the limits allow. An error is the reason for the rest.
    fn run(&mut self, round: &mut Round, limits: &Limits) -> Result<(), &'static str>;
}

/// Checks that do not depend on one another.
pub struct Round<'a> {
    job: &'a dyn Fn(Range<usize>) -> Checks,
    replies: Vec<Option<Reply>>,
    are_small: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Job(Checks);

#[derive(Serialize, Deserialize)]
pub(crate) enum Checks {
    Geographic(Data, Range<usize>),
    Scheme(Scheme, Options),
    /// With the place of the accident that they are for.
    Repairs(Scheme, Options, TrackId, Vec<Repair>),
}

/// How one check has ended.
#[derive(Clone, Serialize, Deserialize)]
pub struct Reply(Ending);

#[derive(Clone, Serialize, Deserialize)]
enum Ending {
    Search(Summary),
    Trial(Confirmation),
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub end: End,
    pub counts: Counts,
    pub notes: Vec<String>,
    /// For a scheme plan, those of its outcome.
    pub options: Option<Options>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum End {
    Holds,
    Violated { steps: usize },
    Undecided(String),
}

pub(crate) const UNCONFIRMED: &str = "a worker's counterexample was not found again here";

impl Round<'_> {
    pub fn checks(&self) -> usize {
        self.replies.len()
    }

    /// Whether many checks should go into one job.
    pub fn are_small(&self) -> bool {
        self.are_small
    }

    pub fn job(&self, checks: Range<usize>) -> Job {
        Job((self.job)(checks))
    }

    /// Breaks once the checks that are left no longer matter.
    pub fn settle(
        &mut self,
        checks: Range<usize>,
        replies: Vec<Reply>,
    ) -> Result<ControlFlow<()>, String> {
        if replies.len() != checks.len() {
            return Err("it answered other checks".into());
        }
        self.replies.splice(checks, replies.into_iter().map(Some));
        let mut first = self.replies.iter().map_while(Option::as_ref);
        let is_enough = first.any(|reply| matches!(reply.0, Ending::Trial(own) if own.is_last()));
        Ok(if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }
}

impl Job {
    pub fn run(&self, limits: &Limits) -> Vec<Reply> {
        let searched = |summary| Reply(Ending::Search(summary));
        match &self.0 {
            Checks::Geographic(data, jobs) => {
                gdl::summaries(data, jobs.clone(), limits).into_iter().map(searched).collect()
            }
            Checks::Scheme(own, options) => vec![searched(scheme::summary(own, options, limits))],
            Checks::Repairs(own, options, site, repairs) => {
                let trial = |repair| {
                    Reply(Ending::Trial(scheme::confirm(own, repair, *site, options, limits)))
                };
                repairs.iter().map(trial).collect()
            }
        }
    }
}

/// A summary for each of `count` searches. One that no worker has answered is undecided.
pub(crate) fn searches(
    farm: &mut dyn Farm,
    count: usize,
    job: &dyn Fn(Range<usize>) -> Checks,
    limits: &Limits,
) -> Vec<Summary> {
    let mut round = Round { job, replies: vec![None; count], are_small: count > 1 };
    let reason = farm.run(&mut round, limits).err().or(limits.interruption());
    let reason = reason.unwrap_or("no worker has answered");
    let summary = |reply| match reply {
        Some(Reply(Ending::Search(summary))) => summary,
        _ => Summary::undecided(reason),
    };
    round.replies.into_iter().map(summary).collect()
}

/// What checking each repair shows, as far as the first after which no other is tried.
pub(crate) fn trials(
    farm: &mut dyn Farm,
    (scheme, options, site): (&Scheme, &Options, TrackId),
    repairs: &[Repair],
    limits: &Limits,
) -> Vec<Confirmation> {
    let job = |own: Range<usize>| {
        Checks::Repairs(scheme.clone(), options.clone(), site, repairs[own].to_vec())
    };
    let mut round = Round { job: &job, replies: vec![None; repairs.len()], are_small: false };
    // A trial that is missing is undecided, whatever the reason.
    let _ = farm.run(&mut round, limits);
    let trial = |reply| match reply {
        Some(Reply(Ending::Trial(confirmation))) => confirmation,
        _ => Confirmation::Undecided,
    };
    round.replies.into_iter().map(trial).collect()
}

impl Summary {
    pub fn undecided(reason: &str) -> Summary {
        Summary {
            end: End::Undecided(reason.into()),
            counts: Counts::default(),
            notes: Vec::new(),
            options: None,
        }
    }
}
