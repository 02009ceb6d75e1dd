//! A project as Rodin reads it: with no text in place of its files.

use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;

use super::disk::{Disk, folder_of};
use super::file::Format;
use super::project::{self, Tree};
use super::{Found, Loaded, beside, checked, model_file, parse_all};
use crate::unit::Contents;
use crate::{Sources, codes};

pub(crate) fn is_rodin(path: &Path) -> bool {
    Format::is_rodin(path)
}

/// The project at `path`, and those of its files that are no Rodin context or machine.
pub(crate) fn load_rodin(path: &Path) -> (Loaded, Vec<PathBuf>) {
    let mut sources = Sources::default();
    let failure = |error: Box<_>| Contents { units: Vec::new(), diagnostics: vec![*error] };
    let (contents, mut others) =
        read(path, &mut sources).unwrap_or_else(|error| (failure(error), Vec::new()));
    others.retain(|other| !is_rodin(other));
    (checked(path, contents, sources), others)
}

fn read(path: &Path, sources: &mut Sources) -> Found<(Contents, Vec<PathBuf>)> {
    let disk = Disk::default();
    let Some(mut tree) = Tree::at(path, disk)? else {
        model_file(path).and_then(|()| refuse_text(path, &[path.into()]))?;
        let contents = beside::read(path, disk, sources);
        let is_read = |stem| contents.units.iter().any(|unit| stem == &*unit.component.name().name);
        let listed = disk.list(folder_of(path)).unwrap_or_default();
        let namesakes = listed.iter().filter(|other| other.file_stem().is_some_and(is_read));
        let namesakes = namesakes.cloned().collect();
        return Ok((contents, namesakes));
    };
    let homes = tree.homes(path)?;
    let [home] = &homes[..] else { return Err(project::several(path, &homes).into()) };
    let all: Vec<PathBuf> = tree.paths_in(home).cloned().collect();
    refuse_text(path, &all)?;
    let mut files = tree.files(home)?;
    files.retain(|file| Format::of(&file.path) != Some(Format::Text));
    let mut contents = parse_all(files, sources);
    let inner = tree.rodin_projects_in(home);
    contents.diagnostics.extend(inner.iter().map(|inner| project::not_read(inner)));
    Ok((contents, all))
}

/// A folder that has only theories passes, so that the error names the plug-in.
fn refuse_text(path: &Path, files: &[PathBuf]) -> Found<()> {
    let is_text =
        |file: &PathBuf| matches!(Format::of(file), Some(Format::Text | Format::PlainText));
    if files.iter().any(|file| is_rodin(file)) || !files.iter().any(is_text) {
        return Ok(());
    }
    let message = format!("{} is text already, and has no `.buc` or `.bum` file", path.display());
    Err(Diagnostic::error(codes::NO_MODEL, message).with_help("`ebrust fmt` tidies text").into())
}
