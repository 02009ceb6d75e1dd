//! `ebrust prism`

use std::num::NonZero;
use std::path::PathBuf;

use ebrust_markov::prism::{self, Export, Form};

use crate::report::Report;
use crate::subject::section;
use crate::watchdog::Watchdog;
use crate::{chance, output, terminal};

#[derive(clap::Args)]
#[command(mut_arg("jobs", |own| own.hide(true)))]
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
    let mut limits = args.chance.limits();
    limits.states = args.max_states.map(NonZero::get);
    let watchdog = Watchdog::start(limits.until(), report);
    let Some((setup, chain)) = args.chance.chain(&limits, report) else { return };
    let form = if args.listed { Form::Listed } else { Form::Compact };
    let export = prism::export(&chain, form, &limits);
    drop(watchdog);
    if export.is_err() || args.output.is_some() || report.is_json() {
        chance::subject(&setup, &chain, report);
    }
    match export {
        Ok(export) => args.deliver(&export, report),
        Err(halt) => args.chance.halt(halt, &setup, &chain, report),
    }
    args.chance.miss_trace(report);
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
