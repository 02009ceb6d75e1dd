//! Discharges Event-B sequents with rewriting and Z3.

mod by_address;
mod cache;
mod encode;
pub mod finite;
pub mod hints;
mod identity;
mod pool;
mod rewrite;
mod shared;
mod smt;
mod strategy;
mod verdict;

pub use cache::Cache;
pub use identity::z3_version;
pub use pool::{Backlog, Batch, Job, Outcome, Pool, Replies, become_worker, serve};
pub use strategy::{Effort, Options, Prover};
pub use verdict::{Counterexample, Evidence, GaveUp, Verdict};
