//! Finds the projects in a folder or a zip, and the files of each.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use ebrust_kernel::Diagnostic;

use super::Found;
use super::archive::Archive;
use super::content::Content;
use super::disk::{Disk, folder_of};
use super::encoding::composed;
use super::file::{File, Format, too_large, unreadable};
use crate::codes;

/// The zip is listed again for each of them.
const MAX_ZIPPED_PROJECTS: usize = 1000;
/// How far below a folder without models a project is looked for.
const MAX_FOLDER_DEPTH: usize = 3;
/// How many projects a message names.
const NAMED: usize = 20;
const MAX_PROJECT_MIB: u64 = 256;

/// The files below a folder, or in a zip.
pub(super) struct Tree<'a> {
    disk: Disk<'a>,
    archive: Option<Archive>,
    /// In order of name.
    pub paths: Vec<PathBuf>,
}

impl<'a> Tree<'a> {
    /// Nothing if `root` is neither a folder, a zip nor a folder in a zip.
    pub(super) fn at(root: &Path, disk: Disk<'a>) -> Found<Option<Tree<'a>>> {
        if root.is_dir() {
            let mut paths = Vec::new();
            walk(disk.list(root)?, disk, MAX_FOLDER_DEPTH, &mut paths);
            return Ok(Some(Tree { disk, archive: None, paths }));
        }
        let Some(zip) = Archive::around(root) else { return Ok(None) };
        let archive = Archive::open(zip)?;
        // A zip from macOS spells its accents otherwise than a keyboard does.
        let spelt = |path: &Path| PathBuf::from(&*composed(path.to_string_lossy()));
        let is_below = |path: &&PathBuf| spelt(folder_of(path)).starts_with(spelt(root));
        let paths: Vec<PathBuf> = archive.paths().filter(is_below).cloned().collect();
        if paths.is_empty() && zip != root {
            return Err(unreadable(root, &"the zip has no folder of this name"));
        }
        Ok(Some(Tree { disk, archive: Some(archive), paths }))
    }

    pub(super) fn is_zip(&self) -> bool {
        self.archive.is_some()
    }

    /// The folder of each project: one that has models, and is not inside another such.
    pub(super) fn homes(&self, root: &Path) -> Found<Vec<PathBuf>> {
        let models = self.paths.iter().filter(|path| Format::is_model(path));
        let folders: BTreeSet<&Path> = models.map(|path| folder_of(path)).collect();
        let is_outermost = |own: &&&Path| !own.ancestors().skip(1).any(|up| folders.contains(up));
        let homes: Vec<PathBuf> = folders.iter().filter(is_outermost).map(PathBuf::from).collect();
        if self.is_zip() && homes.len() > MAX_ZIPPED_PROJECTS {
            return Err(too_many(root).into());
        }
        if homes.is_empty() { Err(no_model(root).into()) } else { Ok(homes) }
    }

    /// `path` is one of [`Tree::paths`], or on disk.
    pub(super) fn content(&mut self, path: &Path) -> Option<Content> {
        match &mut self.archive {
            Some(archive) => archive.content(path),
            None => Content::of_file(path),
        }
    }

    /// A warning for each model of a zip that has no path of its own.
    pub(super) fn lost_entries(&self) -> Vec<Diagnostic> {
        let is_here = |path: &&PathBuf| {
            self.paths.contains(path) || path.components().any(|part| part == Component::ParentDir)
        };
        let lost = self.archive.iter().flat_map(|archive| &archive.lost).take(NAMED);
        let warning = |path: &PathBuf| {
            let message = format!("an entry for {} is not read", path.display());
            Diagnostic::warning(codes::NOT_READ, message)
                .with_help("another has the same path, or it lies outside the zip; zip it afresh")
        };
        lost.filter(is_here).map(warning).collect()
    }

    /// The paths of the files that are directly in `home`.
    pub(super) fn paths_in(&self, home: &Path) -> impl Iterator<Item = &PathBuf> {
        self.paths.iter().filter(move |path| folder_of(path) == home)
    }

    /// Rodin's temporary files, such as `m.bum_tmp`, have no extension that is wanted.
    pub(super) fn files(&mut self, home: &Path) -> Found<Vec<File>> {
        let is_wanted = |path: &&PathBuf| {
            Format::is_model(path) || Format::of(path) == Some(Format::TheoryPath)
        };
        let paths: Vec<PathBuf> = self.paths_in(home).filter(is_wanted).cloned().collect();
        let (mut files, mut size) = (Vec::new(), 0);
        for path in &paths {
            let file = self.open(path)?;
            size += file.bytes.as_ref().map_or(0, Vec::len) as u64;
            if size > MAX_PROJECT_MIB << 20 {
                return Err(too_large(home, MAX_PROJECT_MIB));
            }
            files.push(file);
        }
        Ok(files)
    }

    /// `path` is one of [`Tree::paths`].
    pub(super) fn open(&mut self, path: &Path) -> Found<File> {
        match &mut self.archive {
            Some(archive) => archive.read(path),
            None => Ok(self.disk.open(path)),
        }
    }
}

/// Adds the files among `listed`, and if none is a model those of the folders among them.
fn walk(listed: Vec<PathBuf>, disk: Disk, depth: usize, paths: &mut Vec<PathBuf>) {
    let (folders, files): (Vec<_>, Vec<_>) = listed.into_iter().partition(|path| path.is_dir());
    let is_project = files.iter().any(|path| Format::is_model(path));
    paths.extend(files);
    for folder in folders.iter().filter(|path| !is_project && depth > 0 && !path.is_symlink()) {
        walk(disk.list(folder).unwrap_or_default(), disk, depth - 1, paths);
    }
}

pub(super) fn no_model(path: &Path) -> Diagnostic {
    Diagnostic::error(codes::NO_MODEL, format!("{} holds no context or machine", path.display()))
        .with_help(
            "models are in .eventb, .bumx, .bucx, .bum, .buc or .tuf files, or any file named outright",
        )
}

fn too_many(zip: &Path) -> Diagnostic {
    let message =
        format!("{} holds more than the limit of {MAX_ZIPPED_PROJECTS} projects", zip.display());
    Diagnostic::error(codes::TOO_LARGE, message).with_help("unpack it, or name a folder in it")
}

pub(super) fn several(root: &Path, homes: &[PathBuf]) -> Diagnostic {
    let name = |home: &PathBuf| home.strip_prefix(root).unwrap_or(home).display().to_string();
    let mut names: Vec<String> = homes.iter().take(NAMED).map(name).collect();
    names.extend((homes.len() > NAMED).then(|| format!("and {} more", homes.len() - NAMED)));
    let message = format!("{} holds several projects: {}", root.display(), names.join(", "));
    let help = format!("say which one is meant, as in `{}`", homes[0].display());
    Diagnostic::error(codes::SEVERAL_PROJECTS, message).with_help(help)
}
