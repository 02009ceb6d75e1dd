//! Reads Event-B from text and from Rodin's files, and renders what is wrong with it.

mod codes;
mod formula;
mod lexer;
mod quote;
mod standalone;

pub use formula::MAX_DEPTH;
pub use standalone::{parse_formula, parse_formula_in, term, terms};
