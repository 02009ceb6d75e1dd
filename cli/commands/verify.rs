//! `ebrust verify`

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Instant;

use ebrust_pog::Obligation;
use ebrust_project::Status;
use ebrust_project::prove::{self, Options, Verified};
use ebrust_project::words::count;
use serde_json::{Value, json};

use crate::report::Report;
use crate::terminal::Style;
use crate::{process, proof, selection};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: selection::Args,
    /// The folder that `prove --certify` has written
    dir: PathBuf,
    /// How many certificates to replay at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
}

pub fn run(args: &Args, report: &mut Report) {
    let mut options = Options::default();
    (options.jobs, options.stop) = (args.jobs, process::stop().clone());
    let statuses = args.selection.each(report, |_, obligations, report| {
        let (skipped, start) = (obligations.skipped.len(), Instant::now());
        let all = prove::verify(obligations, &report.own_folder(&args.dir), &options, report);
        if report.is_json() {
            let objects: Value = all.iter().map(|own| object(own, report)).collect();
            report.field("obligations", objects);
            return report.field("left_out", skipped);
        }
        all.iter()
            .for_each(|(obligation, own)| proof::unaccepted(obligation, &own.evidence, report));
        let tally = ebrust_verifier::tally(all.iter().map(|(_, own)| &own.evidence));
        let seconds = start.elapsed().as_secs_f64();
        let mut line = format!("{}: {tally} ({seconds:.2} s)", count(all.len(), "obligation"));
        if skipped > 0 {
            line += &format!("; {skipped} left out, on which these proofs may rest");
        }
        if report.errors() > 0 {
            line += &format!("; {}", count(report.errors(), "error"));
        }
        let style = match report.status() {
            Status::Holds => Style::Green,
            Status::Undecided => Style::Yellow,
            _ => Style::Red,
        };
        report.totals(style, line);
    });
    report.tally(&statuses, "verified");
}

fn object(
    (obligation, Verified { evidence, time, .. }): &(Obligation, Verified),
    report: &Report,
) -> Value {
    let mut object = selection::describe(obligation, report);
    object["evidence"] = json!(evidence.to_string());
    object["reason"] = json!(evidence.reason());
    object["seconds"] = json!(time.as_micros() as f64 / 1e6);
    object
}
