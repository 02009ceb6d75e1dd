//! The probability that a chain reaches its goal, and the expected cost of that.
//!
//! Every number is an [`Interval`] that holds the true value, whatever was rounded or left
//! unexplored. docs/internals/algorithms.md gives the method.

mod components;
mod elimination;
mod explore;
mod extended;
mod interval;
mod iteration;
mod matrix;
mod packed;
mod plain;
mod steps;
#[cfg(test)]
mod tests;

use ebrust_machine::{Limits, Progress};

use crate::{Chain, Halt};
use components::Quantity;
use explore::{Explored, Task};

pub use interval::Interval;

/// What to ask, and how precisely.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    pub question: Question,
    /// How wide an interval may be; see [`Interval::value`].
    pub precision: f64,
}

/// What is asked of a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// The probability of ever reaching the goal.
    Eventually,
    /// That of reaching it in at most so many events.
    Within(usize),
    /// That of ever reaching it, and the expected cost.
    Cost,
}

/// The answer to a [`Question`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    pub probability: Interval,
    /// The expected cost, if it was asked for. It is infinite if the probability is below 1.
    pub cost: Option<Interval>,
    /// The same among the runs that reach the goal, unless none does.
    pub cost_if_reached: Option<Interval>,
    /// Why `probability` or `cost` is wider than the precision.
    pub shortfall: Option<String>,
    pub covered: Progress,
    /// What the user should know of the run, such as why it was slow.
    pub notes: Vec<String>,
}

/// The initial states are equally likely. A limit is no [`Halt`]: it widens the intervals.
///
/// The answer does not depend on [`Limits::jobs`], unless time runs out.
pub fn solve(
    chain: &Chain,
    options: &Options,
    limits: &Limits,
    progress: &dyn Fn(Progress),
) -> Result<Solution, Halt> {
    let (chain, limits) = (&chain.until(limits), &limits.with_default_memory());
    let start = chain.start(limits, "")?;
    let task = Task { chain, question: options.question, limits, progress, start };
    let explored = packed::explore(&task).unwrap_or_else(|reason| {
        let notes = vec![format!("the search ran on the evaluator, which is slower: {reason}")];
        Ok(Explored { notes, ..plain::explore(&task)? })
    });
    Ok(answer(explored?, options, limits))
}

fn answer(explored: Explored, options: &Options, limits: &Limits) -> Solution {
    /// About as many as can be solved in the fraction of a second that follows a deadline.
    const EDGES_WHEN_LATE: usize = 1 << 22;
    let Explored { mut matrix, mut shortfall, covered, mut notes } = explored;
    if let Some(why) = limits.interruption().filter(|_| matrix.edges() > EDGES_WHEN_LATE) {
        matrix.truncate(EDGES_WHEN_LATE);
        shortfall = Some(why.into());
        notes.push(format!("only the {} nearest states were solved", matrix.len()));
    }
    let solve = |quantity| components::solve(&matrix, quantity, options.precision, limits);
    let chances = match options.question {
        Question::Within(most) => steps::solve(&matrix, most, limits),
        Question::Eventually | Question::Cost => solve(Quantity::Chance),
    };
    let probability = Interval::average(&chances[..matrix.initial()]).at_most(1.0);
    let (mut cost, mut cost_if_reached) = (None, None);
    if options.question == Question::Cost {
        let spent = Interval::average(&solve(Quantity::Cost(&chances))[..matrix.initial()]);
        cost_if_reached = (probability != Interval::ZERO).then(|| spent.over(probability));
        cost = Some(if probability == Interval::ONE {
            spent
        } else if shortfall.is_none() || probability.high < 1.0 {
            Interval::point(f64::INFINITY)
        } else {
            Interval { low: spent.low, high: f64::INFINITY }
        });
    }
    let is_wide = |interval: Interval| interval.value(options.precision).is_none();
    let shortfall = (is_wide(probability) || cost.is_some_and(is_wide)).then(|| {
        let rounding = "floating-point numbers do not reach the precision";
        shortfall.unwrap_or_else(|| limits.interruption().unwrap_or(rounding).into())
    });
    Solution { probability, cost, cost_if_reached, shortfall, covered, notes }
}

impl Default for Options {
    fn default() -> Options {
        Options { question: Question::Eventually, precision: 1e-10 }
    }
}
