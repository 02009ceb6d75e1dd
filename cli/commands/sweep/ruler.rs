//! An axis of the plot: where a number lies on it, and its labelled ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use ebrust_project::sweep::{Axis, integer};

const MOST_TICKS: usize = 12;

#[derive(Clone)]
pub struct Ruler {
    pub low: f64,
    pub high: f64,
    is_log: bool,
    ticks: Vec<(f64, String)>,
}

impl Ruler {
    /// With the position of each value: a number's is itself, and other values are evenly spaced.
    pub fn across(axis: &Axis) -> (Ruler, Vec<f64>) {
        let numbers: Option<Vec<f64>> =
            axis.values.iter().map(|v| Some(integer(v)? as f64)).collect();
        let places =
            numbers.clone().unwrap_or((0..axis.values.len()).map(|at| at as f64).collect());
        let (low, high) = extent(places.iter().copied()).unwrap_or_default();
        let mut ticks: Vec<_> = places.iter().copied().zip(axis.values.iter().cloned()).collect();
        let is_near = |a: &f64| places.iter().any(|b| a < b && (b - a) * 25.0 < high - low);
        if numbers.is_none() {
            ticks = ticks.into_iter().step_by(places.len().div_ceil(MOST_TICKS)).collect();
        } else if places.len() > 26 || places.iter().any(is_near) {
            ticks = round_ticks(low, high);
        }
        let share = if numbers.is_some() { 0.04 } else { 0.5 / (places.len() - 1).max(1) as f64 };
        let margin = if high > low { (high - low) * share } else { low.abs().max(1.0) };
        (Ruler { low: low - margin, high: high + margin, is_log: false, ticks }, places)
    }

    /// For those of the numbers that it can show. A linear one starts at 0.
    pub fn upright(numbers: impl Iterator<Item = f64>, is_log: bool) -> Ruler {
        let shown = numbers.filter(|number| number.is_finite() && *number > 0.0);
        let (least, most) = extent(shown).unwrap_or((1.0, 1.0));
        if !is_log {
            let ticks = round_ticks(0.0, most * 1.05);
            return Ruler { low: most * -0.04, high: most * 1.06, is_log, ticks };
        }
        let margin = (most.log10() - least.log10()).max(1.0) * 0.06;
        let (low, high) = (least / 10f64.powf(margin), most * 10f64.powf(margin));
        let decades = low.log10().floor().max(-320.0) as i32..high.log10().ceil() as i32;
        let digits = if decades.len() > 4 { &[1][..] } else { &[1, 2, 5] };
        let decades = decades.clone().rev().step_by(decades.len().div_ceil(MOST_TICKS).max(1));
        let ticks = decades.flat_map(|power| digits.iter().map(move |d| format!("{d}e{power}")));
        let ticks = ticks.filter_map(|text| text.parse().ok()).filter(|n| (low..=high).contains(n));
        let mut ticks: Vec<_> = ticks.map(tick).collect();
        if ticks.len() < 3 {
            ticks = round_ticks(low, high);
        }
        Ruler { low, high, is_log, ticks }
    }

    pub fn shows(&self, number: f64) -> bool {
        (self.low..=self.high).contains(&number)
    }
}

impl Ranged for Ruler {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    /// What lies beyond an end is at that end.
    fn map(&self, number: &f64, (start, end): (i32, i32)) -> i32 {
        let scaled = |number: f64| if self.is_log { number.log10() } else { number };
        let [low, own, high] =
            [self.low, number.max(self.low).min(self.high), self.high].map(scaled);
        start + (f64::from(end - start) * (own - low) / (high - low)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let ticks = self.ticks.iter().map(|(place, _)| *place);
        if hint.weight().allow_light_points() { Vec::new() } else { ticks.collect() }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Ruler {
    fn format_ext(&self, place: &f64) -> String {
        let tick = self.ticks.iter().find(|(own, _)| own == place);
        tick.map(|(_, label)| super::plot::fitted(label, 150 / self.ticks.len()))
            .unwrap_or_default()
    }
}

fn round_ticks(low: f64, high: f64) -> Vec<(f64, String)> {
    // The library takes a range that is near the precision of a float for a single point.
    let unit = 10f64.powf((high - low).max(1e-300).log10().floor());
    let places = RangedCoordf64::from(low / unit..high / unit).key_points(MOST_TICKS - 1);
    places.into_iter().map(|place| tick(place * unit)).collect()
}

fn tick(place: f64) -> (f64, String) {
    let rounded: f64 = format!("{place:.9e}").parse().unwrap_or(place);
    let is_plain = rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs());
    (place, if is_plain { format!("{}", rounded + 0.0) } else { format!("{rounded:e}") })
}

fn extent(numbers: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    numbers.map(|n| (n, n)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}
