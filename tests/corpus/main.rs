//! Checks on the public models in `../shared/corpus`.

mod reading;
mod round_trips;
mod tidy;
