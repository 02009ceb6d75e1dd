//! Sequents that are proved on another machine, by a pool of its own.

use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use serde::{Deserialize, Serialize};

use super::wire::{Decoder, Encoder, Reply, Request};
use super::{Answer, Job, Outcome, Pool};

/// The jobs of [`Pool::prove_elsewhere`] that the cache has no verdict for.
pub struct Backlog<'a> {
    pub(super) jobs: &'a [(usize, Job<'a>)],
    pub(super) memory: u64,
    pub(super) report: &'a mut dyn FnMut(usize, Answer),
}

/// The very requests that a local worker gets. Only the same build may read them.
#[derive(Serialize, Deserialize)]
pub struct Batch {
    memory: u64,
    requests: Vec<Request>,
}

/// What has become of a [`Batch`].
#[derive(Serialize, Deserialize)]
pub struct Replies(Vec<Result<Reply, Reply>>);

impl Backlog<'_> {
    pub fn sequents(&self) -> usize {
        self.jobs.len()
    }

    pub fn batch(&self, sequents: Range<usize>) -> Batch {
        let mut encoder = Encoder::default();
        let requests = self.jobs[sequents].iter().map(|&(id, job)| encoder.request(id, job));
        Batch { memory: self.memory, requests: requests.collect() }
    }

    /// Takes and caches the verdicts, unless they are for other sequents.
    pub fn settle(&mut self, sequents: Range<usize>, replies: Replies) -> Result<(), String> {
        let answered = replies.0.iter().map(|(Ok(reply) | Err(reply))| reply.id);
        if !answered.eq(self.jobs[sequents].iter().map(|(id, _)| *id)) {
            return Err("the prover answered other questions".into());
        }
        for reply in replies.0 {
            let (Ok(Reply { id, .. }) | Err(Reply { id, .. })) = reply;
            (self.report)(id, reply.map(Reply::outcome).map_err(Reply::outcome));
        }
        Ok(())
    }
}

impl Batch {
    /// Has one worker of `pool` prove the sequents, under the sender's cap on memory.
    pub fn prove(self, mut pool: Pool) -> Result<Replies, String> {
        (pool.workers, pool.memory) = (NonZero::<usize>::MIN, self.memory);
        let mut decoder = Decoder::default();
        let sequents = self.requests.iter().map(|request| decoder.sequent(request));
        let sequents = sequents.collect::<Result<Vec<_>, _>>()?;
        let jobs = self.requests.iter().zip(&sequents);
        let jobs = jobs.map(|(own, sequent)| (own.id, Job { sequent, options: &own.options }));
        let mut replies = Vec::new();
        pool.run(&Vec::from_iter(jobs), &AtomicBool::new(false), |id, answer| {
            let reply = |Outcome { verdict, time, proof, .. }| Reply { id, verdict, time, proof };
            replies.push(answer.map(reply).map_err(reply));
        });
        Ok(Replies(replies))
    }
}
