//! The codes of the commands' own diagnostics. docs/reference/diagnostics.md explains each.

pub const LEFT_BEHIND: &str = "W0109";

pub const CALL: &str = "E0501";
pub const NO_MATCH: &str = "E0502";
pub const ILL_DEFINED: &str = "E0503";
pub const INSTANCE: &str = "E0504";
pub const FAULT: &str = "E0505";

pub const AXIOMS_CONTRADICT: &str = "W0501";
pub const INVARIANTS_CONTRADICT: &str = "W0502";
pub const NEVER_ENABLED: &str = "W0503";
pub const CACHE: &str = "W0504";
pub const UNDECIDED: &str = "W0505";
pub const UNREAD: &str = "W0520";
pub const FLOOD: &str = "W0590";

pub const HINT_UNMATCHED: &str = "W0601";
pub const HINT_UNFIT: &str = "W0602";
pub const HINT_NEEDLESS: &str = "W0603";
pub const NO_QUERY: &str = "W0604";
pub const NO_CVC5: &str = "W0605";
pub const PROOF_REJECTED: &str = "W0606";
pub const STRAY_CERTIFICATE: &str = "W0607";
pub const STALE_ACCEPTANCE: &str = "W0608";

pub const SETTING_SYNTAX: &str = "E0701";
pub const SETTING_KEY: &str = "E0702";
pub const SETTING_VALUE: &str = "E0703";
pub const LATER_FORMAT: &str = "E0704";
pub const UNKNOWN_NAME: &str = "E0705";
pub const NO_MACHINE: &str = "E0706";
pub const OUTPUT: &str = "E0707";
pub const WEIGHT: &str = "E0708";
pub const LEFT_OUT: &str = "W0701";
pub const ERRORS_ELSEWHERE: &str = "W0702";
pub const NO_TRACE: &str = "W0703";

pub const CLUSTER: &str = "E0510";
pub const WORKER_REFUSED: &str = "W0510";

pub const TRACE_FILE: &str = "E0803";
pub const PICTURE: &str = "E0805";
pub const DIVERGES: &str = "E0804";
