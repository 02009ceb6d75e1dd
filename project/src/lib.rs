//! An Event-B project with its settings and hints, and a call for each command of `ebrust`.
//!
//! Every decision about a verdict is made here, so a program gets what the command prints.
//!
//! | Command | Call |
//! |---|---|
//! | `check`, `obligations` | [`Project::check`], [`Project::obligations`] |
//! | `prove`, `report` | [`Project::prove`], [`Project::report`], each with [`Workers`] |
//! | `verify` | [`Project::verify`] |
//! | `infer` | [`Project::infer`], with [`Workers`] |
//! | `modelcheck`, `animate` | [`Project::modelcheck`], [`Project::animate`] |
//! | `probability`, `simulate` | [`Project::probability`], [`Project::simulate`] |
//! | `sweep`, `prism` | [`Project::sweep`], [`Project::prism`] |
//! | `eval`, `diff` | [`eval()`], [`Project::diff`] |
//!
//! A call prints nothing. Its diagnostics and its [`Status`] go to a [`Log`], which also says why
//! a call has given `None`. Messages name an option by the command's flag for it.
//!
//! ```
//! use ebrust_project::{Config, Log, Project, Status, modelcheck};
//!
//! let (project, mut log) = (Project::open("../models/platforms"), Log::default());
//! let mut options = modelcheck::Options::default();
//! options.config = Config::scenario("large-station");
//! assert!(project.modelcheck(&options, &mut log).is_none());
//! assert_eq!(log.status(), Status::Errors);
//! assert!(log.to_string().contains("there is no scenario called `large-station`"));
//! ```
//!
//! Calls recurse over formulas. For very deep ones the command gives them a stack of 256 MiB.
//! Items that these pages hide serve the command and the language server. They are no part of the
//! promise of compatibility, and may change in any release.

pub mod diff;
mod eval;
mod grade;
pub mod infer;
mod log;
pub mod markov;
pub mod modelcheck;
pub mod prove;
pub mod review;
mod selection;
mod setup;
pub mod sweep;
mod unread;
mod workers;

#[doc(hidden)]
pub mod codes;
#[doc(hidden)]
pub mod hints;
#[doc(hidden)]
pub mod paths;
#[doc(hidden)]
pub mod settings;
#[doc(hidden)]
pub mod words;

use std::path::{Path, PathBuf};

use ebrust_kernel::syntax::Component;
use ebrust_kernel::{Diagnostic, Name, model};
use ebrust_notation::{Loaded, Sources, liveness};
use ebrust_pog::Obligation;

use settings::Settings;

pub use ebrust_animator::{Limits, Progress};
pub use eval::{Evaluation, eval};
pub use grade::Grade;
pub use log::{Log, Status};
pub use selection::{Obligations, Selection};
pub use setup::{Config, Setup};
pub use workers::Workers;

#[doc(hidden)]
pub use selection::{Matches, components, foundations, full_name};
#[doc(hidden)]
pub use {
    setup::why_no_instance,
    setup::{choices, runs::ints},
    workers::STACK,
};

/// A model as it was when it was opened. Each call reads the settings and hints that it needs.
#[derive(Debug)]
pub struct Project {
    path: PathBuf,
    /// The components that are free of errors.
    model: model::Project,
    /// Every component, with or without errors.
    written: Vec<Component>,
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
    liveness: liveness::Properties,
}

impl Project {
    /// Reads a folder, a file or a Rodin zip. What is wrong with it goes to the log of each call.
    ///
    /// For a workspace, open each of [`ebrust_notation::projects`].
    pub fn open(path: impl AsRef<Path>) -> Project {
        let path = path.as_ref().to_owned();
        let mut loaded = ebrust_notation::load(&path);
        let liveness = liveness::load(&path, &mut loaded);
        let Loaded { project, written, sources, diagnostics, .. } = loaded;
        Project { path, model: project, written, sources, diagnostics, liveness }
    }

    /// The components that are free of errors.
    pub fn model(&self) -> &model::Project {
        &self.model
    }

    /// Finds the mistakes in the model, its settings and its hints.
    pub fn check(&self, log: &mut Log) {
        self.begin(log);
        Settings::beside(&self.path, log);
        hints::entries(&self.path, log);
    }

    /// The names of the scenarios in its settings.
    pub fn scenarios(&self, log: &mut Log) -> Vec<Name> {
        let scenarios = self.settings(log).unwrap_or_default().scenarios;
        scenarios.into_iter().map(|scenario| scenario.name).collect()
    }

    /// `None` if they have errors. Those of the model are left out of the log.
    #[doc(hidden)]
    pub fn settings(&self, log: &mut Log) -> Option<Settings> {
        log.restart(self.sources.clone());
        Settings::beside(&self.path, log)
    }

    /// Starts the log of a call with what is wrong with the model.
    #[doc(hidden)]
    pub fn begin(&self, log: &mut Log) {
        log.restart(self.sources.clone());
        log.diagnose_all([&self.diagnostics[..], &self.liveness.diagnostics].concat());
    }

    /// The obligations of `model`, which is its own or a part of it, with those of its liveness properties.
    fn all_obligations(&self, model: &model::Project) -> Vec<Obligation> {
        let premises = self.liveness.all.iter().flat_map(|own| ebrust_pog::premises(model, own));
        ebrust_pog::obligations(model).into_iter().chain(premises).collect()
    }

    /// Every component, with or without errors.
    #[doc(hidden)]
    pub fn written(&self) -> &[Component] {
        &self.written
    }
}
