//! What the settings say of sequence charts, in the terms of one machine.

use ebrust_animator::chart::{Actor, Participants};
use ebrust_kernel::model::{Event, Project};
use ebrust_kernel::{Decl, Diagnostic, Name};
use ebrust_machine::System;

use super::{Identity, Placed, Settings, unknown};
use crate::codes;

impl Settings {
    /// `None` if no event of this system has an actor.
    pub fn participants(&self, system: &System) -> Option<Participants> {
        let mut participants = Participants::default();
        for actor in &self.actors {
            let events = actor.events.iter().flat_map(|p| matching(p, &system.machine.events));
            let events = events.map(|event| event.name.clone()).collect();
            let actor = match &actor.identity {
                Identity::Parameter(name) => Actor::Parameter(name.text.as_str().into()),
                Identity::Name(name) => Actor::Named(name.text.clone()),
            };
            participants.actors.push((actor, events));
        }
        participants.channels =
            self.channels.iter().map(|channel| channel.text.as_str().into()).collect();
        participants.actors.iter().any(|(_, events)| !events.is_empty()).then_some(participants)
    }

    /// The chart's settings serve every machine of a model, so a name must be in just one of them.
    pub fn chart_errors(&self, project: &Project) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        let events = || project.machines.iter().flat_map(|machine| &machine.events);
        for actor in &self.actors {
            for pattern in &actor.events {
                let matched = matching(pattern, events());
                let parameters = names(matched.iter().flat_map(|event| &event.parameters));
                if matched.is_empty() {
                    let known = distinct(events().map(|event| event.name.clone()));
                    errors.push(missing("event", pattern, &known));
                } else if let Identity::Parameter(name) = &actor.identity
                    && !parameters.iter().any(|known| **known == name.text)
                {
                    let noun = format!("parameter of `{}`", pattern.text);
                    errors.push(missing(&noun, name, &parameters));
                }
            }
        }
        let variables = || project.machines.iter().flat_map(|machine| &machine.variables);
        for channel in &self.channels {
            match variables().find(|variable| *variable.name == channel.text) {
                None => errors.push(missing("variable", channel, &names(variables()))),
                Some(Decl { name, ty }) if ty.member().is_none() => {
                    let message = format!("a channel is a set, but `{name}` has the type {ty}");
                    errors.push(Diagnostic::error(codes::SETTING_VALUE, message).at(channel.span));
                }
                Some(_) => {}
            }
        }
        errors
    }
}

/// The events that a name or a glob stands for, which the initialisation is never among.
pub fn matching<'a>(
    pattern: &Placed,
    events: impl IntoIterator<Item = &'a Event>,
) -> Vec<&'a Event> {
    let fits = crate::selection::matcher(&pattern.text);
    events.into_iter().filter(|event| !event.is_initialisation() && fits(&event.name)).collect()
}

fn missing(noun: &str, name: &Placed, known: &[Name]) -> Diagnostic {
    unknown(codes::UNKNOWN_NAME, noun, &name.text, known).at(name.span)
}

fn names<'a>(declared: impl Iterator<Item = &'a Decl>) -> Vec<Name> {
    distinct(declared.map(|decl| decl.name.clone()))
}

fn distinct(names: impl Iterator<Item = Name>) -> Vec<Name> {
    names.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}
