//! Geographic data: the route setting and subroute release rules of a Solid State Interlocking.
//!
//! [`load`] reads the rules and their layout, [`components`] writes them as Event-B, and [`check`]
//! decides five safety invariants. docs/reference/geographic-data.md gives the formats and the
//! semantics.

mod blame;
mod check;
mod codes;
mod data;
mod farmed;
mod invariants;
mod job;
mod layout;
mod machine;
mod others;
mod outcome;
mod read;
mod rules;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod warnings;

pub use check::{Options, check};
pub use data::Data;
#[doc(hidden)] // For the CLI's `--cluster`.
pub use farmed::check_on;
pub(crate) use farmed::summaries;
pub use invariants::Invariant;
pub use outcome::{Breach, Finding, Outcome, Verdict};
pub use read::{load, parse};
pub use text::components;
