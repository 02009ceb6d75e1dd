//! One file for each command.

mod animate;
mod check;
mod completions;
mod conversion;
mod diff;
mod eval;
mod explain;
mod export;
mod fmt;
mod import;
mod infer;
mod lsp;
mod man;
pub mod modelcheck;
mod new;
mod obligations;
mod prism;
mod probability;
mod prove;
mod railway;
mod report;
pub mod simulate;
mod sweep;
mod verify;
mod worker;

use std::io;
use std::time::Duration;

use ebrust_project::Status;

use crate::report::{Format, Report};
use crate::terminal;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Start a small project
    New(new::Args),
    /// Parse a model, type it and check the rules of refinement
    Check(check::Args),
    /// List a model's proof obligations
    Obligations(obligations::Args),
    /// Prove a model's obligations, or show values that break them
    Prove(prove::Args),
    /// Find the invariants that make a machine's open obligations provable
    Infer(infer::Args),
    /// Replay the certificates of a model's proofs, with no search
    Verify(verify::Args),
    /// Lay out a model's text tidily, in ASCII or in Unicode
    Fmt(fmt::Args),
    /// Explain an error code or a kind of obligation
    Explain(explain::Args),
    /// Show what changed in meaning between two versions, and which obligations with it
    Diff(diff::Args),
    /// Turn Rodin's files into text
    Import(import::Args),
    /// Turn text into a zip for Rodin
    Export(export::Args),
    /// Write one HTML page with the model, its proofs and its traces, for an assessor
    Report(report::Args),
    /// Evaluate an expression or a predicate
    Eval(eval::Args),
    /// Step through a machine by hand, at random or from a script
    Animate(animate::Args),
    /// Search a machine's states for a broken invariant, a deadlock or a failing temporal property
    Modelcheck(modelcheck::Args),
    /// Compute the probability of reaching a goal, and the expected cost
    Probability(probability::Args),
    /// Estimate the probability and the cost of reaching a goal from random runs
    Simulate(simulate::Args),
    /// Give a probability or a cost for many instances, as CSV and as a plot
    Sweep(sweep::Args),
    /// Write a machine with weights as a Markov chain in the PRISM language
    Prism(prism::Args),
    /// Verify a railway interlocking from its scheme plan or its geographic data
    Railway(railway::Args),
    /// Serve an editor, by the Language Server Protocol
    Lsp(lsp::Args),
    /// Print the script with which a shell completes ebrust's commands
    Completions(completions::Args),
    /// Write the man pages into a folder
    #[command(hide = true)]
    Man(man::Args),
    /// Answer the requests of `prove` or of a cluster on standard input
    #[command(hide = true)]
    Worker(worker::Args),
}

impl Command {
    pub fn run(&self, format: Format) -> Status {
        if !matches!(self, Command::Worker(worker::Args { job: false })) {
            // From here on, no command runs the finder's Z3 in this process.
            crate::process::workers();
        }
        let mut report = Report::new(format);
        match self {
            Command::New(args) => new::run(args, &mut report),
            Command::Explain(args) => explain::run(args, &mut report),
            Command::Fmt(args) => fmt::run(args, &mut report),
            Command::Diff(args) => diff::run(args, &mut report),
            Command::Import(args) => import::run(args, &mut report),
            Command::Export(args) => export::run(args, &mut report),
            Command::Check(args) => check::run(args, &mut report),
            Command::Obligations(args) => obligations::run(args, &mut report),
            Command::Infer(args) => infer::run(args, &mut report),
            Command::Verify(args) => verify::run(args, &mut report),
            Command::Eval(args) => eval::run(args, &mut report),
            Command::Modelcheck(args) => modelcheck::run(args, &mut report),
            Command::Probability(args) => probability::run(args, &mut report),
            Command::Animate(args) => animate::run(args, &mut report),
            Command::Simulate(args) => simulate::run(args, &mut report),
            Command::Sweep(args) => sweep::run(args, &mut report),
            Command::Prism(args) => prism::run(args, &mut report),
            Command::Railway(args) => railway::run(args, &mut report),
            Command::Prove(args) => return prove::run(args, format),
            Command::Completions(args) => completions::run(args, &mut report),
            Command::Man(args) => man::run(args, &mut report),
            Command::Lsp(args) => return lsp::run(args),
            Command::Report(args) => return report::run(args, format),
            Command::Worker(args) => return worker::run(args),
        }
        report.finish()
    }
}

/// The status of a command that has standard output for its protocol, and so makes no report.
fn served(result: io::Result<()>) -> Status {
    let Err(error) = result else { return Status::Holds };
    terminal::warn(&terminal::plain_lines(&format!("error: {error}")));
    Status::Errors
}

/// Reads the value of any flag that gives a time.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected a number from 0.001 to 1000000")
}
