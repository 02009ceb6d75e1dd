//! A model's `ebrust.toml`. docs/reference/settings.md is its contract.
//!
//! This is the file as it was written, with places. What its names and formulas mean is settled
//! later, against the machine that is run.

mod chart;
mod experiments;
mod properties;
mod read;
mod scenario;

use std::path::{Path, PathBuf};

use ebrust_kernel::{Diagnostic, Name, Span};
use ebrust_notation::Sources;

use crate::{Log, codes, unread};

pub use chart::matching;
pub use experiments::Flag;
pub use properties::Property;
pub use scenario::{ChainSettings, Scenario};

pub const FILE: &str = "ebrust.toml";

#[derive(Default)]
pub struct Settings {
    default: Option<Placed>,
    pub scenarios: Vec<Scenario>,
    pub properties: Vec<Property>,
    experiments: Vec<(Name, Vec<Flag>)>,
    actors: Vec<Actor>,
    channels: Vec<Placed>,
    /// A file that looks like settings which could turn a verdict, and was not read.
    pub unread: Option<PathBuf>,
}

struct Actor {
    events: Vec<Placed>,
    identity: Identity,
}

enum Identity {
    Parameter(Placed),
    Name(Placed),
}

/// A name or a formula from the file or from a flag. If the span is as long as the text, then it
/// holds the text byte for byte; a string with escapes is longer.
#[derive(Clone)]
pub struct Placed {
    pub text: String,
    pub span: Span,
}

impl Placed {
    pub fn has_word(&self, word: &str) -> bool {
        self.text.split(|c| !ebrust_notation::continues_word(c)).any(|own| own == word)
    }

    /// Moves diagnostics about `prefix` and this text, read as one, to where the text stands.
    pub fn place(&self, prefix: &str, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let Placed { text, span } = self;
        let offset = |at: usize| span.start + at.saturating_sub(prefix.len());
        let placed = |inner: Span| match span.end - span.start == text.len() {
            true => Span { start: offset(inner.start), end: offset(inner.end), ..*span },
            false => *span,
        };
        for diagnostic in &mut diagnostics {
            diagnostic.span = diagnostic.span.map(placed);
            diagnostic.related.iter_mut().for_each(|(inner, _)| *inner = placed(*inner));
        }
        diagnostics
    }
}

impl Settings {
    /// Those of the model that was loaded from `path`, if any. `None` if the file has errors.
    pub fn beside(path: &Path, log: &mut Log) -> Option<Settings> {
        let file = file_beside(path, &log.sources);
        let unread = unread::warn_of_settings(path, file.as_deref(), log);
        let Some(file) = file else { return Some(Settings { unread, ..Settings::default() }) };
        let read = log.sources.read(&file).map_err(|error| vec![*error]);
        let settings = read.and_then(|source| read::settings(log.sources.text(source), source));
        let settings = settings.map(|settings| Settings { unread, ..settings });
        settings.map_err(|errors| log.diagnose_all(errors)).ok()
    }

    /// The scenario that is asked for, or else the default, if there is one.
    pub fn scenario(&self, asked: Option<&str>) -> Result<Option<&Scenario>, Box<Diagnostic>> {
        let Some(name) = asked.or(self.default.as_ref().map(|default| &*default.text)) else {
            return Ok(None);
        };
        if let Some(scenario) = self.scenarios.iter().find(|scenario| *scenario.name == *name) {
            return Ok(Some(scenario));
        }
        let names: Vec<Name> = self.scenarios.iter().map(|each| each.name.clone()).collect();
        let error = unknown(codes::UNKNOWN_NAME, "scenario", name, &names);
        Err(Box::new(match names.is_empty() {
            true => error.with_help(format!("scenarios are in {FILE}, in the model's folder")),
            false => error,
        }))
    }
}

/// The obligations that a file accepts as unknown, each with the reason. `None` if it has errors.
pub fn accepted(file: &Path, log: &mut Log) -> Option<Vec<(Placed, String)>> {
    let read = log.sources.read(file).map_err(|error| vec![*error]);
    let list = read.and_then(|source| read::accepted(log.sources.text(source), source));
    list.map_err(|errors| log.diagnose_all(errors)).ok()
}

/// The settings of the model at `path`, of which `sources` were read.
pub fn file_beside(path: &Path, sources: &Sources) -> Option<PathBuf> {
    // A project may be found some way below the folder that is named.
    let first = PathBuf::from(sources.locate(Span::default()).file);
    let home = first.parent().filter(|home| path.is_dir() && home.starts_with(path));
    let folders = [home, if path.is_dir() { Some(path) } else { path.parent() }];
    let mut files = folders.into_iter().flatten().map(|folder| folder.join(FILE));
    // A link that leads nowhere is reported, and not taken for a model without settings.
    files.find(|file| file.symlink_metadata().is_ok()).or_else(|| {
        ebrust_notation::zipped_files(path)?.into_iter().find(|file| file.ends_with(FILE))
    })
}

/// The error for a name that is none of `known`. It offers the nearest, or else lists them.
pub fn unknown(code: &'static str, noun: &str, name: &str, known: &[Name]) -> Diagnostic {
    const LISTED: usize = 12;
    let error = Diagnostic::error(code, format!("there is no {noun} called `{name}`"));
    let error = error.suggesting(name, known);
    if error.help.is_some() || known.is_empty() {
        return error;
    }
    let names: Vec<String> = known.iter().take(LISTED).map(|name| format!("`{name}`")).collect();
    let more = if known.len() > LISTED { ", …" } else { "" };
    error.with_help(format!("choose from {}{more}", names.join(", ")))
}
