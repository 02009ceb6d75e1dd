//! A scenario with weights as a Markov chain: solved, simulated or exported.

mod weights;

use std::sync::atomic::Ordering;

use ebrust_kernel::{Diagnostic, Span};
use ebrust_machine::trace::Saved;
use ebrust_machine::{Instance, Limits, Progress, Step};
use ebrust_markov::probability::{self, Solution};
use ebrust_markov::simulation::{self, Estimate, Tally};
use ebrust_markov::{Chain, Halt, Misweight, prism};

use crate::words::{grouped, shortened};
use crate::{Config, Log, Project, Setup, Status, codes};

pub use ebrust_markov::prism::{Export, Form};

/// A chain and its goal. The weights and costs are the scenario's.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Query {
    /// A chain is always that of the machine alone, without its abstractions.
    pub config: Config,
    /// A deadlock is no violation here, but the end of a run.
    pub limits: Limits,
    /// A predicate. A run succeeds where it holds. By default the scenario's.
    pub reach: Option<String>,
    /// A predicate. A run fails where it holds, unless it succeeds there. By default the scenario's.
    pub avoid: Option<String>,
}

/// What an analysis of a chain has given.
#[non_exhaustive]
pub struct Analysis<T> {
    /// What was run.
    pub setup: Setup,
    /// The instance, with its weights and its goal.
    pub chain: Chain,
    /// The answer, or why the chain has none.
    pub result: Result<T, Halt>,
    /// What has kept an answer from being complete.
    pub incomplete: Option<String>,
}

impl Project {
    /// Computes the probability of reaching the goal, or the expected cost, with error bounds.
    ///
    /// `None`, here and below, if there are errors or no instance is found.
    pub fn probability(
        &self,
        query: &Query,
        options: &probability::Options,
        progress: &(dyn Fn(Progress) + Sync),
        log: &mut Log,
    ) -> Option<Analysis<Solution>> {
        let solve = |_: &Setup, chain: &Chain, limits: &Limits, _: &mut Log| {
            probability::solve(chain, options, limits, progress)
        };
        self.analyse(query, solve, |solution| solution.shortfall.clone(), log)
    }

    /// Estimates the probability and the cost from random runs. `progress` hears how many have begun.
    pub fn simulate(
        &self,
        query: &Query,
        options: &simulation::Options,
        progress: &(dyn Fn(u64) + Sync),
        log: &mut Log,
    ) -> Option<Analysis<Estimate>> {
        self.simulate_with(
            query,
            options,
            |_, chain, limits, _| simulation::run(chain, options, limits, progress),
            log,
        )
    }

    /// With `run` in the place of [`simulation::run`], for a cluster.
    #[doc(hidden)]
    pub fn simulate_with(
        &self,
        query: &Query,
        options: &simulation::Options,
        run: impl FnOnce(&Setup, &Chain, &Limits, &mut Log) -> Result<Estimate, Halt>,
        log: &mut Log,
    ) -> Option<Analysis<Estimate>> {
        self.analyse(query, run, |estimate| shortfall(&estimate.tally, options, &query.limits), log)
    }

    /// Writes the chain in the PRISM language. Its states are listed if the compact form is impossible.
    pub fn prism(&self, query: &Query, preferred: Form, log: &mut Log) -> Option<Analysis<Export>> {
        self.analyse(
            query,
            |_, chain, limits, _| prism::export(chain, preferred, limits),
            |_| None,
            log,
        )
    }

    #[doc(hidden)]
    pub fn chain(&self, query: &Query, log: &mut Log) -> Option<(Setup, Chain)> {
        let config = Config { concrete: true, ..query.config.clone() };
        let setup = config.setup(self, query.limits.until(), log)?;
        let chain = query.weigh(&setup, &setup.instance(log)?, log)?;
        Some((setup, chain))
    }

    fn analyse<T>(
        &self,
        query: &Query,
        work: impl FnOnce(&Setup, &Chain, &Limits, &mut Log) -> Result<T, Halt>,
        shortfall: impl FnOnce(&T) -> Option<String>,
        log: &mut Log,
    ) -> Option<Analysis<T>> {
        let (setup, chain) = self.chain(query, log)?;
        let mut limits = query.limits.clone();
        limits.deadlock = false;
        let result = work(&setup, &chain, &limits, log);
        let incomplete = result.as_ref().ok().and_then(shortfall);
        match &result {
            Ok(_) if incomplete.is_none() => {}
            Err(Halt::Violated(_)) => log.status = Status::Refuted,
            Err(Halt::Misweighted(fault)) => log.diagnose(query.misweighted(fault, &setup, &chain)),
            _ => log.status = Status::Undecided,
        }
        Some(Analysis { setup, chain, result, incomplete })
    }
}

impl<T> Analysis<T> {
    /// The run that leads to a violation or to a faulty weight, as `animate` replays it.
    pub fn trace(&self) -> Option<Saved> {
        let instance = self.chain.instance();
        match &self.result {
            Err(Halt::Violated(found)) => Some(Saved::new(instance, &found.trace, Some(found))),
            Err(Halt::Misweighted(fault)) => Some(Saved::new(instance, &fault.trace, None)),
            _ => None,
        }
    }
}

impl Query {
    fn misweighted(&self, fault: &Misweight, setup: &Setup, chain: &Chain) -> Diagnostic {
        let instance = chain.instance();
        let mut error = Diagnostic::error(codes::WEIGHT, fault.message.clone());
        error.span = self.place(fault, setup, chain);
        error.help = fault.trace.last().map(|last| {
            format!("the state after {} events is {}", fault.trace.len() - 1, state(instance, last))
        });
        error
    }

    /// Where the scenario has the formula that is at fault.
    fn place(&self, fault: &Misweight, setup: &Setup, chain: &Chain) -> Option<Span> {
        let markov = &setup.markov;
        if fault.events.is_empty() {
            let is_reach = fault.message.contains(&format!("`{}`", chain.goal().reach));
            let (flag, own) =
                if is_reach { (&self.reach, &markov.reach) } else { (&self.avoid, &markov.avoid) };
            return own.as_ref().filter(|_| flag.is_none()).map(|text| text.span);
        }
        let is_cost = fault.message.trim_start_matches("in ").starts_with("the cost");
        let table = if is_cost { &markov.costs } else { &markov.weights };
        let mut events = fault.events.iter().filter_map(|name| setup.system.machine.event(name));
        events.find_map(|event| weights::entry(table, event)).map(|text| text.span)
    }
}

fn state(instance: &Instance, step: &Step) -> String {
    let values = instance.system.variables.iter().zip(step.state.iter());
    let shown =
        values.map(|(x, value)| format!("{} = {}", x.name, shortened(instance.show(value))));
    shown.collect::<Vec<_>>().join(", ")
}

/// What has kept runs from their ends.
fn shortfall(tally: &Tally, options: &simulation::Options, limits: &Limits) -> Option<String> {
    let is_interrupted = limits.stop.load(Ordering::Relaxed);
    let why = if is_interrupted { "because of the interruption" } else { "for lack of time" };
    let causes = [
        (tally.out_of_steps, format!("cut off after {} events", grouped(&options.steps))),
        (tally.beyond_bound, "cut off by the bound".into()),
        (tally.unfinished, format!("left unfinished {why}")),
        (options.runs - tally.runs(), format!("not begun {why}")),
    ];
    let clauses = causes.into_iter().filter(|cause| cause.0 > 0).map(|(runs, cause)| match runs {
        1 => format!("1 run was {cause}"),
        _ => format!("{} runs were {cause}", grouped(&runs)),
    });
    Some(clauses.collect::<Vec<_>>().join(", and ")).filter(|reason| !reason.is_empty())
}
