//! The tables under `[properties]`.

use std::sync::Arc;

use ebrust_kernel::{Diagnostic, Name};
use ebrust_modelcheck::temporal::parse::Logic;
use ebrust_notation::liveness::{self, Claim};

use super::read::{Item, Reader};
use super::{Placed, Scenario, unknown};
use crate::codes;

/// A temporal property as it was written, in the settings or in a flag.
#[derive(Clone)]
pub struct Property {
    pub name: Name,
    pub description: Option<String>,
    pub logic: Logic,
    /// For [`Logic::Progress`] there may be several, whose events count together.
    pub texts: Vec<Placed>,
    pub fairness: Vec<Placed>,
    /// `None` stands for all.
    pub scenarios: Option<Vec<Placed>>,
    /// Names, and the sets that they range over.
    pub each: Vec<(Placed, Placed)>,
    /// A property from a file of liveness properties. Its one text is then only for people.
    pub stated: Option<Arc<liveness::Property>>,
}

impl Property {
    pub(crate) fn stating(stated: &Arc<liveness::Property>) -> Property {
        let text = match &stated.claim {
            Claim::Response([trigger, goal], _) => format!("G ({{{trigger}}} => F {{{goal}}})"),
            Claim::NoDeadlock(_) => "G not deadlock".into(),
        };
        let (description, fairness, scenarios, each) = Default::default();
        let (name, texts) = (stated.name.clone(), vec![Placed { text, span: stated.span }]);
        Property {
            name,
            description,
            logic: Logic::Ltl,
            texts,
            fairness,
            scenarios,
            each,
            stated: Some(stated.clone()),
        }
    }

    pub fn is_for(&self, scenario: Option<&str>) -> bool {
        let is_named = |own: &Placed| Some(&*own.text) == scenario;
        self.scenarios.as_ref().is_none_or(|own| own.iter().any(is_named))
    }
}

impl Reader<'_> {
    pub(super) fn property(
        &mut self,
        name: &Placed,
        item: &Item,
        known: &[Scenario],
    ) -> Option<Property> {
        let before = self.errors.len();
        let keys = ["description", "ltl", "ctl", "progress", "fairness", "scenarios", "each"];
        let [description, ltl, ctl, progress, fairness, scenarios, each] = self.fields(item, keys);
        let (logic, texts) = match (ltl, ctl, progress) {
            (Some(text), None, None) => (Logic::Ltl, Vec::from_iter(self.string(text))),
            (None, Some(text), None) => (Logic::Ctl, Vec::from_iter(self.string(text))),
            (None, None, Some(_)) => (Logic::Progress, self.strings(progress)),
            _ => (Logic::Ltl, Vec::new()),
        };
        if texts.is_empty() && self.errors.len() == before {
            let message = "a property needs exactly one of `ltl`, `ctl` and `progress`";
            self.errors.push(Diagnostic::error(codes::SETTING_VALUE, message).at(name.span));
        }
        let scenarios = scenarios.map(|names| self.strings(Some(names)));
        let known: Vec<Name> = known.iter().map(|scenario| scenario.name.clone()).collect();
        for own in scenarios.iter().flatten() {
            if !known.iter().any(|name| **name == own.text) {
                let error = unknown(codes::UNKNOWN_NAME, "scenario", &own.text, &known);
                self.errors.push(error.at(own.span));
            }
        }
        let each = self.entries(each);
        let property = Property {
            name: name.text.as_str().into(),
            description: description.and_then(|text| Some(self.string(text)?.text)),
            fairness: self.strings(fairness),
            each: each.into_iter().filter_map(|(x, set)| Some((x, self.string(set)?))).collect(),
            logic,
            texts,
            scenarios,
            stated: None,
        };
        (self.errors.len() == before).then_some(property)
    }
}
