//! Verifies railway interlockings from the data that signalling engineers write.
//!
//! The data become ordinary Event-B components, the animator's engines check those, and the
//! answers are put back into railway words. This crate has no search of its own.
//! [`scheme`] is for a track plan with its tables, and [`gdl`] for geographic data.
//!
//! ```
//! use ebrust_machine::Limits;
//! use ebrust_notation::Sources;
//! use ebrust_railway::scheme::{self, Hazard, Options, Safety};
//!
//! let plan = "
//! plan Plain line
//! line West > A > B > East
//! entry West
//! exit East
//! signal S1 West > A";
//! // The signal clears although a train may still be on B.
//! let control = "Route,Normal,Reverse,Clear\n1A,,,A";
//! let (read, _diagnostics) = scheme::parse(plan, control, "", &mut Sources::default());
//! let outcome = scheme::check(&read.unwrap(), &Options::default(), &Limits::default());
//!
//! let Safety::Unsafe(accident) = outcome.verdict else { panic!("two trains can meet") };
//! assert_eq!(accident.hazard, Hazard::Collision);
//! ```
//!
//! Items that these pages hide serve the `ebrust` program and its tests. They are no part of the
//! promise of compatibility, and may change in any release. Nor are the serde forms of these types
//! a format: they only carry jobs between workers of one build.

mod codes;
#[doc(hidden)] // The CLI's `--cluster`.
pub mod farm;
pub mod gdl;
mod inputs;
pub mod scheme;

pub use inputs::Inputs;
