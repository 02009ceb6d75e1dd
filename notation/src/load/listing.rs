//! Opens a zip, within limits on the list of its entries.

use std::fs;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ebrust_kernel::Diagnostic;
use zip::ZipArchive;

use super::Found;
use super::file::{self, unreadable};
use crate::codes;

const MAX_ENTRIES: usize = 100_000;
/// The list is held in memory before its entries can be counted.
const MAX_LIST_MIB: u64 = 32;
/// The search for projects compares each folder of a path with the other paths.
const MAX_PATH: usize = 1000;

pub(super) fn open(path: &Path) -> Found<ZipArchive<Metered>> {
    let refuse = |what: String| {
        let error = Diagnostic::error(codes::TOO_LARGE, format!("{} {what}", path.display()));
        Err(error.with_help("make a zip of the project alone").into())
    };
    let left = Arc::new(AtomicU64::new(MAX_LIST_MIB << 20));
    let zip =
        ZipArchive::new(Metered { file: BufReader::new(file::open(path)?), left: left.clone() });
    if left.swap(u64::MAX, Relaxed) == 0 {
        return refuse(format!(
            "is cut short, or its list of entries is over the limit of {MAX_LIST_MIB} MiB"
        ));
    }
    let zip = zip.map_err(|error| unreadable(path, &error))?;
    if zip.len() > MAX_ENTRIES {
        return refuse(format!("has more than the limit of {MAX_ENTRIES} entries"));
    }
    if zip.file_names().flatten().any(|name| name.chars().nth(MAX_PATH).is_some()) {
        return refuse(format!("has a path longer than the limit of {MAX_PATH} characters"));
    }
    Ok(zip)
}

/// A file that fails once it has given as many bytes as are `left`.
pub(super) struct Metered {
    file: BufReader<fs::File>,
    left: Arc<AtomicU64>,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.left.load(Relaxed);
        if left == 0 {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let count = self.file.read(buffer)?;
        self.left.store(left.saturating_sub(count as u64), Relaxed);
        Ok(count)
    }
}

impl Seek for Metered {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }

    /// To seek would empty the buffer.
    fn stream_position(&mut self) -> io::Result<u64> {
        self.file.stream_position()
    }
}
