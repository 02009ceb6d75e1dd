//! The commands that only look.

use std::collections::BTreeSet;
use std::time::Duration;

use ebrust_kernel::eval::{self, Stuck};
use ebrust_kernel::model::Event;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Term, Type};
use ebrust_machine::step::{self, Problem, Request, Why};
use ebrust_machine::trace;
use serde_json::json;

use super::arguments::Line;
use super::command::{self, COMMANDS, Command};
use super::offers::{MANY, Wish};
use super::reply::{Done, Refusal, codes};
use super::{Reply, Session, Tone, show};

/// How many sets and constants are shown at the start.
const INTRODUCED: usize = 20;
const UNINITIALISED: &str = "The machine is not initialised yet: `init` or a number does that.";
/// For the contexts' theorems, before the first prompt. Unoptimised code needs longer.
const TIME_FOR_THEOREMS: Duration =
    Duration::from_millis(if cfg!(debug_assertions) { 8000 } else { 500 });

impl Session {
    pub(super) fn introduce(&mut self, reply: &mut Reply) {
        let above: Vec<&str> = self.machine().abstractions().map(|m| &*m.name).collect();
        let mut title = format!("Machine {}", self.machine().name);
        if !above.is_empty() {
            let how = if self.concrete.is_some() { "which refines" } else { "without" };
            title += &format!(", {how} {}", above.join(", "));
        }
        title.extend(self.options.scenario.iter().map(|name| format!("; scenario {name}")));
        reply.tell(Tone::Heading, title);
        let values = self.constants();
        for (decl, value) in values.iter().take(INTRODUCED) {
            reply.say(format!("  {} = {}", decl.name, show::clipped(&self.instance.show(value))));
        }
        if values.len() > INTRODUCED {
            reply.say(format!("  … `constants` shows {} more", values.len() - INTRODUCED));
        }
        let ranges = BTreeSet::from_iter(self.instance.system.cuts.iter().map(|cut| &cut.text));
        ranges.into_iter().for_each(|range| reply.say(format!("  only {range} is offered")));
        self.show_contexts(reply);
    }

    /// The sets and constants, without those that just name an element.
    pub(super) fn constants(&self) -> Vec<(&Decl, &Value)> {
        let instance = &self.instance;
        let values = instance
            .constants
            .iter()
            .filter_map(|decl| Some((decl, instance.env.get(&decl.name)?)));
        let is_name = |decl: &Decl, value: &Value| {
            matches!(value, Value::Element(_)) && *decl.name == *instance.show(value)
        };
        values.filter(|(decl, value)| !is_name(decl, value)).collect()
    }

    fn show_contexts(&mut self, reply: &mut Reply) {
        self.instance.assumed.iter().for_each(|axiom| reply.doubt(format!("Undecided: {axiom}")));
        match self.instance.check_contexts_within(TIME_FOR_THEOREMS) {
            Err(Problem::Undecided(_)) if !self.instance.assumed.is_empty() => {}
            Err(problem) => self.show_problem(&problem, reply),
            Ok(()) => {}
        }
    }

    pub(super) fn show_constants(&mut self, reply: &mut Reply) {
        let values = self.constants();
        if values.is_empty() {
            reply.say("There are no sets or constants.");
        }
        for (decl, value) in values {
            reply.say(format!("  {} = {}", decl.name, self.instance.show(value)));
        }
        self.show_contexts(reply);
    }

    pub(super) fn show_state(&self, reply: &mut Reply) {
        let (instance, Some(state)) = (self.current(), self.state()) else {
            return reply.say(UNINITIALISED);
        };
        reply.tell(Tone::Heading, self.heading(self.frames.len() - 1));
        for (variable, value) in instance.system.variables.iter().zip(state.iter()) {
            reply.say(format!("  {} = {}", self.qualified(variable), instance.show(value)));
        }
        reply.field("state", trace::valuation(instance, &instance.system.variables, state));
    }

    pub(super) fn show_invariants(&mut self, reply: &mut Reply) {
        if self.frames.is_empty() {
            return reply.say(UNINITIALISED);
        }
        let (flaws, checks) = (self.flaws(), &self.current().system.invariants);
        if checks.is_empty() {
            reply.say("There are no invariants.");
        }
        for check in checks {
            let flaw = flaws.iter().find(|flaw| flaw.check.source == check.source);
            let (tone, status) = show::status(flaw.map(|flaw| &flaw.problem));
            let (component, label) = (&check.source.component, &check.source.label);
            let predicate = show::clipped(&check.predicate.to_string());
            reply.tell(tone, format!("  {status:<6} {component}/{label}  {predicate}"));
            reply.append(
                "invariants",
                json!({"component": component, "label": label, "status": status}),
            );
        }
        flaws.iter().for_each(|flaw| self.show_flaw(flaw, reply));
    }

    pub(super) fn show_trace(&self, reply: &mut Reply) {
        if self.frames.is_empty() {
            reply.say(UNINITIALISED);
        }
        (0..self.frames.len()).for_each(|at| reply.say(self.summary(at)));
    }

    /// A step on one line, with the abstract steps that are not just the same.
    pub(super) fn summary(&self, at: usize) -> String {
        let (frame, own) = (&self.frames[at], format!(": {}", self.label(&self.frames[at])));
        let mut beside = self.abstract_steps(frame);
        beside.retain(|entry| !entry.ends_with(&own) && !entry.ends_with(": skip"));
        let beside = (!beside.is_empty()).then(|| format!("  [{}]", beside.join("; ")));
        self.heading(at) + &beside.unwrap_or_default()
    }

    pub(super) fn events(&mut self, line: Line, reply: &mut Reply) -> Done {
        if line.text.is_empty() {
            self.survey(reply);
            reply.undecided |= reply.lines.iter().any(|(tone, _)| *tone == Tone::Doubt);
            return Ok(());
        }
        let (event, rest) = self.event(line)?;
        if self.is_out_of_turn(&event, reply) {
            return Ok(());
        }
        let request = self.request(&event, rest)?;
        let earlier = std::mem::take(&mut self.listed);
        if !self.list(Wish { event: &event.name, request: &request, limit: MANY }, reply) {
            reply.say(format!(
                "`{}` is not enabled: {}",
                event.name,
                self.obstacle(&event, &request)
            ));
        }
        if self.listed.is_empty() {
            reply.undecided |= reply.lines.iter().any(|(tone, _)| *tone == Tone::Doubt);
            self.listed = earlier;
        } else {
            self.is_narrowed = true;
        }
        Ok(())
    }

    fn is_out_of_turn(&self, event: &Event, reply: &mut Reply) -> bool {
        match (event.is_initialisation(), self.frames.is_empty()) {
            (true, false) => reply.say("The machine is initialised already: `init` begins anew."),
            (false, true) => reply.say(UNINITIALISED),
            _ => return false,
        }
        true
    }

    fn ask_why(&self, event: &Event, request: &Request) -> Why {
        step::why(self.current(), self.state(), self.first_rule(&event.name), request)
    }

    /// Why an event has no step as requested, in a clause.
    pub(super) fn obstacle(&self, event: &Event, request: &Request) -> String {
        match self.ask_why(event, request) {
            Why::Disabled(guard) => {
                let is_open = |name| request.values.iter().all(|(given, _)| given != name);
                let open = event.parameters.iter().filter(|p| is_open(&p.name));
                let open = open.filter(|p| guard.predicate.mentions(&p.name));
                let open: Vec<String> = open.map(|p| format!("`{}`", p.name)).collect();
                let (label, text) = (&guard.source.label, guard.predicate.to_string());
                let verdict = match &open[..] {
                    [] => "is false".into(),
                    _ => format!("leaves no value for {}", open.join(", ")),
                };
                format!("the guard `{label}`, {}, {verdict}", show::clipped(&text))
            }
            Why::Stuck(problem) => problem.to_string(),
            Why::OutOfRange => "no value within the ranges enables it; name one that does".into(),
            Why::Enabled | Why::NotAsRequested => "none of its steps is as requested".into(),
        }
    }

    pub(super) fn why(&mut self, line: Line, reply: &mut Reply) -> Done {
        let (event, rest) = self.event(line)?;
        if self.is_out_of_turn(&event, reply) {
            return Ok(());
        }
        let (request, name) = (self.request(&event, rest)?, &event.name);
        let offer = self.offer(Wish { event: name, request: &request, limit: 1 });
        reply.field("enabled", !offer.frames.is_empty());
        match (offer.frames.first(), self.ask_why(&event, &request), offer.problem()) {
            (Some(frame), ..) => {
                let label = self.label(frame);
                let example = (label != **name).then(|| format!(", as in `{label}`"));
                reply.say(format!("`{name}` is enabled{}.", example.unwrap_or_default()));
            }
            (None, Why::Disabled(guard), _) => {
                reply.say(format!("`{name}` is not enabled: {}.", self.obstacle(&event, &request)));
                reply.field("guard", &guard.source.label);
                let guards = event.guards.iter().filter(|clause| !clause.theorem);
                let passed = Vec::from_iter(guards.take_while(|own| own.span != guard.source.span));
                for clause in &passed {
                    reply.say(format!("  passes @{} {}", clause.label, clause.formula));
                }
                reply.tell(
                    Tone::Bad,
                    format!("  fails  @{} {}", guard.source.label, guard.predicate),
                );
                let passed = passed.iter().map(|own| own.formula.clone()).collect();
                let part = self.false_conjunct(&event, &request, passed, &guard.predicate);
                part.iter().for_each(|own| reply.tell(Tone::Bad, format!("  at     {own}")));
                self.show_reads(part.as_ref().unwrap_or(&guard.predicate), reply);
            }
            (None, _, Some(problem)) => self.show_problem(&problem, reply),
            (None, ..) => reply.say(format!("No step of `{name}` is as requested.")),
        }
        Ok(())
    }

    /// Of a guard with several, the first conjunct that leaves no values for the parameters.
    fn false_conjunct(
        &self,
        event: &Event,
        request: &Request,
        mut passed: Vec<Term>,
        guard: &Term,
    ) -> Option<Term> {
        let (conjuncts, mut env) =
            (Some(guard.conjuncts()).filter(|own| own.len() > 1)?, self.env());
        request.values.iter().for_each(|(name, value)| env.set(name.clone(), value.clone()));
        conjuncts.into_iter().find(|own| {
            passed.push(own.clone());
            let all = Term::and(passed.clone());
            let is_open = |own: &&Decl| {
                all.mentions(&own.name) && request.values.iter().all(|given| given.0 != own.name)
            };
            let open = Vec::from_iter(event.parameters.iter().filter(is_open).cloned());
            let found = eval::solutions(&open, &all, &env, |_| std::ops::ControlFlow::Break(()));
            matches!(found, Ok(eval::Coverage::Complete))
        })
    }

    pub(super) fn watch(&mut self, line: Line, reply: &mut Reply) -> Done {
        if let Some(at) = self.watches.iter().position(|own| own == line.text) {
            self.watches.remove(at);
        } else if !line.text.is_empty() {
            self.formula(line, &[])?;
            self.watches.push(line.text.into());
        }
        self.watched().into_iter().for_each(|line| reply.say(line));
        if self.watches.is_empty() {
            reply.say("Nothing is watched.");
        }
        Ok(())
    }

    pub(super) fn watched(&self) -> Vec<String> {
        let line = |text: &String| {
            let mut reply = Reply::default();
            match self.eval(Line::new(text, text), &mut reply) {
                Ok(()) => format!("  {text} = {}", show::clipped(&reply.lines[0].1)),
                Err(Refusal(errors)) => format!("  {text}: {}", errors[0].message),
            }
        };
        self.watches.iter().map(line).collect()
    }

    pub(super) fn eval(&self, line: Line, reply: &mut Reply) -> Done {
        let term = self.formula(line, &[])?;
        self.has_values(&term, line)?;
        match eval::value(&term, &self.env()) {
            Ok(value) => {
                let text = match (term.ty(), value.as_bool()) {
                    (Type::Pred, Some(holds)) => Term::truth(holds).to_string(),
                    _ => self.instance.show(&value),
                };
                reply.field("value", &text);
                reply.say(text);
            }
            Err(Stuck::Undecided(reason)) => reply.doubt(format!("Undecided: {reason}")),
            Err(ill_defined) => {
                return Err(line.refuse(codes::ILL_DEFINED, ill_defined.to_string()));
            }
        }
        Ok(())
    }

    pub(super) fn help(&self, topic: &str, reply: &mut Reply) -> Done {
        let entry = |command: &Command| format!("  {:<21} {}", command.usage(), command.purpose);
        if topic.is_empty() {
            COMMANDS.iter().for_each(|command| reply.say(entry(command)));
            reply.say(
                "Choose among an event's steps with `EVENT p=VALUE x'=VALUE where PREDICATE`.",
            );
            reply.say("Formulas are in Unicode or ASCII. Ctrl-C interrupts a command.");
        } else if let Some(command) = Command::called(topic) {
            reply.say(entry(command));
            if !command.aliases.is_empty() {
                reply.say(format!("  Also called: {}", command.aliases.join(", ")));
            }
        } else if let Some(event) = self.machine().event(topic) {
            reply.tell(Tone::Heading, format!("Event {topic}"));
            for Decl { name, ty } in &event.parameters {
                reply.say(format!("  any {name} ⦂ {ty}"));
            }
            event.guards.iter().for_each(|g| reply.say(format!("  @{} {}", g.label, g.formula)));
        } else {
            let known = COMMANDS.iter().map(|command| command.name).chain(self.event_names());
            let refusal = Refusal::wrong(format!("there is no help on `{}`", show::clipped(topic)));
            return Err(refusal.near(command::nearest(topic, known), "`help` lists the commands"));
        }
        Ok(())
    }
}
