//! What the commands about chance share: from flags and `ebrust.toml` to a Markov chain.

mod halt;
mod odds;

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use ebrust_kernel::Term;
use ebrust_machine::Limits;
use ebrust_markov::Chain;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::commands::seconds;
use crate::output::{self, Existing};
use crate::report::Report;
use crate::running::{self, Setup};
use crate::subject::{self, section};
use crate::violation;

pub use halt::incomplete;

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

/// The numbers of one point of a sweep.
#[derive(Clone, Default)]
pub struct Figures {
    pub all: Vec<Figure>,
    /// The limit that has cut the work short, if any has.
    pub incomplete: Option<String>,
}

/// A number, with its error bounds or its confidence interval. `high` may be infinite.
#[derive(Clone, Copy)]
pub struct Figure {
    /// `probability`, or `cost` for the expected cost of the runs that reach the goal.
    pub name: &'static str,
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Args {
    pub fn existing(&self) -> Existing {
        Existing::given(self.force)
    }

    /// `None` if there is none. The report then says why, and has its status.
    pub fn chain(&self, limits: &Limits, report: &mut Report) -> Option<(Setup, Chain)> {
        if let Some(refusal) =
            output::first_refusal_for(&self.path, &self.save_trace, self.existing())
        {
            report.diagnose(refusal);
            return None;
        }
        let running = running::Args { concrete: true, ..self.running.clone() };
        let setup = running.setup(&self.path, limits.until(), report)?;
        let Some(instance) = setup.instance(report) else {
            if report.errors() == 0 {
                halt::incomplete(&setup.why_no_instance(), report);
            }
            return None;
        };
        let chain = self.weigh(&setup, &instance, report)?;
        Some((setup, chain))
    }

    /// Warns if the work has ended with no trace for `--save-trace`.
    pub fn miss_trace(&self, report: &mut Report) {
        if let Some(path) = self.save_trace.as_ref().filter(|_| !report.has_field("trace")) {
            report.diagnose(violation::unwritten(path));
        }
    }

    /// The time runs from this call.
    pub fn limits(&self) -> Limits {
        let mut limits = crate::process::limits(self.jobs, self.timeout);
        limits.deadlock = false;
        limits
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
