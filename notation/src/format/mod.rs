//! The tidy layout of a text.

mod spelling;

#[allow(unused_imports)]
pub(crate) use spelling::respell;
pub use spelling::{Spelling, symbols};
