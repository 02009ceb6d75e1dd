//! `ebrust infer`

use std::path::PathBuf;
use std::time::Duration;

use ebrust_machine::Verdict;
use ebrust_project::Project;
use ebrust_project::infer::{Inferred, Options};
use ebrust_project::words::count;
use serde_json::json;

use super::{modelcheck, seconds};
use crate::meter::Meter;
use crate::output::{self, Existing};
use crate::report::Report;
use crate::terminal::Style;
use crate::{process, subject, violation};

/// A longer list of obligations is cut short in the text.
const LISTED: usize = 6;

#[derive(clap::Args)]
pub struct Args {
    /// A folder, a file or a Rodin zip
    path: PathBuf,
    /// The machine to strengthen [default: the first that has an open obligation]
    #[arg(long, value_name = "NAME")]
    machine: Option<String>,
    /// The time for the whole run [default: 300]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Add the invariants to the machine's file
    #[arg(long)]
    write: bool,
}

pub fn run(args: &Args, report: &mut Report) {
    let mut options = Options::default();
    (options.machine, options.stop) = (args.machine.clone(), process::stop().clone());
    options.timeout = args.timeout.unwrap_or(options.timeout);
    let (project, meter) = (Project::open(&args.path), Meter::new());
    let inferred =
        project.infer_with(&process::workers(), &options, &|own| meter.infer(own), report);
    drop(meter);
    let Some(inferred) = inferred else { return };
    match report.is_json() {
        true => json(&inferred, report),
        false => text(&inferred, report),
    }
    let is_wanted = args.write && !inferred.invariants.is_empty();
    if let Some((path, bytes)) =
        is_wanted.then(|| project.with_invariants(&inferred, report)).flatten()
    {
        match output::write(&path, &bytes, Existing::Rewrite) {
            Ok(()) => {
                report.append("written", path.display().to_string());
                report.line(format_args!("wrote {}", path.display()));
            }
            Err(error) => report.diagnose(*error),
        }
    } else if !args.write && !inferred.invariants.is_empty() {
        report.line("`--write` adds the invariants to the machine.");
    }
}

fn json(inferred: &Inferred, report: &mut Report) {
    report.field("machine", &*inferred.machine);
    report.field("verdict", modelcheck::json::word(&inferred.verdict));
    report.field("invariants", json!(inferred.invariants));
    report.field("open", inferred.open.clone());
    report.field("open_elsewhere", inferred.open_elsewhere.clone());
    match (&inferred.verdict, &inferred.instance) {
        (Verdict::Violated(violation), Some(instance)) => {
            subject::violation_json(instance, violation, report)
        }
        (Verdict::Incomplete(reason), _) => report.field("reason", reason.as_str()),
        _ => {}
    }
}

fn text(inferred: &Inferred, report: &mut Report) {
    let Inferred { machine, invariants, open, setup, .. } = inferred;
    if let (Verdict::Violated(found), Some(instance)) = (&inferred.verdict, &inferred.instance) {
        subject::text(setup, Some(instance), report);
        report.line("");
        let name = violation::explain(setup, instance, found, report);
        return report
            .styled_line(Style::Red, format_args!("violated: {name}, so no invariant can help"));
    }
    report.styled_line(Style::Bold, format_args!("machine {machine}"));
    for own in invariants {
        report.line(format_args!("  // Mends {}", listed(&own.mends)));
        report.line(format_args!("  @{} {}", own.label, own.predicate));
    }
    report.line("");
    let added = count(invariants.len(), "invariant");
    if let Verdict::Incomplete(reason) = &inferred.verdict {
        subject::section("still open", open.iter().cloned(), report);
        if !invariants.is_empty() {
            report.line(format_args!(
                "  Each event preserves the {added} above, if the open obligations hold."
            ));
        }
        report.styled_line(Style::Yellow, format_args!("incomplete: {reason}"));
    } else {
        let with = if invariants.is_empty() {
            "as it stands".into()
        } else {
            format!("with {added} more")
        };
        let line =
            format!("holds: every obligation of `{machine}` is proved {with}, for every size");
        report.styled_line(Style::Green, line);
    }
    let machine = &setup.system.machine;
    match &inferred.open_elsewhere {
        Some(others) if !others.is_empty() => {
            report.line(format_args!("Open in other components: {}", listed(others)))
        }
        None if machine.abstraction.is_some() || !machine.contexts.is_empty() => {
            report.line("The obligations of what it sees and refines were assumed, not tried.");
        }
        _ => {}
    }
}

fn listed(names: &[String]) -> String {
    match names.split_at_checked(LISTED) {
        Some((first, rest)) if !rest.is_empty() => {
            format!("{} and {} more", first.join(", "), rest.len())
        }
        _ => names.join(", "),
    }
}
