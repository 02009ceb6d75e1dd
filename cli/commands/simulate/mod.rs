//! `ebrust simulate`

mod json;
mod text;

use std::num::NonZero;

use ebrust_machine::Limits;
use ebrust_markov::Chain;
use ebrust_markov::simulation::Options;
use ebrust_project::{Log, Setup};

use crate::chance;
use crate::cluster::{self, Runs};
use crate::meter::Meter;
use crate::report::Report;
use crate::watchdog::Watchdog;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    chance: chance::Args,
    #[command(flatten)]
    sampling: Sampling,
    #[command(flatten)]
    cluster: cluster::Args,
}

#[derive(Clone, clap::Args)]
pub struct Sampling {
    /// How many random runs to make [default: 10000]
    #[arg(long, value_name = "N")]
    runs: Option<NonZero<u64>>,
    /// Cut a run off after K events [default: 1000000]
    #[arg(long, value_name = "K")]
    steps: Option<u64>,
    /// How often an interval is to cover the true value [default: 0.95]
    #[arg(long, value_name = "LEVEL", value_parser = confidence, allow_negative_numbers = true)]
    confidence: Option<f64>,
    /// Decides the random runs [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
}

pub fn run(args: &Args, report: &mut Report) {
    let (query, mut cluster) = (args.chance.query(), args.cluster.cluster(args.chance.jobs));
    let watchdog = cluster.is_none().then(|| Watchdog::start(query.limits.until(), report));
    let (options, meter) = (args.sampling.options(), Meter::new());
    let found = args.chance.analyse(&query, report, |project, log| {
        let Some(cluster) = &mut cluster else {
            return project.simulate(
                &query,
                &options,
                &|begun| meter.count(begun, options.runs, "runs begun"),
                log,
            );
        };
        let share = |setup: &Setup, chain: &Chain, limits: &Limits, log: &mut Log| {
            let runs = Runs::all(&args.chance, (setup, chain), &options, &log.sources);
            let progress = |ended| meter.count(ended, options.runs, "runs ended");
            let estimate = cluster.simulate(runs, (chain, &options), limits, &progress);
            cluster.tell(log);
            estimate
        };
        project.simulate_with(&query, &options, share, log)
    });
    drop((meter, watchdog, cluster));
    let Some(found) = found else { return };
    chance::subject(&found.setup, &found.chain, report);
    report.field("seed", options.seed);
    if let Ok(estimate) = &found.result {
        let write = if report.is_json() { json::write } else { text::write };
        write(estimate, &options, report);
        match &found.incomplete {
            Some(reason) => chance::incomplete(reason, report),
            None => report.field("verdict", "estimated"),
        }
    }
    args.chance.halt(&found, report);
}

impl Sampling {
    /// The first of these flags that the call has.
    pub fn flag(&self) -> Option<&'static str> {
        let flags = [
            ("--runs", self.runs.is_some()),
            ("--steps", self.steps.is_some()),
            ("--confidence", self.confidence.is_some()),
            ("--seed", self.seed.is_some()),
        ];
        flags.into_iter().find_map(|(flag, given)| given.then_some(flag))
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.seed = self.seed.unwrap_or(0);
        options.runs = self.runs.map_or(options.runs, NonZero::get);
        options.steps = self.steps.unwrap_or(options.steps);
        options.confidence = self.confidence.unwrap_or(options.confidence);
        options
    }
}

fn confidence(text: &str) -> Result<f64, String> {
    let level = text.parse().ok().filter(|&level| level > 0.0 && level < 1.0);
    level.ok_or_else(|| "expected a number above 0 and below 1, such as 0.95".into())
}
