//! Tells the binary where Z3's library is at run time.

fn main() {
    println!("cargo::rerun-if-changed=cli/build.rs");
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
