//! Writing the files that a call asks for: whole or not at all, over nothing unasked, and
//! never over a file that the run reads.

use std::collections::HashSet;
use std::fs::{self, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Once;

use ebrust_kernel::Diagnostic;
use ebrust_notation::inputs;
use ebrust_project::{codes, hints, paths, settings};

use crate::report::Report;

/// What to do about a file that is already there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Keep,
    /// Unless it is an input of the run.
    Replace,
    /// It is replaced although it was read, as by `fmt`.
    Rewrite,
}

impl Existing {
    pub fn given(force: bool) -> Existing {
        if force { Existing::Replace } else { Existing::Keep }
    }
}

/// Why [`write()`] would fail. Asking first spares the user the work that comes before the writing.
pub fn refusal(path: &Path, existing: Existing) -> Option<Diagnostic> {
    if path.is_dir() {
        return Some(failure(path, &"it is a folder"));
    }
    if let Some(message) = inputs::refusal(path).filter(|_| existing != Existing::Rewrite) {
        return Some(Diagnostic::error(codes::OUTPUT, message).with_help("name another file"));
    }
    if existing == Existing::Keep && path.symlink_metadata().is_ok() {
        return Some(occupied(path));
    }
    let missing = path.parent().filter(|own| !own.as_os_str().is_empty() && !own.is_dir())?;
    let message = format!("there is no folder `{}` to write to", missing.display());
    Some(Diagnostic::error(codes::OUTPUT, message))
}

/// The first [`refusal`] of any of the paths, or of one that is named for two purposes.
pub fn first_refusal<'a>(
    paths: impl IntoIterator<Item = &'a PathBuf>,
    existing: Existing,
) -> Option<Diagnostic> {
    let mut seen = HashSet::new();
    paths.into_iter().find_map(|path| {
        let is_device = path.exists() && !path.is_file();
        let is_twice = !seen.insert(std::path::absolute(path).ok()) && !is_device;
        refusal(path, existing)
            .or_else(|| is_twice.then(|| failure(path, &"it is named for two different outputs")))
    })
}

/// As [`first_refusal`], with all the files of the `model` as inputs before they have been read.
pub fn first_refusal_for<'a>(
    model: &Path,
    paths: impl IntoIterator<Item = &'a PathBuf>,
    existing: Existing,
) -> Option<Diagnostic> {
    static FORESEEN: Once = Once::new();
    let paths = Vec::from_iter(paths);
    if paths.iter().any(|path| path.is_file()) {
        FORESEEN.call_once(|| note_files_of(model));
    }
    first_refusal(paths, existing)
}

fn note_files_of(model: &Path) {
    inputs::note(model);
    for home in ebrust_notation::projects(model).unwrap_or_default() {
        // Only the reader knows which files a model needs, and it notes them.
        let sources = ebrust_notation::load(&home).sources;
        let beside = hints::files(&home, &sources).into_iter();
        let models = paths::stamps(&home).into_iter().map(|(file, _)| file);
        let all = beside.chain(settings::file_beside(&home, &sources)).chain(models);
        all.for_each(|file| inputs::note(&file));
    }
}

/// As [`write()`], with a failure as part of the report. It says whether the file was written.
pub fn save(
    path: &Path,
    text: &(impl AsRef<[u8]> + ?Sized),
    existing: Existing,
    report: &mut Report,
) -> bool {
    write(path, text.as_ref(), existing).map_err(|error| report.diagnose(*error)).is_ok()
}

/// As [`save`], and the JSON lists the file as `written`.
pub fn deliver(
    path: &Path,
    text: &(impl AsRef<[u8]> + ?Sized),
    existing: Existing,
    report: &mut Report,
) -> bool {
    let is_saved = save(path, text, existing, report);
    if is_saved {
        report.append("written", path.display().to_string());
    }
    is_saved
}

/// Writes a draft beside the file and renames it. A file that is replaced keeps its permissions,
/// and the links that lead to it.
pub fn write(path: &Path, bytes: &[u8], existing: Existing) -> Result<(), Box<Diagnostic>> {
    if let Some(refusal) = refusal(path, existing) {
        return Err(refusal.into());
    }
    publish(path, bytes, existing).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => occupied(path).into(),
        _ => failure(path, &error).into(),
    })
}

/// Writes nothing if a file is in the way. After a failure, what is new is taken away again.
pub fn write_all(files: &[(PathBuf, String)], existing: Existing) -> Result<(), Vec<Diagnostic>> {
    let present = files.iter().filter(|(path, _)| path.symlink_metadata().is_ok());
    let refusals: Vec<_> = present.filter_map(|(path, _)| refusal(path, existing)).collect();
    if !refusals.is_empty() {
        return Err(refusals);
    }
    let mut made = Vec::new();
    let result =
        files.iter().try_for_each(|(path, text)| write_below(path, text, existing, &mut made));
    result.map_err(|error| {
        for path in made.iter().rev() {
            let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
        }
        vec![*error]
    })
}

/// Adds to `made` the folders and the file that were not there before.
fn write_below<'a>(
    path: &'a Path,
    text: &str,
    existing: Existing,
    made: &mut Vec<&'a Path>,
) -> Result<(), Box<Diagnostic>> {
    let folders: Vec<&Path> = path.ancestors().skip(1).collect();
    for folder in folders.into_iter().rev().filter(|f| !f.as_os_str().is_empty() && !f.is_dir()) {
        fs::create_dir(folder).map_err(|error| {
            let message = format!("cannot make the folder `{}`: {error}", folder.display());
            Diagnostic::error(codes::OUTPUT, message)
        })?;
        made.push(folder);
    }
    let is_new = path.symlink_metadata().is_err();
    write(path, text.as_bytes(), existing)?;
    made.extend(is_new.then_some(path));
    Ok(())
}

fn publish(path: &Path, bytes: &[u8], existing: Existing) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        // A device or a pipe must not be renamed over.
        Some(old) if !old.is_file() => return fs::write(path, bytes),
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::other("it is read-only"));
        }
        _ => {}
    }
    let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_path_buf());
    let folder = real.parent().filter(|folder| !folder.as_os_str().is_empty());
    // The mode is that of any new file, less the user's mask.
    let mut draft = tempfile::Builder::new()
        .prefix(".ebrust-")
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(folder.unwrap_or(Path::new(".")))?;
    draft.write_all(bytes)?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    match existing {
        Existing::Keep => draft.persist_noclobber(real)?,
        Existing::Replace | Existing::Rewrite => draft.persist(real)?,
    };
    Ok(())
}

fn occupied(path: &Path) -> Diagnostic {
    let message = format!("`{}` exists, so it is left alone", path.display());
    Diagnostic::error(codes::OUTPUT, message).with_help("`--force` replaces it")
}

pub fn failure(path: &Path, cause: &dyn std::fmt::Display) -> Diagnostic {
    Diagnostic::error(codes::OUTPUT, format!("cannot write `{}`: {cause}", path.display()))
}

/// A folder that has files with this ending is refused as a whole, so that two runs do not mix unasked.
pub fn folder_refusal(folder: &Path, ending: &str, existing: Existing) -> Option<Diagnostic> {
    if folder.exists() && !folder.is_dir() {
        return Some(failure(folder, &"it is not a folder"));
    }
    let paths = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
    let first = paths.filter(|path| path.to_string_lossy().ends_with(ending)).min()?;
    refusal(&first, existing)
}
