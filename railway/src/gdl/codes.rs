//! The codes of the diagnostics of geographic data. docs/reference/diagnostics.md explains each.

pub(super) const FILES: &str = "E1101";
pub(super) const SYNTAX: &str = "E1102";
pub(super) const UNKNOWN: &str = "E1103";
pub(super) const TWICE: &str = "E1104";
pub(super) const LAYOUT: &str = "E1105";
pub(super) const MISPLACED: &str = "E1106";
pub(super) const MISSING: &str = "E1107";
pub(super) const BREACH: &str = "E1108";

pub(super) const NEVER_FREE: &str = "W1101";
pub(super) const UNDER_TRAIN: &str = "W1102";
pub(super) const UNUSED: &str = "W1103";
pub(super) const UNREAD: &str = "W1104";
