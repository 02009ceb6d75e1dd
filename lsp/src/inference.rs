//! The action on a refuted step: it runs `ebrust infer`, and has the editor add what that finds.

use std::io;
use std::path::PathBuf;
use std::process::Stdio;
use std::thread;

use ebrust_kernel::model::INITIALISATION;
use ebrust_kernel::syntax::Component;
use ebrust_project::infer::Invariant;
use lsp_types::{
    CodeAction, CodeActionKind, Command, MessageType, Range, TextEdit, Uri, WorkspaceEdit,
};
use serde::Deserialize;
use serde_json::json;

use super::project::Project;
use super::prover::{Launcher, Verdict};
use super::workspace::{Home, Workspace};
use super::{Event, status, uri};

pub const COMMAND: &str = "ebrust.infer";
/// The seconds for a search, during which someone waits at the editor.
const TIME: &str = "--timeout=60";

/// What a search has found for a machine, as that was when the search began.
pub struct Found {
    path: PathBuf,
    machine: String,
    basis: Option<[u8; 32]>,
    report: Option<Report>,
}

#[derive(Deserialize)]
struct Report {
    verdict: String,
    reason: Option<String>,
    invariants: Vec<Invariant>,
}

/// One for each machine of the document that has a refuted step on these lines.
pub fn actions(project: &Project, source: usize, uri: &Uri, range: Range) -> Vec<CodeAction> {
    let is_refuted_here = |component: &&Component| {
        status::of(project, component).failures.iter().any(|(attempt, spans)| {
            let is_step = attempt.event.as_ref().is_some_and(|event| event != INITIALISATION);
            let lines = project.analysis.range(spans[0]);
            let is_here = lines.start.line <= range.end.line && range.start.line <= lines.end.line;
            is_step && is_here && matches!(attempt.verdict, Verdict::Refuted { .. })
        })
    };
    let action = |component: &Component| {
        let name = &component.name().name;
        let title = format!("Infer the missing invariants of `{name}`");
        let command =
            Command::new(title.clone(), COMMAND.into(), Some(vec![json!(uri), json!(name)]));
        CodeAction {
            title,
            kind: Some(CodeActionKind::QUICKFIX),
            command: Some(command),
            ..CodeAction::default()
        }
    };
    project.analysis.components_in(source).filter(is_refuted_here).map(action).collect()
}

/// Starts a search, whose end is an [`Event::Inferred`].
pub fn start(
    workspace: &Workspace,
    launcher: &Launcher,
    uri: &Uri,
    machine: String,
) -> io::Result<()> {
    let path = uri::to_path(uri);
    let home = workspace.documents.get(&path).map(|document| &document.home);
    let Some(home @ Home::Disk(root)) =
        home.filter(|home| workspace.projects[home].is_saved(&machine))
    else {
        return Err(io::Error::other(format!("save `{machine}` first")));
    };
    let basis = workspace.projects[home].analysis.bases.get(&*machine).copied();
    let mut command = launcher.command();
    command.arg("infer").arg(root).args([&format!("--machine={machine}"), TIME, "--json"]);
    let (child, events) = (command.stdout(Stdio::piped()).spawn()?, launcher.events.clone());
    let wait = move || {
        let report =
            child.wait_with_output().ok().and_then(|own| serde_json::from_slice(&own.stdout).ok());
        drop(events.send(Event::Inferred(Found { path, machine, basis, report })));
    };
    thread::Builder::new().spawn(wait).map(drop)
}

impl Found {
    /// What to tell the user, and the edit if there are invariants and the machine is as it was.
    pub fn outcome(&self, workspace: &Workspace) -> (MessageType, String, Option<WorkspaceEdit>) {
        let machine = &self.machine;
        let Some(report) = &self.report else {
            return (MessageType::ERROR, format!("`ebrust infer` has failed on `{machine}`"), None);
        };
        let edit = self.edit(workspace, &report.invariants);
        let (kind, message) = match (&*report.verdict, &report.reason) {
            _ if edit.is_none() && !report.invariants.is_empty() => (
                MessageType::WARNING,
                format!("`{machine}` has changed during the search, so nothing is added"),
            ),
            ("holds", _) => (
                MessageType::INFO,
                format!("every obligation of `{machine}` is proved with these invariants"),
            ),
            (_, Some(reason)) => {
                (MessageType::WARNING, format!("obligations of `{machine}` stay open: {reason}"))
            }
            _ => (
                MessageType::ERROR,
                format!(
                    "a run breaks `{machine}`, so no invariant can help; `ebrust infer` shows it"
                ),
            ),
        };
        (kind, message, edit)
    }

    fn edit(&self, workspace: &Workspace, invariants: &[Invariant]) -> Option<WorkspaceEdit> {
        let document = workspace.documents.get(&self.path).filter(|_| !invariants.is_empty())?;
        let analysis = &workspace.projects[&document.home].analysis;
        (analysis.bases.get(&*self.machine) == self.basis.as_ref()).then_some(())?;
        let Component::Machine(machine) = analysis.component(&self.machine)? else { return None };
        let added = Vec::from_iter(invariants.iter().map(|own| (&*own.label, &*own.predicate)));
        let (at, text) = ebrust_notation::insertion(&analysis.loaded.sources, machine, &added);
        let text = if document.text.contains("\r\n") { text.replace('\n', "\r\n") } else { text };
        let place = analysis.files[machine.name.span.source].lines.position(at);
        let edits = vec![TextEdit::new(Range::new(place, place), text)];
        Some(WorkspaceEdit::new([(document.uri.clone(), edits)].into()))
    }
}
