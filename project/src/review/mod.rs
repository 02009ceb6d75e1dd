//! What a report for an assessor says: the scenarios searched, traces replayed, and the grades.

mod assessment;
mod inputs;

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use ebrust_animator::repl::{self, Session, Tone};
use ebrust_kernel::syntax::Component;
use ebrust_kernel::{Diagnostic, Name};
use ebrust_machine::{Limits, Verdict, trace};
use serde_json::{Map, Value};

use crate::modelcheck::{self, Checked};
use crate::paths::is_one_file;
use crate::prove::{self, Proofs};
use crate::settings::{Scenario, Settings};
use crate::{Config, Grade, Log, Project, Status, Workers, codes, why_no_instance};

#[doc(hidden)]
pub use {
    assessment::{Assessment, Part, grade_of, graded},
    inputs::Inputs,
};

/// What is run beside the proofs. The defaults are those of `ebrust report`, on one thread.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The one instance to search. By default every scenario is, unless it has a goal to reach.
    pub config: Config,
    /// The limits of each search.
    pub limits: Limits,
    /// The time for each search. `None` searches nothing.
    pub search: Option<Duration>,
    /// Saved traces to replay.
    pub traces: Vec<PathBuf>,
}

impl Default for Options {
    fn default() -> Options {
        let (config, limits, traces) = Default::default();
        Options { config, limits, search: Some(Duration::from_secs(10)), traces }
    }
}

/// The verdict on a whole project.
#[non_exhaustive]
pub struct Review {
    /// The worst of all. It is [`Grade::Proved`] only if every obligation is.
    pub grade: Grade,
    /// The grade of each component, with or without errors.
    pub components: Vec<(Name, Grade)>,
    /// What stands between the model and "every obligation is proved", and what is not covered.
    pub reservations: Vec<String>,
    /// The searches, and then the replays.
    pub runs: Vec<Run>,
    #[doc(hidden)]
    pub inputs: Inputs,
}

/// A search or a replay.
#[non_exhaustive]
pub struct Run {
    /// Which scenario or trace it is.
    pub title: String,
    /// What it has shown.
    pub grade: Grade,
    /// Its own diagnostics. The log of the whole takes their status, but does not list them.
    pub log: Log,
    /// What a search has found.
    pub checked: Option<Checked>,
    /// What is known of any other run, under the names of `modelcheck --json`.
    #[doc(hidden)]
    pub fields: Map<String, Value>,
}

impl Project {
    /// Proves the project, searches its scenarios, replays traces, and grades it all.
    pub fn report(
        &self,
        workers: &Workers,
        proving: &prove::Options,
        options: &Options,
        log: &mut Log,
    ) -> (Proofs<'_>, Review) {
        let proofs = self.prove(workers, proving, log);
        let review = proofs.review(options, log);
        (proofs, review)
    }
}

impl Proofs<'_> {
    /// The second half of [`Project::report`], which goes on with the log of the proofs.
    #[doc(hidden)]
    pub fn review(&self, options: &Options, log: &mut Log) -> Review {
        let mut inputs = Inputs::default();
        inputs.add_archive(&self.project.path, log);
        inputs.add(&log.sources);
        let mut runner = Runner { project: self.project, options, inputs: &mut inputs, log };
        let mut runs = options.search.map_or(Vec::new(), |time| runner.searches(time));
        runs.extend(options.traces.iter().map(|file| runner.replay(file)));
        log.status = Status::worst([log.status, options.status(&runs)]);
        for name in &inputs.changed {
            let message = format!("`{name}` was changed while the report was being made");
            log.diagnose(Diagnostic::error(codes::CALL, message).with_help("make it again"));
        }
        let all = Assessment::new(self, &runs, log);
        let components = all.parts.iter().map(|part| (part.name().into(), part.grade)).collect();
        Review { grade: all.grade, components, reservations: all.reservations(), runs, inputs }
    }
}

impl Options {
    /// A scenario that nobody asked for may run out of time without changing the status.
    fn status(&self, runs: &[Run]) -> Status {
        let is_asked = self.config != Config::default();
        Status::worst(runs.iter().map(|run| match run.grade {
            Grade::Error => Status::Errors,
            Grade::Violated => Status::Refuted,
            Grade::Incomplete if is_asked => Status::Undecided,
            _ if self.is_interrupted() => Status::Undecided,
            _ => Status::Holds,
        }))
    }

    fn is_interrupted(&self) -> bool {
        self.limits.stop.load(Ordering::Relaxed)
    }
}

struct Runner<'a> {
    project: &'a Project,
    options: &'a Options,
    inputs: &'a mut Inputs,
    log: &'a mut Log,
}

impl Runner<'_> {
    /// Of the instance that the flags give, or else of every scenario that is not about chance.
    fn searches(&mut self, time: Duration) -> Vec<Run> {
        let (path, asked) = (&self.project.path, &self.options.config);
        let written = &self.project.written;
        if *asked != Config::default() {
            let title = asked.scenario.as_ref().map(|name| format!("scenario {name}"));
            return vec![self.search(
                title.unwrap_or("the given instance".into()),
                asked.clone(),
                time,
            )];
        }
        let settings = Settings::beside(path, self.log).unwrap_or_default();
        self.inputs.add(&self.log.sources);
        let is_read = |name: &str| written.iter().any(|own| *own.name().name == *name);
        let has_machine = written.iter().any(|own| matches!(own, Component::Machine(_)));
        let run = |Scenario { name, machine, .. }: &Scenario| {
            let title = format!("scenario {name}");
            let is_there = machine.as_ref().map_or(has_machine, |machine| is_read(&machine.text));
            if is_one_file(path) && !is_there {
                return Run::idle(title, Grade::LeftOut, "its machine is not in the files read");
            }
            self.search(title, Config { scenario: Some(name.to_string()), ..asked.clone() }, time)
        };
        settings.scenarios.iter().filter(|own| own.markov.reach.is_none()).map(run).collect()
    }

    fn search(&mut self, title: String, config: Config, time: Duration) -> Run {
        if self.options.is_interrupted() {
            return Run::idle(title, Grade::NotReached, "the run was interrupted first");
        }
        let mut limits = self.options.limits.clone();
        limits.deadline = Some(Instant::now() + time);
        let (options, mut run) =
            (modelcheck::Options { config, limits, ..Default::default() }, Run::new(title));
        run.checked = self.project.modelcheck(&options, &mut run.log);
        run.grade =
            match run.checked.as_ref().map(|own| (&own.answer.verdict, own.within().is_empty())) {
                Some((Verdict::Holds, true)) => Grade::Holds,
                Some((Verdict::Holds, false)) => Grade::Bounded,
                Some((Verdict::Violated(_), _)) => Grade::Violated,
                _ if self.options.is_interrupted() => Grade::NotReached,
                _ => Grade::Incomplete,
            };
        if run.checked.is_none() && run.log.errors() == 0 {
            run.set("reason", why_no_instance(&options.limits.until()));
            run.set("states", 0);
            run.set("transitions", 0);
        }
        self.close(run)
    }

    fn replay(&mut self, file: &Path) -> Run {
        let mut run = Run::new(format!("trace {}", file.display()));
        if self.inputs.add_file(file, &mut run.log) {
            run.grade = self.follow(file, &mut run).unwrap_or(Grade::Error);
        }
        self.close(run)
    }

    /// The fields get the steps that the model has taken, and not those that the file claims.
    fn follow(&self, file: &Path, run: &mut Run) -> Option<Grade> {
        let unread = |why| run.log.diagnose(Diagnostic::error(codes::TRACE_FILE, why));
        let saved = trace::load(file).map_err(unread).ok()?;
        let mut config = self.options.config.clone();
        config.machine = saved.machine.clone().or(config.machine);
        config.concrete |= saved.concrete;
        let setup = config.setup(self.project, self.options.limits.until(), &mut run.log)?;
        run.set("bound", setup.choices.bound.as_ref().map(ToString::to_string));
        let instance = setup.instance_for(Some(&saved), &mut run.log)?;
        let mut options = repl::Options::default();
        (options.deadlock, options.stop) = (setup.deadlock, self.options.limits.stop.clone());
        let mut session = Session::new(instance, options);
        let reply = session.start(Some(&saved));
        run.fields.extend(session.fields());
        let marked = reply.lines.iter().filter(|(tone, _)| matches!(tone, Tone::Bad | Tone::Doubt));
        let mut notes: Vec<&str> = marked.map(|(_, line)| line.trim()).collect();
        match &saved.violation {
            Some(_) if !reply.violated => notes.push("the file's violation was not found again"),
            Some(old) if old.kind == "temporal" || !old.refusal.is_empty() => {
                notes.push(
                    "the steps are confirmed; that they break the property is the file's word",
                );
            }
            _ => {}
        }
        run.set("notes", notes);
        run.log.diagnose_all(reply.errors);
        Some(match (reply.violated, reply.undecided) {
            (true, _) => Grade::Violated,
            _ if self.options.is_interrupted() => Grade::NotReached,
            (_, true) => Grade::Incomplete,
            _ => Grade::Replayed,
        })
    }

    fn close(&mut self, mut run: Run) -> Run {
        self.inputs.add(&run.log.sources);
        self.log.relay(&run.log);
        if run.log.errors() > 0 {
            run.grade = Grade::Error;
        }
        run
    }
}

impl Run {
    fn new(title: String) -> Run {
        Run { title, grade: Grade::Error, log: Log::default(), checked: None, fields: Map::new() }
    }

    fn idle(title: String, grade: Grade, reason: &str) -> Run {
        let mut run = Run { grade, ..Run::new(title) };
        run.set("reason", reason);
        run
    }

    fn set(&mut self, name: &str, value: impl Into<Value>) {
        self.fields.insert(name.into(), value.into());
    }
}
