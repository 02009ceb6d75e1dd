//! Puts a recent Z3 where the linker finds it.
//!
//! Distributions ship a Z3 that is too old and building one takes half an hour, so pip unpacks the
//! official wheel. The folder must outlast the build, because `cargo install` deletes its own.

use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::{env, fs};

/// Names a folder that holds the user's own `libz3`.
const OVERRIDE: &str = "EBRUST_Z3_LIB_DIR";
const WHEEL: &str = "z3-wheel.txt";
const FOLDER: &str = "z3-5.4.0.0";

fn main() {
    println!("cargo::rerun-if-changed={WHEEL}");
    println!("cargo::rerun-if-env-changed={OVERRIDE}");
    if let Err(cause) = provide() {
        println!("cargo::error=cannot get Z3: {cause}");
        println!(
            "cargo::error=Install Python 3 with pip and allow it to reach its package index, \
             or set {OVERRIDE} to a folder that holds libz3 4.13.3 or later."
        );
    }
}

fn provide() -> Result<(), String> {
    let folder = match env::var_os(OVERRIDE) {
        Some(folder) => fs::canonicalize(&folder).map_err(|e| failure(Path::new(&folder), e))?,
        None => unpacked_wheel()?,
    };
    // Cargo lets its own runs load libraries from search paths under `target` alone.
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let libraries = libraries(&folder);
    if libraries.is_empty() {
        return Err(format!("{} holds no libz3", folder.display()));
    }
    for library in libraries {
        let link = out.join(library.file_name().unwrap_or_default());
        // A link from an earlier build may point at another Z3; none at all is fine too.
        let _ = fs::remove_file(&link);
        std::os::unix::fs::symlink(&library, &link).map_err(|e| failure(&link, e))?;
        println!("cargo::rerun-if-changed={}", library.display());
    }
    println!("cargo::rustc-link-search=native={}", out.display());
    println!("cargo::metadata=lib_dir={}", folder.display());
    Ok(())
}

fn unpacked_wheel() -> Result<PathBuf, String> {
    // Not the cache folder: an installed binary stops working when this is deleted.
    let home = dirs::data_local_dir().ok_or("this user has no home folder")?.join("ebrust");
    let lasting = home.join(FOLDER);
    let folder = lasting.join("z3/lib");
    if libraries(&folder).is_empty() {
        // Unpacked aside and then renamed, so that no build ever sees half a library.
        let scratch = home.join(format!("{FOLDER}.{}", process::id()));
        let unpacked = pip_install(&scratch).and_then(|()| publish(&scratch, &lasting, &folder));
        let _ = fs::remove_dir_all(&scratch);
        unpacked?;
    }
    Ok(folder)
}

fn pip_install(target: &Path) -> Result<(), String> {
    let output = Command::new("python3")
        .args(["-m", "pip", "install", "--quiet", "--no-deps", "--no-compile"])
        .args(["--only-binary", ":all:", "--require-hashes", "-r", WHEEL, "--target"])
        .arg(target)
        .output()
        .map_err(|error| format!("python3 does not run: {error}"))?;
    if output.status.success() {
        return Ok(());
    }
    let log = String::from_utf8_lossy(&output.stderr);
    Err(format!("pip failed: {}", log.split_whitespace().collect::<Vec<_>>().join(" ")))
}

fn publish(scratch: &Path, lasting: &Path, folder: &Path) -> Result<(), String> {
    // A build running beside this one may have got there first.
    if fs::rename(scratch, lasting).is_ok() || !libraries(folder).is_empty() {
        return Ok(());
    }
    fs::remove_dir_all(lasting)
        .and_then(|()| fs::rename(scratch, lasting))
        .map_err(|error| failure(lasting, error))
}

fn libraries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries
        .filter(|entry| entry.file_name().to_string_lossy().starts_with("libz3."))
        .map(|entry| entry.path())
        .collect()
}

fn failure(path: &Path, error: std::io::Error) -> String {
    format!("{}: {error}", path.display())
}
