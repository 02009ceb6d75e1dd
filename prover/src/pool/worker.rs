//! A worker process that proves sequents.

use std::time::Duration;

use ebrust_finder::worker::{Fault, Launch, Process, Wait};

use super::wire::{Encoder, Reply};
use super::{Job, Outcome};

/// Ending a batch frees the worker's table and all that its prover remembers.
const LONGEST_BATCH: usize = 512;

pub(crate) struct Worker {
    process: Process,
    encoder: Encoder,
}

impl Worker {
    pub fn start(launch: &Launch, is_stopped: &dyn Fn() -> bool) -> Result<Worker, Fault> {
        let process = Process::start(launch, Wait::new(Duration::MAX, is_stopped))?;
        Ok(Worker { process, encoder: Encoder::default() })
    }

    /// The worker is taken to hang once `grace` has passed after the job's timeout.
    pub fn prove(
        &mut self,
        id: usize,
        job: Job,
        grace: Duration,
        is_stopped: &dyn Fn() -> bool,
    ) -> Result<Outcome, Fault> {
        // A new batch takes in all the hypotheses again, so with more of them it must last longer.
        if self.encoder.requests() >= LONGEST_BATCH.max(job.sequent.hypotheses.len()) {
            self.encoder = Encoder::default();
        }
        let request = self.encoder.request(id, job);
        let wait = Wait::new(job.options.timeout.saturating_add(grace), is_stopped);
        let reply: Reply = self.process.ask(&request, wait)?;
        if reply.id != id {
            return Err(Fault::Broken("answered another question".into()));
        }
        Ok(reply.outcome())
    }
}
