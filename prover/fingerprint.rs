//! For build scripts: a number that changes whenever the sources do.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

/// Gives the crate the number as `EBRUST_SOURCES`. A source that is missing is left out.
pub fn publish(sources: &[&str]) {
    let mut hasher = DefaultHasher::new();
    for path in sources.iter().map(Path::new).filter(|path| path.exists()) {
        println!("cargo::rerun-if-changed={}", path.display());
        hash_tree(path, &mut hasher);
    }
    println!("cargo::rustc-env=EBRUST_SOURCES={:016x}", hasher.finish());
}

fn hash_tree(path: &Path, hasher: &mut DefaultHasher) {
    (path, fs::read(path).ok()).hash(hasher);
    let entries = fs::read_dir(path).into_iter().flatten().flatten();
    // Editors and linters leave hidden files about.
    let entries = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths.iter().for_each(|path| hash_tree(path, hasher));
}
