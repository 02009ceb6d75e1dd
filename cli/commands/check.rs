//! `ebrust check`

use std::path::{Path, PathBuf};

use ebrust_project::words::count;
use ebrust_project::{Project, components};

use crate::report::Report;
use crate::terminal::Style;

#[derive(clap::Args)]
pub struct Args {
    /// A folder, a file or a Rodin zip
    path: PathBuf,
}

pub fn run(args: &Args, report: &mut Report) {
    let statuses = report.each_project(&args.path, check);
    report.tally(&statuses, "without errors");
}

fn check(path: &Path, report: &mut Report) {
    let project = Project::open(path);
    project.check(report);
    let project = project.model();
    let named = |name| serde_json::json!({"name": report.qualified(name)});
    let names = components(project).into_iter().map(named);
    report.field("components", names.collect::<Vec<_>>());
    let theories = project.contexts.iter().filter(|own| own.theory.is_some()).count();
    let contexts = count(project.contexts.len() - theories, "context");
    let contexts = match theories {
        0 => contexts,
        1 => format!("1 theory, {contexts}"),
        _ => format!("{theories} theories, {contexts}"),
    };
    let machines = count(project.machines.len(), "machine");
    let (errors, warnings) = (report.errors(), count(report.warnings(), "warning"));
    let style = if errors > 0 { Style::Red } else { Style::Green };
    let errors = count(errors, "error");
    report.totals(style, format!("{contexts} and {machines} pass; {errors}, {warnings}"));
}
