//! What is wrong with a model, as data.

use serde::{Deserialize, Serialize};

/// A range of bytes in one of the sources that a project was read from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// Which source, in the reader's numbering.
    pub source: usize,
    /// The offset of its first byte.
    pub start: usize,
    /// The offset after its last byte.
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

/// An error keeps its component out of the project, and a warning does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    Warning,
    Error,
}

/// Something that is wrong with a model, or doubtful.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    pub severity: Severity,
    /// Stable across releases; docs/reference/diagnostics.md lists them all.
    pub code: &'static str,
    /// For people: its wording may change.
    pub message: String,
    /// Its place, if it has one. A file that cannot be opened has none.
    pub span: Option<Span>,
    /// The fix, where one is known.
    pub help: Option<String>,
    /// Other places that explain this one.
    pub related: Vec<(Span, String)>,
}

impl Diagnostic {
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

// Only ebrust makes diagnostics, so that every code is in its list.
#[doc(hidden)]
impl Diagnostic {
    pub fn error(code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            code,
            message: message.into(),
            span: None,
            help: None,
            related: Vec::new(),
        }
    }

    pub fn warning(code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(code, message) }
    }

    pub fn at(self, span: Span) -> Diagnostic {
        Diagnostic { span: Some(span), ..self }
    }

    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub fn with_related(mut self, span: Span, note: impl Into<String>) -> Diagnostic {
        self.related.push((span, note.into()));
        self
    }

    /// Offers the `known` name that `name` is most likely a slip for, if one is near enough.
    pub fn suggesting<'a>(
        self,
        name: &str,
        known: impl IntoIterator<Item = &'a crate::Name>,
    ) -> Diagnostic {
        let (lower, length) = (name.to_lowercase(), name.chars().count());
        // The distance between two names takes time in the product of their lengths.
        if length > 100 {
            return self;
        }
        let slack = ((length + 1) / 3).min(3);
        let nearest = (known.into_iter())
            .filter(|known| ***known != *name && known.chars().count().abs_diff(length) <= slack)
            .map(|known| (strsim::osa_distance(&lower, &known.to_lowercase()), known))
            .min();
        match nearest.filter(|(distance, _)| *distance <= slack) {
            Some((_, near)) => self.with_help(format!("did you mean `{near}`?")),
            None => self,
        }
    }
}
