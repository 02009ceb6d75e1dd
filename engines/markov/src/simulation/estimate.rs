//! What a tally says of the chain.

use std::collections::BTreeMap;

use super::Tally;
use super::statistics::{least_proportion, student};

/// The most bins in a histogram.
const BINS: u128 = 20;

/// What the runs say of the chance and the cost of reaching the goal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The share of the runs that reached the goal.
    pub probability: f64,
    /// Clopper and Pearson's, with the runs that were cut off counted against each end.
    pub interval: [f64; 2],
    /// `None` if no run reached the goal, or if the clock stopped some, likely the dear ones.
    pub costs: Option<Costs>,
    pub tally: Tally,
}

/// The costs of the runs that reached the goal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Costs {
    pub mean: f64,
    /// Student's, for the mean. A single run gives none.
    pub interval: Option<[f64; 2]>,
    pub minimum: u128,
    pub maximum: u128,
    /// Percentages, each with the least cost that so many of the runs did not exceed.
    pub quantiles: Vec<(u8, u128)>,
    pub histogram: Vec<Bin>,
}

/// How many runs cost from `low` to `high`, both included.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bin {
    pub low: u128,
    pub high: u128,
    pub runs: u64,
}

impl Estimate {
    /// `None` if there was no run. The confidence lies above 0 and below 1.
    #[doc(hidden)] // For the jobs of a cluster.
    pub fn of(tally: Tally, confidence: f64) -> Option<Estimate> {
        let (runs, tail) = (Some(tally.runs()).filter(|&runs| runs > 0)?, (1.0 - confidence) / 2.0);
        let low = least_proportion(tally.reached, runs, tail);
        let high = 1.0 - least_proportion(tally.avoided + tally.deadlocked, runs, tail);
        let costs = Costs::of(&tally.costs, confidence).filter(|_| tally.unfinished == 0);
        let probability = tally.reached as f64 / runs as f64;
        Some(Estimate { probability, interval: [low, high], costs, tally })
    }
}

impl Costs {
    fn of(costs: &BTreeMap<u128, u64>, confidence: f64) -> Option<Costs> {
        let (&minimum, &maximum) = (costs.keys().next()?, costs.keys().next_back()?);
        let runs: u64 = costs.values().sum();
        // Measured from the minimum, large costs that differ little lose no digits.
        let sum = |term: &dyn Fn(f64) -> f64| -> f64 {
            costs.iter().map(|(cost, &count)| term((cost - minimum) as f64) * count as f64).sum()
        };
        let excess = sum(&|cost| cost) / runs as f64;
        let mean = minimum as f64 + excess;
        let interval = (runs > 1).then(|| {
            let variance = sum(&|cost| (cost - excess).powi(2)) / (runs - 1) as f64;
            let margin = student(confidence, runs - 1) * (variance / runs as f64).sqrt();
            [(mean - margin).max(0.0), mean + margin]
        });
        let quantile = |percent: u8| {
            let (wanted, mut seen) = (u128::from(runs) * u128::from(percent), 0);
            let found = costs.iter().find(|&(_, &count)| {
                seen += u128::from(count);
                seen * 100 >= wanted
            });
            (percent, found.map_or(maximum, |found| *found.0))
        };
        let quantiles = [5, 25, 50, 75, 95, 99].map(quantile).to_vec();
        let histogram = histogram(costs, minimum, maximum);
        Some(Costs { mean, interval, minimum, maximum, quantiles, histogram })
    }
}

/// Bins of one width, which is 1, 2 or 5 times a power of ten.
fn histogram(costs: &BTreeMap<u128, u64>, minimum: u128, maximum: u128) -> Vec<Bin> {
    let mut widths = (0..38).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u128.pow(power)));
    let width = widths.find(|width| maximum / width - minimum / width < BINS).unwrap_or(u128::MAX);
    let bin = |at: u128| {
        let (low, high) = (at * width, (at * width).saturating_add(width - 1));
        Bin { low, high, runs: costs.range(low..=high).map(|cost| cost.1).sum() }
    };
    (minimum / width..=maximum / width).map(bin).collect()
}
