//! What every engine gives back.

use std::sync::Arc;

use dashu_int::UBig;
use ebrust_kernel::Name;
use ebrust_kernel::value::Value;
use serde::{Deserialize, Serialize};

use crate::Instance;
use crate::system::{Kind, Source};

pub const EMPTY_BOUND: &str = "the bound is false in every initial state";

/// A value for each of [`System::variables`](crate::System::variables), in that order.
pub type State = Arc<[Value]>;

/// An event's occurrence. A trace is a list of these that begins with the initialisation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// An index into [`System::rules`](crate::System::rules).
    pub rule: usize,
    /// A value for each parameter of each of the rule's levels, the concrete event's first.
    pub parameters: Vec<Vec<Value>>,
    pub state: State,
}

/// What is wrong with a machine, and a run that shows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Violation {
    pub kind: Kind,
    /// The clause that is broken. A deadlock has none.
    pub source: Option<Source>,
    /// What went wrong, in a sentence.
    pub message: String,
    /// If an event is at fault: its rule and the concrete parameters that were chosen by then.
    pub attempt: Option<(usize, Vec<Value>)>,
    /// A shortest trace to the state that is at fault, or from which the attempt is made.
    pub trace: Vec<Step>,
    /// If the run never ends: the step whose state the last step returns to. The steps after
    /// that one repeat for ever.
    pub lasso: Option<usize>,
    /// What the machine refuses in the last state, where its abstraction cannot refuse all of it.
    pub refusal: Vec<Occurrence>,
}

/// An event with values for its parameters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Occurrence {
    pub event: Name,
    pub parameters: Vec<(Name, Value)>,
}

/// Yes, no or not known. There will be no fourth.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The whole instance was covered, within its bound and its [ranges](Answer::within).
    Holds,
    /// The evaluator has replayed the trace and confirmed the violation.
    Violated(Box<Violation>),
    /// Which limit or which construct cut the search short.
    Incomplete(String),
}

/// A checker's verdict, and how much it has seen.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    pub verdict: Verdict,
    /// What was covered. An engine that lists no states leaves their counts at 0, and counts
    /// stop at `u64::MAX`: see [`Answer::counts`].
    pub covered: Progress,
    /// How many of the states lie outside the bound, and were checked but not left.
    pub cut_off: u64,
    /// The events that no explored state enables.
    pub never_fired: Vec<Name>,
    /// What the user should know of the run, such as why it was slow.
    pub notes: Vec<String>,
    /// What would be the violation, if the instance's [assumed](crate::Instance::assumed) axioms
    /// were confirmed. The verdict is then [`Verdict::Incomplete`].
    pub unconfirmed: Option<Box<Violation>>,
    /// If it holds: the ranges that have left values out, such as `put.n ∈ 0‥3`. It then holds
    /// only within them.
    pub within: Vec<String>,
    #[doc(hidden)]
    pub exact: Option<Box<Counts>>,
}

/// What a search has covered, however much that is.
///
/// Its serde form passes between workers of one build, and is no format.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counts {
    pub states: UBig,
    pub transitions: UBig,
    pub cut_off: UBig,
    /// `None` if the states were not found in the order of their distance from the start.
    pub depth: Option<usize>,
}

impl Step {
    #[doc(hidden)] // For the engines.
    pub fn new(rule: usize, parameters: Vec<Vec<Value>>, state: State) -> Step {
        Step { rule, parameters, state }
    }
}

impl Occurrence {
    #[doc(hidden)] // For the engines.
    pub fn new(event: Name, parameters: Vec<(Name, Value)>) -> Occurrence {
        Occurrence { event, parameters }
    }
}

impl Answer {
    /// The answer of a search that has covered nothing.
    #[doc(hidden)]
    pub fn new(verdict: Verdict) -> Answer {
        let (covered, cut_off, never_fired, notes, unconfirmed, within, exact) = Default::default();
        Answer { verdict, covered, cut_off, never_fired, notes, unconfirmed, within, exact }
    }

    /// A bound that lets no event be tried is a mistake, and must not pass for a check.
    #[doc(hidden)]
    pub fn unless_vacuous(mut self) -> Answer {
        let counts = self.counts();
        let is_empty = !counts.cut_off.is_zero() && counts.cut_off == counts.states;
        if is_empty && matches!(self.verdict, Verdict::Holds) {
            self.verdict = Verdict::Incomplete(EMPTY_BOUND.into());
        }
        self
    }

    /// The exact counts, even beyond `u64::MAX`.
    pub fn counts(&self) -> Counts {
        self.exact.as_deref().cloned().unwrap_or_else(|| Counts {
            states: self.covered.states.into(),
            transitions: self.covered.transitions.into(),
            cut_off: self.cut_off.into(),
            depth: Some(self.covered.depth),
        })
    }

    #[doc(hidden)]
    pub fn counting(mut self, counts: Counts) -> Answer {
        let capped = |count: &UBig| u64::try_from(count).unwrap_or(u64::MAX);
        self.covered.states = capped(&counts.states);
        self.covered.transitions = capped(&counts.transitions);
        self.covered.depth = counts.depth.unwrap_or(0);
        Answer { cut_off: capped(&counts.cut_off), exact: Some(Box::new(counts)), ..self }
    }
}

/// What a search has covered so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    pub states: u64,
    /// One for each enabled event instance and after-state. The initialisation is not counted.
    pub transitions: u64,
    /// The number of events, after the initialisation, on the way to the farthest state.
    pub depth: usize,
    /// Bytes held for states.
    pub memory: usize,
}

/// The events none of whose rules has fired.
pub fn never_fired(instance: &Instance, has_fired: impl Fn(usize) -> bool) -> Vec<Name> {
    let system = &instance.system;
    let is_idle = |event: &Name| {
        let mut rules = system.rules.iter().enumerate();
        !rules.any(|(at, rule)| rule.event() == event && has_fired(at))
    };
    let events = system.machine.events.iter().filter(|event| !event.is_initialisation());
    events.map(|event| event.name.clone()).filter(is_idle).collect()
}
