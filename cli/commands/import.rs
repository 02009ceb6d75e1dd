//! `ebrust import`

use std::fs;
use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;
use ebrust_notation::Spelling;

use super::conversion::{announce, projects, relayed};
use crate::codes;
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
    if let Err(errors) = write_all(&files, Existing::given(args.force)) {
        errors.into_iter().for_each(|error| report.diagnose(error));
        files.clear();
    }
    announce(files.iter().map(|(path, _)| &**path), report);
}

/// Writes nothing if a file is in the way. After a failure, what is new is taken away again.
fn write_all(files: &[(PathBuf, String)], existing: Existing) -> Result<(), Vec<Diagnostic>> {
    let present = files.iter().filter(|(path, _)| path.symlink_metadata().is_ok());
    let refusals: Vec<_> =
        present.filter_map(|(path, _)| output::refusal(path, existing)).collect();
    if !refusals.is_empty() {
        return Err(refusals);
    }
    let mut made = Vec::new();
    let result = files.iter().try_for_each(|(path, text)| write(path, text, existing, &mut made));
    result.map_err(|error| {
        for path in made.iter().rev() {
            let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
        }
        vec![*error]
    })
}

/// Adds to `made` the folders and the file that were not there before.
fn write<'a>(
    path: &'a Path,
    text: &str,
    existing: Existing,
    made: &mut Vec<&'a Path>,
) -> Result<(), Box<Diagnostic>> {
    let folders: Vec<&Path> = path.ancestors().skip(1).collect();
    for folder in folders.into_iter().rev().filter(|f| !f.as_os_str().is_empty() && !f.is_dir()) {
        fs::create_dir(folder).map_err(|error| {
            let message = format!("cannot make the folder `{}`: {error}", folder.display());
            Diagnostic::error(codes::OUTPUT, message)
        })?;
        made.push(folder);
    }
    let is_new = path.symlink_metadata().is_err();
    output::write(path, text.as_bytes(), existing)?;
    made.extend(is_new.then_some(path));
    Ok(())
}
