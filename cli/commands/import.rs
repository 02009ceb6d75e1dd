//! `ebrust import`

use std::path::{Path, PathBuf};

use ebrust_notation::Spelling;

use super::conversion::{announce, projects, relayed};
use crate::output::{self, Existing};
use crate::report::Report;

#[derive(clap::Args)]
pub struct Args {
    /// A Rodin folder, file or zip, or a workspace of several projects
    path: PathBuf,
    /// The folder for the text, with a subfolder for each of several projects
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Write the symbols in ASCII
    #[arg(long)]
    ascii: bool,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
}

pub fn run(args: &Args, report: &mut Report) {
    let spelling = if args.ascii { Spelling::Ascii } else { Spelling::Unicode };
    let mut files = Vec::new();
    for home in projects(&args.path, report) {
        let folder = args.output.join(home.strip_prefix(&args.path).unwrap_or(Path::new("")));
        let converted = relayed(ebrust_notation::import(&home, spelling), report);
        files.extend(converted.into_iter().map(|(name, text)| (folder.join(name), text)));
    }
    if let Err(errors) = output::write_all(&files, Existing::given(args.force)) {
        report.diagnose_all(errors);
        files.clear();
    }
    announce(files.iter().map(|(path, _)| &**path), report);
}
