//! All that the editor is to underline: errors, warnings and verdicts.

use std::collections::BTreeMap;

use ebrust_kernel::{Severity, Span};
use ebrust_project::codes;
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString, Range,
};

use super::analysis::Analysis;
use super::project::Project;
use super::prover::{Attempt, Place, Remark, Verdict};
use super::status;
use super::workspace::Workspace;

/// By URI, as text.
pub type Published = BTreeMap<String, Vec<Diagnostic>>;

/// A diagnostic, and its place if it has one.
type Finding = (Option<Location>, Diagnostic);

/// Every open document has an entry. What has no place goes at the top of those of its project.
pub fn all(workspace: &Workspace, with_proved: bool) -> Published {
    let mut all = Published::new();
    for (home, project) in &workspace.projects {
        let open = workspace.documents.values().filter(|document| document.home == *home);
        let tops: Vec<_> = open.map(|d| Location::new(d.uri.clone(), Range::default())).collect();
        let mut own: Published = tops.iter().map(|top| (top.uri.to_string(), Vec::new())).collect();
        let checked = project.analysis.loaded.diagnostics.iter();
        let checked = checked.map(|each| of_check(&project.analysis, each));
        for (place, diagnostic) in
            checked.chain(remarks(project)).chain(verdicts(project, with_proved))
        {
            for Location { uri, range } in place.as_ref().map_or(&tops[..], std::slice::from_ref) {
                let placed = Diagnostic { range: *range, ..diagnostic.clone() };
                own.entry(uri.to_string()).or_default().push(placed);
            }
        }
        // A `.txt` is a project of its own, which may share files with its neighbours.
        for (uri, mut diagnostics) in own {
            let known = all.entry(uri).or_default();
            diagnostics.retain(|each| !known.contains(each));
            known.append(&mut diagnostics);
        }
    }
    all
}

fn plain(severity: DiagnosticSeverity, code: &str, message: String) -> Diagnostic {
    Diagnostic {
        severity: Some(severity),
        code: Some(NumberOrString::String(code.into())),
        source: Some("ebrust".into()),
        message,
        ..Diagnostic::default()
    }
}

fn helpful(severity: Severity, code: &str, message: &str, help: Option<&str>) -> Diagnostic {
    let severity = match severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        _ => DiagnosticSeverity::WARNING,
    };
    plain(severity, code, help.map_or(message.into(), |help| format!("{message}\nhelp: {help}")))
}

fn note(place: Option<Location>, message: &str) -> Option<DiagnosticRelatedInformation> {
    Some(DiagnosticRelatedInformation { location: place?, message: message.into() })
}

fn of_check(analysis: &Analysis, found: &ebrust_kernel::Diagnostic) -> Finding {
    let mut diagnostic = helpful(found.severity, found.code, &found.message, found.help.as_deref());
    let notes =
        found.related.iter().filter_map(|(span, text)| note(analysis.location(*span), text));
    diagnostic.related_information = Some(notes.collect());
    (found.span.and_then(|span| analysis.location(span)), diagnostic)
}

/// What `prove` has to say beside its verdicts: of vacuity, hints and the cache.
fn remarks(project: &Project) -> Vec<Finding> {
    let analysis = &project.analysis;
    let remarks = match &project.proofs {
        Ok(proofs) => &proofs.diagnostics,
        Err(cause) => {
            let (message, help) = (format!("the prover failed: {cause}"), "save to try again");
            return vec![(None, helpful(Severity::Error, codes::FAULT, &message, Some(help)))];
        }
    };
    let finding = |Remark { severity, code, message, help, place }: &Remark| {
        let at = place.as_ref().and_then(|at| analysis.word_at(&at.file, at.line, at.column));
        (at, helpful(*severity, code, message, help.as_deref()))
    };
    // The other codes are those of `check`, which are made afresh from the editor's texts.
    let is_own = |remark: &&Remark| matches!(remark.code.get(1..3), Some("05" | "06"));
    let stands = |remark: &&Remark| match remark.place.as_ref().and_then(|at| owner(analysis, at)) {
        Some(component) => project.stands(component),
        None => analysis.bases.keys().any(|component| project.stands(component)),
    };
    remarks.iter().filter(is_own).filter(stands).map(finding).collect()
}

/// The component that a place lies in, or else the first of its file.
fn owner<'a>(analysis: &'a Analysis, place: &Place) -> Option<&'a str> {
    let mut names = analysis.components_in(analysis.source(&place.file)?).map(|each| each.name());
    let first = names.next()?;
    let earlier = names.take_while(|name| {
        let start = analysis.loaded.sources.locate(name.span);
        (start.line, start.column) <= (place.line, place.column)
    });
    Some(&earlier.last().unwrap_or(first).name)
}

fn verdicts(project: &Project, with_proved: bool) -> Vec<Finding> {
    let (analysis, mut all) = (&project.analysis, Vec::new());
    for component in &analysis.loaded.written {
        let statuses = status::of(project, component);
        all.extend(statuses.failures.iter().map(|(each, spans)| failure(analysis, each, spans)));
        for mark in statuses.marks.iter().filter(|mark| with_proved && mark.is_proved()) {
            let diagnostic = plain(DiagnosticSeverity::HINT, "proved", mark.summary());
            all.push((analysis.location(mark.span), diagnostic));
        }
    }
    all
}

fn failure(analysis: &Analysis, attempt: &Attempt, spans: &[Span]) -> Finding {
    let severity = match attempt.verdict {
        Verdict::Refuted { .. } => DiagnosticSeverity::ERROR,
        _ => DiagnosticSeverity::WARNING,
    };
    let mut diagnostic = plain(severity, attempt.word(), attempt.describe());
    let (at, Place { file, line, column }) = (analysis.location(spans[0]), &attempt.place);
    let start = |place: &Location| (place.uri.to_string(), place.range.start);
    let clause = analysis.word_at(file, *line, *column);
    let clause = clause.filter(|clause| Some(start(clause)) != at.as_ref().map(start));
    let event = if let [_, event, _] = spans { analysis.location(*event) } else { None };
    let notes = [note(clause, "what is to be shown"), note(event, "in this event")];
    diagnostic.related_information = Some(notes.into_iter().flatten().collect());
    (at, diagnostic)
}
