//! Reads Event-B from text and from Rodin's files, and renders what is wrong with it.
//!
//! [`load`] gives a checked project and its diagnostics, which [`Sources`] places and renders.
//! [`term`] reads a single formula. docs/notation.md describes the notation.

mod codes;
mod convert;
mod format;
mod formula;
pub mod hints;
mod lexer;
mod load;
mod quote;
mod rodin;
mod sources;
mod standalone;
mod text;
mod unit;

pub use convert::{Converted, export, import, rodin_zip};
pub use format::{Spelling, TextFile, format, symbols};
pub use formula::MAX_DEPTH;
pub use load::{Loaded, load, load_edited, load_text, projects, text_files, zipped_files};
pub use sources::{Location, Sources};
pub use standalone::{parse_formula, parse_formula_in, term, terms};
pub use text::keywords;
