//! The symbolic model checker: sets of states as binary decision diagrams.
//!
//! As in [`explicit`](crate::explicit), the instance is lowered to a circuit, which only finds
//! states and points at those that look wrong. What is wrong is for the evaluator to say.

mod arrange;
mod cache;
mod count;
mod diagrams;
mod gates;
mod images;
mod order;
mod relation;
mod room;
mod search;
#[cfg(test)]
mod tests;

use std::sync::mpsc;

use ebrust_circuit::gates::Program;
use ebrust_circuit::lower::{self, Layout};
use ebrust_circuit::packed::evaluator::{self, Diagnosis};
use ebrust_circuit::packed::widening::{Attempt, pack, widening};
use ebrust_kernel::Name;
use ebrust_kernel::value::Value;
use ebrust_machine::{
    Answer, Instance, Limits, Progress, Start, State, Verdict, never_fired, reference,
};

use diagrams::Stop;
use relation::Point;
use search::{End, Findings, Task};

#[doc(hidden)] // For the CLI.
pub use room::shrink_idle_stack;

/// The operators recurse a few times for each bit of a state. Untouched stack costs nothing.
const STACK_FOR_A_BIT: usize = 16 << 10;
const LEAST_STACK: usize = 64 << 20;

/// These change the time and memory that a search takes, and never its verdict or its counts.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub order: Order,
    /// The moves that begin at one place of the order form a cluster. Within each, those of these
    /// events are applied first and in this order, and the others as they are declared. With no
    /// events here, they are applied from the top of the order down.
    #[doc(hidden)] // For the railway.
    pub events: Vec<Name>,
}

/// The order of the variables in the diagrams, from the top down.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Order {
    /// What is about one element, or is touched by one event, lies together.
    #[default]
    Structure,
    /// One variable after another, as they are declared.
    Declaration,
    /// These places, and then the rest as for [`Order::Structure`].
    #[doc(hidden)] // For the railway.
    Given(Vec<Place>),
}

/// A variable or a part of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[doc(hidden)] // For the railway.
pub struct Place {
    pub(crate) variable: Name,
    pub(crate) element: Option<Value>,
}

impl Place {
    /// All of a variable that no other place names.
    pub fn variable(variable: Name) -> Place {
        Place { variable, element: None }
    }

    /// A member of a set or an argument of a function, or all that have this as a component.
    /// An element for which the variable has no bits is passed over.
    pub fn element(variable: Name, element: Value) -> Place {
        Place { variable, element: Some(element) }
    }
}

/// Checks every reachable state. [`Answer::counts`] has the exact counts.
///
/// It runs on one core, and [`Limits::states`] limits only the initial states, which are listed.
/// Memory is limited to three quarters of what is available if [`Limits::memory`] is `None`.
/// An instance that cannot be lowered is [`Verdict::Incomplete`], with the reason.
pub fn check(
    instance: &Instance,
    limits: &Limits,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Answer {
    if let Some(mistake) = options.mistake(instance) {
        return Answer::new(Verdict::Incomplete(mistake));
    }
    let (instance, limits) = (&instance.until(limits.until()), &limits.with_default_memory());
    // What goes wrong before the first event, the reference search reports at once.
    let Some(start) = Start::of(instance, limits) else {
        return reference::check(instance, limits, progress);
    };
    let checker = Checker { instance, limits, options, progress, start: &start };
    widening(instance, &start.states, |layout| checker.attempt(layout)).unwrap_or_else(|why| {
        let reason = format!("the symbolic engine cannot run this instance: {why}");
        Answer::new(Verdict::Incomplete(limits.interruption().map_or(reason, String::from)))
    })
}

impl Options {
    fn mistake(&self, instance: &Instance) -> Option<String> {
        let system = &instance.system;
        let places = if let Order::Given(places) = &self.order { &places[..] } else { &[] };
        let mut variables = places.iter().map(|place| &place.variable);
        let variable = variables.find(|name| system.variables.iter().all(|own| own.name != **name));
        let event = self.events.iter().find(|name| system.rules.iter().all(|r| r.event() != *name));
        let (name, kind) = variable.zip(Some("variable")).or(event.zip(Some("event")))?;
        Some(format!("the order names `{name}`, which is no {kind} of the machine"))
    }
}

struct Checker<'a> {
    instance: &'a Instance,
    limits: &'a Limits,
    options: &'a Options,
    progress: &'a dyn Fn(Progress),
    start: &'a Start,
}

impl Checker<'_> {
    fn attempt(&self, layout: &Layout) -> Result<Attempt, String> {
        let mut program = lower::program(self.instance, layout)?;
        program.moves.sort_by_cached_key(|own| {
            let event = self.instance.system.rules[own.rule].event();
            self.options.events.iter().position(|name| name == event).unwrap_or(usize::MAX)
        });
        let places = order::places(self.instance, layout, &program, &self.options.order);
        let codec = Codec { layout, places: &places };
        let (end, findings, diagnosis) = self.search(program, &codec)?;
        let reason = match (end, diagnosis) {
            (_, Some(Diagnosis::Outgrown(misfits))) => return Ok(Attempt::Outgrown(misfits)),
            (_, Some(Diagnosis::Unexplained(reason))) => return Err(reason),
            (End::Path(path), _) => {
                let verdict = evaluator::confirm(self.instance, &codec.states(&path), self.limits)?;
                return Ok(self.answer(verdict, findings));
            }
            (End::Complete, _) => self.start.doubt.clone(),
            (End::Depth, _) => {
                Some(format!("there are states beyond depth {}", self.limits.depth.unwrap_or(0)))
            }
            (End::Stopped(Stop::Memory), _) => Some("the memory limit was reached".into()),
            (End::Stopped(_) | End::Offenders(_), _) => {
                Some(self.limits.interruption().unwrap_or("the search was interrupted").into())
            }
        };
        Ok(self.answer(reason.map_or(Verdict::Holds, Verdict::Incomplete), findings))
    }

    /// Searches on a thread with a stack that is deep enough.
    fn search(
        &self,
        mut program: Program,
        codec: &Codec,
    ) -> Result<(End, Findings, Option<Diagnosis>), String> {
        let Checker { instance, limits, .. } = *self;
        let mut checks = vec![program.suspect];
        if limits.deadlock {
            let enabled = program
                .circuit
                .any(program.moves.iter().map(|own| own.enabled).chain([program.may_stop]));
            checks.push(program.circuit.and(program.within_bound, !enabled));
        }
        let (places, initial) = (codec.places, &codec.points(&self.start.states)?);
        let (is_ordered, depth) = (!self.options.events.is_empty(), limits.depth);
        let task = &Task { program: &program, places, is_ordered, initial, checks: &checks, depth };
        let (sender, reports) = mpsc::sync_channel(1);
        let work = move || {
            let mut diagnosis = None;
            let blame = |offenders: &[Point]| {
                let own =
                    evaluator::diagnose(instance, codec.layout, &codec.states(offenders), limits);
                if let Diagnosis::Violated(at) = diagnosis.insert(own) { Some(*at) } else { None }
            };
            let report = |progress| _ = sender.try_send(progress);
            let ended =
                diagrams::with(places.len(), limits, |dd| search::run(dd, task, &report, blame));
            let (end, findings) =
                ended.unwrap_or_else(|stop| (End::Stopped(stop), Findings::default()));
            (end, findings, diagnosis)
        };
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new()
                .stack_size(LEAST_STACK + STACK_FOR_A_BIT * places.len())
                .spawn_scoped(scope, work)
                .map_err(|error| format!("the system refuses a thread: {error}"))?;
            reports.iter().for_each(self.progress);
            Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    fn answer(&self, verdict: Verdict, findings: Findings) -> Attempt {
        let mut answer = self.instance.qualify(verdict);
        if findings.is_suspect && matches!(answer.verdict, Verdict::Incomplete(_)) {
            let note = "a reachable state fails a check or outgrows its fields, \
                        but the search for a shortest trace to it did not end";
            answer.notes.push(note.into());
        }
        if findings.is_uncounted {
            answer.notes.push("there was no time to count all that was covered".into());
        } else {
            let has_fired = |rule| findings.fired.contains(&rule);
            answer.never_fired = never_fired(self.instance, has_fired);
        }
        answer.covered.memory = findings.memory;
        Attempt::Answered(answer.counting(findings.counts).unless_vacuous())
    }
}

/// Between states and the values of their bits in the order of the diagrams.
struct Codec<'a> {
    layout: &'a Layout,
    places: &'a [u32],
}

impl Codec<'_> {
    fn points(&self, states: &[State]) -> Result<Vec<Point>, String> {
        let point = |state| {
            let words = pack(self.layout, std::slice::from_ref(state))?;
            let mut point = vec![false; self.places.len()];
            for (bit, &place) in self.places.iter().enumerate() {
                point[place as usize] = words[bit / 64] >> (bit % 64) & 1 == 1;
            }
            Ok(point)
        };
        states.iter().map(point).collect()
    }

    fn states(&self, points: &[Point]) -> Vec<State> {
        let state = |point: &Point| {
            let mut words = vec![0; self.places.len() / 64 + 1];
            for (bit, &place) in self.places.iter().enumerate() {
                words[bit / 64] |= u64::from(point[place as usize]) << (bit % 64);
            }
            self.layout.decode(&words)
        };
        points.iter().map(state).collect()
    }
}
