//! What the commands about Markov chains share: their flags, and how they show a halt.

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use ebrust_kernel::Term;
use ebrust_machine::Limits;
use ebrust_markov::{Chain, Halt};
use ebrust_project::markov::{Analysis, Query};
use ebrust_project::{Log, Project, Setup, why_no_instance};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::commands::seconds;
use crate::output::{self, Existing};
use crate::report::Report;
use crate::subject::{self, section};
use crate::terminal::Style;
use crate::{process, running, violation};

#[derive(Clone, clap::Args, Serialize, Deserialize)]
#[group(id = "chance")]
// A chain is always that of the machine alone.
#[command(mut_arg("concrete", |own| own.hide(true)))]
pub struct Args {
    /// A folder, a file or a Rodin zip
    pub path: PathBuf,
    #[command(flatten)]
    pub running: running::Args,
    /// A run succeeds where this holds [default: the scenario's]
    #[arg(long, value_name = "PREDICATE", allow_hyphen_values = true)]
    pub reach: Option<String>,
    /// A run fails where this holds, unless it succeeds there [default: the scenario's]
    #[arg(long, value_name = "PREDICATE", allow_hyphen_values = true)]
    pub avoid: Option<String>,
    /// How many threads work [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZero<usize>>,
    /// Stop after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Save the trace of a violation, for `animate` to replay
    #[arg(long, value_name = "FILE")]
    pub save_trace: Option<PathBuf>,
    /// Replace the files that are in the way
    #[arg(long)]
    force: bool,
}

impl Args {
    pub fn existing(&self) -> Existing {
        Existing::given(self.force)
    }

    /// The time runs from this call.
    pub fn query(&self) -> Query {
        self.query_within(process::limits(self.jobs, self.timeout))
    }

    pub fn query_within(&self, limits: Limits) -> Query {
        let mut query = Query::default();
        (query.config, query.limits) = (self.running.config(), limits);
        (query.reach, query.avoid) = (self.reach.clone(), self.avoid.clone());
        query
    }

    /// Makes the library's `call`. If there is no analysis, the report says why.
    pub fn analyse<T>(
        &self,
        query: &Query,
        report: &mut Report,
        call: impl FnOnce(&Project, &mut Log) -> Option<Analysis<T>>,
    ) -> Option<Analysis<T>> {
        if let Some(refusal) =
            output::first_refusal_for(&self.path, &self.save_trace, self.existing())
        {
            report.diagnose(refusal);
            return None;
        }
        let analysis = call(&Project::open(&self.path), report);
        if analysis.is_none() && report.errors() == 0 {
            incomplete(&why_no_instance(&query.limits.until()), report);
        }
        analysis
    }

    /// Says why the chain has no answer, and saves the trace that shows it.
    pub fn halt<T>(&self, analysis: &Analysis<T>, report: &mut Report) {
        let (instance, trace) = (analysis.chain.instance(), analysis.trace());
        match &analysis.result {
            Ok(_) => {}
            Err(Halt::Violated(found)) => {
                report.field("verdict", "violated");
                subject::violation_json(instance, found, report);
                let name = violation::explain(&analysis.setup, instance, found, report);
                report.styled_line(Style::Red, format_args!("violated: {name}"));
            }
            Err(Halt::Misweighted(_)) => {
                report.field("trace", json!(trace.as_ref().map(|own| &own.trace)))
            }
            Err(other) => incomplete(&other.to_string(), report),
        }
        match (&self.save_trace, trace) {
            (Some(path), Some(trace)) => {
                _ = output::deliver(path, &trace.text_for(path, instance), self.existing(), report)
            }
            (Some(path), None) => report.diagnose(violation::unwritten(path)),
            (None, _) => {}
        }
    }
}

/// Says what the answer is for. As text it ends with an empty line.
pub fn subject(setup: &Setup, chain: &Chain, report: &mut Report) {
    let goal = chain.goal();
    let avoid = (goal.avoid != Term::truth(false)).then(|| goal.avoid.to_string());
    if report.is_json() {
        subject::json(setup, Some(chain.instance()), report);
        report.field("reach", goal.reach.to_string());
        return report.field("avoid", avoid);
    }
    subject::text(setup, Some(chain.instance()), report);
    section("reach", [goal.reach.to_string()], report);
    section("avoid", avoid, report);
    let unchecked = setup.unchecked.iter().filter(|labels| !labels.is_empty());
    let note = |labels: &Vec<_>| format!("{} invariants over abstract variables", labels.len());
    section("unchecked", unchecked.map(note), report);
    report.line("");
}

/// JSON has no number for infinity.
pub fn number(value: f64) -> Value {
    if value.is_infinite() { json!("infinite") } else { json!(value) }
}

pub fn incomplete(reason: &str, report: &mut Report) {
    report.field("verdict", "incomplete");
    report.field("reason", reason);
    report.styled_line(Style::Yellow, format_args!("incomplete: {reason}"));
}
