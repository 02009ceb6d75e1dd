//! From a project in text to Rodin's files, and to a zip of them.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Cursor, Write};
use std::path::Path;

use ebrust_kernel::Diagnostic;
use ebrust_kernel::syntax::Component;
use rustc_hash::FxHashMap;
use zip::write::SimpleFileOptions;
use zip::{DateTime, ZipWriter};

use super::element::{Element, is_damaged};
use super::to_rodin::{self, DECLARATION, is_forbidden};
use super::{Converted, file_name, from_rodin, from_text, refused, theory};
use crate::quote::shortened;
use crate::{Loaded, codes, load, text_files};

/// Gives a `.buc`, `.bum` or `.tuf` file for each component of one project, and a theory path if it
/// needs one. A Rodin context or machine is copied.
///
/// Errors that Rodin's files can hold, such as those in formulas, are kept. After any other,
/// which would lose a part of the model, there are no files. What Rodin will refuse gets a warning.
pub fn export(path: &Path) -> Converted {
    export_as(path, &path.file_stem().unwrap_or_default().to_string_lossy())
}

/// As [`export`], for the `project` of this name, which the references to theories have in them.
pub fn export_as(path: &Path, project: &str) -> Converted {
    let Loaded { written, mut diagnostics, sources, .. } = load(path);
    let loses =
        |d: &Diagnostic| d.span.is_none() || matches!(d.code, codes::STRUCTURE | codes::UNFINISHED);
    let mut is_whole = !diagnostics.iter().any(|d| d.is_error() && loses(d));
    let (mut files, mut texts) = (BTreeMap::new(), FxHashMap::default());
    let (mut used, mut found) = (BTreeSet::new(), Vec::new());
    let theories =
        Vec::from_iter(written.iter().filter(|own| own.is_theory()).map(|own| &*own.name().name));
    // There a constant of a theory may have its type after it.
    let typing = |element: &Element| refused::typing(element).filter(|_| theories.is_empty());
    for component in &written {
        let span = component.name().span;
        let (file, text) = (sources.locate(span).file, sources.text(span.source));
        let xml = if sources.is_rodin(span.source) {
            let elements = from_rodin::read(component, &sources, &mut BTreeSet::new());
            found.extend(refused::names(&elements));
            found.extend(elements.iter().filter_map(typing));
            if component.is_theory() {
                is_whole &= !is_damaged(component);
                theory::write(&elements, project)
            } else {
                found.extend(elements.iter().filter_map(refused::spelling));
                redeclared(text)
            }
        } else {
            is_whole &= !is_damaged(component);
            let all = texts
                .entry(span.source)
                .or_insert_with(|| from_text::of(&written, text, span.source));
            let elements = &all[all.partition_point(|other| other[0].ident.span < span)];
            found.extend(elements.iter().filter_map(forbidden_character));
            found.extend(refused::names(elements));
            found.extend(elements.iter().filter_map(typing));
            if component.is_theory() {
                theory::write(elements, project)
            } else {
                to_rodin::write(elements, &theories)
            }
        };
        used.insert(file);
        let extension = match component {
            _ if component.is_theory() => "tuf",
            Component::Context(_) => "buc",
            Component::Machine(_) => "bum",
        };
        match file_name(component.name(), extension) {
            // The static checks have reported a name that is there twice.
            Ok(name) => is_whole &= files.insert(name, xml).is_none(),
            Err(error) => found.push(*error),
        }
    }
    if !theories.is_empty() && theories.len() < written.len() {
        files.insert("TheoryPath.tul".into(), theory::path(project, &theories));
    }
    if !is_whole || found.iter().any(Diagnostic::is_error) {
        files.clear();
    } else {
        let unused = text_files(path).unwrap_or_default().into_iter();
        found.extend(unused.filter(|file| !used.contains(&file.display().to_string())).map(
            |file| {
                let message =
                    format!("{} has no component, so Rodin has no place for it", file.display());
                Diagnostic::warning(codes::LEFT_BEHIND, message)
            },
        ));
    }
    diagnostics.append(&mut found);
    Converted { files: files.into_iter().collect(), diagnostics, sources }
}

/// A zip that Rodin imports, with a folder for each named project and the files from [`export`].
/// The same projects give the same bytes.
pub fn rodin_zip(projects: &[(String, Vec<(String, String)>)]) -> io::Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().last_modified_time(DateTime::default());
    for (project, files) in projects {
        let description = (".project".to_string(), to_rodin::description(project));
        for (name, text) in std::iter::once(&description).chain(files) {
            zip.start_file(format!("{project}/{name}"), options)?;
            zip.write_all(text.as_bytes())?;
        }
    }
    Ok(zip.finish()?.into_inner())
}

/// The file is written as UTF-8, whatever it was before.
fn redeclared(xml: &str) -> String {
    match xml.strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>")) {
        Some((_, body)) => format!("{DECLARATION}{body}"),
        None => format!("{DECLARATION}\n{xml}"),
    }
}

fn forbidden_character(element: &Element) -> Option<Diagnostic> {
    let (name, span) = (&element.ident.name, element.ident.span);
    let message = |part| {
        format!("{part} `{}` has a control character, which XML cannot hold", shortened(name))
    };
    if name.contains(is_forbidden) || element.formula.contains(is_forbidden) {
        let error = Diagnostic::error(codes::UNCONVERTIBLE, message("the element"));
        return Some(error.at(span).with_help("delete the character"));
    }
    element.comment.contains(is_forbidden).then(|| {
        let warning = Diagnostic::warning(codes::LEFT_BEHIND, message("the comment on"));
        warning.at(span).with_help("it is replaced by U+FFFD")
    })
}
