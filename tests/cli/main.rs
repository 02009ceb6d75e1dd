//! The binary, end to end.

mod cache;
mod calls;
mod eval;
mod hints;
mod listing;
mod models;
mod pool;
mod prove;
mod signals;
mod support;
mod vacuity;
