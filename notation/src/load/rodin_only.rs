//! A project as Rodin reads it: with no text in place of its files.

use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;

use super::content::Content;
use super::disk::{Disk, folder_of};
use super::file::Format;
use super::project::{self, Tree};
use super::{Found, Loaded, beside, checked, is_text, model_file, parse_all, theory, unread};
use crate::unit::Contents;
use crate::{Sources, codes};

/// The project at `path`, and those of its files that are no Rodin context or machine.
pub(crate) fn load_rodin(path: &Path) -> (Loaded, Vec<PathBuf>) {
    let mut sources = Sources::default();
    let (contents, mut others) =
        read(path, &mut sources).unwrap_or_else(|error| (Contents::failure(*error), Vec::new()));
    let is_read = |own: &Path| {
        matches!(Format::of(own), Some(Format::Rodin(_) | Format::Deployed | Format::TheoryPath))
    };
    others.retain(|other| !is_read(other) && other != path);
    (checked(path, contents, sources), others)
}

fn read(path: &Path, sources: &mut Sources) -> Found<(Contents, Vec<PathBuf>)> {
    let disk = Disk::default();
    let Some(mut tree) = Tree::at(path, disk)? else {
        model_file(path, disk)?;
        if is_text(path) {
            return Err(text_already(path).into());
        }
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
    let mut files = tree.files(home)?;
    let has_rodin = all.iter().any(|file| Format::is_rodin(file));
    let texts = files.extract_if(.., |file| {
        let is_read = !has_rodin && tree.content(&file.path) == Some(Content::ProB);
        Format::of(&file.path) == Some(Format::Text) && !is_read
    });
    if texts.count() > 0 && !has_rodin {
        return Err(text_already(path).into());
    }
    let mut contents = parse_all(files, sources);
    theory::complete(&mut contents, home, all.clone(), sources);
    contents.diagnostics.extend(unread::warnings(&mut tree, path, Some(home), &[]));
    Ok((contents, all))
}

fn text_already(path: &Path) -> Diagnostic {
    let message = format!("{} is text already, and has no `.buc` or `.bum` file", path.display());
    Diagnostic::error(codes::NO_MODEL, message).with_help("`ebrust fmt` tidies text")
}
