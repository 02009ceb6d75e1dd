//! `ebrust diff`

mod changes;
mod elements;
mod flat;
mod json;
mod obligations;
mod text;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ebrust_kernel::Name;
use ebrust_kernel::model::Project;

use crate::report::{Report, Status};
use crate::selection::components;

#[derive(clap::Args)]
pub struct Args {
    /// The earlier version: a folder, a file or a Rodin zip
    old: PathBuf,
    /// The later version
    new: PathBuf,
    /// Exit with status 1 if the versions differ
    #[arg(long)]
    check: bool,
}

/// One version of the model.
struct Version {
    project: Project,
    /// The components that have errors, or depend on one that has.
    faulty: BTreeSet<Name>,
    /// Holds the sources that this version's places refer to.
    report: Report,
}

pub fn run(args: &Args, report: &mut Report) {
    let versions = [&args.old, &args.new].map(|path| Version::read(path));
    versions.iter().for_each(|version| report.relay(&version.report));
    let has_errors = versions.iter().any(|version| version.report.errors() > 0);
    let unread = |version: &Version| version.faulty.len() + components(&version.project).len() == 0;
    if has_errors {
        report.status = Status::Errors;
    }
    if versions.iter().any(unread) {
        return;
    }

    // A component with errors is missing from its project, and must not be shown as removed.
    let left_out: BTreeSet<Name> = versions.iter().flat_map(|v| v.faulty.clone()).collect();
    let projects = versions.each_ref().map(|version| without(&version.project, &left_out));
    let elements = changes::compare(&projects[0], &projects[1]);
    let obligations = obligations::compare(&projects[0], &projects[1]);
    let same = elements.is_empty() && obligations.changes.is_empty() && !has_errors;
    if args.check && !same && !has_errors {
        report.status = Status::Refuted;
    }
    if report.is_json() {
        report.field("same", same);
        report.field("not_compared", left_out.iter().map(|name| &**name).collect::<Vec<_>>());
        json::write(&elements, &obligations, &versions.map(|version| version.report), report);
    } else {
        text::write(&elements, &obligations, &left_out, same, report);
    }
}

impl Version {
    fn read(path: &Path) -> Version {
        let loaded = ebrust_notation::load(path);
        let sound: BTreeSet<&str> = components(&loaded.project).into_iter().collect();
        let names = loaded.written.iter().map(|component| component.name().name.clone());
        let faulty = names.filter(|name| !sound.contains(&**name)).collect();
        let report = Report::silent(loaded.sources, loaded.diagnostics);
        Version { project: loaded.project, faulty, report }
    }
}

fn without(project: &Project, names: &BTreeSet<Name>) -> Project {
    let mut rest = project.clone();
    rest.contexts.retain(|context| !names.contains(&context.name));
    rest.machines.retain(|machine| !names.contains(&machine.name));
    rest
}
