//! The conversation with the editor, from `initialize` to `exit`.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, DidSaveTextDocument, Exit,
    LogMessage, Notification as Notice, PublishDiagnostics, ShowMessage,
};
use lsp_types::request::{
    ApplyWorkspaceEdit, ExecuteCommand, Initialize, InlayHintRefreshRequest, Request as _, Shutdown,
};
use lsp_types::{LogMessageParams, MessageType, PublishDiagnosticsParams, ShowMessageParams};
use serde_json::{Value, json};

use super::diagnostics::{self, Published};
use super::prover::Launcher;
use super::requests::{self, Answer};
use super::workspace::Workspace;
use super::{Event, inference, transport, uri};

/// How long typing must pause before the text is checked.
const PAUSE: Duration = Duration::from_millis(150);
/// The longest time between two looks at the disk and the texts, however steady the typing.
const POLL: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Running,
    ShutDown,
}

pub struct Server {
    phase: Phase,
    workspace: Workspace,
    launcher: Launcher,
    /// Whether "proved" is shown by inlay hints, and not by diagnostics.
    inlay_hints: bool,
    published: Published,
    /// Whether the workspace has changed since the editor was last told.
    untold: bool,
    told: Instant,
    due: Instant,
    requests_sent: i32,
}

impl Server {
    pub fn new(launcher: Launcher) -> Server {
        Server {
            phase: Phase::New,
            workspace: Workspace::default(),
            launcher,
            inlay_hints: false,
            published: Published::new(),
            untold: false,
            told: Instant::now(),
            due: Instant::now(),
            requests_sent: 0,
        }
    }

    /// Gives `false` if the editor sent `exit` before `shutdown`.
    pub fn serve(mut self, events: &Receiver<Event>) -> io::Result<bool> {
        loop {
            // This gives all that is waiting before it times out, so no old text is checked.
            match events.recv_deadline(self.due) {
                Ok(Event::Message(Message::Request(request))) => self.reply(request)?,
                Ok(Event::Message(Message::Notification(n))) if n.method == Exit::METHOD => {
                    return Ok(self.phase == Phase::ShutDown);
                }
                Ok(Event::Message(Message::Notification(notice))) => self.take_note(notice)?,
                Ok(Event::Message(Message::Response(_))) => {}
                Ok(Event::Garbled) => transport::refuse_garbled()?,
                Ok(Event::Proved) => self.due = Instant::now(),
                Ok(Event::Inferred(found)) => self.offer(&found)?,
                Ok(Event::End(result)) => return result.map(|()| true),
                Err(_) => self.tell()?,
            }
        }
    }

    fn reply(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let answer = panic::catch_unwind(AssertUnwindSafe(|| self.answer(&method, params)));
        let fault = |_| Err((ErrorCode::InternalError, "ebrust has a bug here".into()));
        transport::send(match answer.unwrap_or_else(fault) {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    fn answer(&mut self, method: &str, mut params: Value) -> Answer {
        match (self.phase, method) {
            (Phase::New, Initialize::METHOD) => Ok(self.initialize(&params)),
            (Phase::New, _) => Err((ErrorCode::ServerNotInitialized, "send `initialize`".into())),
            (Phase::ShutDown, _) | (_, Initialize::METHOD) => {
                Err((ErrorCode::InvalidRequest, format!("it is too late for `{method}`")))
            }
            (Phase::Running, Shutdown::METHOD) => {
                (self.phase, self.workspace) = (Phase::ShutDown, Workspace::default());
                Ok(Value::Null)
            }
            (Phase::Running, _) => {
                self.untold |= self.workspace.update(&self.launcher);
                uri::mend(&mut params);
                match method {
                    ExecuteCommand::METHOD => self.execute(params),
                    _ => requests::answer(&self.workspace, method, params),
                }
            }
        }
    }

    /// It is answered at once, and the search goes on beside the conversation.
    fn execute(&self, mut params: Value) -> Answer {
        if params["command"] != inference::COMMAND {
            return Err(requests::invalid(format!("ebrust has no command {}", params["command"])));
        }
        let (uri, machine) =
            serde_json::from_value(params["arguments"].take()).map_err(requests::invalid)?;
        let started = inference::start(&self.workspace, &self.launcher, &uri, machine);
        started.map(|()| Value::Null).map_err(|error| (ErrorCode::RequestFailed, error.to_string()))
    }

    fn offer(&mut self, found: &inference::Found) -> io::Result<()> {
        self.untold |= self.workspace.update(&self.launcher);
        let (typ, message, edit) = found.outcome(&self.workspace);
        if let Some(edit) = edit {
            self.ask(
                ApplyWorkspaceEdit::METHOD,
                json!({"label": "Inferred invariants", "edit": edit}),
            )?;
        }
        transport::notify::<ShowMessage>(ShowMessageParams { typ, message })
    }

    fn ask(&mut self, method: &str, params: Value) -> io::Result<()> {
        self.requests_sent = self.requests_sent.wrapping_add(1);
        transport::send(Request::new(self.requests_sent.into(), method.into(), params))
    }

    fn initialize(&mut self, params: &Value) -> Value {
        // An editor that cannot be told to ask again would go on showing a stale "proved".
        self.inlay_hints = params["initializationOptions"]["inlayHints"] == true
            && params["capabilities"]["workspace"]["inlayHint"]["refreshSupport"] == true;
        self.phase = Phase::Running;
        json!({
            "capabilities": requests::capabilities(self.inlay_hints),
            "serverInfo": {"name": "ebrust", "version": env!("CARGO_PKG_VERSION")},
        })
    }

    fn take_note(&mut self, Notification { method, mut params }: Notification) -> io::Result<()> {
        if self.phase != Phase::Running {
            return Ok(());
        }
        uri::mend(&mut params);
        let Err(cause) = self.apply(&method, params) else { return Ok(()) };
        let message = format!("{method}: {cause}");
        transport::notify::<LogMessage>(LogMessageParams { typ: MessageType::ERROR, message })
    }

    fn apply(&mut self, method: &str, params: Value) -> Result<(), String> {
        let workspace = &mut self.workspace;
        match method {
            DidOpenTextDocument::METHOD => {
                workspace.open(read::<DidOpenTextDocument>(params)?.text_document);
            }
            DidSaveTextDocument::METHOD => {
                workspace.save(&read::<DidSaveTextDocument>(params)?.text_document.uri);
            }
            DidCloseTextDocument::METHOD => {
                workspace.close(&read::<DidCloseTextDocument>(params)?.text_document.uri);
            }
            DidChangeTextDocument::METHOD => {
                let mut params = read::<DidChangeTextDocument>(params)?;
                let Some(change) = params.content_changes.pop() else { return Ok(()) };
                if change.range.is_some() {
                    // The text is unknown from here on, so nothing more may be said of it.
                    workspace.close(&params.text_document.uri);
                    return Err("ebrust asked for whole texts, and was sent a part".into());
                }
                workspace.change(&params.text_document.uri, change.text);
                self.due = (Instant::now() + PAUSE).min(self.told + POLL + PAUSE);
                return Ok(());
            }
            _ => return Ok(()),
        }
        self.due = Instant::now();
        Ok(())
    }

    /// Brings the editor up to date.
    fn tell(&mut self) -> io::Result<()> {
        let changed = self.workspace.update(&self.launcher) | std::mem::take(&mut self.untold);
        if changed && self.phase == Phase::Running {
            self.publish()?;
            if self.inlay_hints {
                self.ask(InlayHintRefreshRequest::METHOD, Value::Null)?;
            }
        }
        self.told = Instant::now();
        self.due = self.told + POLL;
        Ok(())
    }

    /// An open document is sent its list even if that is the same, because an editor moves
    /// diagnostics along with the text.
    fn publish(&mut self) -> io::Result<()> {
        let new = diagnostics::all(&self.workspace, !self.inlay_hints);
        let gone = self.published.keys().filter(|uri| !new.contains_key(*uri));
        for name in gone.chain(new.keys()) {
            let Ok(uri) = name.parse() else { continue };
            let is_open = self.workspace.documents.contains_key(&uri::to_path(&uri));
            if is_open || new.get(name) != self.published.get(name) {
                let diagnostics = new.get(name).cloned().unwrap_or_default();
                let params = PublishDiagnosticsParams { uri, diagnostics, version: None };
                transport::notify::<PublishDiagnostics>(params)?;
            }
        }
        self.published = new;
        Ok(())
    }
}

fn read<N: Notice>(params: Value) -> Result<N::Params, String> {
    serde_json::from_value(params).map_err(|error| error.to_string())
}
