//! Has an engine check the model of a scheme, and puts its answer into railway terms.

mod elements;
mod farmed;
mod invariant;
mod movements;
mod order;
#[cfg(test)]
mod tests;
mod unsettable;

use ebrust_kernel::value::Value;
use ebrust_machine::system::Kind;
use ebrust_machine::{Answer, Counts, Instance, Limits, Verdict, Violation, updated};
use ebrust_modelcheck::{explicit, inductive, symbolic};
use serde::{Deserialize, Serialize};

use super::model::{self, Names};
use super::{Accident, Hazard, Plan, Scheme};
use elements::Elements;

pub use farmed::check_on;
pub(crate) use farmed::summary;
pub use invariant::Invariant;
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
/// With more routes than this, only a very plain layout can be counted, and it needs no more bytes.
const COUNTABLE: usize = 64;
const MEMORY_TO_COUNT: usize = 256 << 20;

/// How to check.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// How many may be on the plan at one time, or [`Options::ANY_NUMBER`].
    pub trains: usize,
    pub engine: Engine,
}

impl Options {
    /// No limit on trains.
    pub const ANY_NUMBER: usize = usize::MAX;

    /// The same, with an engine in place of the automatic one, for a search that needs no count.
    pub(super) fn settled(&self, plan: &Plan) -> Options {
        match self.engine {
            Engine::Automatic
                if self.trains == Options::ANY_NUMBER || plan.routes.len() > COUNTABLE =>
            {
                Options { trains: Options::ANY_NUMBER, engine: Engine::Inductive }
            }
            Engine::Automatic => Options { engine: Engine::Symbolic, ..*self },
            _ => self.clone(),
        }
    }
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
    /// It counts no states, and its accident need not be a shortest one.
    Inductive,
    /// The symbolic engine where the states can be counted, and else the inductive one.
    Automatic,
}

impl Engine {
    /// As `--engine` has it.
    pub fn name(self) -> &'static str {
        match self {
            Engine::Symbolic => "symbolic",
            Engine::Explicit => "explicit",
            Engine::Inductive => "inductive",
            Engine::Automatic => "automatic",
        }
    }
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
    /// The engine that gave the verdict, and the trains that it allowed, which may be more than were asked for.
    pub options: Options,
    /// Why it is safe, if the inductive engine has shown that.
    pub invariant: Option<Invariant>,
}

/// Checks the text of [`components`](super::components). [`Limits::deadlock`] is not used.
pub fn check(scheme: &Scheme, options: &Options, limits: &Limits) -> Outcome {
    let mut outcome = decide(scheme, options, limits);
    let is_large = scheme.plan.routes.len() > COUNTABLE && options.trains != Options::ANY_NUMBER;
    if options.engine == Engine::Automatic && is_large && outcome.verdict == Safety::Safe {
        let few = &updated!(limits.clone(), memory = Some(MEMORY_TO_COUNT));
        let counted = search(scheme, &Options { engine: Engine::Symbolic, ..*options }, false, few);
        outcome = if counted.verdict == Safety::Safe { counted } else { outcome };
    }
    if let (Safety::Safe, Some(doubt)) = (&outcome.verdict, scheme.inputs.doubt()) {
        (outcome.verdict, outcome.invariant) = (Safety::Undecided(doubt), None);
    }
    outcome.notes.extend(unapproached(&scheme.plan).into_iter().chain(unreleased(scheme)));
    outcome
}

/// The verdict, with counts only if they come with it.
pub(super) fn decide(scheme: &Scheme, options: &Options, limits: &Limits) -> Outcome {
    let own = options.settled(&scheme.plan);
    if own.engine != Engine::Inductive {
        let counted = search(scheme, &own, scheme.plan.routes.len() > FEW_ROUTES, limits);
        let is_too_large =
            matches!(counted.verdict, Safety::Undecided(_)) && limits.interruption().is_none();
        if options.engine != Engine::Automatic || !is_too_large {
            return counted;
        }
    }
    // A count of the trains would tie all parts of the plan together, so it is left out if it can be.
    let inductive =
        |trains| search(scheme, &Options { trains, engine: Engine::Inductive }, false, limits);
    let any = inductive(Options::ANY_NUMBER);
    match &any.verdict {
        Safety::Unsafe(accident) if accident.most_trains(&scheme.plan) > options.trains => {
            inductive(options.trains)
        }
        _ => any,
    }
}

fn search(scheme: &Scheme, options: &Options, hunts: bool, limits: &Limits) -> Outcome {
    let search = match Search::new(scheme, options, None, limits) {
        Ok(search) => search,
        Err(reason) => return Outcome::undecided(reason, options),
    };
    let (mut invariant, found) = (None, hunts.then(|| search.hunt(limits)).flatten());
    let (search, mut answer) = found.unwrap_or_else(|| {
        let (answer, exclusions) = search.run_for_invariant(limits);
        invariant = exclusions.map(|own| Invariant::new(&search, &own));
        (search, answer)
    });
    let mut verdict = search.verdict(&answer);
    if let Safety::Unsafe(accident) = &verdict
        && accident.hazard != Hazard::Collision
        && options.trains > 1
        && options.engine != Engine::Inductive
    {
        let mut limits = limits.clone();
        limits.depth = Some(accident.movements.len());
        let other = search.clone().watching(&["collision"]).run(&limits);
        if let collision @ Safety::Unsafe(_) = search.verdict(&other) {
            (verdict, answer.verdict) = (collision, other.verdict);
        }
    }
    let (notes, counts) = (answer.notes.clone(), answer.counts());
    let violation = match answer.verdict {
        Verdict::Violated(violation) => Some((search.instance, *violation)),
        _ => None,
    };
    Outcome { verdict, counts, violation, notes, options: options.clone(), invariant }
}

impl Outcome {
    fn undecided(reason: String, options: &Options) -> Outcome {
        let (counts, violation, notes, invariant) = Default::default();
        Outcome {
            verdict: Safety::Undecided(reason),
            counts,
            violation,
            notes,
            options: options.clone(),
            invariant,
        }
    }
}

/// Locks then last longer than a release table would have them, which can hide an accident.
fn unreleased(scheme: &Scheme) -> Option<String> {
    let note = "no release table was read, so points stay locked until a train leaves the route";
    let is_from_files = !scheme.inputs.read.is_empty();
    (is_from_files && !scheme.tables.has_releases()).then(|| note.into())
}

/// Unless trains turn back, none comes to a signal that leads out of a bay.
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
        self.run_for_invariant(limits).0
    }

    fn run_for_invariant(&self, limits: &Limits) -> inductive::Found {
        let (instance, limits) = (&self.instance, &updated!(limits.clone(), deadlock = false));
        let answer = match self.engine {
            Engine::Inductive => return inductive::check(instance, limits),
            Engine::Explicit => explicit::check(instance, limits, &Default::default(), &|_| ()),
            Engine::Symbolic | Engine::Automatic => {
                let is_counted =
                    instance.system.variables.iter().any(|own| &*own.name == "present");
                let options = order::options(&self.scheme.plan, &self.elements, is_counted);
                symbolic::check(instance, limits, &options, &|_| ())
            }
        };
        (answer, None)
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
