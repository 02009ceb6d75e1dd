//! The files in a zip. Their paths are only ever shown: nothing is unpacked.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::Found;
use super::disk::is_hidden;
use super::file::{self, File, Format, unreadable};
use super::listing::{self, Metered};

pub(super) struct Archive {
    zip: ZipArchive<Metered>,
    /// The index of each entry, by its path below that of the zip.
    entries: BTreeMap<PathBuf, usize>,
}

impl Archive {
    /// The zip that `path` is, or leads into as `all.zip/Bridge` does.
    pub(super) fn around(path: &Path) -> Option<&Path> {
        let real = path.ancestors().find(|path| path.exists())?;
        (Format::of(real) == Some(Format::Zip) && !real.is_dir()).then_some(real)
    }

    pub(super) fn open(path: &Path) -> Found<Archive> {
        let zip = listing::open(path)?;
        let mut entries = BTreeMap::new();
        for (index, name) in zip.file_names().enumerate() {
            let name = name.map_err(|error| unreadable(path, &error))?;
            let parts: Vec<&str> =
                name.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect();
            if !name.ends_with('/') && !parts.iter().any(|part| is_hidden(part)) {
                entries.insert(path.join(parts.join("/")), index);
            }
        }
        Ok(Archive { zip, entries })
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
