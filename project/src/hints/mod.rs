//! Finding a model's hints, and the obligations that each is for.

mod plan;
mod typing;

use std::path::{Path, PathBuf};

use ebrust_kernel::model::Project;
use ebrust_kernel::syntax::Ident;
use ebrust_kernel::{Diagnostic, Span};
use ebrust_notation::hints::{self, EXTENSION, Entry};
use ebrust_notation::{Sources, liveness};
use ebrust_pog::Obligation;
use ebrust_prover::Options;

use crate::paths::is_zip;
use crate::selection::{components, full_name, matches};
use crate::{Log, codes, unread};

pub use plan::Part;

/// An entry, as it applies to the obligations that are asked for.
pub struct Hint {
    pub span: Span,
    /// From its start to the end of its last step.
    pub whole: Span,
    /// The index of an obligation, and the parts that imply it together.
    pub plans: Vec<(usize, Vec<Part>)>,
    /// The same for the obligations that this run leaves out. Indices start at the first skipped.
    pub further: Vec<(usize, Vec<Part>)>,
}

/// What a run is about.
pub struct Subject<'a> {
    pub path: &'a Path,
    pub project: &'a Project,
    pub obligations: &'a [Obligation],
    pub skipped: &'a [Obligation],
    pub options: &'a Options,
}

/// Reads the hints beside a model, and warns of those that do not fit.
pub fn read(subject: &Subject, log: &mut Log) -> Vec<Hint> {
    // A component with errors has no obligations, which is no fault of its hints.
    let is_sound = log.errors() == 0;
    let entries = entries(subject.path, log);
    if entries.is_empty() {
        return Vec::new();
    }
    let optional = ebrust_pog::deadlock_freedom(subject.project);
    let mut all: Vec<&Obligation> = subject.obligations.iter().chain(subject.skipped).collect();
    let mut names: Vec<String> = all.iter().map(|each| full_name(each)).collect();
    for obligation in &optional {
        if !names.contains(&full_name(obligation)) {
            names.push(full_name(obligation));
            all.push(obligation);
        }
    }
    let hint = |entry: &Entry| {
        let mut targets = Vec::new();
        for pattern in &entry.patterns {
            let found = matches(&pattern.name, &names);
            if found.is_empty() && is_sound && subject.would_have(pattern) {
                log.diagnose(no_obligation(pattern));
            }
            targets.extend(found);
        }
        targets.sort_unstable();
        targets.dedup();
        subject.fit(entry, targets.into_iter().map(|at| (at, all[at])), log)
    };
    entries.iter().map(hint).collect()
}

/// The well-formed entries beside the model at `path`, which `log` has loaded.
pub fn entries(path: &Path, log: &mut Log) -> Vec<Entry> {
    let mut entries = Vec::new();
    unread::warn_of_hints(path, &files(path, &log.sources), log);
    for file in hints::files(path, &log.sources, EXTENSION) {
        let hints = hints::load(&file, &mut log.sources);
        log.diagnose_all(hints.diagnostics);
        entries.extend(hints.entries);
    }
    entries
}

impl Subject<'_> {
    /// A glob may cover obligations that its steps do not fit. It is faulty only if they fit none.
    fn fit<'a>(
        &self,
        entry: &Entry,
        targets: impl Iterator<Item = (usize, &'a Obligation)>,
        log: &mut Log,
    ) -> Hint {
        let steps = std::iter::successors(entry.steps.last(), |step| step.inner.last());
        let whole = steps.last().map_or(entry.span, |last| entry.span.to(last.span));
        let mut hint = Hint { span: entry.span, whole, plans: Vec::new(), further: Vec::new() };
        let mut misfits = Vec::new();
        for (index, obligation) in targets {
            match plan::parts(entry, obligation, self.project, self.options) {
                Ok(parts) if index < self.obligations.len() => hint.plans.push((index, parts)),
                Ok(parts) => hint.further.push((index - self.obligations.len(), parts)),
                Err(warning) => misfits.push((full_name(obligation), warning)),
            }
        }
        let fits_none = hint.plans.is_empty() && hint.further.is_empty();
        for (at, (name, warning)) in misfits.into_iter().enumerate() {
            if (fits_none && at == 0) || entry.patterns.iter().any(|each| *each.name == name) {
                log.diagnose(*warning);
            }
        }
        hint
    }

    /// One file brings in only some of the components that the hints in its folder are for.
    fn would_have(&self, pattern: &Ident) -> bool {
        let component = pattern.name.split('/').next().unwrap_or_default();
        !self.path.is_file() || is_zip(self.path) || components(self.project).contains(&component)
    }
}

fn no_obligation(pattern: &Ident) -> Diagnostic {
    let message = format!("no obligation matches `{}`, so this hint is not used", pattern.name);
    let warning = Diagnostic::warning(codes::HINT_UNMATCHED, message).at(pattern.span);
    warning.with_help("`ebrust obligations` lists their names")
}

/// The files of hints and of liveness properties.
pub fn files(path: &Path, sources: &Sources) -> Vec<PathBuf> {
    [EXTENSION, liveness::EXTENSION].map(|own| hints::files(path, sources, own)).concat()
}
