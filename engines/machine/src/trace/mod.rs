//! Traces as users keep them: JSON in which every value is text.
//!
//! `ebrust modelcheck --json` prints the same fields among its others, so its output loads too.

mod file;
mod prob;
pub mod text;

use std::collections::BTreeMap;

use ebrust_kernel::Decl;
use ebrust_kernel::value::Value;
use serde::{Deserialize, Serialize};

use crate::instance::Theory;
use crate::system::Kind;
use crate::{Instance, Occurrence, Step, Violation};

pub use file::load;
pub use file::write;

/// The version that this release writes. Every later release must read it.
const FORMAT: u64 = 1;

/// Values in canonical text, by name.
pub type Valuation = BTreeMap<String, String>;

/// A run of a machine, with the instance that it belongs to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Saved {
    format: u64,
    #[serde(default)]
    pub machine: Option<String>,
    /// The run leaves the machine's abstractions out.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub concrete: bool,
    /// The size of each carrier set, or `None` for an infinite one.
    #[serde(default)]
    pub sizes: BTreeMap<String, Option<usize>>,
    /// Elements go by their numbers here, as in `S1`, so that it says which one a constant names.
    #[serde(default)]
    pub constants: Valuation,
    /// The axioms that were not confirmed of those values, each with the reason.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumed: Vec<String>,
    pub trace: Vec<SavedStep>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub violation: Option<SavedViolation>,
    /// The keys of the file that were passed over, and whether each looks like a misspelt one.
    #[serde(skip)]
    #[doc(hidden)]
    pub unread: BTreeMap<String, bool>,
    /// It is ProB's, which lists the constants that axioms define as if they had been chosen.
    #[serde(skip)]
    is_of_prob: bool,
}

/// A [`Step`] as text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SavedStep {
    pub event: String,
    #[serde(default)]
    pub parameters: Valuation,
    /// The state after the event, with the variables that only the abstractions have.
    #[serde(default)]
    pub state: Valuation,
    /// The events that it refines, the nearest machine's first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub refines: Vec<AbstractStep>,
}

/// What an abstract machine does in a [`SavedStep`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AbstractStep {
    pub machine: String,
    pub event: String,
    #[serde(default)]
    pub parameters: Valuation,
}

/// A [`Violation`] as text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SavedViolation {
    /// Text, so that a file with a kind from a later release still loads.
    pub kind: String,
    #[serde(default)]
    pub label: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub component: Option<String>,
    #[serde(default)]
    pub message: String,
    /// The event that is at fault when it is tried in the last state.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub event: Option<String>,
    #[serde(default, skip_serializing_if = "Valuation::is_empty")]
    pub parameters: Valuation,
    /// See [`Violation::lasso`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lasso: Option<usize>,
    /// See [`Violation::refusal`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub refusal: Vec<SavedOccurrence>,
}

/// An [`Occurrence`] as text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SavedOccurrence {
    pub event: String,
    #[serde(default)]
    pub parameters: Valuation,
}

impl Saved {
    /// The text of `steps`. Of `violation`, the trace is not read.
    pub fn new(instance: &Instance, steps: &[Step], violation: Option<&Violation>) -> Saved {
        let machine = &instance.system.machine;
        let value = |decl: &Decl| Some((decl.name.to_string(), instance.env.get(&decl.name)?));
        let contexts = machine.expanded_contexts();
        let sets = contexts.iter().flat_map(|context| &context.sets);
        let constants = contexts.iter().flat_map(|context| &context.constants);
        let numbering = Theory::of(&instance.system).numbering(&instance.env);
        let alone = instance.system.rules.iter().all(|rule| rule.levels.len() == 1);
        Saved {
            format: FORMAT,
            machine: Some(machine.name.to_string()),
            concrete: alone && machine.abstraction.is_some(),
            sizes: sets.map(|set| (set.name.to_string(), size(instance, set))).collect(),
            constants: constants.filter_map(value).map(|(n, v)| (n, numbering.show(v))).collect(),
            assumed: instance.assumed.iter().map(ToString::to_string).collect(),
            trace: steps.iter().map(|step| SavedStep::new(instance, step)).collect(),
            violation: violation.map(|violation| SavedViolation::new(instance, violation)),
            unread: BTreeMap::new(),
            is_of_prob: false,
        }
    }

    /// The text of the file.
    pub fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("the keys are text") + "\n"
    }

    /// The text for a file of this name: ProB's format if it ends in `.prob2trace`.
    #[doc(hidden)]
    pub fn text_for(&self, path: &std::path::Path, instance: &Instance) -> String {
        match path.extension().is_some_and(|end| end.eq_ignore_ascii_case("prob2trace")) {
            true => prob::write(self, instance),
            false => self.json(),
        }
    }

    /// The fields of the file but `format`, for a command's JSON.
    #[doc(hidden)] // For the CLI.
    pub fn fields(&self) -> serde_json::Map<String, serde_json::Value> {
        let Ok(serde_json::Value::Object(mut fields)) = serde_json::to_value(self) else {
            unreachable!("a struct with text for keys is a JSON object")
        };
        fields.remove("format");
        fields.insert("assumed".into(), self.assumed.clone().into());
        fields
    }
}

impl SavedStep {
    #[doc(hidden)]
    pub fn new(instance: &Instance, step: &Step) -> SavedStep {
        let levels = instance.system.rules[step.rule].levels.iter().zip(&step.parameters);
        let mut levels = levels.map(|(level, values)| AbstractStep {
            machine: level.machine.to_string(),
            event: level.event.to_string(),
            parameters: valuation(instance, &level.parameters, values),
        });
        SavedStep {
            event: instance.system.rules[step.rule].event().to_string(),
            parameters: levels.next().map(|own| own.parameters).unwrap_or_default(),
            state: valuation(instance, &instance.system.variables, &step.state),
            refines: levels.collect(),
        }
    }
}

impl SavedViolation {
    #[doc(hidden)]
    pub fn new(instance: &Instance, violation: &Violation) -> SavedViolation {
        let source = violation.source.as_ref();
        let attempt = violation.attempt.as_ref();
        let attempt = attempt.map(|(rule, values)| (&instance.system.rules[*rule], values));
        let parameters =
            attempt.map(|(rule, values)| valuation(instance, &rule.levels[0].parameters, values));
        SavedViolation {
            kind: kind_name(violation.kind),
            label: source.map(|source| source.label.to_string()),
            component: source.map(|source| source.component.to_string()),
            message: violation.message.clone(),
            event: attempt.map(|(rule, _)| rule.event().to_string()),
            parameters: parameters.unwrap_or_default(),
            lasso: violation.lasso,
            refusal: violation.refusal.iter().map(|o| SavedOccurrence::new(instance, o)).collect(),
        }
    }
}

impl SavedOccurrence {
    #[doc(hidden)] // For the CLI.
    pub fn new(instance: &Instance, occurrence: &Occurrence) -> SavedOccurrence {
        let parameters = occurrence.parameters.iter();
        let parameters = parameters.map(|(x, value)| (declared(x).into(), instance.show(value)));
        SavedOccurrence { event: occurrence.event.to_string(), parameters: parameters.collect() }
    }
}

/// The steps that a lasso repeats, in words. It returns to step `lasso` with step `last`.
pub fn repetition(lasso: usize, last: usize) -> String {
    match last - lasso {
        1 => format!("step {last} repeats for ever"),
        _ => format!("steps {} to {last} repeat for ever", lasso + 1),
    }
}

/// The word for a kind of violation in JSON.
pub fn kind_name(kind: Kind) -> String {
    serde_json::json!(kind).as_str().unwrap_or_default().into()
}

/// The name that the model declares, for one that a rule has made fresh.
pub fn declared(name: &str) -> &str {
    name.split('#').next().unwrap_or(name)
}

pub fn valuation(instance: &Instance, names: &[Decl], values: &[Value]) -> Valuation {
    let shown = |(decl, value): (&Decl, _)| (declared(&decl.name).into(), instance.env.show(value));
    names.iter().zip(values).map(shown).collect()
}

/// `None` for an infinite carrier set.
pub fn size(instance: &Instance, set: &Decl) -> Option<usize> {
    let count = ebrust_kernel::Term::unary(ebrust_kernel::Op::Card, &set.into());
    let count = ebrust_kernel::eval::value(&count, &instance.env).ok()?;
    count.as_int()?.try_into().ok()
}
