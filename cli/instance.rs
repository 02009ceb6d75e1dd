//! From a model's axioms and the user's flags to values for its carrier sets and constants.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ebrust_kernel::model::{Context, Project};
use ebrust_kernel::{Deadline, Diagnostic, Name};
use ebrust_machine::Choices;
use ebrust_machine::instance::{Theory, Valuation};

use crate::codes;
use crate::given::{self, Places, Wishes};
use crate::report::{Report, Status};
use crate::selection::components;
use crate::settings::{Scenario, Settings, unknown};

#[derive(clap::Args)]
pub struct Setting {
    /// A model whose carrier sets and constants the formula may use
    #[arg(long = "in", value_name = "PATH")]
    path: Option<PathBuf>,
    /// Use only the contexts that this machine or context has in scope
    #[arg(long, visible_alias = "context", value_name = "NAME", requires = "path")]
    machine: Option<String>,
    /// Take the machine, the sizes and the constants from a scenario of the model's ebrust.toml
    #[arg(long, value_name = "NAME", requires = "path")]
    scenario: Option<String>,
    /// Give a carrier set N members; may be repeated
    #[arg(long, value_name = "SET=N", value_parser = given::size, requires = "path")]
    size: Vec<(String, usize)>,
    /// Give a constant a value; may be repeated
    #[arg(long = "const", value_name = "NAME=EXPRESSION", requires = "path")]
    constants: Vec<String>,
    /// Which of the scenario's random instances to take [default: 0]
    #[arg(long, value_name = "N", requires = "scenario")]
    draw: Option<u64>,
}

/// Names, and all that is asked of their values.
pub struct Request {
    pub theory: Theory,
    choices: Choices,
    places: Places,
}

impl Setting {
    /// `None` if there are errors, which are in the report.
    pub fn request(&self, report: &mut Report) -> Option<Request> {
        let (mut contexts, mut scenario) = (Vec::new(), Scenario::default());
        if let Some(path) = &self.path {
            let project = report.load(path);
            scenario = self.scenario(path, report).filter(|_| report.errors() == 0)?;
            contexts = self.contexts(&project, &scenario, report);
            rival(&contexts).into_iter().for_each(|error| report.diagnose(error));
        }
        let theory = (report.errors() == 0).then(|| Theory::new(&contexts))?;
        let own = scenario.machine.as_ref().map(|own| &own.text);
        let borrowed = self.machine.is_some() && self.machine.as_ref() != own;
        let (sizes, constants) = (&self.size, &self.constants);
        let (draw, deadline) = (self.draw, Deadline::default());
        let wishes = Wishes { sizes, constants, draw, scenario: &scenario, borrowed, deadline };
        let (choices, places, _) = wishes.choices(&theory, report);
        (report.errors() == 0).then_some(Request { theory, choices, places })
    }

    /// The default scenario is for running a machine, and does not apply here.
    fn scenario(&self, path: &Path, report: &mut Report) -> Option<Scenario> {
        let Some(name) = &self.scenario else { return Some(Scenario::default()) };
        let settings = Settings::beside(path, report)?;
        settings.scenario(Some(name)).map_err(|error| report.diagnose(*error)).ok()?.cloned()
    }

    fn contexts(
        &self,
        project: &Project,
        scenario: &Scenario,
        report: &mut Report,
    ) -> Vec<Arc<Context>> {
        let own = scenario.machine.as_ref().filter(|_| self.machine.is_none());
        let Some(name) = self.machine.as_ref().or(own.map(|own| &own.text)) else {
            return project.contexts.clone();
        };
        if let Some(machine) = project.machine(name) {
            return machine.contexts.clone();
        }
        if let Some(context) = project.context(name) {
            return context.ancestors.iter().chain([context]).cloned().collect();
        }
        let known: Vec<Name> = components(project).into_iter().map(Name::from).collect();
        report.diagnose(match own {
            Some(own) => unknown(codes::UNKNOWN_NAME, "machine", name, &known).at(own.span),
            None => unknown(codes::CALL, "machine or context", name, &known),
        });
        Vec::new()
    }
}

impl Request {
    /// `None` if none is found. The report then says whether there can be one.
    pub fn instance(&self, report: &mut Report) -> Option<Valuation> {
        let found = self.theory.solve(&self.choices);
        let found = found.map_err(|unsettled| self.places.blame(*unsettled, report)).ok()?;
        for axiom in &found.assumed {
            let warning = Diagnostic::warning(codes::UNDECIDED, axiom.to_string());
            report.diagnose(warning.at(axiom.source.span));
            report.status = Status::Undecided;
        }
        Some(found)
    }
}

/// The error for a name that two of the contexts declare.
fn rival(contexts: &[Arc<Context>]) -> Option<Diagnostic> {
    let mut seen = std::collections::BTreeSet::new();
    contexts.iter().find_map(|context| {
        let mut own = context.sets.iter().chain(&context.constants);
        let twice = own.find(|own| !seen.insert(&own.name))?;
        let message = format!("`{}` is declared in more than one context", twice.name);
        let error = Diagnostic::error(codes::CALL, message).at(context.span);
        Some(error.with_help("choose with `--machine NAME` or `--context NAME`"))
    })
}
