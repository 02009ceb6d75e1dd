//! Messages on standard input and output.
//!
//! `lsp_server::Connection` is not used, because it hangs up at the first garbled message.

use std::io::{self, Write};
use std::thread;

use crossbeam_channel::Sender;
use lsp_server::{ErrorCode, Message, Notification};
use serde_json::json;

use super::Event;

/// Reads on a thread of its own, so that an editor never waits to write.
pub fn listen(events: Sender<Event>) {
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        loop {
            let event = match Message::read(&mut input) {
                Ok(Some(message)) => Event::Message(message),
                Ok(None) => Event::End(Ok(())),
                Err(error) if is_in_body(&error) => Event::Garbled,
                Err(error) => Event::End(Err(io::Error::other(format!(
                    "the input is not the Language Server Protocol: {error}"
                )))),
            };
            let is_last = matches!(event, Event::End(_));
            if events.send(event).is_err() || is_last {
                return;
            }
        }
    });
}

/// After a fault in a header, nothing says where the next message starts.
fn is_in_body(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|cause| cause.is::<std::string::FromUtf8Error>())
        || error.to_string().starts_with("malformed LSP payload")
}

pub fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

pub fn notify<N: lsp_types::notification::Notification>(params: N::Params) -> io::Result<()> {
    send(Notification::new(N::METHOD.into(), params))
}

/// The answer has a null `id`, which a `Message` cannot hold.
pub fn refuse_garbled() -> io::Result<()> {
    let error = json!({"code": ErrorCode::ParseError as i32, "message": "this is not JSON-RPC"});
    let text = json!({"jsonrpc": "2.0", "id": null, "error": error}).to_string();
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{text}", text.len())?;
    output.flush()
}
