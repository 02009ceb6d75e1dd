//! The commands that read and write files.

use std::path::{Path, PathBuf};

use ebrust_machine::{Step, trace};

use super::reply::{Done, Refusal, codes};
use super::{Reply, Session, show};
use crate::chart;

impl Session {
    pub(super) fn save(&self, argument: &str, reply: &mut Reply) -> Done {
        let (path, force) = destination(argument)?;
        write(&path, &self.saved().text_for(&path, &self.instance), "save", force)?;
        let count = show::steps(self.frames.len().saturating_sub(1));
        reply.say(format!("Saved {count} in {}.", path.display()));
        Ok(())
    }

    pub(super) fn load(&mut self, argument: &str, reply: &mut Reply) -> Done {
        let saved = trace::load(&path(argument)).map_err(|why| Refusal::new(codes::FILE, why))?;
        self.adopt(&saved, reply)
    }

    /// Replays a trace, on its own instance if that is another.
    pub(super) fn adopt(&mut self, saved: &trace::Saved, reply: &mut Reply) -> Done {
        let own = &self.machine().name;
        if let Some(other) = saved.machine.as_ref().filter(|machine| ***machine != **own) {
            reply.say(format!("The trace is of `{other}`, and is tried on `{own}`."));
            reply.say("Start with `--replay FILE` to run its own machine.");
        }
        if saved.machine.is_some() && !saved.is_of(&self.instance) {
            let instance =
                saved.instance_with(self.instance.system.clone(), self.instance.limits());
            let instance = instance.map_err(|why| Refusal::new(codes::DIVERGES, why))?;
            let options = super::Options { scenario: None, ..self.options.clone() };
            let (first_violation, watches) = (self.first_violation.take(), self.watches.clone());
            *self = Session { first_violation, watches, ..Session::new(instance, options) };
            self.deterministic = self.only_initialisation().is_some();
            self.introduce(reply);
        }
        self.follow(saved, reply)
    }

    pub(super) fn chart(&self, argument: &str, reply: &mut Reply) -> Done {
        let (instance, who, steps) = (self.current(), &self.options.participants, self.steps());
        if steps.is_empty() {
            return Err(Refusal::wrong("there is no step to draw yet").help("take one with `init`"));
        }
        let lasso = self.frames.last().and_then(|last| last.violation.as_ref()?.lasso);
        if argument.is_empty() {
            chart::text(instance, who, &steps, lasso).into_iter().for_each(|line| reply.say(line));
            return Ok(());
        }
        let (path, force) = destination(argument)?;
        write(&path, &chart::svg(instance, who, &steps, lasso), "chart", force)?;
        reply.say(format!("Drew the chart in {}.", path.display()));
        Ok(())
    }

    /// The run as steps of the current instance.
    pub(super) fn steps(&self) -> Vec<Step> {
        let joint = self.frames.iter().take_while(|frame| !frame.alone).count();
        let mut steps: Vec<Step> = self.frames.iter().map(|frame| frame.step.clone()).collect();
        if self.is_alone() {
            let projected = self.instance.concrete(&steps[..joint]).1;
            steps.splice(..joint, projected);
        }
        steps
    }
}

/// A file to write, and whether it may replace anything.
fn destination(argument: &str) -> Result<(PathBuf, bool), Refusal> {
    let forced = argument.strip_prefix("--force").or_else(|| argument.strip_suffix(" --force"));
    match forced.unwrap_or(argument).trim() {
        "" => Err(Refusal::wrong("expected the name of a file")),
        name => Ok((path(name), forced.is_some())),
    }
}

/// The name runs to the end of the line, but may be written as for a shell.
fn path(name: &str) -> PathBuf {
    let unquoted = |quote| name.strip_prefix(quote)?.strip_suffix(quote);
    let name =
        unquoted('"').or_else(|| unquoted('\'')).map_or_else(|| unescaped(name), String::from);
    let at_home = name.strip_prefix("~/").zip(std::env::home_dir());
    at_home.map_or_else(|| PathBuf::from(&name), |(rest, home)| home.join(rest))
}

/// Completion puts a backslash before spaces and brackets.
fn unescaped(name: &str) -> String {
    let mut chars = name.chars();
    std::iter::from_fn(|| chars.next().and_then(|c| if c == '\\' { chars.next() } else { Some(c) }))
        .collect()
}

fn write(path: &Path, text: &str, command: &str, force: bool) -> Done {
    if let Some(message) = ebrust_notation::inputs::refusal(path) {
        return Err(Refusal::new(codes::FILE, message).help("name another file"));
    }
    if !force && path.is_file() {
        let message = format!("`{}` exists, so it is left alone", path.display());
        let help = format!("`{command} --force FILE` replaces it");
        return Err(Refusal::new(codes::FILE, message).help(help));
    }
    trace::write(path, text).map_err(|why| Refusal::new(codes::FILE, why))
}
