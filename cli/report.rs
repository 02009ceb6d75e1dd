//! What a command has to say, as text or as one JSON object, and its exit status.

mod json;
mod workspace;

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use ebrust_kernel::model::Project;
use ebrust_kernel::syntax::Component;
use ebrust_kernel::{Decl, Diagnostic, Span, Term, infer};
use ebrust_notation::Sources;
use serde_json::Value;

use crate::codes;
use crate::terminal::{self, Style};
use json::Fields;

/// Of errors, and again of warnings.
const MOST_SHOWN: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
}

/// The exit status.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Holds = 0,
    Refuted = 1,
    Errors = 2,
    Undecided = 3,
}

/// Nothing reaches standard output before [`Report::finish`], so JSON is never left half written.
pub struct Report {
    format: Format,
    colour: bool,
    /// The name of its project, if that is one of several.
    project: Option<String>,
    pub sources: Sources,
    /// What the command found. An error among the diagnostics overrides it.
    pub status: Status,
    diagnostics: Vec<Diagnostic>,
    /// These two also count the diagnostics that are not shown.
    errors: usize,
    warnings: usize,
    /// The diagnostics of other reports, as JSON, since their places are in other sources.
    relayed: Vec<Value>,
    fields: Fields,
    text: String,
}

impl Report {
    pub fn new(format: Format) -> Report {
        Report {
            format,
            colour: terminal::has_colour(&io::stdout()),
            project: None,
            sources: Sources::default(),
            status: Status::Holds,
            diagnostics: Vec::new(),
            errors: 0,
            warnings: 0,
            relayed: Vec::new(),
            fields: Fields::new(),
            text: String::new(),
        }
    }

    /// A report that shows nothing, of what a reader found in `sources`. See [`Report::relay`].
    pub fn silent(sources: Sources, diagnostics: Vec<Diagnostic>) -> Report {
        let mut report = Report { sources, ..Report::new(Format::Json) };
        diagnostics.into_iter().for_each(|diagnostic| report.diagnose(diagnostic));
        report
    }

    /// The sound components at `path`. What is wrong with the others becomes part of the report.
    pub fn load(&mut self, path: &Path) -> Project {
        self.load_written(path).0
    }

    /// As [`Report::load`], with every component as it was written.
    pub fn load_written(&mut self, path: &Path) -> (Project, Vec<Component>) {
        let loaded = ebrust_notation::load(path);
        self.sources = loaded.sources;
        loaded.diagnostics.into_iter().for_each(|diagnostic| self.diagnose(diagnostic));
        (loaded.project, loaded.written)
    }

    /// Makes a word of the call a text that diagnostics can point into.
    pub fn source(&mut self, name: &str, text: &str) -> Span {
        Span { source: self.sources.add(name, text), start: 0, end: text.len() }
    }

    /// Reads a formula from the call. `None` if it has errors, which become part of the report.
    pub fn formula(&mut self, name: &str, text: &str, scope: &[Decl]) -> Option<(Term, Span)> {
        let span = self.source(name, text);
        let parsed = ebrust_notation::parse_formula_in(text, span.source, scope);
        let typed = parsed.and_then(|formula| infer::closed(&formula, scope));
        let term =
            typed.map_err(|errors| errors.into_iter().for_each(|e| self.diagnose(e))).ok()?;
        Some((term, span))
    }

    pub fn is_json(&self) -> bool {
        self.format == Format::Json
    }

    /// As text it goes to standard error at once: nobody should wait for proofs to see a typo.
    pub fn diagnose(&mut self, diagnostic: Diagnostic) {
        let (count, noun) = match diagnostic.is_error() {
            true => (&mut self.errors, "errors"),
            false => (&mut self.warnings, "warnings"),
        };
        *count += 1;
        if *count <= MOST_SHOWN {
            self.show(diagnostic);
        } else if *count == MOST_SHOWN + 1 {
            let message = format!("the {noun} past the limit of {MOST_SHOWN} are not shown");
            self.show(Diagnostic::warning(codes::FLOOD, message));
        }
    }

    fn show(&mut self, diagnostic: Diagnostic) {
        if !self.is_json() {
            self.display(&diagnostic);
        }
        self.diagnostics.push(diagnostic);
    }

    /// Passes on what another report has diagnosed, each thing once. The status is not changed.
    pub fn relay(&mut self, other: &Report) {
        let own: Vec<_> = self.diagnostics.iter().map(|each| self.diagnostic_json(each)).collect();
        for diagnostic in &other.diagnostics {
            let object = other.diagnostic_json(diagnostic);
            if !self.relayed.contains(&object) && !own.contains(&object) {
                self.relayed.push(object);
                if !self.is_json() {
                    other.display(diagnostic);
                }
            }
        }
    }

    /// Its own, whose spans are in its sources.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.is_error())
    }

    /// Writes to standard error, and leaves the report as it is.
    pub fn display(&self, diagnostic: &Diagnostic) {
        let text = self.sources.render(diagnostic, terminal::has_colour(&io::stderr()));
        // The renderer has replaced control codes, and has its own for colour.
        terminal::warn(&text.replace(terminal::reorders, "\u{FFFD}"));
    }

    pub fn errors(&self) -> usize {
        self.errors
    }

    pub fn warnings(&self) -> usize {
        self.warnings
    }

    /// Adds a line to the text form. It may hold anything that a user wrote.
    pub fn line(&mut self, line: impl Display) {
        self.push(None, terminal::legible(terminal::plain(line), str::to_owned));
    }

    pub fn styled_line(&mut self, style: Style, line: impl Display) {
        self.push(Some(style), terminal::legible(terminal::plain(line), str::to_owned));
    }

    /// Adds a line of a file, whose tabs are part of its layout.
    pub fn quoted_line(&mut self, style: Option<Style>, line: &str) {
        self.push(style, Vec::from_iter(line.split('\t').map(terminal::plain)).join("\t"));
    }

    fn push(&mut self, style: Option<Style>, line: String) {
        self.text += &match style.filter(|_| self.colour) {
            Some(style) => format!("\x1b[{}m{line}\x1b[0m\n", style as u8),
            None => line + "\n",
        };
    }

    /// Ends a command that has only this error to tell.
    pub fn refuse(format: Format, error: Diagnostic) -> Status {
        let mut report = Report::new(format);
        report.diagnose(error);
        report.finish()
    }

    pub fn finish(self) -> Status {
        self.deliver().0
    }

    /// Writes the report. Also says whether anybody is still reading.
    pub fn deliver(mut self) -> (Status, bool) {
        let status = if self.errors() > 0 { Status::Errors } else { self.status };
        let text = if self.is_json() { self.json() } else { self.text };
        let mut out = io::stdout().lock();
        match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            Ok(()) => (status, true),
            Err(error) if error.kind() == ErrorKind::BrokenPipe => (status, false),
            Err(error) => {
                terminal::warn(&format!("error: cannot write to standard output: {error}\n"));
                (Status::Errors, false)
            }
        }
    }
}
