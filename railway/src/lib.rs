//! Verifies railway interlockings from the data that signalling engineers write.
//!
//! The data become ordinary Event-B components, the animator's engines check those, and the
//! answers are put back into railway words. This crate has no search of its own.

mod codes;
pub mod farm;
pub mod gdl;
pub mod scheme;
