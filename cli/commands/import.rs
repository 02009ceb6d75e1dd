//! `ebrust import`

use std::fs;
use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;
use ebrust_notation::{Converted, Spelling};

use crate::codes;
use crate::output::{self, Existing};
use crate::report::{Format, Report, Status};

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

pub(super) fn projects(path: &Path, report: &mut Report) -> Vec<PathBuf> {
    ebrust_notation::projects(path).map_err(|error| report.diagnose(*error)).unwrap_or_default()
}

/// The files of one project, after its diagnostics have become part of the report.
pub(super) fn relayed(converted: Converted, report: &mut Report) -> Vec<(String, String)> {
    let mut own = Report::new(Format::Json);
    own.sources = converted.sources;
    converted.diagnostics.into_iter().for_each(|diagnostic| own.diagnose(diagnostic));
    report.relay(&own);
    if own.errors() > 0 {
        report.status = Status::Errors;
    }
    converted.files
}

pub(super) fn announce<'a>(written: impl Iterator<Item = &'a Path>, report: &mut Report) {
    let written: Vec<String> = written.map(|path| path.display().to_string()).collect();
    written.iter().for_each(|path| report.line(format_args!("wrote {path}")));
    if written.is_empty() {
        report.line("nothing was written");
    } else if report.status == Status::Errors {
        report.line("the model has errors, and so has what was written");
    }
    report.field("written", written);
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
