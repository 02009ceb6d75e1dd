//! `ebrust prism`

use std::num::NonZero;
use std::path::PathBuf;

use ebrust_markov::prism::{Export, Form};

use crate::report::Report;
use crate::subject::section;
use crate::watchdog::Watchdog;
use crate::{chance, output, process, terminal};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    chance: chance::Args,
    /// Write to this file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write a command for each reachable state
    #[arg(long)]
    listed: bool,
    /// Check this many states, or list at most this many [default: 1000000, or 100000 to list]
    #[arg(long, value_name = "N")]
    max_states: Option<NonZero<u64>>,
}

pub fn run(args: &Args, report: &mut Report) {
    let existing = args.chance.existing();
    if let Some(refusal) = output::first_refusal_for(
        &args.chance.path,
        args.output.iter().chain(&args.chance.save_trace),
        existing,
    ) {
        return report.diagnose(refusal);
    }
    let mut query = args.chance.query();
    process::cap(&mut query.limits, args.max_states, None);
    let watchdog = Watchdog::start(query.limits.until(), report);
    let form = if args.listed { Form::Listed } else { Form::Compact };
    let found = args.chance.analyse(&query, report, |own, log| own.prism(&query, form, log));
    drop(watchdog);
    let Some(found) = found else { return };
    if found.result.is_err() || args.output.is_some() || report.is_json() {
        chance::subject(&found.setup, &found.chain, report);
    }
    if let Ok(export) = &found.result {
        args.deliver(export, report);
    }
    args.chance.halt(&found, report);
}

impl Args {
    fn deliver(&self, export: &Export, report: &mut Report) {
        let form = if export.form == Form::Listed { "listed" } else { "compact" };
        if let Some(path) = &self.output {
            if !output::deliver(path, &export.text, self.chance.existing(), report) {
                return;
            }
            section("notes", export.notes.clone(), report);
            report.line(format_args!("wrote {} in the {form} form", path.display()));
        } else if report.is_json() {
            report.field("text", export.text.as_str());
        } else {
            export.text.lines().for_each(|line| report.line(line));
            for note in &export.notes {
                terminal::warn(&format!("note: {}\n", terminal::plain(note)));
            }
        }
        report.field("form", form);
        report.field("checked", export.checked);
        report.field("notes", export.notes.clone());
    }
}
