//! Which temporal properties a call asks for.

use ebrust_kernel::{Diagnostic, Name};
use ebrust_modelcheck::temporal::parse::Logic;
use ebrust_notation::liveness::{self, Claim};

use crate::settings::{Placed, Property, unknown};
use crate::{Log, Setup, codes};

const UNASKED: &str = "were not checked";
const ELSEWHERE: &str = "are for other scenarios";
const BOUNDED: &str = "cannot be shown within a bound, and were not checked";

/// Which temporal properties are checked. By default, those of the settings for the scenario.
///
/// If any is given or named here, then nothing else is checked: no invariant, and no deadlock.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Properties {
    /// Formulas of LTL.
    pub ltl: Vec<String>,
    /// Formulas of CTL.
    pub ctl: Vec<String>,
    /// Events, one of which every infinite run must keep taking.
    pub progress: Vec<String>,
    /// Names of properties in the settings.
    pub named: Vec<String>,
    /// Assumptions of fairness for all of them, such as `WF(send)`.
    pub fair: Vec<String>,
    /// Whether to leave out the properties of the scenario.
    pub no_properties: bool,
}

/// The properties that a call asks for.
#[derive(Clone, Default)]
pub struct Request {
    pub properties: Vec<Property>,
    /// Flags name them, so nothing else is checked.
    pub alone: bool,
    /// What the user should know of the choice.
    pub notes: Vec<String>,
}

impl Properties {
    /// The first flag that names a property.
    pub(super) fn flag(&self) -> Option<&'static str> {
        let flags = ["--ltl", "--ctl", "--progress", "--property"].into_iter();
        let mut given = flags.zip([&self.ltl, &self.ctl, &self.progress, &self.named]);
        given.find(|(_, values)| !values.is_empty()).map(|(flag, _)| flag)
    }

    /// `None` if there are errors, which are in the log.
    pub(super) fn request(&self, setup: &Setup, log: &mut Log) -> Option<Request> {
        let mut request = match self.flag() {
            Some(_) => self.named(setup, log),
            None => self.of_scenario(setup),
        };
        let fairness = placed("--fair", &self.fair, log);
        if !fairness.is_empty() && request.is_empty() && log.errors() == 0 {
            let error = Diagnostic::error(codes::CALL, "`--fair` has no property to apply to");
            log.diagnose(error.with_help("give one with `--ltl`, `--ctl` or `--progress`"));
        }
        request.properties.iter_mut().for_each(|own| own.fairness.extend_from_slice(&fairness));
        (log.errors() == 0).then_some(request)
    }

    fn named(&self, setup: &Setup, log: &mut Log) -> Request {
        let known: Vec<Name> = setup.properties.iter().map(|own| own.name.clone()).collect();
        for name in self.named.iter().filter(|name| !known.iter().any(|own| **own == ***name)) {
            let mut error = unknown(codes::UNKNOWN_NAME, "property", name, &known);
            error.help.get_or_insert("name it under `[properties]` in ebrust.toml".into());
            log.diagnose(error);
        }
        let is_asked = |own: &&Property| self.named.iter().any(|name| **name == *own.name);
        let mut properties: Vec<_> = setup.properties.iter().filter(is_asked).cloned().collect();
        for (logic, formulas) in [(Logic::Ltl, &self.ltl), (Logic::Ctl, &self.ctl)] {
            let texts = placed(&format!("--{}", key(logic)), formulas, log);
            for (text, number) in texts.into_iter().zip(1..) {
                let number = (formulas.len() > 1).then_some(number);
                properties.push(of_flag(logic, number, vec![text]));
            }
        }
        if !self.progress.is_empty() {
            let texts = placed("--progress", &self.progress, log);
            properties.push(of_flag(Logic::Progress, None, texts));
        }
        let notes = vec!["invariants and deadlock were not checked".into()];
        Request { properties, alone: true, notes }
    }

    fn of_scenario(&self, setup: &Setup) -> Request {
        let scenario = setup.scenario.as_ref().map(|(name, _)| &**name);
        let excuse = |own: &Property| match own.stated {
            _ if self.no_properties => Some(UNASKED),
            Some(_) if setup.choices.bound.is_some() => Some(BOUNDED),
            _ => (!own.is_for(scenario)).then_some(ELSEWHERE),
        };
        // A lemma is checked by name alone, and the usual search looks for deadlocks.
        let is_implied = |own: &liveness::Property| {
            own.is_lemma || (setup.deadlock && matches!(own.claim, Claim::NoDeadlock(_)))
        };
        let all =
            setup.properties.iter().filter(|own| !own.stated.as_deref().is_some_and(is_implied));
        let note = |why: &str| {
            let names = Vec::from_iter(
                all.clone().filter(|own| excuse(own) == Some(why)).map(|own| &*own.name),
            );
            (!names.is_empty()).then(|| format!("these properties {why}: {}", names.join(", ")))
        };
        let notes = [UNASKED, ELSEWHERE, BOUNDED].into_iter().filter_map(note).collect();
        let properties = all.filter(|own| excuse(own).is_none()).cloned().collect();
        Request { properties, alone: false, notes }
    }
}

impl Request {
    pub fn is_empty(&self) -> bool {
        self.properties.is_empty()
    }
}

fn placed(flag: &str, texts: &[String], log: &mut Log) -> Vec<Placed> {
    texts.iter().map(|text| Placed { text: text.clone(), span: log.source(flag, text) }).collect()
}

/// It is named after its flag, with a number if there are several.
fn of_flag(logic: Logic, number: Option<usize>, texts: Vec<Placed>) -> Property {
    let number = number.map(|number| number.to_string()).unwrap_or_default();
    let name = format!("{}{number}", key(logic)).into();
    let (description, fairness, scenarios, each) = Default::default();
    Property { name, description, logic, texts, fairness, scenarios, each, stated: None }
}

/// The name of its flag and of its key in the settings.
pub fn key(logic: Logic) -> &'static str {
    match logic {
        Logic::Ltl => "ltl",
        Logic::Ctl => "ctl",
        _ => "progress",
    }
}
