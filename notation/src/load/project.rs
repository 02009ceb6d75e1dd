//! Finds the files of one project, in a folder or a zip.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;
use zip::ZipArchive;

use super::file::{self, File, Format, too_large, unreadable};
use crate::codes;

/// How far below a folder without models a project is looked for.
const MAX_FOLDER_DEPTH: usize = 3;
const MAX_ZIP_MIB: u64 = 256;
const MAX_NAMED: usize = 10;

type Found<T> = Result<T, Box<Diagnostic>>;

pub(super) fn in_folder(folder: &Path) -> Found<Vec<File>> {
    let mut paths = list(folder)?;
    let mut level = paths.clone();
    if !paths.iter().any(|path| Format::is_model(path) && !path.is_dir()) {
        for _ in 0..MAX_FOLDER_DEPTH {
            let folders = level.iter().filter(|path| path.is_dir() && !path.is_symlink());
            level = folders.flat_map(|path| list(path).unwrap_or_default()).collect();
            paths.extend(level.iter().cloned());
        }
    }
    paths.retain(|path| is_wanted(path) && !path.is_dir());
    let home = home(folder, &paths)?;
    Ok(paths
        .iter()
        .filter(|path| path.parent() == Some(home))
        .map(|path| File::open(path))
        .collect())
}

pub(super) fn in_zip(zip: &Path) -> Found<Vec<File>> {
    let mut archive = ZipArchive::new(file::open(zip)?).map_err(|error| unreadable(zip, &error))?;
    let mut entries = Vec::new();
    for (index, name) in archive.file_names().enumerate() {
        let name = name.map_err(|error| unreadable(zip, &error))?;
        let parts: Vec<&str> =
            name.split(['/', '\\']).filter(|p| !matches!(*p, "" | ".")).collect();
        // The path is only ever shown: nothing is unpacked.
        let path = zip.join(parts.join("/"));
        if is_wanted(&path) && !name.ends_with('/') && !parts.iter().any(|part| is_hidden(part)) {
            entries.push((path, index));
        }
    }
    entries.sort();
    let paths: Vec<PathBuf> = entries.iter().map(|(path, _)| path.clone()).collect();
    let home = home(zip, &paths)?;
    let (mut files, mut total) = (Vec::new(), 0);
    for (path, index) in entries.into_iter().filter(|(path, _)| path.parent() == Some(home)) {
        let entry = archive.by_index(index).map_err(|error| unreadable(&path, &error))?;
        let bytes = file::read_all(&path, entry)?;
        total += bytes.len() as u64;
        if total > MAX_ZIP_MIB << 20 {
            return Err(too_large(zip, MAX_ZIP_MIB));
        }
        files.push(File { path, bytes: Ok(bytes) });
    }
    Ok(files)
}

/// What is in `folder` and not hidden, in order of name.
pub(super) fn list(folder: &Path) -> Found<Vec<PathBuf>> {
    let real = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let mut paths = Vec::new();
    for entry in fs::read_dir(real).map_err(|error| unreadable(real, &error))? {
        let name = entry.map_err(|error| unreadable(real, &error))?.file_name();
        if !is_hidden(&name.to_string_lossy()) {
            paths.push(folder.join(name));
        }
    }
    paths.sort();
    Ok(paths)
}

fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || name == "__MACOSX"
}

/// Rodin's temporary files, such as `m.bum_tmp`, have no extension that is wanted.
fn is_wanted(path: &Path) -> bool {
    Format::is_model(path) || Format::of(path) == Some(Format::Theory)
}

/// The folder of the one project among `paths`: `root` itself if it has models.
fn home<'a>(root: &'a Path, paths: &'a [PathBuf]) -> Found<&'a Path> {
    let models = paths.iter().filter(|path| Format::is_model(path));
    let folders: BTreeSet<&Path> = models.filter_map(|path| path.parent()).collect();
    match folders.first() {
        Some(first) if folders.len() == 1 || *first == root => Ok(first),
        Some(_) => Err(several(root, &folders).into()),
        None => Err(no_model(root).into()),
    }
}

pub(super) fn no_model(path: &Path) -> Diagnostic {
    Diagnostic::error(codes::NO_MODEL, format!("{} holds no context or machine", path.display()))
        .with_help(
            "models are in .eventb, .bumx, .bucx, .bum or .buc files, or a .txt named outright",
        )
}

fn several(root: &Path, folders: &BTreeSet<&Path>) -> Diagnostic {
    let name = |folder: &&Path| folder.strip_prefix(root).unwrap_or(folder).display().to_string();
    let mut names: Vec<String> = folders.iter().take(MAX_NAMED).map(name).collect();
    if folders.len() > MAX_NAMED {
        names.push(format!("and {} more", folders.len() - MAX_NAMED));
    }
    let message = format!("{} holds several projects: {}", root.display(), names.join(", "));
    let help = if root.is_dir() { "name one of them" } else { "unpack it, and name one of them" };
    Diagnostic::error(codes::SEVERAL_PROJECTS, message).with_help(help)
}
