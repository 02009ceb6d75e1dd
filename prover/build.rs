//! Fingerprints the prover's sources, and tells the crates that use it where Z3's library is.

mod fingerprint;

/// All that a verdict depends on, beside Z3. A published package lacks some, but has its version.
const SOURCES: [&str; 7] = [
    "src",
    "../checker/src",
    "../checker/laws.txt",
    "../certificate/src",
    "../finder/src",
    "../kernel/src",
    "../Cargo.lock",
];

fn main() {
    fingerprint::publish(&SOURCES);
    if let Ok(folder) = std::env::var("DEP_EBRUST_Z3_FETCHED_LIB_DIR") {
        println!("cargo::metadata=lib_dir={folder}");
    }
}
