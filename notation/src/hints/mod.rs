//! Files of proof hints, as they were written. docs/reference/proofs.md describes the format.
//!
//! A step is one line that starts with its keyword, and what it owns is indented under it. So a
//! later release can add steps without changing what any file of today means.

pub(crate) mod lines;
pub(crate) mod rest;
mod steps;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ebrust_kernel::syntax::{Formula, Ident};
use ebrust_kernel::{Diagnostic, Span};

use crate::Sources;
pub(crate) use lines::quoted;

/// The extension of a file of hints.
pub const EXTENSION: &str = "hints";

/// The entries that are free of errors, and what is wrong with the others.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Hints {
    pub entries: Vec<Entry>,
    pub diagnostics: Vec<Diagnostic>,
}

/// `proof PATTERN…`, with its steps.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Names of obligations, as `component/name`, or globs over them.
    pub patterns: Vec<Ident>,
    pub steps: Vec<Step>,
    pub span: Span,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    pub action: Action,
    /// The steps for the branch that this one sets aside. Under `induct`, its `base` and `step`.
    pub inner: Vec<Step>,
    pub span: Span,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Action {
    /// `instantiate @label with x, y ≔ E, F`
    Instantiate { label: Ident, values: Vec<(Ident, Formula)> },
    /// `witness x, y ≔ E, F`
    Witness(Vec<(Ident, Formula)>),
    /// `case P`
    Case(Formula),
    /// `cut P` or `cut @label P`
    Cut { label: Option<Ident>, predicate: Formula },
    /// `use only @label…`
    UseOnly(Vec<Ident>),
    /// `time SECONDS`
    Time(Duration),
    /// `obtain x, y from @source` or `obtain @label x, y from @source`
    Obtain { label: Option<Ident>, names: Vec<Ident>, source: Ident },
    /// `unfold NAME` or `unfold @label`, then perhaps `in @target`, then perhaps `with x ≔ E`
    Unfold { name: Ident, is_label: bool, target: Option<Ident>, values: Vec<(Ident, Formula)> },
    /// `apply @label`, then perhaps `with x, y ≔ E, F`
    Apply { label: Ident, values: Vec<(Ident, Formula)> },
    /// `induct x`, then perhaps `for any y, z`, then perhaps `from E` or `using @principle`
    Induct {
        variable: Ident,
        general: Vec<Ident>,
        start: Option<Formula>,
        principle: Option<Ident>,
    },
    /// `base`, under `induct`
    BaseCase,
    /// `step`, under `induct`
    StepCase,
}

/// The files with this extension that belong to the model at `path`, which `sources` has loaded.
///
/// A folder may hold many zips, so each has only the file of its own name.
pub fn files(path: &Path, sources: &Sources, extension: &str) -> Vec<PathBuf> {
    let fits =
        |file: &PathBuf| file.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    if let Some(files) = crate::zipped_files(path) {
        let beside = Some(path.with_extension(extension)).filter(|file| file.exists());
        return files.into_iter().filter(fits).chain(beside).collect();
    }
    // The reader may have found the model further down than `path`.
    let first = PathBuf::from(sources.locate(Span::default()).file);
    let mut files = Vec::new();
    for folder in first.parent().into_iter().chain(path.is_dir().then_some(path)) {
        let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
        let names = entries.map(|own| own.file_name());
        let shown = names.filter(|own| !own.as_encoded_bytes().starts_with(b"."));
        files.extend(shown.map(|own| folder.join(own)).filter(|own| fits(own) && !own.is_dir()));
    }
    files.sort();
    files.dedup();
    files
}

/// Reads a file, which becomes one of the `sources`. A failure to read it is a diagnostic.
pub fn load(path: &Path, sources: &mut Sources) -> Hints {
    match sources.read(path) {
        Ok(source) => parse(sources.text(source), source),
        Err(error) => Hints { entries: Vec::new(), diagnostics: vec![*error] },
    }
}

/// Parses the text of a file. Its spans count bytes of `text`, and name `source`.
///
/// ```
/// let hints = ebrust_notation::hints::parse("proof m1/*/INV\n  case x > 0\n", 0);
/// assert_eq!(&*hints.entries[0].patterns[0].name, "m1/*/INV");
/// ```
pub fn parse(text: &str, source: usize) -> Hints {
    let code = lines::without_comments(text);
    let mut reader = steps::Reader { code: &code, source, diagnostics: Vec::new() };
    let entries = reader.entries(&lines::split(&code));
    Hints { entries, diagnostics: reader.diagnostics }
}
