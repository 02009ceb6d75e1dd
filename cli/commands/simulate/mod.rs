//! `ebrust simulate`

mod json;
mod text;

use std::num::NonZero;
use std::sync::atomic::Ordering;

use ebrust_machine::Limits;
use ebrust_markov::simulation::{self, Estimate, Options, Tally};
use ebrust_markov::{Chain, Halt};

use crate::chance::{self, Figure, Figures};
use crate::cluster::{self, Runs};
use crate::meter::Meter;
use crate::report::Report;
use crate::subject::grouped;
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
    let (limits, mut cluster) = (args.chance.limits(), args.cluster.cluster(args.chance.jobs));
    let watchdog = cluster.is_none().then(|| Watchdog::start(limits.until(), report));
    let Some((setup, chain)) = args.chance.chain(&limits, report) else { return };
    let (options, meter) = (args.sampling.options(), Meter::new());
    let outcome = match &mut cluster {
        Some(cluster) => {
            let runs = Runs::all(&args.chance, (&setup, &chain), &options, &report.sources);
            let progress = |ended| meter.count(ended, options.runs, "runs ended");
            cluster.simulate(runs, (&chain, &options), &limits, &progress)
        }
        None => {
            let progress = |begun| meter.count(begun, options.runs, "runs begun");
            simulation::run(&chain, &options, &limits, &progress)
        }
    };
    drop((meter, watchdog));
    cluster.into_iter().for_each(|mut cluster| cluster.tell(report));
    chance::subject(&setup, &chain, report);
    report.field("seed", options.seed);
    match outcome {
        Ok(estimate) => show(&estimate, &options, &limits, report),
        Err(halt) => args.chance.halt(halt, &setup, &chain, report),
    }
    args.chance.miss_trace(report);
}

fn show(estimate: &Estimate, options: &Options, limits: &Limits, report: &mut Report) {
    if report.is_json() {
        json::write(estimate, options, report);
    } else {
        text::write(estimate, options, report);
    }
    match shortfall(&estimate.tally, options, limits) {
        Some(reason) => chance::incomplete(&reason, report),
        None => report.field("verdict", "estimated"),
    }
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

    /// The cost is the mean over the runs that reached the goal, and is left out if none did.
    pub fn measure(&self, chain: &Chain, limits: &Limits) -> Result<Figures, Halt> {
        let options = self.options();
        let estimate = simulation::run(chain, &options, limits, &|_| {})?;
        let figure = |name, value, [low, high]: [f64; 2]| Figure { name, value, low, high };
        let mut all = vec![figure("probability", estimate.probability, estimate.interval)];
        all.extend(estimate.costs.map(|costs| {
            figure("cost", costs.mean, costs.interval.unwrap_or([0.0, f64::INFINITY]))
        }));
        Ok(Figures { all, incomplete: shortfall(&estimate.tally, &options, limits) })
    }
}

fn confidence(text: &str) -> Result<f64, String> {
    let level = text.parse().ok().filter(|&level| level > 0.0 && level < 1.0);
    level.ok_or_else(|| "expected a number above 0 and below 1, such as 0.95".into())
}

/// What has kept runs from their ends.
fn shortfall(tally: &Tally, options: &Options, limits: &Limits) -> Option<String> {
    let is_interrupted = limits.stop.load(Ordering::Relaxed);
    let why = if is_interrupted { "because of the interruption" } else { "for lack of time" };
    let causes = [
        (tally.out_of_steps, format!("cut off after {} events", grouped(&options.steps))),
        (tally.beyond_bound, "cut off by the bound".into()),
        (tally.unfinished, format!("left unfinished {why}")),
        (options.runs - tally.runs(), format!("not begun {why}")),
    ];
    let clauses = causes.into_iter().filter(|cause| cause.0 > 0).map(|(runs, cause)| match runs {
        1 => format!("1 run was {cause}"),
        _ => format!("{} runs were {cause}", grouped(&runs)),
    });
    Some(clauses.collect::<Vec<_>>().join(", and ")).filter(|reason| !reason.is_empty())
}
