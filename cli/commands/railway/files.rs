//! The folders that `--emit`, `--derive` and `--generate` fill.

use std::fs;
use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;

use crate::codes;
use crate::output::{self, Existing};

/// Writes each name's text into `folder`, which is made if need be, and gives the paths. If one of
/// the files exists and `force` is not given, none is written.
pub fn write(
    folder: &Path,
    files: &[(String, String)],
    force: bool,
) -> Result<Vec<PathBuf>, Box<Diagnostic>> {
    let paths: Vec<PathBuf> = files.iter().map(|(name, _)| folder.join(name)).collect();
    fs::create_dir_all(folder).map_err(|error| {
        Diagnostic::error(codes::OUTPUT, format!("cannot write `{}`: {error}", folder.display()))
    })?;
    let existing = Existing::given(force);
    if let Some(refusal) = output::first_refusal(&paths, existing) {
        return Err(refusal.into());
    }
    for (path, (_, text)) in paths.iter().zip(files) {
        output::write(path, text.as_bytes(), existing)?;
    }
    Ok(paths)
}
