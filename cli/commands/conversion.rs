//! What `import` and `export` share.

use std::path::{Path, PathBuf};

use ebrust_notation::Converted;
use ebrust_project::{Log, Status};

use crate::report::Report;

pub fn projects(path: &Path, report: &mut Report) -> Vec<PathBuf> {
    let homes = ebrust_notation::projects(path);
    let homes = homes.map_err(|error| report.diagnose(*error)).unwrap_or_default();
    if homes.len() > 1 {
        report.diagnose_all(ebrust_notation::outside_projects(path));
    }
    homes
}

/// The files of one project, after its diagnostics have become part of the report.
pub fn relayed(converted: Converted, report: &mut Report) -> Vec<(String, String)> {
    let mut own = Log::default();
    own.sources = converted.sources;
    own.diagnose_all(converted.diagnostics);
    report.relay(&own);
    if own.errors() > 0 {
        report.status = Status::Errors;
    }
    converted.files
}

pub fn announce<'a>(written: impl Iterator<Item = &'a Path>, report: &mut Report) {
    let written: Vec<String> = written.map(|path| path.display().to_string()).collect();
    written.iter().for_each(|path| report.line(format_args!("wrote {path}")));
    if written.is_empty() {
        report.line("nothing was written");
    } else if report.status == Status::Errors {
        report.line("the model has errors, and so has what was written");
    }
    report.field("written", written);
}
