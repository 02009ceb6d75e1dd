//! The files on disk, as an editor sees them: with its unsaved texts in their place.

use std::fs;
use std::path::{Path, PathBuf};

use super::Found;
use super::file::{File, unreadable};

#[derive(Clone, Copy, Default)]
pub(super) struct Disk<'a> {
    pub unsaved: &'a [(PathBuf, String)],
}

impl Disk<'_> {
    pub(super) fn open(self, path: &Path) -> File {
        let is_it = |other: &Path| {
            other.file_name() == path.file_name() && is_same(folder_of(other), folder_of(path))
        };
        match self.unsaved.iter().find(|(other, _)| is_it(other)) {
            Some((_, text)) => File { path: path.into(), bytes: Ok(text.as_bytes().into()) },
            None => File::open(path),
        }
    }

    /// What is in `folder` and not hidden, in order of name.
    pub(super) fn list(self, folder: &Path) -> Found<Vec<PathBuf>> {
        let real = or_current(folder);
        let mut names = Vec::new();
        for entry in fs::read_dir(real).map_err(|error| unreadable(real, &error))? {
            names.push(entry.map_err(|error| unreadable(real, &error))?.file_name());
        }
        let here = self.unsaved.iter().filter(|(path, _)| is_same(folder_of(path), real));
        names.extend(here.filter_map(|(path, _)| Some(path.file_name()?.into())));
        names.retain(|name| !is_hidden(&name.to_string_lossy()));
        names.sort();
        names.dedup();
        Ok(names.into_iter().map(|name| folder.join(name)).collect())
    }
}

/// Among these is the `.metadata` of a Rodin workspace, which keeps old versions of files.
pub(super) fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || name == "__MACOSX"
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

fn is_same(first: &Path, second: &Path) -> bool {
    let real = |folder| or_current(folder).canonicalize().ok();
    first == second || real(first).is_some_and(|first| Some(first) == real(second))
}
