//! Discharges Event-B sequents with rewriting and Z3.
//!
//! [`Prover::prove`] gives a sequent its [`Verdict`]. The crate `ebrust-pog` has the sequents of a
//! project, and docs/reference/proofs.md says what a "proved" rests on.
//!
//! ```
//! use ebrust_kernel::Sequent;
//! use ebrust_prover::{Options, Prover, Verdict};
//!
//! let terms = ebrust_notation::terms(&["n ∈ ℕ", "n + 1 > 0", "n > 0"], &[]).unwrap();
//! let sequent = |goal: usize| Sequent::new([terms[0].clone()], terms[goal].clone());
//! let (mut prover, options) = (Prover::default(), Options::default());
//! assert!(matches!(prover.prove(&sequent(1), &options), Verdict::Proved(_)));
//!
//! let Verdict::Refuted(found) = prover.prove(&sequent(2), &options) else { panic!("0 ∈ ℕ") };
//! assert_eq!(found.values, [("n".into(), "0".into())]);
//! ```
//!
//! # Linking
//!
//! The build fetches Z3's shared library, which `cargo run` and `cargo test` then find. A program
//! that runs without Cargo needs that library's folder on its search path. The build script of a
//! crate that depends on this one finds the folder in `DEP_EBRUST_Z3_LIB_DIR`.
//!
//! # What stays compatible
//!
//! What these pages show. Hidden items and the serde forms serve the `ebrust` command, and may
//! change in any release. So may the wording of a reason, and which sequents are left unknown.

mod cache;
mod data;
mod encode;
mod identity;
mod pool;
mod rewrite;
mod shared;
mod smt;
mod strategy;
mod verdict;

// For `ebrust prove`, which sees to it that every branch of a hint is proved.
#[doc(hidden)]
pub mod certify;
#[doc(hidden)]
pub mod hints;

pub use ebrust_finder::{Counterexample, Fault};
pub use identity::z3_version;
pub use strategy::{Effort, Options, Prover};
pub use verdict::{Evidence, GaveUp, Verdict};

// The workers of `ebrust prove`, here and on a cluster, and its cache.
#[doc(hidden)]
pub use cache::Cache;
#[doc(hidden)]
pub use pool::{Backlog, Batch, Job, Outcome, Pool, Replies, become_worker, serve};
