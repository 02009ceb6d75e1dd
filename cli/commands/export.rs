//! `ebrust export`

use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;
use ebrust_notation::Sources;
use ebrust_project::{codes, hints, paths, settings};

use super::conversion::{announce, projects, relayed};
use crate::output::{self, Existing};
use crate::report::Report;

#[derive(clap::Args)]
pub struct Args {
    /// A folder or a file, with one project or several
    path: PathBuf,
    /// Write the zip to this file, for Rodin's "Existing Projects into Workspace"
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Replace the zip if it exists
    #[arg(long)]
    force: bool,
}

pub fn run(args: &Args, report: &mut Report) {
    let is_written = export(args, report).unwrap_or_else(|error| {
        report.diagnose(*error);
        false
    });
    announce(is_written.then_some(&*args.output).into_iter(), report);
}

/// Whether the zip was written. It is not if the errors of a project would lose a part of it.
fn export(args: &Args, report: &mut Report) -> Result<bool, Box<Diagnostic>> {
    let existing = Existing::given(args.force);
    if let Some(refusal) = output::first_refusal_for(&args.path, [&args.output], existing) {
        return Err(refusal.into());
    }
    let mut all = Vec::new();
    for home in projects(&args.path, report) {
        let name = project_name(&args.path, &home);
        let converted = ebrust_notation::export_as(&home, &name);
        if !converted.files.is_empty() {
            warn_of_the_rest(&home, &converted.sources, report);
        }
        let files = relayed(converted, report);
        all.push((name, files));
    }
    if all.is_empty() || all.iter().any(|(_, files)| files.is_empty()) {
        return Ok(false);
    }
    let zip = ebrust_notation::rodin_zip(&all).map_err(|error| {
        let message = format!("cannot make `{}`: {error}", args.output.display());
        Diagnostic::error(codes::OUTPUT, message)
    })?;
    output::write(&args.output, &zip, existing).map(|()| true)
}

/// Rodin has no place for hints, liveness properties and settings.
fn warn_of_the_rest(home: &Path, sources: &Sources, report: &mut Report) {
    for file in hints::files(home, sources).into_iter().chain(settings::file_beside(home, sources))
    {
        let message = format!("`{}` stays behind: Rodin has no place for it", file.display());
        report.diagnose(Diagnostic::warning(codes::LEFT_BEHIND, message));
    }
}

/// The name of the project's folder or zip. Of several, the whole path below `root` counts, since
/// no two projects in Rodin have one name.
fn project_name(root: &Path, home: &Path) -> String {
    let real = home.canonicalize().unwrap_or_else(|_| home.into());
    let name = match home.strip_prefix(root) {
        Ok(below) if home != root => Some(below.as_os_str()),
        _ if !real.is_file() => real.file_name(),
        _ if paths::is_zip(&real) => real.file_stem(),
        _ => real.parent().and_then(Path::file_name),
    };
    let name = name.unwrap_or_default().to_string_lossy();
    let name = name.replace(|c: char| matches!(c, '/' | '\\') || c.is_control(), "-");
    // A folder whose name starts with a dot is hidden.
    match name.trim_start_matches('.') {
        "" => "model".into(),
        name => name.into(),
    }
}
