//! One question about a Markov chain for many instances.

mod axis;

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use ebrust_kernel::{Diagnostic, Name};
use ebrust_machine::Progress;
use ebrust_machine::trace::Saved;
use ebrust_markov::probability::{self, Interval, Solution};
use ebrust_markov::simulation::{self, Estimate};

use crate::markov::{Analysis, Query};
use crate::{Config, Log, Project, Status, choices, codes};

pub use axis::Axis;
#[doc(hidden)]
pub use axis::{MOST_POINTS, integer};

/// What is asked, and of which instances.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What the points have in common.
    pub query: Query,
    /// There is a point for each combination of their values. The first changes fastest.
    pub vary: Vec<Axis>,
    /// How each point is worked out.
    pub method: Method,
    /// The time for each point, in the place of the query's deadline.
    pub timeout: Option<Duration>,
}

/// How a point is worked out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Method {
    /// As by [`Project::probability`].
    Exact(probability::Options),
    /// As by [`Project::simulate`].
    Simulation(simulation::Options),
}

/// The answer for one instance.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Point {
    /// One for each axis.
    pub values: Vec<String>,
    /// [`Status::Holds`] if it is complete.
    pub status: Status,
    /// Why it is not complete.
    pub reason: String,
    /// The machine that was run.
    pub machine: Option<Name>,
    /// How likely the goal is to be reached.
    pub probability: Option<Figure>,
    /// The expected cost of the runs that reach the goal.
    pub cost: Option<Figure>,
}

/// A number with its error bounds or its confidence interval. `high` may be infinite.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Figure {
    /// `None` unless the point is complete.
    pub value: Option<f64>,
    pub low: f64,
    pub high: f64,
}

impl Project {
    /// Works out each point by itself, as the iterator comes to it.
    ///
    /// With a point come its log, and any trace of a violation or of a faulty weight.
    /// [`Status::worst`] of the points is the status of the sweep.
    pub fn sweep<'a>(
        &'a self,
        options: &'a Options,
        progress: &'a (dyn Fn(Progress) + Sync),
    ) -> impl Iterator<Item = (Point, Log, Option<Saved>)> + 'a {
        options.grid().into_iter().map(move |values| {
            let (status, reason) = (Status::Undecided, "interrupted".into());
            let (mut point, mut log) =
                (Point { values, status, reason, ..Point::default() }, Log::default());
            let is_due = !options.query.limits.stop.load(Ordering::Relaxed);
            let trace = is_due.then(|| self.work_out(&mut point, options, progress, &mut log));
            point.conclude(&log);
            (point, log, trace.flatten())
        })
    }

    fn work_out(
        &self,
        point: &mut Point,
        options: &Options,
        progress: &(dyn Fn(Progress) + Sync),
        log: &mut Log,
    ) -> Option<Saved> {
        let sets = self.model.contexts.iter().flat_map(|context| &context.sets);
        let sets: Vec<Name> = sets.map(|set| set.name.clone()).collect();
        let mut query = options.query.clone();
        query.limits.deadline =
            options.timeout.map(|time| Instant::now() + time).or(query.limits.deadline);
        for (axis, value) in options.vary.iter().zip(&point.values) {
            if let Err(why) = assign(&mut query.config, &axis.name, value, &sets) {
                let message = format!("`{}` cannot be {value}: {why}", axis.name);
                log.diagnose(Diagnostic::error(codes::CALL, message));
            }
        }
        point.reason = "no instance of the axioms was found".into();
        match &options.method {
            _ if log.errors() > 0 => None,
            Method::Exact(own) => point
                .take(self.probability(&query, own, progress, log)?, |found| {
                    solved(found, own.precision)
                }),
            Method::Simulation(own) => {
                point.take(self.simulate(&query, own, &|_| {}, log)?, estimated)
            }
        }
    }
}

impl Point {
    fn take<T>(
        &mut self,
        analysis: Analysis<T>,
        figures: impl FnOnce(&T) -> [Option<Figure>; 2],
    ) -> Option<Saved> {
        self.machine = Some(analysis.setup.system.machine.name.clone());
        match &analysis.result {
            Ok(found) => {
                [self.probability, self.cost] = figures(found);
                let is_wide =
                    self.probability.iter().chain(&self.cost).any(|own| own.value.is_none());
                let wide = is_wide.then(|| "the bounds are wider than the precision".into());
                match analysis.incomplete.clone().or(wide) {
                    Some(reason) => self.reason = reason,
                    None => (self.status, self.reason) = (Status::Holds, String::new()),
                }
            }
            Err(halt) => self.reason = halt.to_string(),
        }
        analysis.trace()
    }

    /// Takes in the errors or the violation that its `log` has.
    #[doc(hidden)]
    pub fn conclude(&mut self, log: &Log) {
        if let Some(error) = log.first_error() {
            (self.status, self.reason) = (Status::Errors, error.message.clone());
        } else if log.status == Status::Refuted {
            self.status = Status::Refuted;
        }
        if self.status != Status::Holds {
            self.probability.iter_mut().chain(&mut self.cost).for_each(|own| own.value = None);
        }
        self.reason = self.reason.split_whitespace().collect::<Vec<_>>().join(" ");
    }
}

fn solved(solution: &Solution, precision: f64) -> [Option<Figure>; 2] {
    let figure =
        |own: Interval| Figure { value: own.value(precision), low: own.low, high: own.high };
    [Some(figure(solution.probability)), solution.cost_if_reached.map(figure)]
}

fn estimated(estimate: &Estimate) -> [Option<Figure>; 2] {
    let figure = |value, [low, high]: [f64; 2]| Figure { value: Some(value), low, high };
    let cost = estimate
        .costs
        .as_ref()
        .map(|costs| figure(costs.mean, costs.interval.unwrap_or([0.0, f64::INFINITY])));
    [Some(figure(estimate.probability, estimate.interval)), cost]
}

impl Options {
    /// With no limit on the time for a point.
    pub fn new(query: Query, vary: Vec<Axis>, method: Method) -> Options {
        Options { query, vary, method, timeout: None }
    }

    fn grid(&self) -> Vec<Vec<String>> {
        let mut grid = vec![Vec::new()];
        for axis in self.vary.iter().skip(1).chain(self.vary.first()) {
            let longer = |start: &Vec<String>, value: &String| {
                [&start[..], std::slice::from_ref(value)].concat()
            };
            grid = grid
                .iter()
                .flat_map(|start| axis.values.iter().map(|v| longer(start, v)))
                .collect();
        }
        grid.iter_mut().for_each(|values| values.rotate_right(self.vary.len().min(1)));
        grid
    }
}

fn assign(config: &mut Config, name: &str, value: &str, sets: &[Name]) -> Result<(), &'static str> {
    let equation = format!("{name}={value}");
    match name {
        "draw" => config.draw = Some(value.parse().map_err(|_| "a draw is a natural number")?),
        "scenario" => config.scenario = Some(value.into()),
        _ if sets.iter().any(|set| **set == *name) => config.sizes.push(choices::size(&equation)?),
        _ => config.constants.push(equation),
    }
    Ok(())
}
