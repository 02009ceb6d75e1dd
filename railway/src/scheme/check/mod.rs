//! Has an engine check the model of a scheme, and puts its answer into railway terms.

mod elements;
mod farmed;
mod movements;
mod order;
#[cfg(test)]
mod tests;
mod unsettable;

use ebrust_kernel::value::Value;
use ebrust_machine::system::Kind;
use ebrust_machine::{Answer, Counts, Instance, Limits, Verdict, Violation};
use ebrust_modelcheck::{explicit, symbolic};
use serde::{Deserialize, Serialize};

use super::model::{self, Names};
use super::{Accident, Hazard, Plan, Scheme};
use elements::Elements;

pub use farmed::check_on;
pub(crate) use farmed::summary;
pub use unsettable::unsettable;

/// The invariants that only an accident breaks.
const SAFETY: [&str; 4] = [
    "no_collision",
    "no_derailment_by_running_through",
    "no_derailment_by_moving_points",
    "no_derailment_by_running_off",
];

/// With more routes than this, the search for a shortest accident can take minutes.
const FEW_ROUTES: usize = 20;
const STATES_TO_HUNT: u64 = 200_000;

/// How to check.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// How many may be on the plan at one time.
    pub trains: usize,
    pub engine: Engine,
}

impl Default for Options {
    fn default() -> Options {
        Options { trains: 2, engine: Engine::Symbolic }
    }
}

/// Which of the animator's checkers searches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Engine {
    Symbolic,
    Explicit,
}

/// Yes, no or not known. There will be no fourth.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Safety {
    /// No reachable state allows an accident. docs/reference/railway.md says what that leaves out.
    Safe,
    /// No accident takes fewer movements, unless a note says otherwise.
    /// A collision is preferred to a derailment as short.
    Unsafe(Accident),
    Undecided(String),
}

/// What [`check`] has found.
#[derive(Clone)]
#[non_exhaustive]
pub struct Outcome {
    pub verdict: Safety,
    pub counts: Counts,
    /// The accident in Event-B. Its trace has a step for each movement, after the initialisation.
    pub violation: Option<(Instance, Violation)>,
    /// What the user should know, with the engine's notes.
    pub notes: Vec<String>,
}

/// Checks the text of [`components`](super::components). [`Limits::deadlock`] is not used.
pub fn check(scheme: &Scheme, options: &Options, limits: &Limits) -> Outcome {
    let search = match Search::new(scheme, options, None, limits) {
        Ok(search) => search,
        Err(reason) => return Outcome::undecided(reason),
    };
    let found = (scheme.plan.routes.len() > FEW_ROUTES).then(|| search.hunt(limits)).flatten();
    let (search, mut answer) = found.unwrap_or_else(|| {
        let answer = search.run(limits);
        (search, answer)
    });
    let mut verdict = search.verdict(&answer);
    if let Safety::Unsafe(accident) = &verdict
        && accident.hazard != Hazard::Collision
        && options.trains > 1
    {
        let mut limits = limits.clone();
        limits.depth = Some(accident.movements.len());
        let other = search.clone().watching(&["collision"]).run(&limits);
        if let collision @ Safety::Unsafe(_) = search.verdict(&other) {
            (verdict, answer.verdict) = (collision, other.verdict);
        }
    }
    if let (Safety::Safe, Some(doubt)) = (&verdict, scheme.inputs.doubt()) {
        verdict = Safety::Undecided(doubt);
    }
    let notes = answer.notes.iter().cloned().chain(unapproached(&scheme.plan));
    let notes = notes.chain(unreleased(scheme)).collect();
    let counts = answer.counts();
    let violation = match answer.verdict {
        Verdict::Violated(violation) => Some((search.instance, *violation)),
        _ => None,
    };
    Outcome { verdict, counts, violation, notes }
}

impl Outcome {
    fn undecided(reason: String) -> Outcome {
        let verdict = Safety::Undecided(reason);
        Outcome { verdict, counts: Counts::default(), violation: None, notes: Vec::new() }
    }
}

/// Locks then last longer than a release table would have them, which can hide an accident.
fn unreleased(scheme: &Scheme) -> Option<String> {
    let note = "no release table was read, so points stay locked until a train leaves the route";
    let is_from_files = !scheme.inputs.read.is_empty();
    (is_from_files && !scheme.tables.has_releases()).then(|| note.into())
}

/// Trains never turn back, so none comes to a signal that leads out of a bay.
fn unapproached(plan: &Plan) -> Option<String> {
    let places = model::places(plan);
    let idle = plan.signals.iter().filter(|signal| {
        let mut there = places.iter().filter(|place| place.0 == signal.berth);
        !there.any(|&(track, behind)| plan.ahead(track, behind).contains(&signal.beyond))
    });
    let names: Vec<&str> = idle.map(|signal| &*signal.name).collect();
    let note = "no train from an entry comes to these signals, so none tries their routes";
    (!names.is_empty()).then(|| format!("{note}: {}", names.join(", ")))
}

#[derive(Clone)]
struct Search<'a> {
    scheme: &'a Scheme,
    engine: Engine,
    instance: Instance,
    elements: Elements,
}

impl<'a> Search<'a> {
    fn new(
        scheme: &'a Scheme,
        options: &Options,
        invariant: Option<&str>,
        limits: &Limits,
    ) -> Result<Self, String> {
        let names = Names::new(&scheme.plan);
        let instance = model::instance(scheme, &names, options.trains, invariant, limits)?;
        let elements = Elements::new(&names, &instance).ok_or("a name has no value")?;
        Ok(Search { scheme, engine: options.engine, instance, elements })
    }

    /// A quick look for an accident among the runs in which a route is set only for a train at its
    /// signal. Those are runs of the whole model too, but have far fewer states. Finding none shows
    /// nothing.
    fn hunt(&self, limits: &Limits) -> Option<(Self, Answer)> {
        let mut search = Search { engine: Engine::Explicit, ..self.clone() };
        search.instance.env.set("ahead_of_need", Value::set([]));
        let mut limits = limits.clone();
        limits.states = Some(STATES_TO_HUNT);
        let mut answer = search.run(&limits);
        let note = "only routes for waiting trains were set, so there may be a shorter accident";
        answer.notes.push(note.into());
        matches!(search.verdict(&answer), Safety::Unsafe(_)).then_some((search, answer))
    }

    /// The same search, with the events of all other accidents disabled.
    fn watching(mut self, hazards: &[&str]) -> Self {
        let env = &mut self.instance.env;
        let watched = Value::set(hazards.iter().filter_map(|name| env.get(name).cloned()));
        env.set("watched", watched);
        self
    }

    fn run(&self, limits: &Limits) -> Answer {
        let mut limits = limits.clone();
        limits.deadlock = false;
        match self.engine {
            Engine::Explicit => {
                explicit::check(&self.instance, &limits, &Default::default(), &|_| ())
            }
            Engine::Symbolic => {
                let options = order::options(&self.scheme.plan, &self.elements);
                symbolic::check(&self.instance, &limits, &options, &|_| ())
            }
        }
    }

    fn verdict(&self, answer: &Answer) -> Safety {
        match &answer.verdict {
            Verdict::Holds => Safety::Safe,
            Verdict::Incomplete(reason) => Safety::Undecided(reason.clone()),
            Verdict::Violated(violation) => {
                let is_accident = SAFETY.iter().any(|label| breaks(violation, label));
                let accident = is_accident.then(|| movements::accident(self, &violation.trace));
                accident
                    .flatten()
                    .map_or_else(|| Safety::Undecided(fault(violation)), Safety::Unsafe)
            }
        }
    }
}

fn breaks(violation: &Violation, invariant: &str) -> bool {
    violation.kind == Kind::Invariant
        && violation.source.as_ref().is_some_and(|source| *source.label == *invariant)
}

fn fault(violation: &Violation) -> String {
    format!("the generated model is at fault, not the tables: {}", violation.message)
}
