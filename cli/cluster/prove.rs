//! Proofs on a cluster: a job is a batch of the sequents that the cache lacks.

use std::ops::{ControlFlow, Range, RangeInclusive};
use std::sync::atomic::AtomicBool;

use ebrust_project::Log;
use ebrust_project::prove::Remote;
use ebrust_prover::{Backlog, Replies};

use super::Cluster;
use super::job::Task;
use super::share::{Until, Work};

impl Remote for Cluster {
    fn prove(&mut self, backlog: &mut Backlog, stop: &AtomicBool) -> Result<(), &'static str> {
        self.share(backlog, Until { stop, deadline: None });
        self.excuse().map_or(Ok(()), Err)
    }

    fn tell(&mut self, log: &mut Log) {
        Cluster::tell(self, log);
    }
}

impl Work for Backlog<'_> {
    type Reply = Replies;

    fn items(&self) -> u64 {
        self.sequents() as u64
    }

    fn sizes(&self) -> RangeInclusive<u64> {
        4..=64
    }

    fn task(&mut self, items: Range<u64>) -> Task {
        Task::Prove(self.batch(indices(items)))
    }

    fn take(&mut self, items: Range<u64>, replies: Replies) -> Result<ControlFlow<()>, String> {
        self.settle(indices(items), replies).map(ControlFlow::Continue)
    }
}

pub(super) fn indices(items: Range<u64>) -> Range<usize> {
    items.start as usize..items.end as usize
}
