//! `ebrust lsp`

use std::time::Duration;

use ebrust_project::{Status, paths};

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

pub fn run(args: &Args) -> Status {
    match ebrust_lsp::serve(paths::own_program(), args.timeout) {
        Ok(false) => {
            terminal::warn("error: the editor sent `exit` before `shutdown`");
            // The protocol asks for the status 1.
            Status::Refuted
        }
        result => super::served(result.map(drop)),
    }
}
