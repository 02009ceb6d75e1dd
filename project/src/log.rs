//! What a call has to say beside its result: its diagnostics and its status.

use std::fmt::Display;

use ebrust_kernel::{Diagnostic, Span};
use ebrust_notation::Sources;
use serde_json::{Value, json};

use crate::codes;

/// Of errors, and again of warnings.
const MOST_SHOWN: usize = 1000;

/// How a call has ended. As a number it is the exit status of the command.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// All that was asked for holds.
    #[default]
    Holds = 0,
    /// Something is refuted or violated.
    Refuted = 1,
    /// The model or the call has errors.
    Errors = 2,
    /// Nothing has failed, but something is undecided or incomplete.
    Undecided = 3,
}

impl Status {
    /// Errors are worse than a refutation, and that is worse than no answer.
    pub fn worst(all: impl IntoIterator<Item = Status>) -> Status {
        let order = [Status::Holds, Status::Undecided, Status::Refuted, Status::Errors];
        all.into_iter().max_by_key(|own| order.iter().position(|s| s == own)).unwrap_or_default()
    }
}

/// The status and the diagnostics of one call, with the texts that they point into.
///
/// Each call empties the log that it is given. To display it is to render its diagnostics.
#[derive(Debug, Default)]
pub struct Log {
    /// What the spans of the diagnostics, and those of the call's result, refer to.
    pub sources: Sources,
    /// What the call found, which any error overrides.
    #[doc(hidden)]
    pub status: Status,
    /// The name of its project, if that is one of several.
    #[doc(hidden)]
    pub project: Option<String>,
    listener: Option<fn(&Sources, &Diagnostic)>,
    diagnostics: Vec<Diagnostic>,
    /// These two also count the diagnostics that are not kept.
    errors: usize,
    warnings: usize,
    /// The diagnostics of other logs, as JSON, since their places are in other sources.
    relayed: Vec<Value>,
}

impl Log {
    /// A log that also passes each diagnostic to `listener` as soon as it is found.
    pub fn with_listener(listener: fn(&Sources, &Diagnostic)) -> Log {
        Log { listener: Some(listener), ..Log::default() }
    }

    /// The exit status of the command that makes the same call.
    pub fn status(&self) -> Status {
        if self.errors > 0 { Status::Errors } else { self.status }
    }

    /// At most a thousand errors, and as many warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// How many errors were found.
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// How many warnings were given.
    pub fn warnings(&self) -> usize {
        self.warnings
    }

    /// Empties it for a call on these sources.
    pub(crate) fn restart(&mut self, sources: Sources) {
        *self = Log {
            sources,
            project: self.project.take(),
            listener: self.listener,
            ..Log::default()
        };
    }

    /// Makes an option of the call a text that diagnostics can point into.
    #[doc(hidden)]
    pub fn source(&mut self, name: &str, text: &str) -> Span {
        Span { source: self.sources.add(name, text), start: 0, end: text.len() }
    }

    fn show(&mut self, diagnostic: Diagnostic) {
        self.listener.inspect(|tell| tell(&self.sources, &diagnostic));
        self.diagnostics.push(diagnostic);
    }
}

/// For the command, which has diagnostics of its own and joins the logs of several calls.
#[doc(hidden)]
impl Log {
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

    /// Passes on what another log has diagnosed, each thing once. The status is not changed.
    pub fn relay(&mut self, other: &Log) {
        let own: Vec<_> = self.diagnostics.iter().map(|each| self.diagnostic_json(each)).collect();
        for diagnostic in &other.diagnostics {
            let object = other.diagnostic_json(diagnostic);
            if !self.relayed.contains(&object) && !own.contains(&object) {
                self.relayed.push(object);
                self.listener.inspect(|tell| tell(&other.sources, diagnostic));
            }
        }
    }

    pub fn diagnose_all(&mut self, all: impl IntoIterator<Item = Diagnostic>) {
        all.into_iter().for_each(|diagnostic| self.diagnose(diagnostic));
    }

    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.is_error())
    }

    /// Adds the log of one project to that of its workspace.
    pub fn absorb(&mut self, part: &Log) {
        for mut object in part.diagnostics_json() {
            object["project"] = json!(part.project);
            self.relayed.push(object);
        }
        self.errors += part.errors;
        self.warnings += part.warnings;
        self.status = Status::worst([self.status, part.status]);
    }

    /// Adds `file`, `line` and `column` to a JSON object.
    pub fn placed(&self, mut object: Value, span: Option<Span>) -> Value {
        if let Some(place) = span.map(|span| self.sources.locate(span)) {
            object["file"] = json!(place.file);
            object["line"] = json!(place.line);
            object["column"] = json!(place.column);
        }
        object
    }

    /// Those that were relayed and its own, as the JSON form has them.
    pub fn diagnostics_json(&self) -> Vec<Value> {
        let own = self.diagnostics.iter().map(|each| self.diagnostic_json(each));
        self.relayed.iter().cloned().chain(own).collect()
    }

    fn diagnostic_json(&self, diagnostic: &Diagnostic) -> Value {
        let Diagnostic { severity, code, message, span, help, related, .. } = diagnostic;
        let mut object = json!({"severity": severity, "code": code, "message": message});
        if let Some(help) = help {
            object["help"] = json!(help);
        }
        if !related.is_empty() {
            let note =
                |(span, note): &(Span, _)| self.placed(json!({"message": note}), Some(*span));
            object["related"] = related.iter().map(note).collect();
        }
        // Rodin's users know a place by these, and never see the lines of its files.
        let place = span.map(|span| self.sources.locate(span)).unwrap_or_default();
        let component = place.component.map(|name| self.qualified(name).into());
        let owners = [("component", component), ("event", place.event), ("label", place.label)];
        for (field, name) in owners.into_iter().filter(|(_, name)| name.is_some()) {
            object[field] = json!(name);
        }
        self.placed(object, *span)
    }

    /// The project that this log is about, if it is one of several.
    pub fn project(&self) -> Option<&str> {
        self.project.as_deref()
    }

    /// The name of a component or an obligation, as `Bridge/m0` if there are several projects.
    pub fn qualified(&self, name: impl Display) -> String {
        self.project().map_or_else(|| name.to_string(), |project| format!("{project}/{name}"))
    }
}

impl Display for Log {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.diagnostics.iter().try_for_each(|own| f.write_str(&self.sources.render(own, false)))
    }
}
