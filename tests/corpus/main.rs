//! Checks on the public models in `../shared/corpus`.

mod round_trips;
mod tidy;
