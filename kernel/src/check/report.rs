//! What has been found wrong with one component.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::limits;
use crate::syntax::Ident;
use crate::{Diagnostic, Name, Span};

#[derive(Default)]
pub(super) struct Report {
    diagnostics: Vec<Diagnostic>,
    faults: usize,
}

impl Report {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.faults += usize::from(diagnostic.is_error());
        self.diagnostics.push(diagnostic);
    }

    pub fn error(&mut self, code: &'static str, span: Span, message: impl Into<String>) {
        self.push(Diagnostic::error(code, message).at(span));
    }

    pub fn warning(&mut self, code: &'static str, span: Span, message: impl Into<String>) {
        self.push(Diagnostic::warning(code, message).at(span));
    }

    /// Notes a fault whose cause has a diagnostic elsewhere.
    pub fn fail(&mut self) {
        self.faults += 1;
    }

    /// Whether a misspelt name is still worth the search for a near one.
    pub fn suggests(&self) -> bool {
        self.diagnostics.len() < limits::MOST_SUGGESTIONS
    }

    pub fn refuse_long(&mut self, ident: &Ident) {
        limits::long_name(ident).into_iter().for_each(|error| self.push(error));
    }

    /// A count that grows with each error and each silent failure.
    pub fn faults(&self) -> usize {
        self.faults
    }

    pub fn into_diagnostics(mut self) -> Vec<Diagnostic> {
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        self.diagnostics
    }
}

/// Labels that must differ, since they name obligations.
#[derive(Default)]
pub(super) struct Labels(FxHashMap<Name, Use>);

struct Use {
    span: Span,
    inherited: bool,
}

impl Labels {
    pub fn inherit(&mut self, label: &Name, span: Span) {
        self.0.insert(label.clone(), Use { span, inherited: true });
    }

    pub fn claim(&mut self, label: &Ident, report: &mut Report) {
        report.refuse_long(label);
        let first = match self.0.entry(label.name.clone()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                entry.insert(Use { span: label.span, inherited: false });
                return;
            }
        };
        let error = if first.inherited {
            Diagnostic::error("E0405", format!("the label `{}` is already inherited", label.name))
                .with_help("choose another label, or use `refines` in place of `extends`")
        } else {
            Diagnostic::error("E0309", format!("the label `{}` is already in use", label.name))
        };
        report.push(error.at(label.span).with_related(first.span, "first used here"));
    }

    pub fn contains(&self, label: &str) -> bool {
        self.0.contains_key(label)
    }
}
