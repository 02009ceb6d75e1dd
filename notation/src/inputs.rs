//! The files that this process has read, so that it writes over none of them.
//!
//! Every reader calls [`note`], and every writer asks [`refusal`]. Paths are kept, and compared
//! when a writer asks: the number of a file that an editor has replaced may go to a new one.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

static READ: OnceLock<Mutex<BTreeSet<PathBuf>>> = OnceLock::new();

/// Until this is called nothing is noted, since a program that uses the crates may make many runs.
pub fn protect() {
    READ.get_or_init(Mutex::default);
}

/// For a path that leads into a zip, the zip is noted.
pub fn note(path: &Path) {
    if let Some(mut read) = read() {
        read.extend(path.ancestors().find(|path| path.is_file()).map(PathBuf::from));
    }
}

/// Why `output` must not be written, if it is an input by any name or link.
pub fn refusal(output: &Path) -> Option<String> {
    let (read, own) = (read()?, identity(output)?);
    let input = read.iter().find(|input| identity(input).as_ref() == Some(&own))?;
    let which = match input.strip_prefix(".").unwrap_or(input) == output || input == output {
        true => String::new(),
        false => format!("`{}`, ", input.display()),
    };
    Some(format!("`{}` is {which}an input of this run, so it is left alone", output.display()))
}

fn read() -> Option<MutexGuard<'static, BTreeSet<PathBuf>>> {
    Some(READ.get()?.lock().unwrap_or_else(PoisonError::into_inner))
}

#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().map(|file| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}
