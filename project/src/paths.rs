//! Telling files apart, and noticing when those of a model change.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, fs};

pub fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

pub fn is_zip(path: &Path) -> bool {
    path.is_file() && ebrust_notation::is_zip(path)
}

pub fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// What a folder holds that is not hidden, or nothing if it cannot be read. The empty path, which
/// is the parent of a bare name, is the working folder.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    entries.map(|entry| folder.join(entry.file_name())).filter(|path| !is_hidden(path)).collect()
}

/// Whether just a part of the project is loaded.
pub fn is_one_file(path: &Path) -> bool {
    path.is_file() && !is_zip(path)
}

pub fn own_program() -> PathBuf {
    // On Linux the link still leads to this very program after a build has replaced its file.
    let own = env::current_exe().ok().filter(|path| path.exists());
    own.unwrap_or_else(|| format!("/proc/{}/exe", std::process::id()).into())
}

/// Not every file: editors keep their own beside a model, and the output may be sent there.
const EXTENSIONS: [&str; 7] = ["eventb", "bum", "buc", "bumx", "bucx", "hints", "liveness"];

/// How far below a folder the reader looks for a project.
const DEPTH: usize = 3;

/// The time of the last change to the inode tells of an edit that keeps the size and the date.
pub type Stamp = (PathBuf, Option<(SystemTime, u64, [i64; 2])>);

/// The files that the model at `path` may be read from.
pub fn stamps(path: &Path) -> Vec<Stamp> {
    // A folder in a zip changes with the zip.
    let path = path.ancestors().find(|zip| zip.is_file()).unwrap_or(path);
    let mut paths = match path.parent() {
        Some(parent) if !path.is_dir() => {
            let extension = |file: &Path| file.extension().map(|own| own.to_ascii_lowercase());
            let mut beside = entries(&Path::new(".").join(parent));
            beside.retain(|file| {
                is_model(file) || (extension(file) == extension(path) && file.is_file())
            });
            beside.into_iter().chain([path.to_owned()]).collect()
        }
        _ => models(path, DEPTH),
    };
    paths.sort();
    paths.into_iter().map(stamp).collect()
}

pub fn stamp(path: PathBuf) -> Stamp {
    let marks = |file: fs::Metadata| {
        Some((file.modified().ok()?, file.len(), [file.ctime(), file.ctime_nsec()]))
    };
    let marks = fs::metadata(&path).ok().and_then(marks);
    (path, marks)
}

/// Like the reader, this looks further down only when a folder has no model of its own.
fn models(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let (own, others): (Vec<_>, Vec<_>) = entries(folder).into_iter().partition(|f| is_model(f));
    if !own.iter().all(|file| is_for_proofs(file)) || depth == 0 {
        return own;
    }
    others.iter().flat_map(|inner| models(inner, depth - 1)).chain(own).collect()
}

/// Whether it has hints or liveness properties, which the model's own reader passes over.
pub fn is_for_proofs(file: &Path) -> bool {
    has_extension(file, "hints") || has_extension(file, "liveness")
}

pub fn is_model(file: &Path) -> bool {
    EXTENSIONS.iter().any(|known| has_extension(file, known))
}
