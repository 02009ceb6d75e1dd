//! The animator's commands. A [`Session`] takes lines and gives replies; it prints nothing.

mod arguments;
mod command;
mod complete;
mod files;
mod inspect;
mod moves;
mod offers;
mod replay;
mod reply;
mod show;
mod view;
mod walk;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use ebrust_kernel::model::{INITIALISATION, Machine};
use ebrust_kernel::{Deadline, Name};
use ebrust_machine::step::Problem;
use ebrust_machine::trace::{Saved, SavedStep, SavedViolation};
use ebrust_machine::{Instance, State, Step, Violation};
use serde_json::{Map, Value, json};

use crate::chart::Participants;
use arguments::Line;
use command::{COMMANDS, Verb};
use reply::{Done, Refusal};

#[doc(hidden)] // For the line editor of `ebrust animate`.
pub use complete::{Completion, Vocabulary};
pub use reply::{Reply, Tone};

/// How a session behaves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The seed of the first `random` that names none.
    pub seed: Option<u64>,
    /// Whether a state that enables no event is a violation.
    pub deadlock: bool,
    /// How long `find` may search.
    pub search_time: Duration,
    /// The scenario that the instance comes from, to be shown with it.
    pub scenario: Option<Name>,
    /// For the command `chart`.
    pub participants: Participants,
    /// Set from outside to interrupt a command. The session never clears it.
    pub stop: Arc<AtomicBool>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            seed: None,
            deadlock: true,
            search_time: Duration::from_secs(20),
            scenario: None,
            participants: Participants::default(),
            stop: Arc::default(),
        }
    }
}

/// A run of a machine that a user steers. A command that is refused leaves it as it was.
pub struct Session {
    options: Options,
    instance: Instance,
    /// The same without the abstractions, if it has any.
    concrete: Option<Instance>,
    frames: Vec<Frame>,
    /// The steps that `redo` takes, the next one last.
    undone: Vec<Frame>,
    /// What the numbers of the latest list stand for.
    listed: Vec<Frame>,
    /// Whether that list is of some steps that were asked for, and not of all that is enabled.
    is_narrowed: bool,
    /// The latest list of all that is enabled.
    surveyed: Vec<Frame>,
    /// The formulas that are shown in every state.
    watches: Vec<String>,
    /// Whether there is just one initial state, so that `undo` and `reset` stop at it.
    deterministic: bool,
    first_violation: Option<SavedViolation>,
}

#[derive(Clone)]
struct Frame {
    step: Step,
    /// The step belongs to [`Session::concrete`]. So do all after it.
    alone: bool,
    /// Why the abstractions stay behind at this very step.
    parting: Option<Problem>,
    /// A variant or a guard theorem that the step breaks.
    breach: Option<Box<Violation>>,
    /// The first violation that was shown of the step or of its state.
    violation: Option<SavedViolation>,
}

impl Session {
    /// Nothing is run before [`Session::start`].
    pub fn new(instance: Instance, options: Options) -> Session {
        let instance = instance.until(Deadline::new(None, options.stop.clone()));
        let refines = instance.system.rules.iter().any(|rule| rule.levels.len() > 1);
        Session {
            concrete: refines.then(|| instance.concrete(&[]).0),
            instance,
            options,
            frames: Vec::new(),
            undone: Vec::new(),
            listed: Vec::new(),
            is_narrowed: false,
            surveyed: Vec::new(),
            watches: Vec::new(),
            deterministic: false,
            first_violation: None,
        }
    }

    /// Shows the instance, and takes the initialisation if it leaves no choice. With a trace,
    /// whose [instance](Saved::instance) this session must have, it replays that.
    pub fn start(&mut self, trace: Option<&Saved>) -> Reply {
        self.reply(|session, reply| {
            session.introduce(reply);
            let only = session.only_initialisation();
            session.deterministic = only.is_some();
            if let Some(trace) = trace {
                return session.follow(trace, reply);
            }
            match only {
                Some(frame) => session.take(frame, reply),
                None => session.survey(reply),
            }
            Ok(())
        })
    }

    /// Goes on with a new session of the edited model, as far along this run as that allows.
    #[doc(hidden)]
    pub fn resume(&mut self, new: Session) -> Reply {
        let saved = (!self.frames.is_empty()).then(|| self.saved());
        *self = Session { watches: std::mem::take(&mut self.watches), ..new };
        self.start(saved.as_ref())
    }

    /// Carries out one line. The reply to an empty line or a comment is empty.
    pub fn execute(&mut self, line: &str) -> Reply {
        let machine = self.instance.system.machine.clone();
        let text = match machine.event(line.trim()) {
            Some(_) => line.trim(),
            None => command::without_comment(line),
        };
        if text.is_empty() {
            return Reply::default();
        }
        self.reply(|session, reply| match command::recognise(&machine, text) {
            (Some(verb), argument) => {
                let done = session.obey(verb, Line::new(line, argument), reply);
                let word = command::first_word(text).0;
                if argument != text && machine.event(word).is_some() {
                    reply.say(format!("That was the command. `fire {word}` fires the event."));
                }
                done
            }
            (None, _) => Err(session.unknown(text)),
        })
    }

    fn reply(&mut self, work: impl FnOnce(&mut Session, &mut Reply) -> Done) -> Reply {
        let mut reply = Reply::default();
        if let Err(Refusal(errors)) = work(self, &mut reply) {
            reply.errors = errors;
        }
        if let Some(axiom) = self.instance.assumed.first().filter(|_| reply.violated) {
            reply.violated = false;
            reply
                .doubt(format!("Undecided: the axioms may rule this violation out, since {axiom}"));
        }
        reply
    }

    fn obey(&mut self, verb: Verb, argument: Line, reply: &mut Reply) -> Done {
        let command = COMMANDS.iter().find(|command| command.verb == verb);
        let command = command.expect("every verb has a command");
        let needs = command.arguments.ends_with(|c: char| c.is_ascii_uppercase());
        let surplus = command.arguments.is_empty() && !argument.text.is_empty();
        if surplus || needs && argument.text.is_empty() {
            return Err(Refusal::wrong(format!("expected `{}`", command.usage())));
        }
        match verb {
            Verb::Fire => return self.fire(argument, reply),
            Verb::Init => return self.initialise(argument, reply),
            Verb::Events => return self.events(argument, reply),
            Verb::Why => return self.why(argument, reply),
            Verb::Eval => return self.eval(argument, reply),
            Verb::Undo => return self.undo(argument.text, reply),
            Verb::Redo => return self.redo(argument.text, reply),
            Verb::Goto => return self.goto(argument.text, reply),
            Verb::Watch => return self.watch(argument, reply),
            Verb::Random => return self.random(argument.text, reply),
            Verb::Find => return self.find(argument, reply),
            Verb::Chart => return self.chart(argument.text, reply),
            Verb::Save => return self.save(argument.text, reply),
            Verb::Load => return self.load(argument.text, reply),
            Verb::Help => return self.help(argument.text, reply),
            Verb::State => self.show_state(reply),
            Verb::Constants => self.show_constants(reply),
            Verb::Invariants => self.show_invariants(reply),
            Verb::Reset => self.reset(reply),
            Verb::Trace => self.show_trace(reply),
            Verb::Reload => reply.reloads = true,
            Verb::Quit => reply.quit = true,
        }
        Ok(())
    }

    fn unknown(&self, text: &str) -> Refusal {
        let word = command::first_word(text).0;
        let commands = COMMANDS.iter().flat_map(|c| c.aliases.iter().chain([&c.name]).copied());
        let known = || self.event_names().chain(commands.clone());
        let near = command::nearest(text, known()).or_else(|| command::nearest(word, known()));
        let is_formula = self.formula(Line::new(text, text), &[]).is_ok();
        let (near, otherwise) = match is_formula {
            true => (None, "`eval FORMULA` evaluates a formula"),
            false => (near, "`help` lists the commands, and `events` what is enabled"),
        };
        let word = show::clipped(word);
        Refusal::wrong(format!("`{word}` is neither a command nor an event")).near(near, otherwise)
    }

    /// The machine's name, and the number of the latest step.
    pub fn prompt(&self) -> String {
        let step = self.frames.len().checked_sub(1).map(|step| format!(":{step}"));
        format!("{}{}> ", self.machine().name, step.unwrap_or_default())
    }

    #[doc(hidden)]
    pub fn vocabulary(&self) -> Vocabulary {
        let names = self.current().scope().into_iter().map(|decl| decl.name.to_string());
        Vocabulary { machine: self.machine().clone(), names: names.collect() }
    }

    /// The run so far, with the first violation that was shown along it.
    pub fn saved(&self) -> Saved {
        let mut saved = Saved::new(&self.instance, &[], None);
        saved.trace = self.frames.iter().map(|frame| self.saved_step(frame)).collect();
        // A loop or a refusal is told of the last state, so it is lost when the run goes on.
        let lasts =
            |violation: &&SavedViolation| violation.lasso.is_none() && violation.refusal.is_empty();
        let last = self.frames.last().and_then(|frame| frame.violation.as_ref());
        let mut all = self.frames.iter().filter_map(|frame| frame.violation.as_ref());
        saved.violation = all.find(lasts).or(last).cloned();
        saved
    }

    /// The fields of [`Session::saved`] and the final state, for a command's JSON. The violation
    /// may be of a step that was taken back.
    #[doc(hidden)]
    pub fn fields(&self) -> Map<String, Value> {
        let mut saved = self.saved();
        saved.violation = saved.violation.or_else(|| self.first_violation.clone());
        let mut fields = saved.fields();
        fields.insert("state".into(), json!(saved.trace.last().map(|step| &step.state)));
        fields
    }

    fn saved_step(&self, frame: &Frame) -> SavedStep {
        SavedStep::new(self.instance_of(frame), &frame.step)
    }

    fn machine(&self) -> &Arc<Machine> {
        &self.instance.system.machine
    }

    fn event_names(&self) -> impl Iterator<Item = &str> {
        self.machine().events.iter().map(|event| &*event.name)
    }

    /// The events that may be enabled now.
    fn candidates(&self) -> Vec<Name> {
        let names = self.event_names().filter(|n| (*n == INITIALISATION) == self.frames.is_empty());
        names.map(Name::from).collect()
    }

    fn instance_of(&self, frame: &Frame) -> &Instance {
        self.concrete.as_ref().filter(|_| frame.alone).unwrap_or(&self.instance)
    }

    /// The instance that [`Session::state`] belongs to.
    fn current(&self) -> &Instance {
        self.frames.last().map_or(&self.instance, |frame| self.instance_of(frame))
    }

    fn state(&self) -> Option<&State> {
        self.frames.last().map(|frame| &frame.step.state)
    }

    fn is_alone(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.alone)
    }

    fn is_interrupted(&self) -> bool {
        self.options.stop.load(Ordering::Relaxed)
    }
}

impl Frame {
    fn new(step: Step, alone: bool) -> Frame {
        Frame { step, alone, parting: None, breach: None, violation: None }
    }
}
