//! What the commands that run a machine share: from flags and `ebrust.toml` to an instance.

use std::path::Path;
use std::sync::Arc;

use ebrust_animator::chart::Cast;
use ebrust_kernel::model::{Machine, Project};
use ebrust_kernel::{Deadline, Diagnostic, Name, Term, Type};
use ebrust_machine::instance::{Cause, Theory};
use ebrust_machine::trace::Saved;
use ebrust_machine::{Choices, Instance, System};
use serde::{Deserialize, Serialize};

use crate::codes;
use crate::given::{self, Places, Wishes};
use crate::locals::Locals;
use crate::paths::is_zip;
use crate::report::Report;
use crate::settings::{Odds, Placed, Property, Scenario, Settings, unknown};

#[derive(Clone, Default, PartialEq, clap::Args, Serialize, Deserialize)]
#[group(id = "running")]
pub struct Args {
    /// The machine to run [default: the scenario's, or else the most refined]
    #[arg(long, value_name = "NAME")]
    pub machine: Option<String>,
    /// A scenario of the model's ebrust.toml [default: the one that the file names]
    #[arg(long, value_name = "NAME")]
    pub scenario: Option<String>,
    /// Use no scenario, not even the default
    #[arg(long, conflicts_with = "scenario")]
    pub no_scenario: bool,
    /// Give a carrier set N members; may be repeated
    #[arg(long, value_name = "SET=N", value_parser = given::size)]
    pub size: Vec<(String, usize)>,
    /// Give a constant a value; may be repeated
    #[arg(long = "const", value_name = "NAME=EXPRESSION")]
    pub constants: Vec<String>,
    /// Which of the scenario's random instances to take [default: 0]
    #[arg(long, value_name = "N")]
    pub draw: Option<u64>,
    /// Try no event in a state where this is false
    #[arg(long, value_name = "PREDICATE", allow_hyphen_values = true)]
    pub bound: Option<String>,
    /// Run the machine without the machines that it refines
    #[arg(long)]
    pub concrete: bool,
}

/// What is to be run.
pub struct Setup {
    pub system: System,
    pub choices: Choices,
    /// The name and the description of the scenario.
    pub scenario: Option<(Name, Option<String>)>,
    /// Whether the scenario takes a deadlock for a violation.
    pub deadlock: bool,
    /// For sequence charts, if the settings name actors.
    pub cast: Option<Cast>,
    /// If the abstractions are left out: the invariants that go with them, as `machine/label`.
    pub unchecked: Option<Vec<String>>,
    pub places: Places,
    pub locals: Locals,
    /// All that the settings name, for whichever scenario.
    pub properties: Vec<Property>,
    /// The settings were written for another machine, so parts of them may not fit this one.
    pub borrowed: bool,
    /// The scenario's weights, costs and goal.
    pub odds: Odds,
    /// See [`Settings::unread`].
    pub unread: Option<std::path::PathBuf>,
}

impl Args {
    /// Loads the model at `path`. `None` if there are errors, which are in the report.
    pub fn setup(&self, path: &Path, deadline: Deadline, report: &mut Report) -> Option<Setup> {
        let loaded = ebrust_notation::load(path);
        let (project, mut diagnostics) = (loaded.project, loaded.diagnostics);
        report.sources = loaded.sources;
        let is_sound = !diagnostics.iter().any(Diagnostic::is_error);
        let settings = Settings::beside(path, report);
        let scenario = settings.as_ref().and_then(|settings| self.scenario(settings, report));
        let named = scenario.as_ref().and_then(|scenario| self.named(path, scenario));
        if !is_sound && named.is_some_and(|name| project.machine(name).is_some()) {
            diagnostics = elsewhere(diagnostics);
        }
        diagnostics.into_iter().for_each(|diagnostic| report.diagnose(diagnostic));
        let (settings, scenario) = settings.zip(scenario.as_ref())?;
        if is_sound && !is_one_file(path) {
            settings.chart_errors(&project).into_iter().for_each(|error| report.diagnose(error));
        }
        if report.errors() > 0 {
            return None;
        }
        let machine = self.choose(&project, named, scenario).map_err(|mut error| {
            if named.is_some() && is_one_file(path) {
                error.help =
                    Some("only this file and what it needs are read: name the folder".into());
            }
            error
        });
        let machine = machine.map_err(|error| report.diagnose(*error)).ok()?;
        let own = match &scenario.machine {
            Some(own) => Some(&*own.text),
            None => most_refined(&project).ok().map(|machine| &*machine.name),
        };
        let borrowed = own.is_some_and(|own| *own != *machine.name);
        let setup = self.apply(machine, scenario, borrowed, deadline, report);
        let (cast, properties) = (settings.cast(&setup.system), settings.properties);
        (report.errors() == 0).then_some(Setup {
            cast,
            properties,
            unread: settings.unread,
            ..setup
        })
    }

    /// An empty scenario stands for none.
    fn scenario(&self, settings: &Settings, report: &mut Report) -> Option<Scenario> {
        let chosen = settings.scenario(self.scenario.as_deref());
        let chosen = chosen.map_err(|error| report.diagnose(*error)).ok()?;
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
        project: &'a Project,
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
        scenario: &Scenario,
        borrowed: bool,
        deadline: Deadline,
        report: &mut Report,
    ) -> Setup {
        let concrete = self.concrete || scenario.concrete == Some(true);
        let concrete = concrete && machine.abstraction.is_some();
        let system = if concrete { System::concrete(machine) } else { System::new(machine) };
        let theory = Theory::of(&system);
        let (sizes, constants, draw) = (&self.size, &self.constants, self.draw);
        let wishes = Wishes { sizes, constants, draw, scenario, borrowed, deadline };
        let (mut choices, places, locals) = wishes.choices(&theory, report);
        choices.bound = self.bound(&wishes, &theory, &system, &locals, report);
        let name = Some(scenario.name.clone()).filter(|name| !name.is_empty());
        // Flags may have made the description untrue.
        let changed = borrowed || !self.size.is_empty() || !self.constants.is_empty();
        let description = scenario.description.clone().filter(|_| !changed);
        Setup {
            unchecked: concrete.then(|| unchecked(&system)),
            scenario: name.map(|name| (name, description)),
            deadlock: scenario.deadlock.unwrap_or(true),
            cast: None,
            unread: None,
            properties: Vec::new(),
            odds: scenario.odds.clone(),
            borrowed,
            system,
            choices,
            places,
            locals,
        }
    }

    fn bound(
        &self,
        wishes: &Wishes,
        theory: &Theory,
        system: &System,
        locals: &Locals,
        report: &mut Report,
    ) -> Option<Term> {
        let (text, code) = match &self.bound {
            Some(text) => {
                (Placed { text: text.clone(), span: report.source("--bound", text) }, codes::CALL)
            }
            None => (wishes.scenario.bound.clone()?, codes::SETTING_VALUE),
        };
        let scope = [theory.scope(&text.text), system.variables.clone()].concat();
        match locals.formula("", &text, &scope) {
            Ok(bound) if *bound.ty() == Type::Pred => {
                return Some(bound).filter(|bound| *bound != Term::truth(true));
            }
            Ok(_) => {
                report.diagnose(Diagnostic::error(code, "a bound is a predicate").at(text.span));
            }
            Err(_) if wishes.borrowed && self.bound.is_none() => {
                report.diagnose(given::left_out("the bound", text.span));
            }
            Err(errors) => errors.into_iter().for_each(|error| report.diagnose(error)),
        }
        None
    }
}

impl Setup {
    /// `None` if none is found. The report then says why, and has its status.
    pub fn instance(&self, report: &mut Report) -> Option<Instance> {
        let instance = Instance::new(self.system.clone(), &self.choices);
        instance.map_err(|unsettled| self.places.blame(*unsettled, report)).ok()
    }

    /// Why [`Setup::instance`] has found none, if the report has no error.
    pub fn why_no_instance(&self) -> String {
        match self.choices.deadline.passed() {
            Some(why) => format!("{why} before an instance of the axioms was found"),
            None => "no instance of the axioms was found".into(),
        }
    }

    /// The instance that a saved trace names, or else the usual one.
    pub fn instance_for(&self, saved: Option<&Saved>, report: &mut Report) -> Option<Instance> {
        let Some(saved) = saved.filter(|saved| saved.machine.is_some()) else {
            return self.instance(report);
        };
        let Choices { bound, deadline, .. } = self.choices.clone();
        let instance = saved.instance_until(self.system.clone(), bound, deadline);
        instance.map_err(|why| report.diagnose(Diagnostic::error(codes::DIVERGES, why))).ok()
    }

    /// For an engine that needs no one instance. If there can be none, the report says why.
    pub fn is_possible(&self, report: &mut Report) -> bool {
        let failure = Theory::of(&self.system).solve(&self.choices).err();
        let proved = failure.filter(|unsettled| unsettled.cause != Cause::NotFound);
        proved.map(|unsettled| self.places.blame(*unsettled, report)).is_none()
    }
}

/// The machine that no other refines, if there is just one.
fn most_refined(project: &Project) -> Result<&Arc<Machine>, Box<Diagnostic>> {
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

/// Whether just a part of the project is loaded.
pub fn is_one_file(path: &Path) -> bool {
    path.is_file() && !is_zip(path)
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
