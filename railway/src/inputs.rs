//! Which files a verdict rests on, and which it leaves out.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

/// How many folders deep data that were left out are looked for.
const DEPTH: usize = 3;

/// What `load` has made of the files that it found. Data from `parse` have none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Inputs {
    /// The paths of the files that were read. A sheet is `PATH[TITLE]`.
    pub read: Vec<String>,
    /// What looks like data of the railway and was not used. With any, no check says "holds".
    pub unread: Vec<String>,
}

impl Inputs {
    /// Why finding no fault is not enough, if it is not.
    pub(crate) fn doubt(&self) -> Option<String> {
        let (verb, names) = match &self.unread[..] {
            [] => return None,
            [one] => ("was", one.clone()),
            [one, other] => ("were", format!("{one} and {other}")),
            [one, rest @ ..] => ("were", format!("{one} and {} more", rest.len())),
        };
        Some(format!("what was read shows no fault, but {names} {verb} not used"))
    }
}

/// The files in the folders below this one. A folder with a file of the extension `own` is
/// another railway's, and is left out.
pub(crate) fn below(folder: &Path, own: &str) -> Vec<PathBuf> {
    let (mut files, mut level) = (Vec::new(), entries(folder));
    // A link may lead back to a folder that has been seen.
    let mut seen = Vec::from_iter(Path::new(".").join(folder).canonicalize());
    for _ in 0..DEPTH {
        for inner in std::mem::take(&mut level).into_iter().filter(|path| path.is_dir()) {
            let Some(real) = inner.canonicalize().ok().filter(|real| !seen.contains(real)) else {
                continue;
            };
            seen.push(real);
            let entries = entries(&inner);
            if !entries.iter().any(|file| has_extension(file, own)) {
                files.extend(entries.iter().filter(|path| !path.is_dir()).cloned());
                level.extend(entries);
            }
        }
    }
    files
}

/// Without what editors, spreadsheets and archivers keep for themselves.
pub(crate) fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
    names.retain(|name| ![".", "~$"].iter().any(|own| name.to_string_lossy().starts_with(own)));
    names.sort();
    names.into_iter().map(|name| folder.join(name)).collect()
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}
