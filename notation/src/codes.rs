//! The codes of the reader's diagnostics. docs/diagnostics.md explains each.

pub(crate) const CHARACTER: &str = "E0101";
pub(crate) const UNEXPECTED: &str = "E0102";
pub(crate) const BRACKET: &str = "E0103";
pub(crate) const GROUPING: &str = "E0104";
pub(crate) const TOO_DEEP: &str = "E0105";
pub(crate) const BINDING: &str = "E0106";
pub(crate) const ASSIGNMENT: &str = "E0107";
pub(crate) const NAME: &str = "E0108";
