//! The points of a sweep, each worked out by itself.

use std::sync::atomic::Ordering;

use ebrust_kernel::{Diagnostic, Name};
use ebrust_machine::Limits;
use ebrust_markov::{Chain, Halt};

use super::{Args, Measure};
use crate::chance::{self, Figure, Figures};
use crate::report::{Format, Report, Status};
use crate::{codes, given};

pub struct Point {
    /// One for each axis.
    pub values: Vec<String>,
    pub standing: Standing,
    /// Why it is not complete.
    pub reason: String,
    /// Unless the point is complete, only their bounds mean anything.
    pub figures: Vec<Figure>,
    pub machine: Option<Name>,
}

/// From the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Complete,
    Incomplete,
    Violated,
    Error,
}

impl Args {
    /// One series after another.
    pub(super) fn points(&self, report: &mut Report) -> Vec<Point> {
        let contexts = ebrust_notation::load(&self.chance.path).project.contexts;
        let sets: Vec<Name> =
            contexts.iter().flat_map(|c| &c.sets).map(|s| s.name.clone()).collect();
        let (mut shared, mut points) = (self.chance.clone(), Vec::new());
        for values in self.grid() {
            let (standing, reason) = (Standing::Incomplete, "interrupted".into());
            let mut point = Point { values, standing, reason, figures: Vec::new(), machine: None };
            if !shared.limits().stop.load(Ordering::Relaxed) {
                // Each load numbers its sources anew, so a point has a silent report of its own.
                let mut own = Report::new(Format::Json);
                self.work_out(&mut point, shared.clone(), &sets, &mut own);
                report.relay(&own);
                // The first trace is the one that is kept.
                if let Some(file) = own.fields()["written"].get(0) {
                    report.append("written", file.clone());
                    shared.save_trace = None;
                }
            }
            point.reason = point.reason.split_whitespace().collect::<Vec<_>>().join(" ");
            points.push(point);
        }
        shared.miss_trace(report);
        points
    }

    fn grid(&self) -> Vec<Vec<String>> {
        let mut grid = vec![Vec::new()];
        for axis in self.vary[1..].iter().chain(&self.vary[..1]) {
            let longer = |start: &Vec<String>, value: &String| {
                [&start[..], std::slice::from_ref(value)].concat()
            };
            grid = grid
                .iter()
                .flat_map(|start| axis.values.iter().map(|v| longer(start, v)))
                .collect();
        }
        grid.iter_mut().for_each(|values| values.rotate_right(1));
        grid
    }

    fn work_out(
        &self,
        point: &mut Point,
        mut chance: chance::Args,
        sets: &[Name],
        report: &mut Report,
    ) {
        for (axis, value) in self.vary.iter().zip(&point.values) {
            if let Err(why) = assign(&mut chance, &axis.name, value, sets) {
                let message = format!("`{}` cannot be {value}: {why}", axis.name);
                report.diagnose(Diagnostic::error(codes::CALL, message));
            }
        }
        point.reason = "no instance of the axioms was found".into();
        let limits = &chance.limits();
        let chain = (report.errors() == 0).then(|| chance.chain(limits, report)).flatten();
        if let Some((setup, chain)) = chain {
            point.machine = Some(setup.system.machine.name.clone());
            match self.figures(&chain, limits) {
                Ok(Figures { all, incomplete }) => {
                    if incomplete.is_none() {
                        point.standing = Standing::Complete;
                    }
                    (point.figures, point.reason) = (all, incomplete.unwrap_or_default());
                }
                Err(halt) => {
                    point.reason = halt.to_string();
                    chance.halt(halt, &setup, &chain, report);
                }
            }
        }
        if let Some(error) = report.first_error() {
            (point.standing, point.reason) = (Standing::Error, error.message.clone());
        } else if report.status == Status::Refuted {
            point.standing = Standing::Violated;
        }
    }

    fn figures(&self, chain: &Chain, limits: &Limits) -> Result<Figures, Halt> {
        match self.simulate {
            true => self.random.measure(chain, limits),
            false => self.exact.measure(chain, limits, self.measure != Measure::Probability),
        }
    }
}

fn assign(
    chance: &mut chance::Args,
    name: &str,
    value: &str,
    sets: &[Name],
) -> Result<(), &'static str> {
    let (running, equation) = (&mut chance.running, format!("{name}={value}"));
    match name {
        "draw" => running.draw = Some(value.parse().map_err(|_| "a draw is a natural number")?),
        "scenario" => running.scenario = Some(value.into()),
        _ if sets.iter().any(|set| **set == *name) => running.size.push(given::size(&equation)?),
        _ => running.constants.push(equation),
    }
    Ok(())
}

impl Point {
    pub fn figure(&self, name: &str) -> Option<&Figure> {
        self.figures.iter().find(|figure| figure.name == name)
    }

    pub fn value(&self, name: &str) -> Option<f64> {
        let figure = self.figure(name).filter(|_| self.standing == Standing::Complete);
        figure.map(|figure| figure.value)
    }
}

impl Standing {
    pub fn word(self) -> &'static str {
        match self {
            Standing::Complete => "complete",
            Standing::Incomplete => "incomplete",
            Standing::Violated => "violated",
            Standing::Error => "error",
        }
    }
}
