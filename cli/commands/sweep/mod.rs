//! `ebrust sweep`: one question for many instances, as a table and as a plot.

mod experiment;
mod plot;

mod ruler;
mod table;

use std::path::PathBuf;
use std::sync::Mutex;

use ebrust_kernel::Diagnostic;
use ebrust_machine::trace::Saved;
use ebrust_project::sweep::{Axis, Figure, MOST_POINTS, Method, Options, Point};
use ebrust_project::{Log, Project, Status, choices, codes};

use super::{probability, simulate};
use crate::meter::Meter;
use crate::report::Report;
use crate::terminal::Style;
use crate::{chance, output, violation};

#[derive(Clone, clap::Args)]
pub struct Args {
    #[command(flatten)]
    chance: chance::Args,
    /// Take the flags from an experiment of the model's ebrust.toml
    #[arg(long, value_name = "NAME")]
    experiment: Option<String>,
    /// A carrier set, a constant, `draw` or `scenario`, with values such as 1..8 or 1,2,5. The
    /// first is the x axis, and further ones make series
    #[arg(long, value_name = "NAME=VALUES", value_parser = Axis::parse)]
    vary: Vec<Axis>,
    /// What is given for each point
    #[arg(long, value_enum, default_value_t = Measure::Probability)]
    measure: Measure,
    /// Estimate from random runs, and do not solve exactly
    #[arg(long)]
    simulate: bool,
    /// Write the table here, and not to standard output
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Draw the plot
    #[arg(long, value_name = "FILE.svg")]
    svg: Option<PathBuf>,
    /// Give the plot a logarithmic y axis
    #[arg(long)]
    log: bool,
    /// The plot's heading
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    #[command(flatten, next_help_heading = "Without --simulate")]
    exact: probability::Solving,
    #[command(flatten, next_help_heading = "With --simulate")]
    random: simulate::Sampling,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Measure {
    /// How likely the goal is to be reached
    Probability,
    /// The expected cost of the runs that reach it
    Cost,
}

pub fn run(args: &Args, report: &mut Report) {
    let project = Project::open(&args.chance.path);
    let Some(args) = args.with_experiment(&project, report) else { return };
    if let Some(refusal) = args.refusal() {
        return report.diagnose(refusal);
    }
    let points = args.points(&project, report);
    report.status = Status::worst(points.iter().map(|point| point.status));
    args.write(&points, report);
}

impl Args {
    fn points(&self, project: &Project, report: &mut Report) -> Vec<Point> {
        let mut query = self.chance.query();
        let method = match self.simulate {
            true => Method::Simulation(self.random.options()),
            false => {
                Method::Exact(self.exact.options(self.measure == Measure::Cost, &mut query.limits))
            }
        };
        let mut options = Options::new(query, self.vary.clone(), method);
        options.timeout = self.chance.timeout;
        let (meter, mut unsaved) = (Mutex::new(Meter::new()), self.chance.save_trace.as_ref());
        let progress = |own| meter.lock().into_iter().for_each(|meter| meter.show(own));
        let finish = |(mut point, log, trace): (Point, Log, Option<Saved>)| {
            meter.lock().into_iter().for_each(|mut meter| *meter = Meter::new());
            let mut own = Report::silent(log);
            // The first trace is the one that is kept.
            if let Some((path, trace)) = unsaved.zip(trace)
                && output::save(path, &trace.json(), self.chance.existing(), &mut own)
            {
                report.append("written", path.display().to_string());
                unsaved = None;
            }
            point.conclude(&own);
            report.relay(&own);
            point
        };
        let points = project.sweep(&options, &progress).map(finish).collect();
        report.diagnose_all(unsaved.map(|path| violation::unwritten(path)));
        points
    }

    /// What can be seen to fail before a long sweep has been spent on it.
    fn refusal(&self) -> Option<Diagnostic> {
        let count = self.vary.iter().fold(1, |count, axis| axis.values.len().saturating_mul(count));
        let message = if self.vary.is_empty() {
            "nothing is varied: give `--vary NAME=VALUES` or `--experiment NAME`".into()
        } else if count > MOST_POINTS {
            format!("a sweep has at most {MOST_POINTS} points")
        } else if let Some(axis) = self.vary.iter().find(|axis| self.fixes(&axis.name)) {
            format!("`{}` is both varied and given one value", axis.name)
        } else if let Some(misfit) = self.misfit() {
            misfit
        } else {
            let paths = [&self.csv, &self.svg, &self.chance.save_trace].into_iter().flatten();
            return output::first_refusal_for(&self.chance.path, paths, self.chance.existing());
        };
        Some(Diagnostic::error(codes::CALL, message))
    }

    /// Whether a flag gives this name one value.
    fn fixes(&self, name: &str) -> bool {
        let running = &self.chance.running;
        match name {
            "draw" => running.draw.is_some(),
            "scenario" => running.scenario.is_some() || running.no_scenario,
            _ => {
                running.size.iter().any(|(set, _)| set == name)
                    || running.constants.iter().any(|equation| choices::defined(equation) == name)
            }
        }
    }

    /// A flag that would be ignored.
    fn misfit(&self) -> Option<String> {
        if self.simulate {
            return self.exact.flag().map(|flag| format!("`{flag}` does not go with `--simulate`"));
        }
        if self.exact.within.is_some() && self.measure == Measure::Cost {
            return Some("`--within` gives no cost".into());
        }
        self.random.flag().map(|flag| format!("`{flag}` needs `--simulate`"))
    }

    fn write(&self, points: &[Point], report: &mut Report) {
        table::json(self, points, report);
        let csv = table::csv(self, points);
        // A mere typing error must not replace the files of an earlier sweep.
        let is_void = points.iter().all(|point| point.status == Status::Errors);
        let existing = self.chance.existing();
        if let Some(path) = self.svg.as_ref().filter(|_| !is_void) {
            match plot::svg(self, points) {
                Ok(svg) => _ = output::deliver(path, &svg, existing, report),
                Err(why) => report.diagnose(Diagnostic::error(codes::OUTPUT, why)),
            }
        }
        let path = self.csv.as_ref().filter(|_| !is_void);
        let is_saved = path.is_some_and(|path| output::deliver(path, &csv, existing, report));
        if !is_saved {
            return csv.lines().for_each(|line| report.line(line));
        }
        let doubtful: Vec<_> = points.iter().filter(|p| p.status != Status::Holds).collect();
        for point in &doubtful {
            let (at, status) = (self.label(point, 0), word(point.status));
            report.styled_line(Style::Yellow, format_args!("{at}: {status}: {}", point.reason));
        }
        let complete = points.len() - doubtful.len();
        report.line(format_args!("{complete} of {} points are complete", points.len()));
    }

    /// The values of a point, from this axis on.
    fn label(&self, point: &Point, first: usize) -> String {
        let values = self.vary.iter().zip(&point.values).skip(first);
        let values = values.map(|(axis, value)| format!("{} = {value}", axis.name));
        values.collect::<Vec<_>>().join(", ")
    }
}

fn word(status: Status) -> &'static str {
    match status {
        Status::Holds => "complete",
        Status::Refuted => "violated",
        Status::Errors => "error",
        _ => "incomplete",
    }
}

impl Measure {
    fn of(self, point: &Point) -> Option<Figure> {
        if self == Measure::Cost { point.cost } else { point.probability }
    }

    fn value(self, point: &Point) -> Option<f64> {
        self.of(point)?.value
    }

    fn name(self) -> &'static str {
        match self {
            Measure::Probability => "probability",
            Measure::Cost => "cost",
        }
    }
}
