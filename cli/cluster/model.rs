//! A model's files on their way to a worker.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use ebrust_notation::Sources;
use ebrust_project::paths::is_one_file;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

#[derive(Clone, Serialize, Deserialize)]
pub struct Model {
    /// The model and its settings, by their file names, with a character for each byte.
    files: BTreeMap<String, String>,
    /// The file that the user named, or nothing for them all.
    named: String,
}

impl Model {
    /// `sources` are what has been read for `path`.
    pub fn new(path: &Path, sources: &Sources) -> Model {
        let name =
            |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let text = |bytes: &[u8]| bytes.iter().copied().map(char::from).collect();
        let files =
            sources.files().map(|(path, bytes)| (name(path.as_ref()), text(bytes))).collect();
        Model { files, named: if is_one_file(path) { name(path) } else { String::new() } }
    }

    /// A folder with the files, and the path to open in it.
    pub fn unpack(&self) -> Result<(TempDir, PathBuf), String> {
        let failure =
            |error: &dyn std::fmt::Display| format!("the model cannot be unpacked: {error}");
        let folder = tempfile::tempdir().map_err(|error| failure(&error))?;
        for (name, text) in &self.files {
            if Path::new(name).file_name() != Some(OsStr::new(name)) {
                return Err(failure(&format!("`{name}` is no file name")));
            }
            let bytes = Vec::from_iter(text.chars().map(|byte| byte as u8));
            fs::write(folder.path().join(name), bytes).map_err(|error| failure(&error))?;
        }
        let path = folder.path().join(&self.named);
        Ok((folder, path))
    }
}
