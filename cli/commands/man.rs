//! `ebrust man`, with which dist/archive writes a page for ebrust and one for each command.

use std::path::PathBuf;

use ebrust_kernel::Diagnostic;
use ebrust_project::codes;

use crate::report::Report;

#[derive(clap::Args)]
pub struct Args {
    /// A folder that exists
    folder: PathBuf,
}

pub fn run(args: &Args, report: &mut Report) {
    if let Err(error) = clap_mangen::generate_to(crate::parser(), &args.folder) {
        let message = format!("cannot write to `{}`: {error}", args.folder.display());
        report.diagnose(Diagnostic::error(codes::OUTPUT, message));
    }
}
