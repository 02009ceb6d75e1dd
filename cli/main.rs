//! The `ebrust` command. docs/reference/commands.md is its contract.

mod chance;
mod cluster;
mod commands;
mod junit;
mod meter;
mod output;
mod process;
mod proof;
mod queries;
mod report;
mod running;
mod selection;
mod subject;
mod terminal;
mod violation;
mod watch;
mod watchdog;

use std::ffi::OsString;
use std::process::ExitCode;
use std::{env, thread};

use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser};
use ebrust_kernel::Diagnostic;
use ebrust_project::{STACK, Status, codes};

use commands::Command;
use report::{Format, Report};

/// An Event-B toolkit: it checks, proves, animates and model-checks machines.
#[derive(Parser)]
#[command(
    name = "ebrust",
    after_help = "\
To begin: `ebrust new station`, then `ebrust prove station`.

Exit status: 0 everything asked for holds, 1 something is refuted or violated, 2 the call or the
model has errors, 3 nothing failed but something is undecided or incomplete."
)]
struct Call {
    #[command(subcommand)]
    command: Command,
    /// Write one JSON object to standard output
    #[arg(long, global = true)]
    json: bool,
    /// Print the versions of ebrust and Z3
    #[arg(short = 'V', long, action = clap::ArgAction::Version)]
    version: (),
}

fn main() -> ExitCode {
    // SAFETY: no other thread has been started.
    unsafe { ebrust_modelcheck::symbolic::shrink_idle_stack() };
    ebrust_notation::inputs::protect();
    let words: Vec<OsString> = env::args_os().collect();
    // Looked for by hand, because a call that cannot be parsed is answered in JSON too.
    let json = words.iter().take_while(|word| *word != "--").any(|word| word == "--json");
    let format = if json { Format::Json } else { Format::Text };
    let status = match thread::Builder::new().stack_size(STACK).spawn(move || run(words, format)) {
        Ok(thread) => thread.join().unwrap_or_else(|_| fault(format, "ebrust has a bug here")),
        Err(error) => fault(format, &format!("ebrust cannot start a thread: {error}")),
    };
    ExitCode::from(status as u8)
}

fn run(words: Vec<OsString>, format: Format) -> Status {
    match parser().try_get_matches_from(words).and_then(|call| Call::from_arg_matches(&call)) {
        Ok(call) => call.command.run(format),
        Err(refusal) => explain(&refusal, format),
    }
}

fn parser() -> clap::Command {
    Call::command().version(env!("CARGO_PKG_VERSION")).disable_version_flag(true)
}

/// Answers a call that runs no command: a wrong one, `--help` or `--version`.
fn explain(refusal: &clap::Error, format: Format) -> Status {
    let (mut report, text) = (Report::new(format), refusal.render().to_string());
    match refusal.kind() {
        ErrorKind::DisplayVersion => {
            let (own, z3) = (env!("CARGO_PKG_VERSION"), ebrust_prover::z3_version());
            report.field("version", own);
            report.field("z3", z3);
            report.line(format_args!("ebrust {own} (Z3 {z3})"));
        }
        ErrorKind::DisplayHelp => {
            text.lines().for_each(|line| report.line(line));
            report.field("help", text);
        }
        _ if format == Format::Text => {
            terminal::warn(&terminal::plain_lines(&text));
            return Status::Errors;
        }
        kind => report.diagnose(wrong_call(kind, &text)),
    }
    report.finish()
}

/// The error for a call that clap refuses, with its tip as the help.
fn wrong_call(kind: ErrorKind, refusal: &str) -> Diagnostic {
    if kind == ErrorKind::MissingSubcommand {
        // Clap's own list has the hidden commands too.
        let error = Diagnostic::error(codes::CALL, "no subcommand is given");
        return error.with_help("`ebrust --help` lists them");
    }
    let error = Diagnostic::error(codes::CALL, cause(refusal));
    match refusal.lines().find_map(|line| line.trim().strip_prefix("tip: ")) {
        Some(tip) => error.with_help(tip),
        None => error,
    }
}

/// What is wrong with a call, in one line and without clap's advice on usage.
fn cause(refusal: &str) -> String {
    let cause = refusal.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    cause.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn fault(format: Format, message: &str) -> Status {
    Report::refuse(format, Diagnostic::error(codes::FAULT, message))
}
