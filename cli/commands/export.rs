//! `ebrust export`

use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;

use super::import::{announce, projects, relayed};
use crate::codes;
use crate::output::{self, Existing};
use crate::report::Report;

#[derive(clap::Args)]
pub struct Args {
    /// A folder, a file, or a folder of several projects
    path: PathBuf,
    /// The zip, for Rodin's "Existing Projects into Workspace"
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
    if let Some(refusal) = output::refusal(&args.output, existing) {
        return Err(refusal.into());
    }
    let mut all = Vec::new();
    for home in projects(&args.path, report) {
        let files = relayed(ebrust_notation::export(&home), report);
        all.push((project_name(&args.path, &home), files));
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

/// The name of the project's folder or zip. Of several, the whole path below `root` counts, since
/// no two projects in Rodin have one name.
fn project_name(root: &Path, home: &Path) -> String {
    let real = home.canonicalize().unwrap_or_else(|_| home.into());
    let is_zip = real.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"));
    let name = match home.strip_prefix(root) {
        Ok(below) if home != root => Some(below.as_os_str()),
        _ if !real.is_file() => real.file_name(),
        _ if is_zip => real.file_stem(),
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
