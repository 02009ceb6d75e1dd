//! `ebrust obligations`

use ebrust_kernel::Hypothesis;
use ebrust_pog::Obligation;
use ebrust_project::full_name;
use serde_json::{Value, json};

use crate::report::Report;
use crate::selection::{self, describe};
use crate::terminal::Style;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: selection::Args,
    /// Give each obligation's hypotheses and goal
    #[arg(long)]
    show: bool,
}

pub fn run(args: &Args, report: &mut Report) {
    args.selection.each(report, |_, all, report| list(&all.selected, args, report));
}

fn list(obligations: &[Obligation], args: &Args, report: &mut Report) {
    if report.is_json() {
        let objects: Value = obligations.iter().map(|each| json(each, args.show, report)).collect();
        report.field("obligations", objects);
    } else if args.show {
        obligations.iter().for_each(|obligation| show(obligation, report));
    } else {
        obligations.iter().for_each(|each| report.line(report.qualified(full_name(each))));
    }
}

fn json(obligation: &Obligation, show: bool, report: &Report) -> Value {
    let mut object = describe(obligation, report);
    if show {
        let one =
            |h: &Hypothesis| json!({"origin": h.origin, "predicate": h.predicate.to_string()});
        object["hypotheses"] = obligation.sequent.hypotheses.iter().map(one).collect();
    }
    object
}

fn show(obligation: &Obligation, report: &mut Report) {
    report.styled_line(Style::Bold, report.qualified(full_name(obligation)));
    let hypotheses = &obligation.sequent.hypotheses;
    let width = hypotheses.iter().map(|h| h.origin.chars().count()).max().unwrap_or(0).min(40);
    for Hypothesis { origin, predicate } in hypotheses {
        report.line(format_args!("  {origin:width$}  {predicate}"));
    }
    report.line(format_args!("  {:>width$}  {}", "⊢", obligation.sequent.goal));
    report.line("");
}
