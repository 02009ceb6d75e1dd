//! Taking the steps of a saved trace again, on a model that may have been edited since.

use ebrust_kernel::model::Event;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Name};
use ebrust_machine::step::{self, Coverage, Problem, Request};
use ebrust_machine::trace::{
    self, Saved, SavedOccurrence, SavedStep, SavedViolation, Valuation, text,
};

use super::offers::Wish;
use super::reply::{Done, Refusal, codes};
use super::walk::Walk;
use super::{Frame, Reply, Session, Tone, command, show};

impl Session {
    /// Goes as far along the trace as the model allows, so that the user can look around there.
    pub(super) fn follow(&mut self, saved: &Saved, reply: &mut Reply) -> Done {
        self.frames.clear();
        self.undone.clear();
        for (key, &is_slip) in &saved.unread {
            let text = format!("The file's key `{}` is unknown, and not read.", show::clipped(key));
            if is_slip { reply.doubt(text) } else { reply.tell(Tone::Doubt, text) }
        }
        for Decl { name, .. } in saved.overruled(&self.instance) {
            reply.tell(
                Tone::Doubt,
                format!("The trace has another value for `{name}`; the model's is used."),
            );
        }
        let (mut walk, mut outcome) = (Walk::new(self, saved.trace.len()), Ok(()));
        for (at, step) in saved.trace.iter().enumerate() {
            if self.is_interrupted() {
                break;
            }
            match self.retake(step, reply) {
                Ok(frame) => walk.take(self, frame, reply),
                Err(why) => {
                    let event = show::clipped(&step.event);
                    let message = format!("the model does not follow step {at}, `{event}`: {why}");
                    outcome = Err(Refusal::new(codes::DIVERGES, message));
                    break;
                }
            }
        }
        let [taken, all] = [self.frames.len(), saved.trace.len()].map(|n| n.saturating_sub(1));
        reply.field("steps", taken);
        let whole = self.frames.len() == saved.trace.len();
        let part = if whole { String::new() } else { format!("{taken} of ") };
        walk.end(self, format!("Replayed {part}{}:", show::steps(all)), reply);
        self.survey(reply);
        match saved.violation.as_ref().filter(|_| whole) {
            Some(old) if is_of_the_run(old, saved) => return self.recall(old, reply),
            Some(old) => self.recheck(old, reply),
            None => {}
        }
        outcome
    }

    /// Shows a violation that no one state or step has, once its loop is seen to close.
    fn recall(&mut self, old: &SavedViolation, reply: &mut Reply) -> Done {
        let Some((last, earlier)) = self.frames.split_last_mut() else { return Ok(()) };
        if let Some(lasso) = old.lasso {
            // Where the abstractions stay behind, the later state is the shorter.
            let closes = |start: &Frame| start.step.state.starts_with(&last.step.state);
            if !earlier.get(lasso).is_some_and(closes) {
                let message = format!("the loop does not return to the state of step {lasso}");
                return Err(Refusal::new(codes::DIVERGES, message));
            }
            let repetition = trace::repetition(lasso, earlier.len());
            reply.say(format!("This is the state of step {lasso} again: {repetition}."));
            reply.field("lasso", lasso);
        }
        let label = old.label.as_ref().map(|label| format!(" `{label}`")).unwrap_or_default();
        let title = format!("This run is the file's counterexample ({}{label})", old.kind);
        reply.tell(Tone::Bad, format!("{title}: {}", old.message));
        for SavedOccurrence { event, parameters, .. } in &old.refusal {
            let values = parameters.iter().map(|(name, value)| format!(" {name}={value}"));
            reply.say(format!("  refused: {event}{}", values.collect::<String>()));
        }
        reply.say("Its steps are confirmed. Only `modelcheck` judges the run as a whole.");
        reply.append("violations", old);
        reply.violated = true;
        last.violation = Some(old.clone());
        Ok(())
    }

    /// The listing is brief, and may have missed the violation that a model checker found.
    fn recheck(&mut self, old: &SavedViolation, reply: &mut Reply) {
        let is_shown = |reply: &Reply| {
            let shown = reply.fields.get("violations").and_then(|all| all.as_array());
            let same = |new: &serde_json::Value| {
                new["kind"] == *old.kind && new["label"].as_str() == old.label.as_deref()
            };
            shown.is_some_and(|all| all.iter().any(same))
                || old.kind == "deadlock" && reply.fields.contains_key("deadlock")
        };
        if is_shown(reply) {
            return;
        }
        if let Some(problem) = self.examine() {
            self.show_problem(&problem, reply);
        }
        if !is_shown(reply) {
            let label = old.label.as_ref().map(|label| format!(" `{label}`")).unwrap_or_default();
            reply.say(format!(
                "The violation in the file ({}{label}) was not found again.",
                old.kind
            ));
        }
    }

    /// A violation in the current state, by the model checker's standards.
    fn examine(&self) -> Option<Problem> {
        let (instance, state) = (self.current(), self.state());
        if let Some(Err(broken @ Problem::Violated(_))) =
            state.map(|s| step::check_state(instance, s))
        {
            return Some(broken);
        }
        let go_on = |_| match self.is_interrupted() {
            true => std::ops::ControlFlow::Break(()),
            false => std::ops::ControlFlow::Continue(()),
        };
        let mut rules = 0..instance.system.rules.len();
        rules
            .find_map(|rule| step::successors(instance, state, rule, go_on).err())
            .map(Problem::Violated)
    }

    /// The error says why the model has no such step.
    fn retake(&mut self, saved: &SavedStep, reply: &mut Reply) -> Result<Frame, String> {
        let event = self.saved_event(&saved.event)?;
        let mut request = Request::default();
        if let Some(gone) = saved.parameters.keys().find(|name| !declares(&event.parameters, name))
        {
            return Err(format!("the event has no parameter `{gone}`"));
        }
        request.values = self.values(&event.parameters, &saved.parameters)?;
        let variables = &self.instance.system.variables;
        if self.frames.is_empty() {
            let gone = saved.state.keys().filter(|name| !declares(variables, name));
            gone.for_each(|name| reply.say(format!("The trace's `{name}` is no variable here.")));
        }
        let mut exact = request.clone();
        let state = self.values(&self.current().system.variables, &saved.state)?;
        exact.values.extend(state.iter().map(|(x, value)| (format!("{x}'").into(), value.clone())));
        let mut offer = self.offer(Wish { event: &event.name, request: &exact, limit: 1 });
        if let Some(frame) = offer.frames.pop() {
            return Ok(frame);
        }
        if let Some(problem) = offer.problem() {
            self.show_problem(&problem, reply);
            return Err(problem.to_string());
        }
        Err(self.difference(&event, &request, &state))
    }

    fn saved_event(&self, name: &str) -> Result<Event, String> {
        let Some(event) = self.machine().event(name) else {
            let near = command::nearest(name, self.event_names());
            let near = near.map(|near| format!(", but it has `{near}`")).unwrap_or_default();
            return Err(format!("`{}` has no such event{near}", self.machine().name));
        };
        if event.is_initialisation() != self.frames.is_empty() {
            return Err("a trace has the initialisation as its first step, and only there".into());
        }
        Ok(event.clone())
    }

    /// The values that the trace has for these names.
    fn values(&self, names: &[Decl], saved: &Valuation) -> Result<Vec<(Name, Value)>, String> {
        let read = |decl: &Decl| {
            let text = saved.get(trace::declared(&decl.name))?;
            let value = text::value(&self.instance, text, &decl.ty)
                .map_err(|why| format!("`{}` cannot be {}: {why}", decl.name, show::clipped(text)));
            Some(value.map(|value| (decl.name.clone(), value)))
        };
        names.iter().filter_map(read).collect()
    }

    /// What the event does now, in place of leading to `state`.
    fn difference(&self, event: &Event, request: &Request, state: &[(Name, Value)]) -> String {
        let offer = self.offer(Wish { event: &event.name, request, limit: 1 });
        let Some(frame) = offer.frames.first() else {
            return offer
                .problem()
                .map_or_else(|| self.obstacle(event, request), |p| p.to_string());
        };
        let instance = self.instance_of(frame);
        let now = instance.system.variables.iter().zip(frame.step.state.iter());
        let differences = now.filter_map(|(variable, now)| {
            let (name, then) = state.iter().find(|(x, then)| *x == variable.name && then != now)?;
            let [now, then] = [now, then].map(|value| show::clipped(&instance.show(value)));
            Some(format!("`{name}` becomes {now} where the trace has {then}"))
        });
        let differences = differences.collect::<Vec<_>>().join("; ");
        match offer.coverage {
            Coverage::Complete => differences,
            _ => format!("none of its steps leads to the saved state; in the first, {differences}"),
        }
    }
}

/// Whether it comes from a temporal property, or from comparing a machine, run alone, with its
/// abstraction.
fn is_of_the_run(violation: &SavedViolation, saved: &Saved) -> bool {
    violation.lasso.is_some()
        || violation.kind == "temporal"
        || violation.kind == "refinement" && saved.concrete
}

fn declares(names: &[Decl], name: &str) -> bool {
    names.iter().any(|decl| *decl.name == *name)
}
