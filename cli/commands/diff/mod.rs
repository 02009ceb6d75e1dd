//! `ebrust diff`

mod json;
mod text;

use std::path::PathBuf;

use ebrust_project::{Log, Project, Status};

use crate::report::Report;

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

pub fn run(args: &Args, report: &mut Report) {
    let mut logs = <[Log; 2]>::default();
    let diff = Project::open(&args.old).diff(&Project::open(&args.new), &mut logs);
    logs.iter().for_each(|log| report.relay(log));
    let differs = diff.as_ref().filter(|diff| args.check && !diff.same).map(|_| Status::Refuted);
    report.status = Status::worst(logs.iter().map(Log::status).chain(differs));
    match diff {
        Some(diff) if report.is_json() => json::write(&diff, &logs, report),
        Some(diff) => text::write(&diff, report),
        None => {}
    }
}
