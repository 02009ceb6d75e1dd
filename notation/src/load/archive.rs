//! The files in a zip. Their paths are only ever shown: nothing is unpacked.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::Found;
use super::disk::is_hidden;
use super::file::{self, File, Format, too_large, unreadable};

const MAX_ZIP_MIB: u64 = 256;

pub(super) struct Archive {
    path: PathBuf,
    zip: ZipArchive<fs::File>,
    /// The index of each entry, by its path below that of the zip.
    entries: BTreeMap<PathBuf, usize>,
    unpacked: u64,
}

impl Archive {
    /// The zip that `path` is, or leads into as `all.zip/Bridge` does.
    pub(super) fn around(path: &Path) -> Option<&Path> {
        let real = path.ancestors().find(|path| path.exists())?;
        (Format::of(real) == Some(Format::Zip) && !real.is_dir()).then_some(real)
    }

    pub(super) fn open(path: &Path) -> Found<Archive> {
        let zip = ZipArchive::new(file::open(path)?).map_err(|error| unreadable(path, &error))?;
        let mut entries = BTreeMap::new();
        for (index, name) in zip.file_names().enumerate() {
            let name = name.map_err(|error| unreadable(path, &error))?;
            let parts: Vec<&str> =
                name.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect();
            if !name.ends_with('/') && !parts.iter().any(|part| is_hidden(part)) {
                entries.insert(path.join(parts.join("/")), index);
            }
        }
        Ok(Archive { path: path.into(), zip, entries, unpacked: 0 })
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.entries.keys()
    }

    /// `path` is one of [`Archive::paths`].
    pub(super) fn read(&mut self, path: &Path) -> Found<File> {
        let entry = self.zip.by_index(self.entries[path]);
        let bytes = file::read_all(path, entry.map_err(|error| unreadable(path, &error))?)?;
        self.unpacked += bytes.len() as u64;
        if self.unpacked > MAX_ZIP_MIB << 20 {
            return Err(too_large(&self.path, MAX_ZIP_MIB));
        }
        Ok(File { path: path.into(), bytes: Ok(bytes) })
    }
}
