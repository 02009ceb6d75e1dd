//! Railway checks on a cluster. The railway crate says what the jobs are.

use std::ops::{ControlFlow, Range, RangeInclusive};

use ebrust_machine::Limits;
use ebrust_railway::farm::{Farm, Reply, Round};

use super::Cluster;
use super::job::Task;
use super::prove::indices;
use super::share::{Until, Work};

impl Farm for Cluster {
    fn run(&mut self, round: &mut Round, limits: &Limits) -> Result<(), &'static str> {
        self.share(round, Until { stop: &limits.stop, deadline: limits.deadline });
        self.excuse().map_or(Ok(()), Err)
    }
}

impl Work for Round<'_> {
    type Reply = Vec<Reply>;

    fn items(&self) -> u64 {
        self.checks() as u64
    }

    fn sizes(&self) -> RangeInclusive<u64> {
        if self.are_small() { 16..=1024 } else { 1..=1 }
    }

    fn task(&mut self, items: Range<u64>) -> Task {
        Task::Railway(Box::new(self.job(indices(items))))
    }

    fn take(&mut self, items: Range<u64>, replies: Vec<Reply>) -> Result<ControlFlow<()>, String> {
        self.settle(indices(items), replies)
    }
}
