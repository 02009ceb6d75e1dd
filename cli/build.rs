//! Tells the binary where Z3's library is at run time, and which sources it is built from.

#[path = "../prover/fingerprint.rs"]
mod fingerprint;

/// All that a cluster's results depend on, beside Z3.
const SOURCES: [&str; 11] = [
    "Cargo.lock",
    "kernel/src",
    "notation/src",
    "pog/src",
    "finder/src",
    "prover/src",
    "engines",
    "animator/src",
    "railway/src",
    "project/src",
    "cli",
];

fn main() {
    fingerprint::publish(&SOURCES);
    // A release archive carries its own copy beside `bin`.
    let origin = match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("macos") => "@executable_path",
        _ => "$ORIGIN",
    };
    println!("cargo::rustc-link-arg=-Wl,-rpath,{origin}/../lib");
    if let Ok(folder) = std::env::var("DEP_EBRUST_Z3_LIB_DIR") {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    }
}
