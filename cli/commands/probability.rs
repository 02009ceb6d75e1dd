//! `ebrust probability`: how likely a goal is to be reached, and at what cost.

use std::num::NonZero;

use ebrust_machine::Limits;
use ebrust_markov::probability::{Interval, Options, Question, Solution};
use ebrust_project::words::grouped;

use crate::chance::{self, number};
use crate::meter::Meter;
use crate::process;
use crate::report::Report;
use crate::subject::section;
use crate::terminal::Style;
use crate::watchdog::Watchdog;

const PRECISION: f64 = 1e-10;

#[derive(Clone, clap::Args)]
pub struct Args {
    #[command(flatten)]
    chance: chance::Args,
    /// Give the expected cost of reaching the goal too
    #[arg(long, conflicts_with = "within")]
    cost: bool,
    #[command(flatten)]
    solving: Solving,
}

#[derive(Clone, clap::Args)]
pub struct Solving {
    /// Count only the runs that reach the goal in at most K events
    #[arg(long, value_name = "K")]
    pub within: Option<usize>,
    /// How wide the interval around an answer may be [default: 1e-10]
    #[arg(long, value_name = "E", value_parser = precision, allow_negative_numbers = true)]
    precision: Option<f64>,
    /// Stop at this many states
    #[arg(long, value_name = "N")]
    max_states: Option<NonZero<u64>>,
    /// Stop when the chain takes this much memory, in MiB [default: 3/4 of what is free]
    #[arg(long, value_name = "MIB")]
    memory: Option<NonZero<u32>>,
}

pub fn run(args: &Args, report: &mut Report) {
    let mut query = args.chance.query();
    let options = args.solving.options(args.cost, &mut query.limits);
    let (watchdog, meter) = (Watchdog::start(query.limits.until(), report), Meter::new());
    let found = args.chance.analyse(&query, report, |project, log| {
        project.probability(&query, &options, &|progress| meter.show(progress), log)
    });
    drop((meter, watchdog));
    let Some(found) = found else { return };
    chance::subject(&found.setup, &found.chain, report);
    if let Ok(solution) = &found.result {
        args.solving.show(solution, report);
    }
    args.chance.halt(&found, report);
}

impl Solving {
    /// The first of these flags that the call has.
    pub fn flag(&self) -> Option<&'static str> {
        let flags = [
            ("--within", self.within.is_some()),
            ("--precision", self.precision.is_some()),
            ("--max-states", self.max_states.is_some()),
            ("--memory", self.memory.is_some()),
        ];
        flags.into_iter().find_map(|(flag, given)| given.then_some(flag))
    }

    fn precision(&self) -> f64 {
        self.precision.unwrap_or(PRECISION)
    }

    /// Also puts its caps on the `limits`.
    pub fn options(&self, cost: bool, limits: &mut Limits) -> Options {
        let mut options = Options::default();
        options.precision = self.precision();
        options.question = match self.within {
            Some(most) => Question::Within(most),
            None if cost => Question::Cost,
            None => Question::Eventually,
        };
        process::cap(limits, self.max_states, self.memory);
        options
    }

    fn show(&self, solution: &Solution, report: &mut Report) {
        let covered = solution.covered;
        report.field("within", self.within);
        report.field("precision", self.precision());
        report.field("states", covered.states);
        report.field("transitions", covered.transitions);
        report.field("depth", covered.depth);
        report.field("exact", solution.probability.is_exact());
        report.field("notes", solution.notes.clone());
        section("within", self.within.map(|most| format!("{} events", grouped(&most))), report);
        section("states", [grouped(&covered.states)], report);
        section("transitions", [grouped(&covered.transitions)], report);
        section("notes", solution.notes.iter().cloned(), report);
        report.line("");
        self.number(["probability", "interval"], solution.probability, report);
        if let Some(cost) = solution.cost {
            self.number(["cost", "cost_interval"], cost, report);
        }
        // With a probability of 1 it says nothing new to a reader.
        let is_news = |own: &Interval| report.is_json() || Some(*own) != solution.cost;
        if let Some(cost) = solution.cost_if_reached.filter(is_news) {
            self.number(["cost_if_reached", "cost_if_reached_interval"], cost, report);
        }
        match &solution.shortfall {
            Some(reason) => chance::incomplete(reason, report),
            None => report.field("verdict", "solved"),
        }
    }

    /// The names are those of the fields for the value and for its bounds.
    fn number(&self, [name, bounds]: [&str; 2], interval: Interval, report: &mut Report) {
        let (title, Interval { low, high, .. }) = (name.replace('_', " "), interval);
        report.field(bounds, [number(low), number(high)].to_vec());
        let range = format!("between {low:?} and {high:?}").replace("inf", "infinity");
        let Some(value) = interval.value(self.precision()) else {
            return report.line(format_args!("{title} {range}"));
        };
        report.field(name, number(value));
        if value.is_infinite() {
            report.styled_line(Style::Bold, format_args!("{title} infinite"));
        } else if interval.is_exact() {
            report.styled_line(Style::Bold, format_args!("{title} {value} exactly"));
        } else {
            let decimals = self.decimals(value);
            report.styled_line(Style::Bold, format_args!("{title} {value:.decimals$}"));
            report.line(format_args!("  {range}"));
        }
    }

    /// So many that the last is off by less than 1.
    fn decimals(&self, value: f64) -> usize {
        let whole = value.max(1.0).log10().floor();
        (-self.precision().log10() - whole - 0.5).clamp(0.0, 15.0) as usize
    }
}

fn precision(text: &str) -> Result<f64, &'static str> {
    let precision = text.parse().ok().filter(|precision| (1e-15..=0.1).contains(precision));
    precision.ok_or("a precision is a number from 1e-15 to 0.1")
}
