//! What tells this prover from every other build of it.

/// The version of the Z3 library that this process has loaded.
pub fn z3_version() -> &'static str {
    z3::full_version().trim_start_matches("Z3 ")
}

/// Differs whenever a verdict could: a mended prover must not inherit its predecessor's proofs.
pub(crate) fn identity() -> String {
    format!("{}+{} z3 {}", env!("CARGO_PKG_VERSION"), env!("EBRUST_SOURCES"), z3_version())
}
