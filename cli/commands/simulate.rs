//! `ebrust simulate`

use std::num::NonZero;

use ebrust_animator::Limits;
use ebrust_animator::markov::{Chain, Halt};
use ebrust_animator::simulation::{self, Costs, Estimate, Options, Tally};
use serde_json::{Value, json};

use crate::chance::{self, Figure, Figures};
use crate::cluster::{self, Runs};
use crate::meter::Meter;
use crate::report::{Report, Status};
use crate::subject::{grouped, section};
use crate::terminal::Style;

/// The length of the longest bar in a histogram.
const BAR: u128 = 40;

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
    pub runs: Option<NonZero<u64>>,
    /// Cut a run off after K events [default: 1000000]
    #[arg(long, value_name = "K")]
    pub steps: Option<u64>,
    /// How often an interval is to cover the true value [default: 0.95]
    #[arg(long, value_name = "LEVEL", value_parser = confidence, allow_negative_numbers = true)]
    pub confidence: Option<f64>,
}

pub fn run(args: &Args, report: &mut Report) {
    let Some((setup, chain)) = args.chance.chain(report) else { return };
    let (options, meter) = (args.sampling.options(args.chance.seed), Meter::new());
    let (limits, mut cluster) = (args.chance.limits(), args.cluster.cluster(args.chance.jobs));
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
    drop(meter);
    cluster.into_iter().for_each(|mut cluster| cluster.tell(report));
    chance::subject(&setup, &chain, report);
    report.field("seed", options.seed);
    let estimate = match outcome {
        Ok(estimate) => estimate,
        Err(halt) => return args.chance.halt(halt, &setup, &chain, report),
    };
    if report.is_json() {
        fields(&estimate, &options, report);
    } else {
        text(&estimate, &options, report);
    }
    if let Some(reason) = shortfall(&estimate.tally, &options) {
        report.status = Status::Undecided;
        report.styled_line(Style::Yellow, format_args!("incomplete: {reason}"));
        report.field("verdict", "incomplete");
        report.field("reason", reason);
    }
}

impl Sampling {
    pub fn options(&self, seed: u64) -> Options {
        let mut options = Options::default();
        options.seed = seed;
        options.runs = self.runs.map_or(options.runs, NonZero::get);
        options.steps = self.steps.unwrap_or(options.steps);
        options.confidence = self.confidence.unwrap_or(options.confidence);
        options
    }

    /// The cost is the mean over the runs that reached the goal, and is left out if none did.
    pub fn measure(&self, chain: &Chain, limits: &Limits, seed: u64) -> Result<Figures, Halt> {
        let options = self.options(seed);
        let estimate = simulation::run(chain, &options, limits, &|_| {})?;
        let figure = |name, value, [low, high]: [f64; 2]| Figure { name, value, low, high };
        let mut all = vec![figure("probability", estimate.probability, estimate.interval)];
        all.extend(estimate.costs.map(|costs| {
            figure("cost", costs.mean, costs.interval.unwrap_or([0.0, f64::INFINITY]))
        }));
        Ok(Figures { all, incomplete: shortfall(&estimate.tally, &options) })
    }
}

fn confidence(text: &str) -> Result<f64, String> {
    let level = text.parse().ok().filter(|&level| level > 0.0 && level < 1.0);
    level.ok_or_else(|| "expected a number above 0 and below 1, such as 0.95".into())
}

/// What has kept runs from their ends.
fn shortfall(tally: &Tally, options: &Options) -> Option<String> {
    let steps = format!("cut off after {} events", grouped(&options.steps));
    let causes = [
        (tally.out_of_steps, steps.as_str()),
        (tally.beyond_bound, "cut off by the bound"),
        (tally.unfinished, "left unfinished for lack of time"),
        (options.runs - tally.runs(), "not begun for lack of time"),
    ];
    let clauses = causes.iter().filter(|cause| cause.0 > 0).map(|&(runs, cause)| match runs {
        1 => format!("1 run was {cause}"),
        _ => format!("{} runs were {cause}", grouped(&runs)),
    });
    Some(clauses.collect::<Vec<_>>().join(", and ")).filter(|reason| !reason.is_empty())
}

fn fields(estimate: &Estimate, options: &Options, report: &mut Report) {
    let tally = &estimate.tally;
    report.field("probability", estimate.probability);
    report.field("interval", json!(estimate.interval));
    report.field("confidence", options.confidence);
    report.field("runs", tally.runs());
    report.field("steps", options.steps);
    report.field("events", tally.steps);
    let ends = json!({
        "reached": tally.reached, "avoided": tally.avoided, "deadlocked": tally.deadlocked,
        "out_of_steps": tally.out_of_steps, "beyond_bound": tally.beyond_bound,
        "unfinished": tally.unfinished,
    });
    report.field("ends", ends);
    report.field("cut_off", tally.cut_off());
    report.field("costs", estimate.costs.as_ref().map(costs_json));
    report.field("notes", json!(tally.notes));
}

fn costs_json(costs: &Costs) -> Value {
    let number = |cost: u128| u64::try_from(cost).map_or(json!(cost as f64), Value::from);
    let quantiles = costs.quantiles.iter().map(|&(share, cost)| (share.to_string(), number(cost)));
    let bins = costs.histogram.iter();
    let bins =
        bins.map(|bin| json!({"low": number(bin.low), "high": number(bin.high), "runs": bin.runs}));
    json!({
        "mean": costs.mean, "interval": costs.interval,
        "minimum": number(costs.minimum), "maximum": number(costs.maximum),
        "quantiles": Value::from_iter(quantiles), "histogram": Value::from_iter(bins),
    })
}

fn text(estimate: &Estimate, options: &Options, report: &mut Report) {
    let tally = &estimate.tally;
    let (runs, events) = (grouped(&tally.runs()), grouped(&tally.steps));
    section("runs", [format!("{runs} from seed {}, with {events} events", options.seed)], report);
    let ends = [
        ("reached", tally.reached),
        ("avoided", tally.avoided),
        ("deadlocked", tally.deadlocked),
        ("cut off", tally.cut_off()),
    ];
    for (title, runs) in ends.into_iter().filter(|end| end.1 > 0) {
        section(title, [grouped(&runs)], report);
    }
    section("note", tally.notes.iter().cloned(), report);
    report.line("");
    if let Some(costs) = &estimate.costs {
        distribution(costs, report);
        let mean = estimated(costs.mean, costs.interval, options);
        report.line(format_args!("mean cost of the runs that reached the goal: {mean}"));
    }
    let probability = estimated(estimate.probability, Some(estimate.interval), options);
    report.styled_line(Style::Bold, format_args!("probability: {probability}"));
}

fn distribution(costs: &Costs, report: &mut Report) {
    section("cost", [format!("from {} to {}", costs.minimum, costs.maximum)], report);
    let quantiles = costs.quantiles.iter().map(|(share, cost)| format!("{share}% ≤ {cost}"));
    section("quantiles", [quantiles.collect::<Vec<_>>().join(", ")], report);
    let most = costs.histogram.iter().map(|bin| bin.runs).max().unwrap_or(1);
    let digits = costs.histogram.last().map_or(0, |bin| bin.high.to_string().len());
    let bars = costs.histogram.iter().map(|bin| {
        let high =
            if bin.low < bin.high { format!("‥{:<digits$}", bin.high) } else { String::new() };
        let bar = "█".repeat((BAR * u128::from(bin.runs)).div_ceil(most.into()) as usize);
        let (runs, room) = (grouped(&bin.runs), grouped(&most).len());
        format!("{:>digits$}{high}  {runs:>room$}  {bar}", bin.low).trim_end().to_string()
    });
    section("histogram", bars, report);
    report.line("");
}

/// With three digits of the interval's width, whose ends are rounded outwards.
fn estimated(value: f64, interval: Option<[f64; 2]>, options: &Options) -> String {
    let Some([low, high]) = interval else { return value.to_string() };
    let places =
        if high > low { (2.0 - (high - low).log10().floor()).clamp(0.0, 15.0) } else { 0.0 };
    let (scale, places) = (10f64.powf(places), places as usize);
    let (low, high) = ((low * scale).floor() / scale, (high * scale).ceil() / scale);
    let percent = (options.confidence * 1e12).round() / 1e10;
    format!("{value:.places$}  ({percent}% interval {low:.places$} to {high:.places$})")
}
