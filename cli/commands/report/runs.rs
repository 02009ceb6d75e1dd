//! The searches and the replays that a report shows.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Duration;

use ebrust_animator::repl::{Options, Session, Tone};
use ebrust_kernel::Diagnostic;
use ebrust_kernel::syntax::Component;
use ebrust_machine::trace;
use serde_json::{Value, json};

use super::grade::Grade;
use super::inputs::Inputs;
use crate::commands::{modelcheck, prove, seconds};
use crate::process;
use crate::proof::Record;
use crate::report::{Format, Report, Status};
use crate::settings::{Scenario, Settings};
use crate::{codes, running};

#[derive(clap::Args)]
#[group(id = "runs")]
pub struct Args {
    #[command(flatten)]
    running: running::Args,
    /// The time for the search of each instance
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    #[arg(allow_negative_numbers = true)]
    search_timeout: Duration,
    /// Search no instance
    #[arg(long)]
    no_search: bool,
    /// Replay a saved trace, and show it; may be repeated
    #[arg(long, value_name = "FILE")]
    pub trace: Vec<PathBuf>,
}

pub struct Run {
    pub title: String,
    pub grade: Grade,
    /// As `modelcheck --json` has them, and `description`. A replay has some of them.
    pub fields: Value,
    pub errors: Vec<String>,
    /// The sequence chart of its violation, as SVG.
    pub chart: Option<String>,
}

impl Args {
    pub fn conditions(&self) -> Vec<(&'static str, String)> {
        let time = format!("explicit engine, {} s an instance", self.search_timeout.as_secs_f64());
        vec![("Model checking", if self.no_search { "turned off".into() } else { time })]
    }

    /// A scenario that nobody asked for may run out of time without changing the status.
    pub fn perform(
        &self,
        proving: &prove::Args,
        record: &Record,
        inputs: &mut Inputs,
        report: &mut Report,
    ) -> Vec<Run> {
        let mut runner = Runner { args: self, proving, inputs, report };
        let mut runs = if self.no_search { Vec::new() } else { runner.searches(record) };
        runs.extend(self.trace.iter().map(|file| runner.replay(file)));
        let has = |grade| runs.iter().any(|run| run.grade == grade);
        let is_asked = self.running != running::Args::default();
        let is_open = is_interrupted() && !runs.is_empty() || is_asked && has(Grade::Incomplete);
        report.status = match report.status {
            _ if has(Grade::Error) => Status::Errors,
            Status::Holds | Status::Undecided if has(Grade::Violated) => Status::Refuted,
            Status::Holds if is_open => Status::Undecided,
            status => status,
        };
        runs
    }
}

struct Runner<'a> {
    args: &'a Args,
    proving: &'a prove::Args,
    inputs: &'a mut Inputs,
    report: &'a mut Report,
}

impl Runner<'_> {
    /// Of the instance that the flags give, or else of every scenario that is not about chance.
    fn searches(&mut self, record: &Record) -> Vec<Run> {
        let (path, asked) = (&self.proving.selection.path, &self.args.running);
        if *asked != running::Args::default() {
            let title = asked.scenario.as_ref().map(|name| format!("scenario {name}"));
            return vec![self.search(title.unwrap_or("the given instance".into()), asked)];
        }
        let settings = Settings::beside(path, self.report).unwrap_or_default();
        self.inputs.add(&self.report.sources);
        let is_read = |name: &str| record.written.iter().any(|own| *own.name().name == *name);
        let has_machine = record.written.iter().any(|own| matches!(own, Component::Machine(_)));
        let run = |Scenario { name, machine, .. }: &Scenario| {
            let title = format!("scenario {name}");
            let is_there = machine.as_ref().map_or(has_machine, |machine| is_read(&machine.text));
            if running::is_one_file(path) && !is_there {
                return Run::idle(title, Grade::LeftOut, "its machine is not in the files read");
            }
            self.search(title, &running::Args { scenario: Some(name.to_string()), ..asked.clone() })
        };
        settings.scenarios.iter().filter(|own| own.odds.reach.is_none()).map(run).collect()
    }

    fn search(&mut self, title: String, running: &running::Args) -> Run {
        if is_interrupted() {
            return Run::idle(title, Grade::NotReached, "the run was interrupted first");
        }
        let limits = process::limits(self.proving.jobs, Some(self.args.search_timeout));
        let mut own = Report::new(Format::Json);
        let chart = modelcheck::usual(&self.proving.selection.path, running, limits, &mut own);
        let fields = own.fields();
        let grade = match fields["verdict"].as_str() {
            Some("holds") if fields["bound"].is_null() => Grade::Holds,
            Some("holds") => Grade::Bounded,
            Some("violated") => Grade::Violated,
            _ if is_interrupted() => Grade::NotReached,
            _ => Grade::Incomplete,
        };
        Run { chart, ..self.close(title, grade, &own) }
    }

    fn replay(&mut self, file: &Path) -> Run {
        let mut own = Report::new(Format::Json);
        let is_read = self.inputs.add_file(file, &mut own);
        let grade = if is_read { self.follow(file, &mut own) } else { None };
        self.close(format!("trace {}", file.display()), grade.unwrap_or(Grade::Error), &own)
    }

    /// The fields get the steps that the model has taken, and not those that the file claims.
    fn follow(&self, file: &Path, own: &mut Report) -> Option<Grade> {
        let unread = |why| own.diagnose(Diagnostic::error(codes::TRACE_FILE, why));
        let saved = trace::load(file).map_err(unread).ok()?;
        let mut running = self.args.running.clone();
        running.machine = saved.machine.clone().or(running.machine);
        running.concrete |= saved.concrete;
        let setup = running.setup(
            &self.proving.selection.path,
            process::limits(None, None).until(),
            own,
        )?;
        own.field("bound", setup.choices.bound.as_ref().map(ToString::to_string));
        let instance = setup.instance_for(Some(&saved), own)?;
        let mut options = Options::default();
        (options.deadlock, options.stop) = (setup.deadlock, process::stop().clone());
        let mut session = Session::new(instance, options);
        let reply = session.start(Some(&saved));
        session.fields().into_iter().for_each(|(name, value)| own.field(&name, value));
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
        own.field("notes", notes);
        reply.errors.into_iter().for_each(|error| own.diagnose(error));
        Some(match (reply.violated, reply.undecided) {
            (true, _) => Grade::Violated,
            _ if is_interrupted() => Grade::NotReached,
            (_, true) => Grade::Incomplete,
            _ => Grade::Replayed,
        })
    }

    fn close(&mut self, title: String, grade: Grade, own: &Report) -> Run {
        self.inputs.add(&own.sources);
        self.report.relay(own);
        let errors = own.diagnostics().iter().filter(|each| each.is_error());
        let errors: Vec<String> = errors.map(|error| error.message.clone()).collect();
        let grade = if errors.is_empty() { grade } else { Grade::Error };
        Run { title, grade, fields: own.fields(), errors, chart: None }
    }
}

impl Run {
    fn idle(title: String, grade: Grade, reason: &str) -> Run {
        Run { title, grade, fields: json!({"reason": reason}), errors: Vec::new(), chart: None }
    }
}

fn is_interrupted() -> bool {
    process::stop().load(Ordering::Relaxed)
}
