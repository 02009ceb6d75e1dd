//! Verdicts kept between runs, found by the content of their sequents.
//!
//! A verdict is stored under the hash of its whole sequent. A proof is also listed under the hash
//! of its goal, with the hypotheses that it needed, and serves any sequent that has those. That is
//! sound although hypotheses may be taken as well defined only in their order: wherever all of the
//! new ones hold, each of the needed ones is well defined and true.

mod store;

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use ebrust_certificate::digest::{Digest, Digests, Fields};
use ebrust_kernel::Hypothesis;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::{Effort, Evidence, Job, Options, Outcome, Verdict};
use store::Store;

/// Part of every key, so files in another format are never found, and in time are deleted.
const FORMAT: &str = "ebrust cache 1";
const PROOFS_OF_ONE_GOAL: usize = 64;

/// A folder of verdicts. It may be missing, damaged, read-only or in use by other processes.
pub struct Cache {
    store: Store,
    identity: String,
    digests: Digests,
    trouble: Option<io::Error>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    verdict: Verdict,
    time: Duration,
}

#[derive(Serialize, Deserialize)]
struct Proof {
    /// Sorted.
    needs: Vec<u128>,
    evidence: Evidence,
    time: Duration,
}

/// Where a job's verdict may be.
struct Keys {
    /// For a proof or a counterexample, which are good whatever the limits were.
    decided: Digest,
    undecided: Digest,
    goal: Digest,
}

impl Cache {
    /// Touches nothing until there is something to look up or to store. The room is 256 MiB.
    pub fn new(folder: impl Into<PathBuf>) -> Cache {
        Cache {
            store: Store::new(folder.into().join("proofs"), 256 << 20),
            identity: crate::identity::identity(),
            digests: Digests::default(),
            trouble: None,
        }
    }

    /// Sets how many bytes of disk the cache keeps after a run.
    pub fn with_room(mut self, bytes: u64) -> Cache {
        self.store.room = bytes;
        self
    }

    /// Why a verdict could not be stored, if one could not.
    pub fn trouble(&self) -> Option<&io::Error> {
        self.trouble.as_ref()
    }

    pub(crate) fn get(&mut self, job: Job, memory: u64) -> Option<Outcome> {
        let keys = self.keys(job, memory)?;
        let exact = self.read(keys.decided).or_else(|| self.read(keys.undecided));
        let Entry { verdict, time } = exact.or_else(|| self.proof_from_fewer(job, &keys))?;
        Some(Outcome { verdict, time, cached: true, proof: None })
    }

    pub(crate) fn put(&mut self, job: Job, memory: u64, outcome: &Outcome) {
        let Some(keys) = self.keys(job, memory) else { return };
        let key = match &outcome.verdict {
            // Most probes are meant to fail, and every run would wait for them again.
            Verdict::Unknown(why) if why.transient && job.options.effort != Effort::Probe => return,
            Verdict::Unknown(_) => keys.undecided,
            Verdict::Refuted(_) => keys.decided,
            Verdict::Proved(evidence) => {
                self.list_proof(job, &keys, evidence, outcome.time);
                keys.decided
            }
        };
        self.write(key, &Entry { verdict: outcome.verdict.clone(), time: outcome.time });
    }

    pub(crate) fn trim(&mut self) {
        self.store.trim();
        self.digests = Digests::default();
    }

    fn proof_from_fewer(&mut self, job: Job, keys: &Keys) -> Option<Entry> {
        let proofs: Vec<Proof> = self.read(keys.goal)?;
        let places: FxHashMap<u128, usize> =
            job.sequent.hypotheses.iter().map(|h| self.need(h)).zip(0..).collect();
        proofs.into_iter().find_map(|Proof { needs, mut evidence, time }| {
            let used = needs.iter().map(|hypothesis| places.get(hypothesis).copied());
            let mut used: Vec<usize> = used.collect::<Option<_>>()?;
            used.sort_unstable();
            evidence.used = Some(used);
            Some(Entry { verdict: Verdict::Proved(evidence), time })
        })
    }

    fn list_proof(&mut self, job: Job, keys: &Keys, evidence: &Evidence, time: Duration) {
        let all = job.sequent.hypotheses.iter();
        let needs: Option<Vec<u128>> = match &evidence.used {
            Some(used) => used.iter().map(|&at| Some(self.need(all.as_slice().get(at)?))).collect(),
            None => Some(all.map(|hypothesis| self.need(hypothesis)).collect()),
        };
        let Some(mut needs) = needs else { return };
        needs.sort_unstable();
        needs.dedup();
        let within =
            |few: &[u128], many: &[u128]| few.iter().all(|h| many.binary_search(h).is_ok());
        let mut proofs: Vec<Proof> = self.read(keys.goal).unwrap_or_default();
        if proofs.iter().any(|proof| within(&proof.needs, &needs)) {
            return;
        }
        proofs.retain(|proof| !within(&needs, &proof.needs));
        proofs.insert(0, Proof { needs, evidence: evidence.clone(), time });
        proofs.truncate(PROOFS_OF_ONE_GOAL);
        self.write(keys.goal, &proofs);
    }

    fn need(&mut self, hypothesis: &Hypothesis) -> u128 {
        u128::from_le_bytes(self.digests.of(&hypothesis.predicate))
    }

    fn keys(&mut self, job: Job, memory: u64) -> Option<Keys> {
        // Every option but the timeout counts, so a new one cannot be forgotten here.
        let options = Options { timeout: Duration::ZERO, ..job.options.clone() };
        let mut fields = Fields::default();
        fields.add(FORMAT).add(&self.identity).add(serde_json::to_vec(&options).ok()?);
        fields.add(self.digests.of(&job.sequent.goal));
        let goal = fields.clone().add("goal").digest();
        let decided = fields.add(self.digests.of_list(&job.sequent.hypotheses)).digest();
        let timeout = job.options.timeout.as_nanos().to_le_bytes();
        // Z3 may answer "unknown" at the memory cap, where the prover's own code would crash.
        let undecided =
            Fields::default().add(decided).add(timeout).add(memory.to_le_bytes()).digest();
        Some(Keys { decided, undecided, goal })
    }

    fn read<T: serde::de::DeserializeOwned>(&self, key: Digest) -> Option<T> {
        serde_json::from_slice(&self.store.read(key)?).ok()
    }

    fn write(&mut self, key: Digest, value: &impl Serialize) {
        let bytes = serde_json::to_vec(value).map_err(io::Error::from);
        if let Err(error) = bytes.and_then(|bytes| self.store.write(key, &bytes)) {
            self.trouble.get_or_insert(error);
        }
    }
}
