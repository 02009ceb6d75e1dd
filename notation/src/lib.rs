//! Reads Event-B from text and from Rodin's files, and renders what is wrong with it.
//!
//! [`load()`] gives a checked project and its diagnostics, which [`Sources`] places and renders.
//! [`term`] reads a single formula. docs/reference/notation.md describes the notation.
//!
//! ```
//! let loaded = ebrust_notation::load_text("c.eventb", "context c axioms @a k = 1 end");
//! let error = &loaded.diagnostics[0];
//! assert_eq!(error.code, "E0201");
//! assert_eq!(loaded.sources.locate(error.span.unwrap()).to_string(), "c.eventb:1:21");
//! assert!(loaded.sources.render(error, false).contains("`k` is not declared"));
//! ```
//!
//! # What stays compatible
//!
//! What these pages show. Hidden items serve the `ebrust` command, and may change in any release.

mod codes;
mod convert;
mod format;
mod formula;
mod insertion;
mod lexer;
mod load;
mod prob;
mod quote;
mod rodin;
mod sources;
mod standalone;
mod text;
mod unit;

// For `ebrust prove`.
#[doc(hidden)]
pub mod hints;
#[doc(hidden)]
pub mod liveness;

// For the commands that write files.
#[doc(hidden)]
pub mod inputs;

pub use load::{Loaded, load, load_text, projects};
pub use sources::{Location, Sources};
pub use standalone::{term, terms};

pub use convert::{Converted, export, import, rodin_zip};
pub use format::{Spelling, format};

// For the commands that rewrite files, and for the report.
#[doc(hidden)]
pub use convert::{RodinComments, export_as};
#[doc(hidden)]
pub use format::{TextFile, symbols};
#[doc(hidden)]
pub use insertion::insertion;

// For the editor, for readers of other formats, and for tests.
#[doc(hidden)]
pub use formula::{MAX_DEPTH, definition_keyword};
#[doc(hidden)]
pub use lexer::continues_word;
#[doc(hidden)]
pub use load::{is_zip, load_edited, outside_projects, text_files, zipped_files};
#[doc(hidden)]
pub use standalone::{parse_formula, parse_formula_in};
#[doc(hidden)]
pub use text::{ends_in_comment, keywords};
