//! An estimate, for people: how the runs ended, what they cost, and the probability.

use ebrust_markov::simulation::{Costs, Estimate, Options};
use ebrust_project::words::grouped;

use crate::report::Report;
use crate::subject::section;
use crate::terminal::Style;

/// The length of the longest bar in a histogram.
const BAR: u128 = 40;

pub fn write(estimate: &Estimate, options: &Options, report: &mut Report) {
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
    section("notes", tally.notes.iter().cloned(), report);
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
