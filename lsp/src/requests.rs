//! The requests about a document.

use ebrust_project::paths::has_extension;
use lsp_server::ErrorCode;
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentSymbolRequest, Formatting, GotoDefinition, HoverRequest,
    InlayHintRequest, Request,
};
use lsp_types::{
    CompletionOptions, ExecuteCommandOptions, InlayHint, InlayHintLabel, InlayHintTooltip, OneOf,
    Position, Range, ServerCapabilities, TextDocumentIdentifier, TextDocumentSyncKind,
    TextDocumentSyncOptions, TextEdit,
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::lines::Lines;
use super::project::Project;
use super::scope::Site;
use super::workspace::Workspace;
use super::{completion, hover, inference, outline, status, uri};

pub type Answer<T = Value> = Result<T, (ErrorCode, String)>;

pub fn capabilities(inlay_hints: bool) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..Default::default()
    };
    let trigger_characters = Some(completion::triggers());
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions { trigger_characters, ..Default::default() }),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(true.into()),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: vec![inference::COMMAND.into()],
            ..Default::default()
        }),
        inlay_hint_provider: inlay_hints.then_some(OneOf::Left(true)),
        ..Default::default()
    }
}

/// What the parameters of these requests have between them.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Params {
    text_document: TextDocumentIdentifier,
    position: Option<Position>,
    range: Option<Range>,
}

/// A request, and the open document that it is about.
struct Query<'a> {
    params: Params,
    project: &'a Project,
    source: usize,
    /// As the editor has it, with its own line ends.
    text: &'a str,
}

pub fn answer(workspace: &Workspace, method: &str, params: Value) -> Answer {
    let handler: fn(&Query) -> Answer = match method {
        HoverRequest::METHOD => |q| Ok(json!(q.site()?.and_then(|at| hover::at(q.project, &at)))),
        GotoDefinition::METHOD => |q| q.definitions(),
        Completion::METHOD => {
            |q| Ok(json!(completion::at(&q.project.analysis, q.source, q.offset()?)))
        }
        DocumentSymbolRequest::METHOD => {
            |q| Ok(json!(outline::symbols(&q.project.analysis, q.source)))
        }
        InlayHintRequest::METHOD => |q| Ok(json!(q.inlay_hints())),
        CodeActionRequest::METHOD => |q| {
            let range = q.params.range.ok_or_else(|| invalid("missing field `range`"))?;
            Ok(json!(inference::actions(q.project, q.source, &q.params.text_document.uri, range)))
        },
        Formatting::METHOD => |q| q.format(),
        _ => return Err((ErrorCode::MethodNotFound, format!("ebrust has no method {method}"))),
    };
    let params: Params = serde_json::from_value(params).map_err(invalid)?;
    let path = uri::to_path(&params.text_document.uri);
    let document = workspace.documents.get(&path);
    let document = document.ok_or_else(|| invalid(format!("{} is not open", path.display())))?;
    let project = &workspace.projects[&document.home];
    let is_text = !["bum", "buc", "hints"].iter().any(|other| has_extension(&path, other));
    match project.analysis.source(&path) {
        Some(source) if is_text => {
            handler(&Query { params, project, source, text: &document.text })
        }
        _ => Ok(Value::Null),
    }
}

pub fn invalid(cause: impl ToString) -> (ErrorCode, String) {
    (ErrorCode::InvalidParams, cause.to_string())
}

impl Query<'_> {
    fn lines(&self) -> &Lines {
        &self.project.analysis.files[self.source].lines
    }

    fn offset(&self) -> Answer<usize> {
        let position = self.params.position.ok_or_else(|| invalid("missing field `position`"))?;
        Ok(self.lines().offset(position))
    }

    fn site(&self) -> Answer<Option<Site<'_>>> {
        Ok(Site::new(&self.project.analysis, self.source, self.offset()?))
    }

    fn definitions(&self) -> Answer {
        let spans = self.site()?.map(|site| site.definitions()).unwrap_or_default();
        let places = spans.into_iter().filter_map(|span| self.project.analysis.location(span));
        Ok(json!(places.collect::<Vec<_>>()))
    }

    fn inlay_hints(&self) -> Vec<InlayHint> {
        let components = self.project.analysis.components_in(self.source);
        let marks = components.flat_map(|component| status::of(self.project, component).marks);
        let hint = |mark: status::Mark| {
            let position = self.lines().position(mark.span.end);
            let is_asked = |range: Range| (range.start..=range.end).contains(&position);
            self.params.range.is_none_or(is_asked).then(|| InlayHint {
                position,
                label: InlayHintLabel::String(mark.summary()),
                tooltip: Some(InlayHintTooltip::String(mark.details())),
                padding_left: Some(true),
                padding_right: None,
                kind: None,
                text_edits: None,
                data: None,
            })
        };
        marks.filter_map(hint).collect()
    }

    fn format(&self) -> Answer {
        let lines = self.lines();
        let tidy = ebrust_notation::format(lines.text(), None).map_err(|errors| {
            let first = errors.iter().find(|each| each.is_error());
            let line = first.and_then(|error| error.span).map(|at| lines.position(at.start).line);
            let place = line.map(|line| format!("line {}: ", line + 1)).unwrap_or_default();
            let cause = first.map_or("it has errors", |error| &error.message);
            (ErrorCode::RequestFailed, format!("the text cannot be formatted: {place}{cause}"))
        })?;
        if tidy == lines.text() {
            return Ok(json!([]));
        }
        let tidy = if self.text.contains("\r\n") { tidy.replace('\n', "\r\n") } else { tidy };
        let whole = Range::new(lines.position(0), lines.position(lines.text().len()));
        Ok(json!([TextEdit::new(whole, tidy)]))
    }
}
