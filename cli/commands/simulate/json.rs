//! An estimate, for scripts.

use ebrust_markov::simulation::{Costs, Estimate, Options};
use serde_json::{Value, json};

use crate::report::Report;

pub fn write(estimate: &Estimate, options: &Options, report: &mut Report) {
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
