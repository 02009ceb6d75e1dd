//! From a call's options and `ebrust.toml` to a machine and its instance.

pub mod choices;
mod locals;
pub mod runs;

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use ebrust_animator::chart::Participants;
use ebrust_animator::repl::{self, Session};
use ebrust_kernel::model::{self, Machine};
use ebrust_kernel::{Deadline, Diagnostic, Name};
use ebrust_machine::instance::{Cause, Theory};
use ebrust_machine::trace::Saved;
use ebrust_machine::{Choices, Instance, System};

use crate::paths::is_one_file;
use crate::settings::{ChainSettings, Property, Scenario, Settings, unknown};
use crate::{Log, Project, codes};
use choices::{Givens, Places};
use locals::Locals;

/// Which machine is run, and on which instance. What it gives overrides the scenario, name by name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// By default the scenario's, or else the most refined.
    pub machine: Option<String>,
    /// By default the one that the settings name.
    pub scenario: Option<String>,
    /// Whether to use no scenario, not even the default.
    pub no_scenario: bool,
    /// Carrier sets, with the number of their members.
    pub sizes: Vec<(String, usize)>,
    /// Equations such as `capacity = 3`.
    pub constants: Vec<String>,
    /// Which of the scenario's random instances to take. By default the one with the number 0.
    pub draw: Option<u64>,
    /// A predicate. No event is tried in a state where it is false.
    pub bound: Option<String>,
    /// A predicate. A state where it is true may enable no event.
    pub final_states: Option<String>,
    /// For the integers in choices that nothing else limits.
    pub ints: Option<RangeInclusive<i64>>,
    /// Equations such as `put.n = 0‥3`, each for one parameter.
    pub ranges: Vec<String>,
    /// Whether to run the machine without the machines that it refines.
    pub concrete: bool,
}

/// What an answer is for: the machine, and what was asked of its instance.
#[non_exhaustive]
pub struct Setup {
    /// The machine, with the abstractions that are run.
    pub system: System,
    /// The sizes, the constants, the bound and the ranges.
    pub choices: Choices,
    /// The name and the description of the scenario.
    pub scenario: Option<(Name, Option<String>)>,
    /// Whether the scenario takes a deadlock for a violation.
    pub(crate) deadlock: bool,
    /// For sequence charts, if the settings name actors.
    pub participants: Option<Participants>,
    /// If the abstractions are left out: the invariants that go with them, as `machine/label`.
    pub unchecked: Option<Vec<String>>,
    pub(crate) places: Places,
    #[doc(hidden)]
    pub locals: Locals,
    /// All that the settings name, for whichever scenario.
    pub(crate) properties: Vec<Property>,
    /// The settings were written for another machine, so parts of them may not fit this one.
    pub(crate) borrowed: bool,
    /// The scenario's weights, costs and goal.
    pub(crate) markov: ChainSettings,
    /// A file that looks like settings which could turn a verdict, and was not read.
    pub unread: Option<std::path::PathBuf>,
}

impl Project {
    /// A session of the animator, on the instance of a `saved` trace if there is one.
    ///
    /// The settings fill in the `options`' scenario and participants, and may allow deadlocks.
    /// Pass the same trace to [`Session::start`].
    pub fn animate(
        &self,
        config: &Config,
        saved: Option<&Saved>,
        mut options: repl::Options,
        log: &mut Log,
    ) -> Option<Session> {
        let mut config = config.clone();
        config.machine = config.machine.or_else(|| saved?.machine.clone());
        config.concrete |= saved.is_some_and(|saved| saved.concrete);
        let mut setup = config.setup(self, Deadline::default(), log)?;
        setup.choices.is_lenient = true;
        let instance = setup.instance_for(saved, log)?;
        options.deadlock &= setup.deadlock;
        options.scenario = setup.scenario.map(|(name, _)| name).filter(|_| saved.is_none());
        options.participants = setup.participants.unwrap_or_default();
        Some(Session::new(instance, options))
    }
}

impl Config {
    /// The scenario of this name, unchanged.
    pub fn scenario(name: &str) -> Config {
        Config { scenario: Some(name.into()), ..Config::default() }
    }

    /// Starts the log of a call. `None` if there are errors.
    pub(crate) fn setup(&self, of: &Project, deadline: Deadline, log: &mut Log) -> Option<Setup> {
        let (path, project, mut diagnostics) = (&*of.path, &of.model, of.diagnostics.clone());
        let is_sound = !diagnostics.iter().any(Diagnostic::is_error);
        let settings = of.settings(log);
        let scenario = settings.as_ref().and_then(|settings| self.chosen_scenario(settings, log));
        let named = scenario.as_ref().and_then(|scenario| self.named(path, scenario));
        if !is_sound && named.is_some_and(|name| project.machine(name).is_some()) {
            diagnostics = elsewhere(diagnostics);
        }
        log.diagnose_all([diagnostics, of.liveness.diagnostics.clone()].concat());
        let (settings, scenario) = settings.zip(scenario.as_ref())?;
        if is_sound && !is_one_file(path) {
            log.diagnose_all(settings.chart_errors(project));
        }
        if log.errors() > 0 {
            return None;
        }
        let explain = |mut error: Box<Diagnostic>| {
            if named.is_some() && is_one_file(path) {
                error.help =
                    Some("only this file and what it needs are read: name the folder".into());
            }
            log.diagnose(*error)
        };
        let machine = self.choose(project, named, scenario).map_err(explain).ok()?;
        let own = match &scenario.machine {
            Some(own) => Some(&*own.text),
            None => most_refined(project).ok().map(|machine| &*machine.name),
        };
        let borrowed = own.is_some_and(|own| *own != *machine.name);
        let mut setup = self.apply(
            machine,
            settings,
            Givens { config: self, scenario, borrowed, deadline },
            log,
        );
        let stated = of.liveness.all.iter().filter(|own| own.machine == machine.name);
        setup.properties.extend(stated.map(Property::stating));
        (log.errors() == 0).then_some(setup)
    }

    /// An empty scenario stands for none.
    fn chosen_scenario(&self, settings: &Settings, log: &mut Log) -> Option<Scenario> {
        let chosen = settings.scenario(self.scenario.as_deref());
        let chosen = chosen.map_err(|error| log.diagnose(*error)).ok()?;
        Some(chosen.filter(|_| !self.no_scenario).cloned().unwrap_or_default())
    }

    /// To name a file is to choose its machine, which a mere default does not override.
    fn named<'a>(&'a self, path: &Path, scenario: &'a Scenario) -> Option<&'a str> {
        let applies = self.scenario.is_some() || !is_one_file(path);
        let own = scenario.machine.as_ref().filter(|_| applies);
        self.machine.as_deref().or(own.map(|name| &*name.text))
    }

    fn choose<'a>(
        &self,
        project: &'a model::Project,
        named: Option<&str>,
        scenario: &Scenario,
    ) -> Result<&'a Arc<Machine>, Box<Diagnostic>> {
        let Some(name) = named else {
            let own = scenario.machine.as_ref().and_then(|own| project.machine(&own.text));
            return most_refined(project).or_else(|several| own.ok_or(several));
        };
        project.machine(name).ok_or_else(|| {
            let known: Vec<Name> = project.machines.iter().map(|m| m.name.clone()).collect();
            Box::new(match scenario.machine.as_ref().filter(|_| self.machine.is_none()) {
                Some(own) => unknown(codes::UNKNOWN_NAME, "machine", name, &known).at(own.span),
                None => unknown(codes::CALL, "machine", name, &known),
            })
        })
    }

    fn apply(
        &self,
        machine: &Arc<Machine>,
        settings: Settings,
        givens: Givens,
        log: &mut Log,
    ) -> Setup {
        let Givens { scenario, borrowed, .. } = givens;
        let concrete = self.concrete || scenario.concrete == Some(true);
        let concrete = concrete && machine.abstraction.is_some();
        let system = if concrete { System::concrete(machine) } else { System::new(machine) };
        let theory = Theory::of(&system);

        let (mut choices, places, locals) = givens.choices(&theory, log);
        runs::Reader { givens: &givens, theory: &theory, system: &system, locals: &locals, log }
            .read(&mut choices);
        let name = Some(scenario.name.clone()).filter(|name| !name.is_empty());
        // Flags may have made the description untrue.
        let changed = borrowed || !self.sizes.is_empty() || !self.constants.is_empty();
        let description = scenario.description.clone().filter(|_| !changed);
        Setup {
            unchecked: concrete.then(|| unchecked(&system)),
            scenario: name.map(|name| (name, description)),
            deadlock: scenario.deadlock.unwrap_or(true),
            participants: settings.participants(&system),
            unread: settings.unread,
            properties: settings.properties,
            markov: scenario.markov.clone(),
            borrowed,
            system,
            choices,
            places,
            locals,
        }
    }
}

impl Setup {
    /// `None` if none is found. The log then says why, and has its status.
    pub(crate) fn instance(&self, log: &mut Log) -> Option<Instance> {
        let instance = Instance::new(self.system.clone(), &self.choices);
        instance.map_err(|unsettled| self.places.blame(*unsettled, log)).ok()
    }

    /// The instance that a saved trace names, or else the usual one.
    pub(crate) fn instance_for(&self, saved: Option<&Saved>, log: &mut Log) -> Option<Instance> {
        let Some(saved) = saved.filter(|saved| saved.machine.is_some()) else {
            return self.instance(log);
        };
        let instance = saved.instance_with(self.system.clone(), self.choices.clone());
        instance.map_err(|why| log.diagnose(Diagnostic::error(codes::DIVERGES, why))).ok()
    }

    /// For an engine that needs no one instance. If there can be none, the log says why.
    pub(crate) fn is_possible(&self, log: &mut Log) -> bool {
        let failure = Theory::of(&self.system).solve(&self.choices).err();
        let proved = failure.filter(|unsettled| unsettled.cause != Cause::NotFound);
        proved.map(|unsettled| self.places.blame(*unsettled, log)).is_none()
    }
}

/// The machine that no other refines, if there is just one.
fn most_refined(project: &model::Project) -> Result<&Arc<Machine>, Box<Diagnostic>> {
    let is_refined = |machine: &Machine| {
        let mut abstractions = project.machines.iter().filter_map(|m| m.abstraction.as_ref());
        abstractions.any(|abstraction| abstraction.name == machine.name)
    };
    let last: Vec<_> = project.machines.iter().filter(|machine| !is_refined(machine)).collect();
    let error = match last[..] {
        [only] => return Ok(only),
        [] => Diagnostic::error(codes::NO_MACHINE, "the model has no machine to run"),
        _ => {
            let names: Vec<String> = last.iter().map(|last| format!("`{}`", last.name)).collect();
            let message = format!("several machines could be meant: {}", names.join(", "));
            Diagnostic::error(codes::NO_MACHINE, message).with_help("choose with `--machine NAME`")
        }
    };
    Err(Box::new(error))
}

/// Puts one warning in the place of errors that the machine does not depend on.
fn elsewhere(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.retain(|diagnostic| !diagnostic.is_error());
    let message = "components that this machine does not need have errors";
    let warning = Diagnostic::warning(codes::ERRORS_ELSEWHERE, message);
    diagnostics.push(warning.with_help("`ebrust check` lists them"));
    diagnostics
}

fn unchecked(system: &System) -> Vec<String> {
    let all = System::new(&system.machine).invariants.into_iter().map(|check| check.source);
    let left_out = all.filter(|source| !system.invariants.iter().any(|own| own.source == *source));
    left_out.map(|source| format!("{}/{}", source.component, source.label)).collect()
}

/// Why a call has found no instance, if its log has no error.
pub fn why_no_instance(deadline: &Deadline) -> String {
    match deadline.passed() {
        Some(why) => format!("{why} before an instance of the axioms was found"),
        None => "no instance of the axioms was found".into(),
    }
}
