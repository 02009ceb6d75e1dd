//! The whole session as data, and the moves that only a page makes.

use ebrust_kernel::value::Value;
use ebrust_machine::Instance;
use ebrust_machine::step::Request;
use ebrust_machine::trace::{self, Saved};
use serde_json::{Value as Json, json};

use super::command::{self, Verb};
use super::offers::{MANY, Wish};
use super::reply::{Refusal, codes};
use super::{Frame, Reply, Session, show};
use crate::chart;
use crate::picture::{Click, Picture, svg};

/// The most rows of a table, steps of a history on either side of the current one, and steps of a chart.
const ROWS: usize = 200;
/// How many steps of an event are tested against the predicates of a click.
const TESTED: usize = 1000;

#[doc(hidden)] // For `ebrust animate`.
impl Session {
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// As [`Session::execute`], but it touches no file.
    pub fn execute_confined(&mut self, line: &str) -> Reply {
        match command::recognise(self.machine(), command::without_comment(line)) {
            (Some(Verb::Save | Verb::Load | Verb::Chart), _) => self.reply(|_, _| {
                Err(Refusal::wrong("the page names no files: it has buttons for traces"))
            }),
            _ => self.execute(line),
        }
    }

    pub fn replay(&mut self, saved: &Saved) -> Reply {
        self.reply(|session, reply| session.adopt(saved, reply))
    }

    /// Takes the step with this index among the `enabled` of the view, or among its `choices`.
    pub fn pick(&mut self, index: usize, is_choice: bool) -> Reply {
        self.reply(|session, reply| {
            let frame =
                if is_choice { &session.listed } else { &session.surveyed }.get(index).cloned();
            session.take(frame.ok_or_else(|| Refusal::wrong("there is no such step"))?, reply);
            Ok(())
        })
    }

    /// Takes the first step that the picture allows for this element, or lists them if it asks.
    pub fn click(&mut self, picture: &Picture, id: &str) -> Reply {
        self.reply(|session, reply| {
            let (mut frames, mut doubt) = (Vec::new(), None);
            for click in picture.clicks(id) {
                frames.extend(session.clicked(picture, click, &mut doubt));
                if !click.asks && !frames.is_empty() {
                    frames.truncate(1);
                    break;
                }
            }
            match frames.len() {
                0 => {
                    let doubt = doubt.map(|why| format!("; {why}")).unwrap_or_default();
                    return Err(Refusal::new(
                        codes::DISABLED,
                        format!("no event of `{id}` is enabled{doubt}"),
                    ));
                }
                1 => session.take(frames.remove(0), reply),
                _ => (session.listed, session.is_narrowed) = (frames, true),
            }
            Ok(())
        })
    }

    fn clicked(&self, picture: &Picture, click: &Click, doubt: &mut Option<String>) -> Vec<Frame> {
        let event = self.machine().event(&click.event);
        let Some(event) = event.filter(|own| own.is_initialisation() == self.frames.is_empty())
        else {
            *doubt = doubt
                .take()
                .or(event.is_none().then(|| format!("the machine has no `{}`", click.event)));
            return Vec::new();
        };
        let request = &Request::of(picture.given(click, &event.parameters, self.env()));
        let mut frames = self.offer(Wish { event: &event.name, request, limit: TESTED }).frames;
        frames.retain(|frame| {
            let instance = self.instance_of(frame);
            let mut env = instance.env_in(&frame.step.state);
            let before = instance
                .system
                .variables
                .iter()
                .zip(self.state().into_iter().flat_map(|own| own.iter()));
            before.for_each(|(decl, value)| env.set(format!("{}$0", decl.name), value.clone()));
            let parameters = instance.system.rules[frame.step.rule].levels[0].parameters.iter();
            for (decl, value) in parameters.zip(&frame.step.parameters[0]) {
                env.set(trace::declared(&decl.name), value.clone());
            }
            picture.allows(click, env).unwrap_or_else(|why| {
                doubt.get_or_insert(format!("for `{}`, {why}", click.event));
                false
            })
        });
        frames.truncate(MANY);
        frames
    }

    pub fn view(&self, picture: Option<&Picture>) -> Json {
        let steps = self.frames.iter().chain(self.undone.iter().rev()).enumerate();
        let steps = steps.skip(self.frames.len().saturating_sub(ROWS)).take(2 * ROWS);
        let history = steps.map(|(at, own)| json!({"step": at, "label": self.label(own), "is_bad": own.violation.is_some()}));
        let offers = |frames: &[Frame]| {
            let event =
                |own: &Frame| self.instance_of(own).system.rules[own.step.rule].event().clone();
            Json::from_iter(
                frames.iter().map(|own| json!({"event": event(own), "label": self.label(own)})),
            )
        };
        let drawn =
            picture.filter(|_| !self.frames.is_empty()).map(|own| own.attributes(self.env()));
        json!({
            "machine": self.machine().name, "scenario": self.options.scenario,
            "step": self.frames.len().checked_sub(1), "history": Json::from_iter(history),
            "violation": self.frames.last().and_then(|own| Some(&own.violation.as_ref()?.message)),
            "assumed": Json::from_iter(self.instance.assumed.iter().map(ToString::to_string)),
            "variables": self.variables(), "invariants": self.invariants(),
            "events": self.candidates(), "enabled": offers(&self.surveyed),
            "choices": offers(if self.is_narrowed { &self.listed } else { &[] }),
            "watched": self.watched(), "has_chart": !self.options.participants.actors.is_empty(),
            "attributes": drawn.as_ref().map(|own| &own.0), "problems": drawn.as_ref().map(|own| &own.1),
        })
    }

    /// They are apart from the view, since a large one can take a second to be written.
    pub fn constants_view(&self) -> Json {
        self.constants()
            .into_iter()
            .map(|(decl, own)| self.tabled(decl.name.to_string(), own, None))
            .collect()
    }

    /// The sequence chart, or a sentence that says why there is none.
    pub fn chart_view(&self) -> Json {
        let (steps, who) = (self.steps(), &self.options.participants);
        if steps.is_empty() || steps.len() > ROWS {
            return json!(format!("A chart is drawn for 1 to {ROWS} steps."));
        }
        let lasso = self.frames.last().and_then(|last| last.violation.as_ref()?.lasso);
        svg::parse(&chart::svg(self.current(), who, &steps, lasso))
            .map_or_else(Json::from, |own| json!(own))
    }

    /// The view of each step of the run.
    pub(crate) fn views(&mut self, picture: Option<&Picture>) -> Vec<Json> {
        let frames = std::mem::take(&mut self.frames);
        let view = |frame| {
            self.frames.push(frame);
            self.view(picture)
        };
        frames.into_iter().map(view).collect()
    }

    fn variables(&self) -> Json {
        let before = self.frames.iter().rev().nth(1).map(|own| &own.step.state);
        let all = self
            .current()
            .system
            .variables
            .iter()
            .zip(self.state().into_iter().flat_map(|own| own.iter()));
        let entry = |(at, (decl, value))| {
            self.tabled(self.qualified(decl), value, before.and_then(|own| own.get(at)))
        };
        all.enumerate().map(entry).collect()
    }

    /// A relation is a table, which keeps the rows that have just gone.
    fn tabled(&self, name: String, value: &Value, before: Option<&Value>) -> Json {
        let before = before.filter(|own| *own != value);
        let mut entry = json!({"name": name, "is_changed": before.is_some()});
        let (new, old) = (
            value.members().unwrap_or_default(),
            before.unwrap_or(value).members().unwrap_or_default(),
        );
        if new.iter().chain(old).next().is_none_or(|own| own.as_pair().is_none())
            || value.members().is_none()
        {
            let text = |own| show::clipped_at(&self.instance.show(own), 10 * ROWS);
            (entry["text"], entry["was"]) = (text(value).into(), before.map(text).into());
            return entry;
        }
        let gone =
            old.iter().filter(|own| new.binary_search(own).is_err()).map(|own| (own, "gone"));
        let kept =
            new.iter().map(|own| (own, if old.binary_search(own).is_ok() { "" } else { "new" }));
        let mut rows = Vec::from_iter(gone.take(ROWS).chain(kept.take(ROWS)));
        rows.sort();
        let row =
            |(own, change): (&Value, &str)| json!({"cells": self.cells(own), "change": change});
        (entry["rows"], entry["more"]) =
            (rows.into_iter().map(row).collect(), new.len().saturating_sub(ROWS).into());
        entry
    }

    fn cells(&self, value: &Value) -> Vec<String> {
        match value.as_pair() {
            Some((left, right)) => [self.cells(left), self.cells(right)].concat(),
            None => vec![show::clipped(&self.instance.show(value))],
        }
    }

    fn invariants(&self) -> Json {
        let (flaws, checks) = (self.flaws(), self.current().system.invariants.iter());
        let entries = checks.filter(|_| !self.frames.is_empty()).map(|check| {
            let flaw = flaws.iter().find(|own| own.check.source == check.source);
            let name = format!("{}/{}", check.source.component, check.source.label);
            let status = show::status(flaw.map(|own| &own.problem)).1;
            json!({"name": name, "status": status, "text": show::clipped_at(&check.predicate.to_string(), 10 * ROWS)})
        });
        entries.collect()
    }
}
