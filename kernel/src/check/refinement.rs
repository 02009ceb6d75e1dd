//! Which abstract events an event refines, and whether they fit it and each other.

use rustc_hash::FxHashSet;

use super::event::{Gaps, Surroundings};
use super::report::Report;
use super::scope::{Role, Scope};
use crate::model::{Action, Event, INITIALISATION};
use crate::syntax::{self, Ident};
use crate::{Decl, Diagnostic, Op, Span};

/// The abstract events that one event refines.
#[derive(Default)]
pub(super) struct Refined<'a> {
    /// Each with the place that names it.
    pub events: Vec<(&'a Event, Span)>,
    /// What any of them lacks.
    pub gaps: Gaps,
    /// One that was named could not be found.
    pub lost: bool,
}

impl Refined<'_> {
    /// The abstract parameters, once each, with the event of each and the place that names it.
    pub fn parameters(&self) -> impl Iterator<Item = (&Decl, &Event, Span)> {
        let mut met = FxHashSet::default();
        (self.events.iter())
            .flat_map(|&(event, span)| event.parameters.iter().map(move |p| (p, event, span)))
            .filter(move |(parameter, ..)| met.insert(&parameter.name))
    }
}

pub(super) fn resolve<'a>(
    written: &syntax::Event,
    around: &Surroundings<'a>,
    report: &mut Report,
) -> Refined<'a> {
    let mut refined = Refined::default();
    if *written.name.name == *INITIALISATION {
        for other in written.refines.iter().filter(|target| *target.name != *INITIALISATION) {
            let message =
                format!("INITIALISATION refines its namesake; `{}` is ignored", other.name);
            report.warning("W0403", other.span, message);
        }
        if !around.machine.refines.is_empty() {
            refined.add(&written.name, around, report);
        }
        return refined;
    }
    for target in &written.refines {
        if *target.name == *INITIALISATION {
            report.error("E0402", target.span, "only INITIALISATION can refine INITIALISATION");
            refined.lost = true;
        } else if refined.events.iter().any(|(event, _)| event.name == target.name) {
            report.warning("W0301", target.span, format!("`{}` is listed twice", target.name));
        } else {
            refined.add(target, around, report);
        }
    }
    refined.check_merge(report);
    refined.warn_of_namesake(&written.name, around, report);
    refined
}

impl<'a> Refined<'a> {
    fn add(&mut self, target: &Ident, around: &Surroundings<'a>, report: &mut Report) {
        let found = around.abstraction.and_then(|outline| outline.event(&target.name));
        if let Some((event, gaps)) = found {
            self.events.push((event, target.span));
            self.gaps.parameters |= gaps.parameters;
            self.gaps.actions |= gaps.actions;
            return;
        }
        self.lost = true;
        let Ident { name, span } = target;
        match around.abstraction {
            Some(outline) if !outline.damaged => {
                let message = format!("`{}` has no event `{name}`", outline.model.name);
                let offered = if report.suggests() { &outline.model.events[..] } else { &[] };
                let known = offered.iter().map(|event| &event.name);
                report.push(Diagnostic::error("E0401", message).at(*span).suggesting(name, known));
            }
            None if around.machine.refines.is_empty() && !around.machine.damaged => {
                let machine = &around.machine.name.name;
                let message =
                    format!("there is no event `{name}` to refine: `{machine}` refines nothing");
                report.error("E0401", *span, message);
            }
            _ => report.fail(),
        }
    }

    fn check_merge(&self, report: &mut Report) {
        let Some((&(first, _), others)) = self.events.split_first() else { return };
        for &(other, span) in others {
            let odd = unmatched(other, first).or_else(|| unmatched(first, other));
            if let Some(action) = odd.filter(|_| !self.gaps.actions) {
                let (a, b) = (&first.name, &other.name);
                let message = format!("`{a}` and `{b}` cannot be merged: their actions differ");
                let error = Diagnostic::error("E0406", message)
                    .with_related(action.span, "this action has no match")
                    .with_help("merged events need the same actions under the same labels");
                report.push(error.at(span));
            }
            for Decl { name, ty } in &other.parameters {
                let earlier = self.parameters().find(|(p, ..)| p.name == *name && p.ty != *ty);
                if let Some((parameter, event, _)) = earlier {
                    let (a, b, was) = (&event.name, &other.name, &parameter.ty);
                    let message = format!("`{name}` has type {was} in `{a}` but {ty} in `{b}`");
                    report.error("E0407", span, message);
                }
            }
        }
    }

    fn warn_of_namesake(&self, event: &Ident, around: &Surroundings<'_>, report: &mut Report) {
        let Ident { name, span } = event;
        if let Some(outline) = around.abstraction
            && outline.event(name).is_some()
            && !(self.lost || around.machine.damaged)
            && self.events.iter().all(|(refined, _)| refined.name != *name)
        {
            let message =
                format!("`{name}` does not refine its namesake in `{}`", outline.model.name);
            let help = format!("add `refines {name}`, or rename the event");
            report.push(Diagnostic::warning("W0402", message).at(*span).with_help(help));
        }
    }
}

/// An action of `event` that `other` does not have.
fn unmatched<'a>(event: &'a Event, other: &Event) -> Option<&'a Action> {
    let same = |a: &Action, b: &Action| a.label == b.label && a.assignment == b.assignment;
    event.actions.iter().find(|action| !other.actions.iter().any(|own| same(action, own)))
}

/// An abstract parameter and whatever has its name here are one identifier in the obligations.
/// So that must be a parameter, and of the same type.
pub(super) fn check_parameters(
    refined: &Refined<'_>,
    machine: &Scope<'_>,
    event: &Scope<'_>,
    report: &mut Report,
) {
    for (Decl { name, ty }, owner, span) in refined.parameters() {
        let owner = &owner.name;
        match (machine.get(name), event.get(name)) {
            (Some(symbol), _) if symbol.role != Role::Faulty => {
                let other = symbol.description();
                let message =
                    format!("`{name}` is both a parameter of the abstract `{owner}` and {other}");
                let error = Diagnostic::error("E0306", message).at(span);
                report.push(error.with_related(symbol.span, "declared here"));
            }
            (None, Some(symbol)) => {
                let Some(own) = symbol.ty().filter(|own| *own != ty) else { continue };
                let message =
                    format!("`{name}` has type {own} here but {ty} in the abstract `{owner}`");
                let help = format!("choose another name, and give a witness for `{name}`");
                report.push(Diagnostic::error("E0407", message).at(symbol.span).with_help(help));
            }
            _ => {}
        }
    }
}

pub(super) fn warn_of_unrefined(around: &Surroundings<'_>, events: &[Event], report: &mut Report) {
    let (Some(outline), [target, ..]) = (around.abstraction, &around.machine.refines[..]) else {
        return;
    };
    // A name that leads nowhere was probably meant for the event that now seems forgotten.
    let mut named = around.machine.events.iter().flat_map(|event| &event.refines);
    if around.machine.damaged || named.any(|name| outline.event(&name.name).is_none()) {
        return;
    }
    // An event that shares its name with one here, and is not refined by it, has its own warning.
    let covered: FxHashSet<_> =
        events.iter().flat_map(|e| e.refines.iter().chain([&e.name])).collect();
    let disabled = |event: &Event| event.guards.iter().any(|guard| guard.formula.is(Op::Falsity));
    for event in outline.model.events.iter().filter(|e| !covered.contains(&e.name) && !disabled(e))
    {
        let message = format!("nothing refines the abstract event `{}`", event.name);
        let warning = Diagnostic::warning("W0401", message).at(target.span);
        report.push(warning.with_related(event.span, "this can no longer happen"));
    }
}
