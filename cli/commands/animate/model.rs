//! What is animated: a model or a scheme plan, which can be read again, and its picture.

use std::fs;
use std::path::{Path, PathBuf};

use ebrust_animator::picture::Picture;
use ebrust_animator::repl::{Options, Reply, Session};
use ebrust_kernel::Diagnostic;
use ebrust_machine::trace::Saved;
use ebrust_machine::{Limits, updated};
use ebrust_project::paths::{self, Stamp};
use ebrust_project::{Log, Project, codes, settings};
use ebrust_railway::scheme;
use tempfile::TempDir;

use super::{Args, interrupt};
use crate::commands::railway;
use crate::output;
use crate::report::Report;

pub struct Model<'a> {
    pub args: &'a Args,
    /// The trace to start from.
    pub saved: Option<Saved>,
    /// A scheme plan is run as the Event-B that is written here.
    railway: Option<TempDir>,
}

impl<'a> Model<'a> {
    pub fn new(args: &'a Args, saved: Option<Saved>) -> Model<'a> {
        Model { args, saved, railway: None }
    }

    pub fn open(&mut self, report: &mut Report) -> Option<Session> {
        let (args, mut options) = (self.args, Options::default());
        options.seed = args.seed;
        options.deadlock = !args.no_deadlock;
        options.stop = interrupt::flag();
        options.search_time = args.timeout.unwrap_or(options.search_time);
        if railway::is_scheme(&args.path) {
            self.write_railway(&options, report)?;
        }
        let mut config = args.running.config();
        config.final_states.clone_from(&args.final_states);
        let fixed = self.saved.as_ref().filter(|_| self.railway.is_none());
        Project::open(self.path()).animate(&config, fixed, options, report)
    }

    fn path(&self) -> &Path {
        self.railway.as_ref().map_or(&self.args.path, TempDir::path)
    }

    /// With no other trace, the first run is an accident if one is found.
    fn write_railway(&mut self, session: &Options, report: &mut Report) -> Option<()> {
        let scheme =
            railway::scheme::read(scheme::load(&self.args.path, &mut report.sources), report)?;
        let options = updated!(
            scheme::Options::default(),
            trains = scheme::Options::ANY_NUMBER,
            engine = scheme::Engine::Inductive
        );
        if self.saved.is_none() && self.railway.is_none() {
            let limits = updated!(
                Limits::default(),
                deadline = std::time::Instant::now().checked_add(session.search_time)
            );
            let found = scheme::check(&scheme, &options, &limits).violation;
            self.saved = found.map(|(instance, own)| Saved::new(&instance, &own.trace, Some(&own)));
        }
        let files = [scheme::components(&scheme, &options), scheme::picture(&scheme.plan)].concat();
        let written = tempfile::tempdir().and_then(|folder| {
            files
                .iter()
                .try_for_each(|(name, text)| fs::write(folder.path().join(name), text))
                .map(|()| folder)
        });
        self.railway = Some(
            written
                .map_err(|why| report.diagnose(output::failure(&std::env::temp_dir(), &why)))
                .ok()?,
        );
        Some(())
    }

    pub fn execute(&mut self, session: &mut Session, line: &str) -> Reply {
        let reply = session.execute(line);
        if reply.reloads { self.reload(session) } else { reply }
    }

    /// With errors in the model, the session stays as it was.
    pub fn reload(&mut self, session: &mut Session) -> Reply {
        let mut report = Report::silent(Log::default());
        if let Some(new) = self.open(&mut report) {
            return session.resume(new);
        }
        let errors = report.diagnostics().iter().filter(|own| own.is_error()).map(|own| {
            let place = own.span.map(|span| report.sources.locate(span));
            let place = place.map(|own| format!("{}:{}:{}: ", own.file, own.line, own.column));
            Diagnostic::error(own.code, place.unwrap_or_default() + &own.message)
        });
        updated!(Reply::default(), errors = errors.collect())
    }

    /// `--visb`, or else the file that is named after the machine or the nearest abstraction.
    fn picture_file(&self, session: &Session) -> Option<PathBuf> {
        let (machine, path) = (&session.instance().system.machine, self.path());
        let folder = if path.is_dir() { path } else { path.parent()? };
        let names = [&machine.name].into_iter().chain(machine.abstractions().map(|own| &own.name));
        let mut files = names.map(|name| folder.join(format!("{name}.visb.json")));
        self.args.visb.clone().or_else(|| files.find(|own| own.is_file()))
    }

    pub fn picture(&self, session: &Session) -> Result<Option<Picture>, Box<Diagnostic>> {
        let loaded = self.picture_file(session).map(|own| Picture::load(&own, session.instance()));
        loaded.transpose().map_err(|why| Diagnostic::error(codes::PICTURE, why).into())
    }

    /// They change when anything does that a page depends on.
    pub fn stamps(&self, session: &Session, picture: Option<&Picture>) -> Vec<Stamp> {
        let path = &self.args.path;
        let folder = if path.is_dir() { path.clone() } else { path.with_file_name(".") };
        let mut others = vec![folder.join(settings::FILE)];
        if self.railway.is_some() {
            others.extend(paths::entries(&folder));
        } else {
            others.extend(
                self.picture_file(session)
                    .into_iter()
                    .chain(picture.into_iter().flat_map(|own| own.files.clone())),
            );
        }
        [paths::stamps(path), others.into_iter().map(paths::stamp).collect()].concat()
    }
}
