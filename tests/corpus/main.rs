//! Checks on the public models in `../shared/corpus`.

mod reading;
mod round_trips;
#[path = "../../notation/tests/reading/strict.rs"]
mod strict;
mod theories;
mod tidy;
