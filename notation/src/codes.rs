//! The codes of the reader's diagnostics. docs/reference/diagnostics.md explains each.

pub(crate) const UNREADABLE: &str = "E0001";
pub(crate) const NO_MODEL: &str = "E0002";
pub(crate) const SEVERAL_PROJECTS: &str = "E0003";
pub(crate) const TOO_LARGE: &str = "E0004";
pub(crate) const XML: &str = "E0005";
pub(crate) const ATTRIBUTE: &str = "E0006";
pub(crate) const UNSUPPORTED: &str = "E0007";
pub(crate) const PROB_EXPORT: &str = "E0008";
pub(crate) const UNCONVERTIBLE: &str = "E0009";
pub(crate) const MISSING_THEORY: &str = "E0010";

pub(crate) const CHARACTER: &str = "E0101";
pub(crate) const UNEXPECTED: &str = "E0102";
pub(crate) const BRACKET: &str = "E0103";
pub(crate) const GROUPING: &str = "E0104";
pub(crate) const TOO_DEEP: &str = "E0105";
pub(crate) const BINDING: &str = "E0106";
pub(crate) const ASSIGNMENT: &str = "E0107";
pub(crate) const NAME: &str = "E0108";
pub(crate) const STRUCTURE: &str = "E0109";
pub(crate) const UNFINISHED: &str = "E0110";
pub(crate) const LAYOUT: &str = "E0111";

pub(crate) const HINT_SYNTAX: &str = "E0601";
pub(crate) const HINT_STEP: &str = "E0602";
pub(crate) const LIVENESS: &str = "E0603";

pub(crate) const UNLABELLED: &str = "W0101";
pub(crate) const SHADOWED_FILE: &str = "W0102";
pub(crate) const ENCODING: &str = "W0103";
pub(crate) const LEFT_OUT: &str = "W0104";
pub(crate) const ASSUMED: &str = "W0105";
pub(crate) const THEORY: &str = "W0106";
pub(crate) const LEFT_BEHIND: &str = "W0109";
pub(crate) const REFUSED: &str = "W0119";
pub(crate) const PASSED_OVER: &str = "W0120";
pub(crate) const INNER_PROJECT: &str = "W0121";
pub(crate) const NOT_READ: &str = "W0122";
pub(crate) const DOUBTFUL: &str = "W0123";
