//! The files that a report rests on, each with the SHA-256 of the bytes that were read.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use ebrust_kernel::Diagnostic;
use ebrust_notation::Sources;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{Log, codes, paths};

#[derive(Default)]
pub struct Inputs {
    pub hashes: BTreeMap<String, String>,
    /// Each search reads the settings anew. These files were not the same every time.
    pub changed: BTreeSet<String>,
}

impl Inputs {
    pub fn add(&mut self, sources: &Sources) {
        sources.files().for_each(|(name, bytes)| self.note(name, &Sha256::digest(bytes)));
    }

    /// The zip that `path` is or leads into, if any. Its entries are among the sources.
    pub fn add_archive(&mut self, path: &Path, log: &mut Log) {
        if let Some(zip) = path.ancestors().find(|path| paths::is_zip(path)) {
            self.add_file(zip, log);
        }
    }

    /// Whether it could be read.
    pub fn add_file(&mut self, path: &Path, log: &mut Log) -> bool {
        let name = path.display().to_string();
        let noted = digest(path).map(|hash| self.note(&name, &hash));
        let unread = |why| Diagnostic::error(codes::CALL, format!("cannot read `{name}`: {why}"));
        noted.map_err(|why| log.diagnose(unread(why))).is_ok()
    }

    pub fn json(&self) -> Value {
        self.hashes.iter().map(|(file, hash)| json!({"file": file, "sha256": hash})).collect()
    }

    fn note(&mut self, name: &str, hash: &[u8]) {
        let hash: String = hash.iter().map(|byte| format!("{byte:02x}")).collect();
        if *self.hashes.entry(name.into()).or_insert_with(|| hash.clone()) != hash {
            self.changed.insert(name.into());
        }
    }
}

fn digest(path: &Path) -> io::Result<Vec<u8>> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let (mut reader, mut hash) = (BufReader::new(File::open(path)?), Sha256::new());
    while !reader.fill_buf()?.is_empty() {
        hash.update(reader.buffer());
        reader.consume(reader.buffer().len());
    }
    Ok(hash.finalize().to_vec())
}
