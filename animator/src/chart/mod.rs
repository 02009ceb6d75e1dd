//! Pictures: a trace as a message sequence chart, and the state graph of a small instance.
//!
//! A chart knows nothing of any protocol. [`Participants`] say whose each event is, and which
//! variables are channels. A step sends the members that it adds to a channel, and receives those
//! that it removes.

mod graph;
mod layered;
mod routes;
mod svg;
mod text;

use ebrust_kernel::Name;
use ebrust_kernel::value::Value;
use ebrust_machine::{Instance, Step};

pub use graph::state_graph;

/// From one line of text to the next.
const LINE: f64 = 16.0;

/// The lifeline of the events that have no actor.
const OTHERS: &str = "(others)";

/// The actors and the channels of a sequence chart.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Participants {
    /// The actors from left to right, each with its events. The first that fits an event has it.
    pub actors: Vec<(Actor, Vec<Name>)>,
    /// Variables that hold the set of the messages in transit. Other names are passed over.
    pub channels: Vec<Name>,
}

/// Whose lifeline an event is drawn on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Actor {
    /// One actor for each value of this parameter. It fits no event that lacks the parameter.
    Parameter(Name),
    Named(String),
}

/// The chart of a trace as lines for a terminal. `lasso` is as in [`Violation`](ebrust_machine::Violation).
pub fn text(
    instance: &Instance,
    who: &Participants,
    trace: &[Step],
    lasso: Option<usize>,
) -> Vec<String> {
    text::draw(&Chart::new(instance, who, trace, lasso))
}

/// The chart of a trace as an SVG document.
pub fn svg(
    instance: &Instance,
    who: &Participants,
    trace: &[Step],
    lasso: Option<usize>,
) -> String {
    let assumed = instance.assumed.iter().map(|axiom| format!("assumed: {}", axiom.source));
    svg::draw(&Chart::new(instance, who, trace, lasso), assumed)
}

struct Chart {
    lifelines: Vec<String>,
    /// One for each step of the trace.
    events: Vec<Occurrence>,
    messages: Vec<Message>,
    /// The last step before those that repeat for ever.
    lasso: Option<usize>,
}

struct Occurrence {
    label: String,
    /// The initialisation is on none.
    lifeline: Option<usize>,
}

struct Message {
    label: String,
    /// An index into [`Participants::channels`].
    channel: usize,
    sent: usize,
    /// `None` if it is still in transit at the end of the trace.
    received: Option<usize>,
}

/// Who takes a step.
#[derive(Clone)]
struct Owner {
    /// An index into [`Participants::actors`].
    rank: usize,
    /// Which parameter names the actor, and its value.
    parameter: Option<(usize, Value)>,
    name: String,
}

impl Chart {
    fn new(instance: &Instance, who: &Participants, trace: &[Step], lasso: Option<usize>) -> Chart {
        let owners: Vec<Option<Owner>> = trace.iter().map(|s| owner(instance, who, s)).collect();
        let mut ranked: Vec<&Owner> = owners.iter().flatten().collect();
        ranked.sort_by_key(|owner| (owner.rank, owner.value()));
        let mut lifelines: Vec<String> = Vec::new();
        for owner in ranked {
            if !lifelines.contains(&owner.name) {
                lifelines.push(owner.name.clone());
            }
        }
        let occurrence = |(step, owner): (&Step, &Option<Owner>)| Occurrence {
            label: event_label(instance, step, owner.as_ref()),
            lifeline: owner.as_ref().and_then(|o| lifelines.iter().position(|n| *n == o.name)),
        };
        let events = trace.iter().zip(&owners).map(occurrence).collect();
        let mut messages = Vec::new();
        for (channel, name) in who.channels.iter().enumerate() {
            for (member, sent, received) in traffic(instance, name, trace) {
                let ends = [Some(sent), received].map(|at| owners[at?].as_ref()?.value());
                let label = message_label(instance, name, member, ends);
                messages.push(Message { label, channel, sent, received });
            }
        }
        messages.sort_by_key(|message| message.sent);
        let lasso = lasso.filter(|lasso| *lasso < trace.len().saturating_sub(1));
        Chart { lifelines, events, messages, lasso }
    }

    fn repetition(&self) -> Option<String> {
        Some(ebrust_machine::trace::repetition(self.lasso?, self.events.len() - 1))
    }

    /// The lifelines on which a message starts and ends.
    fn ends(&self, message: &Message) -> [Option<usize>; 2] {
        [Some(message.sent), message.received].map(|step| self.events[step?].lifeline)
    }
}

impl Owner {
    fn value(&self) -> Option<&Value> {
        self.parameter.as_ref().map(|(_, value)| value)
    }
}

fn owner(instance: &Instance, who: &Participants, step: &Step) -> Option<Owner> {
    let rule = &instance.system.rules[step.rule];
    if rule.is_initialisation() {
        return None;
    }
    let own =
        who.actors.iter().enumerate().filter(|(_, (_, events))| events.contains(rule.event()));
    let mut fitting = own.filter_map(|(rank, (actor, _))| match actor {
        Actor::Named(name) => Some(Owner { rank, parameter: None, name: name.clone() }),
        Actor::Parameter(name) => {
            let at = rule.levels[0].parameters.iter().position(|p| p.name == *name)?;
            let value = &step.parameters[0][at];
            // A number alone does not say whose it is: agent 1 is not resource 1.
            let name = match value {
                Value::Element(_) => instance.show(value),
                _ => format!("{name} = {}", instance.show(value)),
            };
            Some(Owner { rank, parameter: Some((at, value.clone())), name })
        }
    });
    fitting.next().or(Some(Owner { rank: usize::MAX, parameter: None, name: OTHERS.into() }))
}

/// Each message of a channel, with the step that sent it and the step that received it.
fn traffic<'a>(
    instance: &Instance,
    channel: &Name,
    trace: &'a [Step],
) -> Vec<(&'a Value, usize, Option<usize>)> {
    let Some(variable) = instance.system.variables.iter().position(|v| v.name == *channel) else {
        return Vec::new();
    };
    let members = |at: usize| trace[at].state[variable].members().unwrap_or_default();
    let holds = |at: usize, member: &Value| members(at).binary_search(member).is_ok();
    let mut messages = Vec::new();
    for sent in 0..trace.len() {
        for member in members(sent).iter().filter(|m| sent == 0 || !holds(sent - 1, m)) {
            messages.push((member, sent, (sent..trace.len()).find(|&at| !holds(at, member))));
        }
    }
    messages
}

/// The event with its parameters, but for the one that its lifeline shows.
fn event_label(instance: &Instance, step: &Step, owner: Option<&Owner>) -> String {
    let shown = owner.and_then(|owner| owner.parameter.as_ref()).map(|(at, _)| *at);
    let values = step.parameters.first().into_iter().flatten().enumerate();
    let values = values.filter(|(at, _)| Some(*at) != shown).map(|(_, value)| value);
    applied(instance, instance.system.rules[step.rule].event(), values)
}

/// The channel with what the message carries, but for the actors that its arrow shows.
fn message_label(
    instance: &Instance,
    channel: &str,
    member: &Value,
    ends: [Option<&Value>; 2],
) -> String {
    let mut parts = Vec::new();
    components(member, &mut parts);
    for end in ends.into_iter().flatten().filter(|end| matches!(end, Value::Element(_))) {
        // If an actor is there twice, the places say which is the address.
        if parts.iter().filter(|part| **part == end).count() == 1 {
            parts.retain(|part| *part != end);
        }
    }
    applied(instance, channel, parts.into_iter())
}

fn components<'a>(value: &'a Value, parts: &mut Vec<&'a Value>) {
    match value.as_pair() {
        Some((left, right)) => [left, right].into_iter().for_each(|side| components(side, parts)),
        None => parts.push(value),
    }
}

fn applied<'a>(instance: &Instance, name: &str, values: impl Iterator<Item = &'a Value>) -> String {
    let values: Vec<String> = values.map(|value| instance.show(value)).collect();
    if values.is_empty() { name.into() } else { format!("{name}({})", values.join(", ")) }
}
