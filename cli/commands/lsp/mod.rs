//! `ebrust lsp`: a language server. docs/reference/editors.md describes it.
//!
//! One thread owns all the state and answers every request. Proofs run in a child process.

mod analysis;
mod completion;
mod diagnostics;
mod hover;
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
use std::time::Duration;

use crate::report::Status;
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// Talk on standard input and output, as it does anyway
    #[arg(long)]
    stdio: bool,
    /// The time for each obligation [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = super::seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
}

/// What wakes the server.
enum Event {
    Message(lsp_server::Message),
    /// A message that is not JSON-RPC. The next can still be read.
    Garbled,
    /// A prover has written its whole report.
    Proved,
    /// The input is over or broken, or a signal asks the server to end.
    End(io::Result<()>),
}

pub fn run(args: &Args) -> Status {
    let (sender, events) = crossbeam_channel::unbounded();
    let signal = sender.clone();
    // Without the handler a signal ends the server all the same, but perhaps not its provers.
    let _ = ctrlc::set_handler(move || drop(signal.send(Event::End(Ok(())))));
    transport::listen(sender.clone());
    let launcher = prover::Launcher { timeout: args.timeout, events: sender };
    match server::Server::new(launcher).serve(&events) {
        Ok(false) => {
            terminal::warn("error: the editor sent `exit` before `shutdown`");
            // The protocol asks for the status 1.
            Status::Refuted
        }
        result => super::served(result.map(drop)),
    }
}
