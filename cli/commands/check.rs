//! `ebrust check`

use std::path::PathBuf;

use crate::report::Report;
use crate::selection::components;
use crate::terminal::{Style, count};

#[derive(clap::Args)]
pub struct Args {
    /// A folder, a file or a Rodin zip
    path: PathBuf,
}

pub fn run(args: &Args, report: &mut Report) {
    let project = report.load(&args.path);
    let names = components(&project).into_iter().map(|name| serde_json::json!({"name": name}));
    report.field("components", names.collect::<Vec<_>>());
    let contexts = count(project.contexts.len(), "context");
    let machines = count(project.machines.len(), "machine");
    let (errors, warnings) = (report.errors(), count(report.warnings(), "warning"));
    let style = if errors > 0 { Style::Red } else { Style::Green };
    let errors = count(errors, "error");
    report.styled_line(style, format!("{contexts} and {machines} pass; {errors}, {warnings}"));
}
