//! The steps that can be taken now, with the abstractions if they follow and without if not.

use ebrust_kernel::model::INITIALISATION;
use ebrust_machine::step::{self, Coverage, Problem, Request};
use ebrust_machine::system::{Instruction, Kind};
use ebrust_machine::{Instance, State, Step, Violation, trace};

use super::{Frame, Reply, Session, Tone};

/// How many steps of each event are listed: when all events are, and when one is.
const FEW: usize = 6;
pub(super) const MANY: usize = 100;

/// Some steps of one event.
pub(super) struct Offer {
    pub frames: Vec<Frame>,
    pub coverage: Coverage,
    /// What some instance of the event violates in the concrete machine itself.
    pub violation: Option<Box<Violation>>,
}

impl Offer {
    fn of(instance: &Instance, state: Option<&State>, wish: Wish, alone: bool) -> Offer {
        let mut offer = Offer { frames: Vec::new(), coverage: Coverage::Complete, violation: None };
        let rules = instance.system.rules.iter().enumerate();
        for (rule, _) in rules.filter(|(_, rule)| **rule.event() == *wish.event) {
            let room = wish.limit - offer.frames.len();
            let mut listing = step::enabled(instance, state, rule, wish.request, room);
            let breached = listing.violation.as_ref().is_some_and(|v| is_claim(v.kind));
            if breached {
                listing = step::enabled(&without_claims(instance), state, rule, wish.request, room);
            }
            offer.frames.extend(listing.steps.into_iter().map(|step| {
                let strict = || step::enabled(instance, state, rule, &exactly(instance, &step), 1);
                let breach = breached.then(strict).and_then(|listing| listing.violation);
                Frame { breach, ..Frame::new(step, alone) }
            }));
            offer.violation = offer.violation.or(listing.violation);
            if offer.coverage == Coverage::Complete {
                offer.coverage = listing.coverage;
            }
        }
        offer
    }

    /// Why there is no step, unless the event is simply disabled.
    pub fn problem(&self) -> Option<Problem> {
        match (&self.violation, &self.coverage) {
            (Some(violation), _) => Some(Problem::Violated(violation.clone())),
            (_, Coverage::Incomplete(reason)) if self.frames.is_empty() => {
                Some(Problem::Undecided(reason.clone()))
            }
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Wish<'a> {
    pub event: &'a str,
    pub request: &'a Request,
    pub limit: usize,
}

impl Session {
    pub(super) fn offer(&self, wish: Wish) -> Offer {
        let offer = Offer::of(self.current(), self.state(), wish, self.is_alone());
        let Some((concrete, state)) = self.apart().filter(|_| offer.problem().is_some()) else {
            return offer;
        };
        let mut own = Offer::of(concrete, state.as_ref(), wish, true);
        own.frames = own.frames.into_iter().map(|frame| self.lift(concrete, frame.step)).collect();
        if own.frames.is_empty() && own.problem().is_none() && offer.violation.is_some() {
            return offer;
        }
        // The rule of a violation is told by its place in the current instance.
        if let Some((rule, _)) = own.violation.as_mut().and_then(|v| v.attempt.as_mut()) {
            *rule = self.first_rule(wish.event);
        }
        own
    }

    /// The concrete machine by itself and its state, while the abstractions still follow.
    pub(super) fn apart(&self) -> Option<(&Instance, Option<State>)> {
        let concrete = self.concrete.as_ref().filter(|_| !self.is_alone())?;
        let own = concrete.system.variables.len();
        Some((concrete, self.state().map(|state| state[..own].into())))
    }

    /// A step of the concrete machine by itself, joined by the abstractions if they can follow it.
    pub(super) fn lift(&self, concrete: &Instance, step: Step) -> Frame {
        let (event, request) = (concrete.system.rules[step.rule].event(), exactly(concrete, &step));
        let wish = Wish { event, request: &request, limit: 1 };
        let mut offer = Offer::of(&self.instance, self.state(), wish, false);
        offer.frames.pop().unwrap_or_else(|| {
            let stuck = || Problem::Undecided("no abstract step was found for it".into());
            let parting = Some(offer.problem().unwrap_or_else(stuck));
            Frame { parting, ..Frame::new(step, true) }
        })
    }

    pub(super) fn first_rule(&self, event: &str) -> usize {
        let rules = &self.current().system.rules;
        rules.iter().position(|rule| **rule.event() == *event).expect("every event has a rule")
    }

    /// The initialisation, if the concrete machine has no choice in it. Call it before any step.
    pub(super) fn only_initialisation(&self) -> Option<Frame> {
        let wish = Wish { event: INITIALISATION, request: &Request::default(), limit: 1 };
        let own = Offer::of(self.concrete.as_ref().unwrap_or(&self.instance), None, wish, true);
        (own.coverage == Coverage::Complete).then(|| self.offer(wish).frames.pop())?
    }

    /// Lists what is enabled, and numbers it.
    pub(super) fn survey(&mut self, reply: &mut Reply) {
        self.watched().into_iter().for_each(|line| reply.say(line));
        (self.listed, self.surveyed, self.is_narrowed) = Default::default();
        reply.field("enabled", [(); 0]);
        let (heading, mut open) = (reply.lines.len(), false);
        for event in self.candidates() {
            if self.is_interrupted() {
                return reply.doubt("Interrupted: `events` lists what is enabled.");
            }
            let request = &Request { is_brief: true, ..Request::default() };
            open |= self.list(Wish { event: &event, request, limit: FEW }, reply);
        }
        self.surveyed.clone_from(&self.listed);
        if self.listed.is_empty() && !open {
            return self.deadlock(reply);
        }
        let title = match (self.listed.is_empty(), self.frames.is_empty()) {
            (true, _) => "No step can be taken:",
            (_, true) => "Initial states:",
            _ => "Enabled:",
        };
        reply.undecided |= self.listed.is_empty();
        reply.lines.insert(heading, (Tone::Heading, title.into()));
    }

    /// Adds an event's steps to the list. Says whether there was anything to show.
    pub(super) fn list(&mut self, wish: Wish, reply: &mut Reply) -> bool {
        let (mut offer, before) = (self.offer(wish), reply.lines.len());
        let problem = offer.problem();
        // Steps that differ only in the abstractions look the same.
        let mut labels = Vec::new();
        for frame in offer.frames.drain(..) {
            let label = self.label(&frame);
            if labels.contains(&label) {
                continue;
            }
            let (number, instance) = (self.listed.len() + 1, self.instance_of(&frame));
            reply.say(format!("{number:>3}  {label}"));
            let level = &instance.system.rules[frame.step.rule].levels[0];
            let (event, parameters) = (
                &level.event,
                trace::valuation(instance, &level.parameters, &frame.step.parameters[0]),
            );
            let entry =
                serde_json::json!({"number": number, "event": event, "parameters": parameters});
            reply.append("enabled", entry);
            frame.breach.iter().for_each(|breach| self.annotate(breach, reply));
            match &frame.parting {
                Some(Problem::Violated(violation)) => self.annotate(violation, reply),
                Some(_) => {
                    reply.tell(Tone::Doubt, "     the abstractions may not follow this step")
                }
                None => {}
            }
            labels.push(label);
            self.listed.push(frame);
        }
        let event = wish.event;
        match (problem, offer.coverage) {
            (Some(Problem::Violated(violation)), _) => self.violated("  !  ", &violation, reply),
            (Some(reason), _) => reply.tell(Tone::Doubt, format!("  ?  {reason}")),
            (None, Coverage::Complete) => {}
            (None, Coverage::Stopped) if wish.limit < MANY => {
                reply.say(format!("     … `events {event}` lists more"));
            }
            (None, Coverage::Stopped) => reply.say("     … and more"),
            (None, Coverage::Incomplete(_)) => reply.say("     … and perhaps more"),
        }
        reply.lines.len() > before
    }

    pub(super) fn deadlock(&mut self, reply: &mut Reply) {
        (self.listed, self.surveyed, self.is_narrowed) = Default::default();
        let Some(state) = self.state() else {
            return reply.doubt("No initial state lies within the ranges.");
        };
        match step::check_stop(self.current(), state) {
            Ok(()) if self.current().cut_events(state).is_empty() => {
                reply.say("No event is enabled: the state is final.")
            }
            Ok(()) => {
                reply.say("No event is enabled within the ranges. One may be, for other values.")
            }
            Err(Problem::Violated(deadlock)) => {
                reply.field("deadlock", true);
                let text = "Deadlock: no event is enabled. `why EVENT` says what disables one.";
                reply.tell(if self.options.deadlock { Tone::Bad } else { Tone::Plain }, text);
                if self.options.deadlock {
                    self.record(self.worded(&deadlock), reply);
                }
            }
            Err(undecided) => self.show_problem(&undecided, reply),
        }
    }
}

/// Whether an event's check of this kind only claims something of a step that exists anyway.
pub(super) fn is_claim(kind: Kind) -> bool {
    matches!(kind, Kind::Variant | Kind::Theorem)
}

fn without_claims(instance: &Instance) -> Instance {
    let mut lenient = instance.clone();
    for rule in &mut lenient.system.rules {
        rule.instructions.retain(|each| !matches!(each, Instruction::Check(c) if is_claim(c.kind)));
    }
    lenient
}

/// Asks for the concrete parameters and the state of a step of `instance`.
fn exactly(instance: &Instance, step: &Step) -> Request {
    let system = &instance.system;
    let names = system.rules[step.rule].levels[0].parameters.iter().map(|p| p.name.clone());
    let names = names.chain(system.variables.iter().map(|variable| variable.primed().name));
    let values = step.parameters[0].iter().chain(step.state.iter()).cloned();
    Request::of(names.zip(values).collect())
}
