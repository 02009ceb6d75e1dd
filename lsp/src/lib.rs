//! The language server that docs/reference/editors.md describes. Its interface is no promise.
//!
//! One thread owns all the state and answers every request. Proofs run in a child process.

mod analysis;
mod completion;
mod diagnostics;
mod hover;
mod inference;
mod lines;
mod outline;
mod project;
mod prover;
mod requests;
mod scope;
mod server;
mod status;
mod target;
mod transport;
mod uri;
mod workspace;

use std::io;
use std::path::PathBuf;
use std::time::Duration;

/// What wakes the server.
enum Event {
    Message(lsp_server::Message),
    /// A message that is not JSON-RPC. The next can still be read.
    Garbled,
    /// A prover has written its whole report.
    Proved,
    /// A search for invariants has ended.
    Inferred(inference::Found),
    /// The input is over or broken, or a signal asks the server to end.
    End(io::Result<()>),
}

/// Serves an editor on standard input and output. It says whether the session ended in order.
///
/// `program` is the `ebrust` that proves, with `timeout` for each obligation. The server takes over
/// the signals that ask the process to end.
pub fn serve(program: PathBuf, timeout: Option<Duration>) -> io::Result<bool> {
    let (sender, events) = crossbeam_channel::unbounded();
    let signal = sender.clone();
    // Without the handler a signal ends the server all the same, but perhaps not its provers.
    let _ = ctrlc::set_handler(move || drop(signal.send(Event::End(Ok(())))));
    transport::listen(sender.clone());
    server::Server::new(prover::Launcher { program, timeout, events: sender }).serve(&events)
}
