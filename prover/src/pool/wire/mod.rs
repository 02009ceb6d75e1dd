//! What a pool and its workers say to each other: one JSON object a line.
//!
//! A batch is a run of requests over one flat table of types, terms and hypotheses. Each request
//! adds the rows that it is the first to need, so a batch is self-contained and sends nothing
//! twice, and yet the pool can end it after any request and give the rest to another worker.

mod decode;
mod encode;

use std::time::Duration;

use ebrust_finder::worker::Greeting;
use ebrust_kernel::{Binder, Name, Op};
use serde::{Deserialize, Serialize};

use super::Outcome;
use crate::{Options, Verdict};
pub(super) use decode::Decoder;
pub(super) use encode::Encoder;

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
    hypotheses: Vec<usize>,
    goal: usize,
    pub options: Options,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Reply {
    pub id: usize,
    pub verdict: Verdict,
    pub time: Duration,
}

impl Reply {
    pub fn outcome(self) -> Outcome {
        Outcome { verdict: self.verdict, time: self.time, cached: false }
    }
}

/// A number in a row stands for an earlier row, except for the index of a bound variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Row {
    PredType,
    IntType,
    BoolType,
    GivenType(Name),
    SetType(usize),
    PairType(usize, usize),
    Int(String),
    Free(Name, usize),
    Bound(usize, usize),
    App(Op, Vec<usize>, usize),
    Bind(Binder, Vec<(Name, usize)>, Vec<usize>),
    Hypothesis(Name, usize),
}

#[cfg(test)]
mod tests {
    use ebrust_finder::worker::line;
    use ebrust_kernel::{Hypotheses, Hypothesis, Sequent, Term};

    use super::*;
    use crate::Job;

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
