//! The codes of the diagnostics for scheme plans. docs/reference/diagnostics.md explains each.

pub const FILE: &str = "E1001";
pub const SYNTAX: &str = "E1002";
pub const UNKNOWN: &str = "E1003";
pub const DUPLICATE: &str = "E1004";
pub const LAYOUT: &str = "E1005";
pub const WAY: &str = "E1006";
pub const TOO_LARGE: &str = "E1007";
pub const HEADER: &str = "E1008";
pub const ROW: &str = "E1009";
pub const CONTRADICTION: &str = "E1010";

pub const UNUSED: &str = "W1001";
pub const NO_ROW: &str = "W1002";
pub const IDLE: &str = "W1003";
pub const UNREAD: &str = "W1004";
pub const UNSETTABLE_ROUTE: &str = "W1090";
pub const UNSETTLED_ROUTE: &str = "W1091";
