//! What a command has to say, as text or as one JSON object, and its exit status.

mod json;
mod workspace;

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;
use ebrust_notation::Sources;
use ebrust_project::{Log, Status};

use crate::terminal::{self, Style};
use json::Fields;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
}

/// Nothing reaches standard output before [`Report::finish`], so JSON is never left half written.
pub struct Report {
    format: Format,
    colour: bool,
    /// Its diagnostics and its status.
    log: Log,
    fields: Fields,
    text: String,
}

impl Report {
    /// As text, diagnostics go to standard error at once: nobody should wait for proofs to see a typo.
    pub fn new(format: Format) -> Report {
        let log = if format == Format::Json { Log::default() } else { Log::with_listener(display) };
        let colour = terminal::has_colour(&io::stdout());
        Report { format, colour, log, fields: Fields::new(), text: String::new() }
    }

    /// A report that shows nothing, for the JSON of another call.
    pub fn silent(log: Log) -> Report {
        Report { log, ..Report::new(Format::Json) }
    }

    pub fn is_json(&self) -> bool {
        self.format == Format::Json
    }

    /// Each of several projects has a folder of its own, below the one that is named.
    pub fn own_folder(&self, folder: &Path) -> PathBuf {
        self.project().map_or(folder.to_owned(), |name| folder.join(name))
    }

    /// Writes to standard error, and leaves the report as it is.
    pub fn display(&self, diagnostic: &Diagnostic) {
        display(&self.sources, diagnostic);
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
        let status = self.status();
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

impl Deref for Report {
    type Target = Log;

    fn deref(&self) -> &Log {
        &self.log
    }
}

impl DerefMut for Report {
    fn deref_mut(&mut self) -> &mut Log {
        &mut self.log
    }
}

fn display(sources: &Sources, diagnostic: &Diagnostic) {
    let text = sources.render(diagnostic, terminal::has_colour(&io::stderr()));
    // The renderer has replaced control codes, and has its own for colour.
    terminal::warn(&text.replace(terminal::reorders, "\u{FFFD}"));
}
