//! The files in a zip. Their paths are only ever shown: nothing is unpacked.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::Found;
use super::content::Content;
use super::disk::is_hidden;
use super::file::{self, File, Format, unreadable};
use super::listing::{self, Metered};

pub(super) struct Archive {
    zip: ZipArchive<Metered>,
    /// The index of each entry, by its path below that of the zip.
    entries: BTreeMap<PathBuf, usize>,
    /// The paths of models that another entry has too, or that lead out of the zip.
    pub lost: Vec<PathBuf>,
}

impl Archive {
    /// The zip that `path` is, or leads into as `all.zip/Bridge` does.
    pub(super) fn around(path: &Path) -> Option<&Path> {
        let real = path.ancestors().find(|path| path.exists())?;
        is_zip(real).then_some(real)
    }

    pub(super) fn open(path: &Path) -> Found<Archive> {
        let zip = listing::open(path)?;
        let (mut entries, mut lost) = (BTreeMap::new(), Vec::new());
        for (index, name) in zip.file_names().enumerate() {
            let name = name.map_err(|error| unreadable(path, &error))?;
            let parts: Vec<&str> =
                name.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect();
            let entry = path.join(parts.join("/"));
            let is_shown = !name.ends_with('/') && !parts.iter().any(|part| is_hidden(part));
            let is_second = is_shown && entries.insert(entry.clone(), index).is_some();
            if (is_second || parts.contains(&"..")) && Format::is_model(&entry) {
                lost.push(entry);
            }
        }
        Ok(Archive { zip, entries, lost })
    }

    pub(super) fn content(&mut self, path: &Path) -> Option<Content> {
        Content::of_stream(self.zip.by_index(*self.entries.get(path)?).ok()?)
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.entries.keys()
    }

    /// `path` is one of [`Archive::paths`].
    pub(super) fn read(&mut self, path: &Path) -> Found<File> {
        let entry = self.zip.by_index(self.entries[path]);
        let bytes = file::read_all(path, entry.map_err(|error| unreadable(path, &error))?)?;
        Ok(File { path: path.into(), bytes: Ok(bytes) })
    }
}

/// Whether the file is read as a zip: it starts as one, or is named as one and is nothing else.
pub fn is_zip(path: &Path) -> bool {
    let is_named = Format::of(path) == Some(Format::Zip) && path.exists() && !path.is_dir();
    Content::of_file(path).map_or(is_named, |content| content == Content::Zip)
}
