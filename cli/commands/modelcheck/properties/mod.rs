//! Temporal properties: which are asked for, and what becomes of each.

mod cases;
mod findings;
mod show;

use ebrust_kernel::{Diagnostic, Name};
use ebrust_modelcheck::temporal::parse::Logic;

use crate::codes;
use crate::report::Report;
use crate::running::Setup;
use crate::settings::{Placed, Property, unknown};

pub use findings::Finding;
pub use show::{json, text};

#[derive(Default, clap::Args)]
#[group(id = "temporal", conflicts_with = "refines")]
pub struct Args {
    /// Check a formula of LTL, such as 'G(e(send) => F [receive])'; may be repeated
    #[allow(rustdoc::broken_intra_doc_links, reason = "the brackets are LTL's")]
    #[arg(long, value_name = "FORMULA")]
    ltl: Vec<String>,
    /// Check a formula of CTL, such as 'AG EF {n = 0}'; may be repeated
    #[arg(long, value_name = "FORMULA")]
    ctl: Vec<String>,
    /// Check that no run goes on for ever without one of these events; may be repeated
    #[arg(long, value_name = "EVENTS")]
    progress: Vec<String>,
    /// Check a property of the model's ebrust.toml; may be repeated
    #[arg(long, value_name = "NAME")]
    property: Vec<String>,
    /// Count only the runs that are fair in this way, such as 'WF(send) & SF(receive)'
    #[arg(long, value_name = "FAIRNESS")]
    fair: Vec<String>,
    /// Leave out the properties of the model's ebrust.toml
    #[arg(long, conflicts_with_all = ["ltl", "ctl", "progress", "property", "fair"])]
    no_properties: bool,
}

/// The properties that a call asks for.
#[derive(Default)]
pub struct Request {
    properties: Vec<Property>,
    /// Flags name them, so nothing else is checked.
    pub alone: bool,
    /// What the user should know of the choice.
    pub notes: Vec<String>,
}

impl Args {
    /// The first flag that names a property.
    pub fn flag(&self) -> Option<&'static str> {
        let flags = ["--ltl", "--ctl", "--progress", "--property"].into_iter();
        let mut given = flags.zip([&self.ltl, &self.ctl, &self.progress, &self.property]);
        given.find(|(_, values)| !values.is_empty()).map(|(flag, _)| flag)
    }

    /// `None` if there are errors, which are in the report.
    pub fn request(&self, setup: &Setup, report: &mut Report) -> Option<Request> {
        let mut request = match self.flag() {
            Some(_) => self.named(setup, report),
            None => self.of_scenario(setup),
        };
        let fairness = placed("--fair", &self.fair, report);
        if !fairness.is_empty() && request.is_empty() && report.errors() == 0 {
            let error = Diagnostic::error(codes::CALL, "`--fair` has no property to apply to");
            report.diagnose(error.with_help("give one with `--ltl`, `--ctl` or `--progress`"));
        }
        request.properties.iter_mut().for_each(|own| own.fairness.extend_from_slice(&fairness));
        (report.errors() == 0).then_some(request)
    }

    fn named(&self, setup: &Setup, report: &mut Report) -> Request {
        let known: Vec<Name> = setup.properties.iter().map(|own| own.name.clone()).collect();
        for name in self.property.iter().filter(|name| !known.iter().any(|own| **own == ***name)) {
            let mut error = unknown(codes::UNKNOWN_NAME, "property", name, &known);
            error.help.get_or_insert("name it under `[properties]` in ebrust.toml".into());
            report.diagnose(error);
        }
        let is_asked = |own: &&Property| self.property.iter().any(|name| **name == *own.name);
        let mut properties: Vec<_> = setup.properties.iter().filter(is_asked).cloned().collect();
        for (logic, formulas) in [(Logic::Ltl, &self.ltl), (Logic::Ctl, &self.ctl)] {
            let texts = placed(&format!("--{}", show::key(logic)), formulas, report);
            for (text, number) in texts.into_iter().zip(1..) {
                let number = (formulas.len() > 1).then_some(number);
                properties.push(of_flag(logic, number, vec![text]));
            }
        }
        if !self.progress.is_empty() {
            let texts = placed("--progress", &self.progress, report);
            properties.push(of_flag(Logic::Progress, None, texts));
        }
        let notes = vec!["invariants and deadlock were not checked".into()];
        Request { properties, alone: true, notes }
    }

    fn of_scenario(&self, setup: &Setup) -> Request {
        let scenario = setup.scenario.as_ref().map(|(name, _)| &**name);
        let applies = |own: &Property| !self.no_properties && own.is_for(scenario);
        let (properties, others): (_, Vec<_>) = setup.properties.iter().cloned().partition(applies);
        let others: Vec<&str> = others.iter().map(|other| &*other.name).collect();
        let why = if self.no_properties { "were not checked" } else { "are for other scenarios" };
        let note = format!("these properties {why}: {}", others.join(", "));
        let notes = Vec::from_iter((!others.is_empty()).then_some(note));
        Request { properties, alone: false, notes }
    }
}

impl Request {
    pub fn is_empty(&self) -> bool {
        self.properties.is_empty()
    }
}

fn placed(flag: &str, texts: &[String], report: &mut Report) -> Vec<Placed> {
    texts
        .iter()
        .map(|text| Placed { text: text.clone(), span: report.source(flag, text) })
        .collect()
}

/// It is named after its flag, with a number if there are several.
fn of_flag(logic: Logic, number: Option<usize>, texts: Vec<Placed>) -> Property {
    let number = number.map(|number| number.to_string()).unwrap_or_default();
    let name = format!("{}{number}", show::key(logic)).into();
    let (description, fairness, scenarios, each) = Default::default();
    Property { name, description, logic, texts, fairness, scenarios, each }
}
