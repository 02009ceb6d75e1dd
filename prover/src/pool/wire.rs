//! What a pool and its workers say to each other: one JSON object a line.
//!
//! A batch is a run of requests over one flat table of types and terms. Each request
//! adds the rows that it is the first to need, so a batch is self-contained and sends nothing
//! twice, and yet the pool can end it after any request and give the rest to another worker.

use std::time::Duration;

use ebrust_certificate::Stored;
use ebrust_certificate::table::{Reader, Row, Writer};
use ebrust_finder::worker::Greeting;
use ebrust_kernel::{Hypotheses, Hypothesis, Name, Sequent};
use serde::{Deserialize, Serialize};

use super::Outcome;
use crate::{Job, Options, Verdict, shared};

const PROTOCOL: u32 = 1;

pub(super) fn greeting() -> Greeting {
    Greeting { protocol: PROTOCOL, prover: crate::identity::identity() }
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Request {
    pub id: usize,
    /// Whether this request begins a batch, and so a table.
    pub first: bool,
    rows: Vec<Row>,
    /// So many hypotheses of the request before come first, and then those that are listed.
    #[serde(default)]
    kept: usize,
    hypotheses: Vec<(Name, usize)>,
    goal: usize,
    pub options: Options,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Reply {
    pub id: usize,
    pub verdict: Verdict,
    pub time: Duration,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proof: Option<Box<Stored>>,
}

impl Reply {
    pub fn outcome(self) -> Outcome {
        Outcome { verdict: self.verdict, time: self.time, cached: false, proof: self.proof }
    }
}

/// The pool's side of one batch.
#[derive(Default)]
pub(super) struct Encoder {
    requests: usize,
    previous: Hypotheses,
    table: Writer,
}

impl Encoder {
    /// How long the batch is so far.
    pub fn requests(&self) -> usize {
        self.requests
    }

    pub fn request(&mut self, id: usize, job: Job) -> Request {
        let all = &job.sequent.hypotheses;
        let kept = shared::beginning(&self.previous, all);
        let row = |own: &Hypothesis| (own.origin.clone(), self.table.term(&own.predicate));
        let hypotheses = shared::after(all, kept).map(row).collect();
        self.previous = all.clone();
        let goal = self.table.term(&job.sequent.goal);
        self.requests += 1;
        let (first, rows) = (self.requests == 1, std::mem::take(&mut self.table.rows));
        Request { id, first, rows, kept, hypotheses, goal, options: job.options.clone() }
    }
}

/// The worker's side of one batch.
#[derive(Default)]
pub(super) struct Decoder {
    table: Reader,
    /// Of the last request: its first hypothesis, its first two, and so on.
    beginnings: Vec<Hypotheses>,
}

impl Decoder {
    pub fn sequent(&mut self, request: &Request) -> Result<Sequent, String> {
        self.table.read(&request.rows)?;
        if request.kept > self.beginnings.len() {
            return Err(format!("there are no {} hypotheses to keep", request.kept));
        }
        self.beginnings.truncate(request.kept);
        let mut hypotheses = self.beginnings.last().cloned().unwrap_or_default();
        for (origin, number) in &request.hypotheses {
            let predicate = self.table.predicate(*number)?;
            hypotheses.push(Hypothesis { origin: origin.clone(), predicate });
            self.beginnings.push(hypotheses.clone());
        }
        Ok(Sequent { hypotheses, goal: self.table.predicate(request.goal)? })
    }
}

#[cfg(test)]
mod tests {
    use ebrust_finder::worker::line;
    use ebrust_kernel::Term;

    use super::*;

    #[test]
    fn a_batch_carries_each_sequent_exactly_and_each_term_once() {
        let formulas = [
            "f ∈ (∅ ⦂ ℙ(S)) × BOOL → ℙ(ℤ)",
            "∀x·x ∈ dom(f) ⇒ (⋃y·y ∈ f(x) ∣ {y}) = {−18446744073709551616}",
            "∀other·other ∈ dom(f) ⇒ (⋃y·y ∈ f(other) ∣ {y}) = {−18446744073709551616}",
        ];
        let terms = ebrust_notation::terms(&formulas, &[]).unwrap();
        let (mut encoder, mut decoder) = (Encoder::default(), Decoder::default());
        let mut carry = |sequent: &Sequent| {
            let request = encoder.request(0, Job { sequent, options: &Options::default() });
            let request: Request = serde_json::from_slice(&line(&request).unwrap()).unwrap();
            let rebuilt = decoder.sequent(&request).unwrap();
            assert_eq!((&rebuilt, rebuilt.to_string()), (sequent, sequent.to_string()));
            request.rows.len()
        };
        carry(&Sequent::new([terms[0].clone()], terms[1].clone()));
        // The third formula differs from the second in its outermost binder alone.
        assert_eq!(carry(&Sequent::new([terms[0].clone()], terms[2].clone())), 1);
    }

    #[test]
    fn hypotheses_that_are_shared_with_the_request_before_are_not_listed() {
        let named = |name: &str| Hypothesis { origin: name.into(), predicate: Term::truth(true) };
        let with = |earlier: &Hypotheses, name| {
            let mut all = earlier.clone();
            all.push(named(name));
            all
        };
        let common: Hypotheses = ["a", "b"].map(named).into_iter().collect();
        let (left, right, none) = (with(&common, "c"), with(&common, "d"), Hypotheses::default());
        let longer = with(&right, "e");
        let (mut encoder, mut decoder) = (Encoder::default(), Decoder::default());
        for (all, listed) in [(&left, 3), (&longer, 2), (&right, 0), (&none, 0), (&common, 2)] {
            let sequent = &Sequent { hypotheses: all.clone(), goal: Term::truth(false) };
            let request = encoder.request(0, Job { sequent, options: &Options::default() });
            assert_eq!(request.hypotheses.len(), listed);
            assert_eq!(&decoder.sequent(&request).unwrap(), sequent);
        }
    }
}
