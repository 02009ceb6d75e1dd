//! Checksummed files, found by key, in a folder of bounded size.
//!
//! Whatever goes wrong here is a miss: the cache only ever saves time. A file is written aside
//! and renamed, so processes can share the folder without a lock.

use std::collections::BTreeSet;
use std::fs::{self, DirEntry, File};
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use ebrust_certificate::digest::{Digest, Fields};

/// Files are spread over this many folders, each with its share of the room.
const SHELVES: u8 = 16;
const SCRATCH: &str = "ebrust-scratch-";
const BLOCK: u64 = 4096;
const LARGEST_FILE: u64 = 16 << 20;
/// A file's date is that of its last use, to within this.
const DATE_PRECISION: Duration = Duration::from_secs(3600);

pub(super) struct Store {
    folder: PathBuf,
    pub room: u64,
    grown: BTreeSet<u8>,
}

impl Store {
    pub fn new(folder: PathBuf, room: u64) -> Store {
        Store { folder, room, grown: BTreeSet::new() }
    }

    pub fn read(&self, key: Digest) -> Option<Vec<u8>> {
        let path = self.path(key);
        let metadata = fs::metadata(&path).ok().filter(fs::Metadata::is_file)?;
        let (file, mut bytes) = (File::open(path).ok()?, Vec::new());
        (&file).take(LARGEST_FILE).read_to_end(&mut bytes).ok()?;
        let (sum, content) = bytes.split_first_chunk()?;
        if *sum != checksum(key, content) {
            return None;
        }
        let age = metadata.modified().ok().and_then(|date| date.elapsed().ok());
        if age.is_none_or(|age| age > DATE_PRECISION) {
            let _ = file.set_modified(SystemTime::now());
        }
        Some(content.to_vec())
    }

    pub fn write(&mut self, key: Digest, content: &[u8]) -> io::Result<()> {
        let shelf = self.shelf(key[0] % SHELVES);
        let scratch = || tempfile::Builder::new().prefix(SCRATCH).tempfile_in(&shelf);
        let mut file =
            scratch().or_else(|_| fs::create_dir_all(&shelf).and_then(|()| scratch()))?;
        file.write_all(&[&checksum(key, content), content].concat())?;
        file.persist(self.path(key))?;
        self.grown.insert(key[0] % SHELVES);
        Ok(())
    }

    /// Deletes the files that have gone unused for longest, where writing has made too many.
    pub fn trim(&mut self) {
        for shelf in std::mem::take(&mut self.grown) {
            let entries = fs::read_dir(self.shelf(shelf)).into_iter().flatten().flatten();
            let mut files: Vec<_> = entries.filter_map(own_file).collect();
            files.sort();
            let mut used = 0;
            for (_, size, path) in files.into_iter().rev() {
                used += size;
                if used > self.room / u64::from(SHELVES) {
                    let _ = fs::remove_file(path);
                }
            }
        }
    }

    fn shelf(&self, shelf: u8) -> PathBuf {
        self.folder.join(format!("{shelf:x}"))
    }

    fn path(&self, key: Digest) -> PathBuf {
        self.shelf(key[0] % SHELVES).join(format!("{:032x}.proof", u128::from_be_bytes(key)))
    }
}

/// The key counts, so that a sound file under another's name is no answer.
fn checksum(key: Digest, content: &[u8]) -> Digest {
    Fields::default().add(key).add(content).digest()
}

/// The date, room taken and path of a file that a store made. The folder may hold others.
fn own_file(entry: DirEntry) -> Option<(SystemTime, u64, PathBuf)> {
    let name = entry.file_name().into_string().ok()?;
    let is_key = |key: &str| key.len() == 32 && key.bytes().all(|byte| byte.is_ascii_hexdigit());
    if !name.strip_suffix(".proof").is_some_and(is_key) && !name.starts_with(SCRATCH) {
        return None;
    }
    let metadata = entry.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len().max(1).next_multiple_of(BLOCK), entry.path()))
}
