//! Finds the files of geographic data, and reads them.

use std::path::{Path, PathBuf};
use std::{fs, io};

use ebrust_kernel::Diagnostic;
use ebrust_notation::Sources;

use super::data::Data;
use super::syntax::{self, File};
use super::{codes, layout, others, rules, warnings};
use crate::inputs::has_extension;

/// Reads the `*.layout` and `*.gdl` files of a folder, or one file with those of the other kind
/// that lie beside it. There are data unless a diagnostic is an error.
pub fn load(path: &Path, sources: &mut Sources) -> (Option<Data>, Vec<Diagnostic>) {
    let mut paths = Vec::new();
    let mut read = |extension| -> Result<Vec<usize>, Box<Diagnostic>> {
        let files = files(path, extension)?;
        paths.splice(..0, files.clone());
        files.iter().map(|file| sources.read(file)).collect()
    };
    let (mut data, mut diagnostics) =
        match read("gdl").and_then(|rules| Ok((read("layout")?, rules))) {
            Ok((layouts, rules)) => resolve(&layouts, &rules, sources),
            Err(error) => (None, vec![*error]),
        };
    let folder = if path.is_dir() { Some(path) } else { path.parent() };
    if let Some((data, folder)) = data.as_mut().zip(folder) {
        let (inputs, warnings) = others::survey(folder, &paths);
        data.inputs = inputs;
        diagnostics.extend(warnings);
    }
    (data, diagnostics)
}

/// As [`load`], from texts, which are named `data.layout` and `data.gdl`.
pub fn parse(layout: &str, rules: &str, sources: &mut Sources) -> (Option<Data>, Vec<Diagnostic>) {
    let (layout, rules) = (sources.add("data.layout", layout), sources.add("data.gdl", rules));
    resolve(&[layout], &[rules], sources)
}

fn resolve(
    layouts: &[usize],
    rules: &[usize],
    sources: &Sources,
) -> (Option<Data>, Vec<Diagnostic>) {
    let file = |&source: &usize| File { source, text: sources.text(source) };
    let (layouts, mut diagnostics) = (Vec::from_iter(layouts.iter().map(file)), Vec::new());
    let (mut data, names) = layout::read(&layouts, &mut diagnostics);
    if diagnostics.is_empty() && data.routes.is_empty() {
        let error =
            Diagnostic::error(codes::LAYOUT, "the layout has no route, so nothing is checked");
        diagnostics.push(error.at(layouts[0].span(&layouts[0].text[..0])));
    }
    let has_layout = diagnostics.is_empty();
    let mut statements = Vec::new();
    for file in rules.iter().map(file) {
        let own = syntax::statements(file, &mut diagnostics);
        statements.extend(own.into_iter().map(|(statement, span)| (file, statement, span)));
    }
    if has_layout {
        rules::read(&statements, &names, &mut data, &mut diagnostics);
    }
    let data = diagnostics.is_empty().then_some(data);
    diagnostics.extend(data.iter().flat_map(warnings::of));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    (data, diagnostics)
}

/// At least one file.
fn files(path: &Path, extension: &str) -> Result<Vec<PathBuf>, Box<Diagnostic>> {
    let error = |message| Box::new(Diagnostic::error(codes::FILES, message));
    let unreadable = |path: &Path, why| error(format!("cannot read `{}`: {why}", path.display()));
    let folder = match fs::metadata(path).map_err(|why| unreadable(path, why))?.is_dir() {
        true => path,
        false if has_extension(path, extension) => return Ok(vec![path.to_owned()]),
        false => path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new(".")),
    };
    let files = files_in(folder, extension).map_err(|why| unreadable(folder, why))?;
    if files.is_empty() {
        return Err(error(format!("there is no `*.{extension}` file in `{}`", folder.display())));
    }
    Ok(files)
}

/// Hidden files are editors' and archivers' own.
fn files_in(folder: &Path, extension: &str) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        files
            .extend(Some(entry.path()).filter(|path| !is_hidden && has_extension(path, extension)));
    }
    files.sort();
    Ok(files)
}
