//! The promise of release 0.1.0, as docs/internals/architecture.md gives it under "What stays
//! compatible".
//!
//! Nothing here is changed or removed to make a test pass, unless the release's result was wrong.

mod api;
mod flags;
mod stored;
