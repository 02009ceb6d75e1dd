//! Taking a step, and taking it back.

use ebrust_kernel::model::{Event, INITIALISATION};
use ebrust_machine::step::{Coverage, Request};

use super::arguments::Line;
use super::offers::{MANY, Wish};
use super::reply::{Done, Refusal, codes};
use super::{Frame, Reply, Session, Tone, command, show};

impl Session {
    pub(super) fn fire(&mut self, line: Line, reply: &mut Reply) -> Done {
        let is_number = line.text.bytes().all(|byte| byte.is_ascii_digit());
        if is_number {
            let listed =
                line.text.parse().ok().and_then(|n: usize| self.listed.get(n.checked_sub(1)?));
            let frame = listed.cloned().ok_or_else(|| {
                let message = format!("the latest list has no number {}", show::clipped(line.text));
                Refusal::wrong(message).help("`events` lists what is enabled")
            })?;
            self.take(frame, reply);
            return Ok(());
        }
        let (event, rest) = match (self.event(line), command::first_word(line.text)) {
            (Err(_), ("init", rest)) => return self.initialise(line.part(rest), reply),
            (found, _) => found?,
        };
        if event.is_initialisation() {
            return self.initialise(rest, reply);
        }
        if !self.frames.is_empty() {
            return self.attempt(&event, rest, reply);
        }
        let mut tried = Reply::default();
        let Some(start) = self.start_for(&event, rest)? else {
            return self.initialise(line.part(""), reply);
        };
        let earlier = self.first_violation.clone();
        self.frames.push(start);
        self.show_step(&mut tried);
        if let Err(refusal) = self.attempt(&event, rest, &mut tried) {
            (self.frames, self.first_violation) = (Vec::new(), earlier);
            return Err(refusal);
        }
        *reply = tried;
        if self.frames.len() == 1 {
            self.undone.clear();
            self.survey(reply);
        }
        Ok(())
    }

    /// An initial state for a user who goes straight to an event: one that enables it, if any of
    /// the first does.
    fn start_for(&mut self, event: &Event, line: Line) -> Result<Option<Frame>, Refusal> {
        let wish = Wish { event: INITIALISATION, request: &Request::default(), limit: MANY };
        let starts = self.offer(wish).frames;
        for start in &starts {
            self.frames.push(start.clone());
            let enables = self.request(event, line).map(|request| {
                let wish = Wish { event: &event.name, request: &request, limit: 1 };
                !self.offer(wish).frames.is_empty()
            });
            self.frames.clear();
            if enables? || self.is_interrupted() {
                return Ok(Some(start.clone()));
            }
        }
        Ok(starts.into_iter().next())
    }

    /// Begins a new run, wherever this one has got to.
    pub(super) fn initialise(&mut self, line: Line, reply: &mut Reply) -> Done {
        if self.deterministic && self.frames.len() == 1 && line.text.is_empty() {
            reply.say("The initialisation leaves no choice, and has been taken.");
            return Ok(());
        }
        let event = self.machine().event(INITIALISATION).expect("every machine has it").clone();
        let run = std::mem::take(&mut self.frames);
        let done = self.attempt(&event, line, reply);
        if self.frames.is_empty() {
            self.frames = run;
        }
        done
    }

    fn attempt(&mut self, event: &Event, line: Line, reply: &mut Reply) -> Done {
        let request = self.request(event, line)?;
        let mut offer = self.offer(Wish { event: &event.name, request: &request, limit: 1 });
        match (offer.problem(), offer.frames.pop()) {
            (_, Some(frame)) => {
                let seen = self.label(&frame) != *event.name;
                if seen && offer.coverage == Coverage::Stopped {
                    reply.say("Several steps fit; this is the first.");
                }
                self.take(frame, reply);
            }
            (Some(problem), None) => {
                self.show_problem(&problem, reply);
                reply.say("The step is not taken.");
            }
            (None, None) => {
                let message =
                    format!("`{}` is not enabled: {}", event.name, self.obstacle(event, &request));
                let why = format!("why {} {}", event.name, line.text);
                let help = format!("`{}` says more", show::clipped(why.trim_end()));
                return Err(Refusal::new(codes::DISABLED, message).help(help));
            }
        }
        Ok(())
    }

    /// Takes a step, and shows all about it.
    pub(super) fn take(&mut self, frame: Frame, reply: &mut Reply) {
        self.push(frame);
        self.show_step(reply);
        self.survey(reply);
    }

    pub(super) fn push(&mut self, frame: Frame) {
        self.undone.clear();
        self.frames.push(frame);
    }

    fn show_step(&mut self, reply: &mut Reply) {
        let at = self.frames.len() - 1;
        reply.tell(Tone::Heading, self.heading(at));
        for entry in self.abstract_steps(&self.frames[at]) {
            reply.say(format!("  in {entry}"));
        }
        reply.field("step", self.saved_step(&self.frames[at]));
        self.show_changes(self.frames[..at].last(), reply);
        if let Some(breach) = self.frames[at].breach.clone() {
            self.violated("", &breach, reply);
        }
        self.show_parting(reply);
        self.show_flaws(reply);
    }

    pub(super) fn undo(&mut self, argument: &str, reply: &mut Reply) -> Done {
        let count = count(argument)?;
        self.go_back(count, "There is nothing to undo.", reply);
        Ok(())
    }

    pub(super) fn goto(&mut self, argument: &str, reply: &mut Reply) -> Done {
        let (step, before) = (count(argument)?, self.frames.last().cloned());
        if step >= self.frames.len() + self.undone.len() {
            return Err(
                Refusal::wrong(format!("there is no step {step}")).help("`trace` lists the steps")
            );
        }
        self.frames.extend(self.undone.drain(..).rev());
        self.undone.extend(self.frames.drain(step + 1..).rev());
        reply.tell(Tone::Heading, self.heading(step));
        if let Some(breach) = self.frames[step].breach.clone() {
            self.violated("", &breach, reply);
        }
        self.show_parting(reply);
        self.arrive(before.as_ref(), reply);
        Ok(())
    }

    pub(super) fn reset(&mut self, reply: &mut Reply) {
        self.go_back(usize::MAX, "This is the start.", reply);
    }

    fn go_back(&mut self, count: usize, otherwise: &str, reply: &mut Reply) {
        let kept = self.frames.len().saturating_sub(count).max(self.deterministic.into());
        let Some(before) = self.frames.get(kept..).and_then(<[Frame]>::last).cloned() else {
            return reply.say(otherwise);
        };
        self.undone.extend(self.frames.drain(kept..).rev());
        let place = match kept.checked_sub(1) {
            Some(at) => format!("Back at step {at}: {}", self.label(&self.frames[at])),
            None => "Back before the initialisation".into(),
        };
        reply.tell(Tone::Heading, place);
        self.arrive(Some(&before), reply);
    }

    pub(super) fn redo(&mut self, argument: &str, reply: &mut Reply) -> Done {
        let count = count(argument)?.min(self.undone.len());
        if count == 0 {
            reply.say("There is nothing to redo.");
        }
        for _ in 0..count {
            self.frames.extend(self.undone.pop());
            self.show_step(reply);
        }
        if count > 0 {
            self.survey(reply);
        }
        Ok(())
    }

    /// Shows the state that has been reached from that of `before`.
    pub(super) fn arrive(&mut self, before: Option<&Frame>, reply: &mut Reply) {
        self.show_changes(before, reply);
        self.show_flaws(reply);
        self.survey(reply);
    }
}

/// A number of steps, which is 1 if none is given.
pub(super) fn count(word: &str) -> Result<usize, Refusal> {
    let wrong = || format!("expected a number of steps, found `{}`", show::clipped(word));
    if word.is_empty() { Ok(1) } else { word.parse().map_err(|_| Refusal::wrong(wrong())) }
}
