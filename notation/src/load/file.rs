//! One file: which kind it is, and its way from bytes to components.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use ebrust_kernel::syntax::Component;
use ebrust_kernel::{Diagnostic, Span};

use super::content::Content;
use super::encoding::{composed, decode};
use crate::prob::Export;
use crate::rodin::{self, Root};
use crate::text::Ending;
use crate::unit::Contents;
use crate::{Sources, codes, text};

const MAX_FILE_MIB: u64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Text,
    /// `.txt`, which is a model only when the user says so.
    PlainText,
    Rodin(Root),
    /// A theory as the projects that use it see it. It is read when one does.
    Deployed,
    /// The list of the theories that a project may use.
    TheoryPath,
    Zip,
}

impl Format {
    pub(super) fn of(path: &Path) -> Option<Format> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "eventb" | "bumx" | "bucx" => Format::Text,
            "txt" => Format::PlainText,
            "buc" => Format::Rodin(Root::Context),
            "bum" => Format::Rodin(Root::Machine),
            "tuf" => Format::Rodin(Root::Theory),
            "dtf" => Format::Deployed,
            "tul" => Format::TheoryPath,
            "zip" => Format::Zip,
            _ => return None,
        })
    }

    pub(super) fn is_model(path: &Path) -> bool {
        matches!(Format::of(path), Some(Format::Text | Format::Rodin(_)))
    }

    pub(super) fn is_rodin(path: &Path) -> bool {
        matches!(Format::of(path), Some(Format::Rodin(_)))
    }
}

pub(super) struct File {
    pub path: PathBuf,
    pub bytes: Result<Vec<u8>, Box<Diagnostic>>,
}

impl File {
    pub(super) fn open(path: &Path) -> File {
        File { path: path.to_path_buf(), bytes: open(path).and_then(|file| read_all(path, file)) }
    }

    pub(super) fn parse(self, sources: &mut Sources) -> Contents {
        let bytes = match self.bytes {
            Ok(bytes) => bytes,
            Err(error) => return Contents::failure(*error),
        };
        let (mut text, fault) = decode(&bytes);
        let fault = fault.map(|start| (start, text.ceil_char_boundary(start + 1)));
        // XML allows any white space here, and its parser only this one.
        if text.starts_with("<?xml\t") {
            text.replace_range(..6, "<?xml ");
        }
        let root = match (Content::of(&text), Format::of(&self.path)) {
            (Some(Content::ProB), _) => {
                let exports = vec![Export::new(&self.path, text, bytes)];
                return Contents { exports, ..Contents::default() };
            }
            (Some(Content::Text), _) => None,
            (_, Some(Format::Deployed)) => Some(Root::Theory),
            (_, Some(Format::TheoryPath)) => Some(Root::Path),
            (_, Some(Format::Rodin(root))) | (Some(Content::Rodin(root)), _) => Some(root),
            _ => None,
        };
        let source = sources.add_file(&self.path, text, bytes);
        let mut contents = match root {
            Some(root) => rodin::read(sources, source, &stem(&self.path), root),
            None => text::read(sources.text(source), source, ending(&self.path)),
        };
        if ending(&self.path) == Ending::Optional {
            unqualify(&mut contents, &self.path);
        }
        // The spans of a Rodin file do not count bytes of the file.
        let span = |(start, end)| root.is_none().then_some(Span { source, start, end });
        contents.diagnostics.extend(fault.map(|at| badly_encoded(&self.path, span(at))));
        contents
    }
}

/// CamilleX may put the project before the name of an extended context, as in `Bridge.c0`.
fn unqualify(contents: &mut Contents, path: &Path) {
    let whole = path.canonicalize().unwrap_or_else(|_| path.into());
    let Some(project) = whole.parent().and_then(Path::file_name) else { return };
    let prefix = format!("{}.", composed(project.to_string_lossy()));
    for unit in &mut contents.units {
        let Component::Context(context) = &mut unit.component else { continue };
        for extended in &mut context.extends {
            extended.name = extended.name.strip_prefix(&prefix).unwrap_or(&extended.name).into();
        }
    }
}

fn ending(path: &Path) -> Ending {
    let is = |wanted| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(wanted));
    if is("bumx") || is("bucx") { Ending::Optional } else { Ending::Expected }
}

/// The name of the component that a Rodin file holds. That of `m.bum.xml` is `m`.
pub(super) fn stem(path: &Path) -> String {
    let stem = Path::new(path.file_stem().unwrap_or_default());
    let is_renamed = Format::is_rodin(stem) && !Format::is_rodin(path);
    let stem = stem.file_stem().filter(|_| is_renamed).unwrap_or(stem.as_os_str());
    composed(stem.to_string_lossy()).into_owned()
}

/// Opens a regular file. A pipe or a device might never end.
pub(crate) fn open(path: &Path) -> Result<fs::File, Box<Diagnostic>> {
    if !fs::metadata(path).map_err(|error| unreadable(path, &error))?.is_file() {
        return Err(unreadable(path, &"it is not a regular file"));
    }
    fs::File::open(path).map_err(|error| unreadable(path, &error))
}

pub(crate) fn read_all(path: &Path, reader: impl Read) -> Result<Vec<u8>, Box<Diagnostic>> {
    let (mut bytes, limit) = (Vec::new(), MAX_FILE_MIB << 20);
    reader.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
    if bytes.len() as u64 > limit { Err(too_large(path, MAX_FILE_MIB)) } else { Ok(bytes) }
}

pub(super) fn unreadable(path: &Path, cause: &dyn std::fmt::Display) -> Box<Diagnostic> {
    Diagnostic::error(codes::UNREADABLE, format!("cannot read {}: {cause}", path.display())).into()
}

pub(super) fn too_large(path: &Path, limit: u64) -> Box<Diagnostic> {
    let message = format!("{} holds more than the limit of {limit} MiB", path.display());
    Diagnostic::error(codes::TOO_LARGE, message).into()
}

fn badly_encoded(path: &Path, span: Option<Span>) -> Diagnostic {
    let message = format!("{} has bytes that are neither UTF-8 nor UTF-16", path.display());
    let mut warning = Diagnostic::warning(codes::ENCODING, message).with_help("save it as UTF-8");
    warning.span = span;
    warning
}
