//! ProB's traces, `.prob2trace`: JSON whose values are in classical B.
//!
//! A step there has only the values that it changes, and the file has no sizes of sets. So ebrust
//! writes those into its description, which ProB shows and otherwise leaves alone.

use std::collections::BTreeMap;

use ebrust_kernel::model::INITIALISATION;
use ebrust_kernel::value::Value;
use serde::Deserialize;
use serde_json::json;

use super::{FORMAT, Saved, SavedStep, Valuation, text};
use crate::Instance;

const SETUP: &str = "$setup_constants";
const START: &str = "$initialise_machine";
const SIZES: &str = "Sizes: ";
/// The version that is written, and the latest that is read.
const VERSION: u64 = 6;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct File {
    transition_list: Vec<Transition>,
    description: Option<String>,
    metadata: Option<Metadata>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Metadata {
    model_name: Option<String>,
    format_version: Option<u64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Transition {
    name: String,
    params: Option<Valuation>,
    dest_state: Option<Valuation>,
    dest_state_not_changed: Option<Vec<String>>,
    preds: Option<Vec<serde_json::Value>>,
    postconditions: Option<Vec<serde_json::Value>>,
}

pub(super) fn read(file: serde_json::Value) -> Result<Saved, String> {
    let file: File = serde_json::from_value(file).map_err(|error| error.to_string())?;
    let Metadata { model_name: machine, format_version } = file.metadata.unwrap_or_default();
    if let Some(later) = format_version.filter(|version| *version > VERSION) {
        return Err(format!(
            "it has version {later} of ProB's format, and ebrust reads up to {VERSION}"
        ));
    }
    let sizes = file.description.as_deref().and_then(|text| text.strip_prefix(SIZES));
    let sizes = sizes.into_iter().flat_map(|all| all.split(", ")).filter_map(|own| {
        let (set, size) = own.split_once(" = ")?;
        Some((set.into(), Some(size.parse().ok()?)))
    });
    let (concrete, constants, assumed, trace, violation, unread) = Default::default();
    let mut saved = Saved {
        format: FORMAT,
        machine,
        concrete,
        sizes: sizes.collect(),
        constants,
        assumed,
        trace,
        violation,
        unread,
        is_of_prob: true,
    };
    for transition in file.transition_list {
        for (key, list) in
            [("preds", &transition.preds), ("postconditions", &transition.postconditions)]
        {
            saved.unread.extend(list.iter().flatten().take(1).map(|_| (key.into(), false)));
        }
        let mut state = literals(transition.dest_state);
        if transition.name == SETUP {
            saved.constants = state;
            continue;
        }
        for name in transition.dest_state_not_changed.unwrap_or_default() {
            let before = saved.trace.last().and_then(|step| step.state.get(&name));
            state.extend(before.map(|value| (name, value.clone())));
        }
        let event = if transition.name == START { INITIALISATION.into() } else { transition.name };
        saved.trace.push(SavedStep {
            event,
            parameters: literals(transition.params),
            state,
            refines: Vec::new(),
        });
    }
    Ok(saved)
}

/// The values that are spelt out, in Event-B. The model gives the others, which are formulas.
fn literals(values: Option<Valuation>) -> Valuation {
    let values = values.unwrap_or_default().into_iter();
    values.filter_map(|(name, value)| Some((name, literal(&value)?))).collect()
}

/// A sequence `[a, b]` is the function `{1 ↦ (a), 2 ↦ (b)}`.
fn literal(value: &str) -> Option<String> {
    let value = value.replace("|->", "↦").replace("[]", "∅");
    let (mut text, mut open) = (String::new(), Vec::new());
    for c in value.chars() {
        match (c, open.last_mut()) {
            ('[', _) => {
                open.push(Some(1));
                text += "{1 ↦ (";
            }
            (',', Some(Some(count))) => {
                *count += 1;
                text += &format!("), {count} ↦ (");
            }
            (']', _) => text += open.pop().map(|_| ")}")?,
            ('{' | '(', _) => {
                open.push(None);
                text.push(c);
            }
            ('}' | ')', _) => text.push(open.pop().map(|_| c)?),
            ('λ' | '%' | '#' | '|' | '@' | '"' | '*', _) => return None,
            _ => text.push(c),
        }
    }
    let is_named = |word: &str| matches!(word, "INTEGER" | "NATURAL" | "NATURAL1" | "POW");
    (!text.split(|c: char| !c.is_alphanumeric()).any(is_named)).then_some(text)
}

pub(super) fn write(saved: &Saved, instance: &Instance) -> String {
    let machine = &instance.system.machine;
    let value = |name: &ebrust_kernel::Name| {
        Some((name.to_string(), classical(instance.env.get(name)?, instance)?))
    };
    let constants = machine.contexts.iter().flat_map(|context| &context.constants);
    // For ProB the members of an enumerated set are no constants.
    let constants: Valuation =
        constants.filter_map(|own| value(&own.name)).filter(|(name, text)| name != text).collect();
    let transition = |name: &str, params: Valuation, changed: Valuation, same: Vec<String>| {
        json!({"name": name, "params": params, "results": {}, "destState": changed,
               "destStateNotChanged": same, "preds": [], "postconditions": [], "description": ""})
    };
    let setup = (!constants.is_empty())
        .then(|| transition(SETUP, Valuation::new(), constants.clone(), Vec::new()));
    let (mut transitions, mut before) = (Vec::from_iter(setup), Valuation::new());
    let converted = |names: &[ebrust_kernel::Decl], values: &Valuation| -> Valuation {
        let convert = |own: &ebrust_kernel::Decl| {
            let value = text::value(instance, values.get(&*own.name)?, &own.ty).ok()?;
            Some((own.name.to_string(), classical(&value, instance)?))
        };
        names.iter().filter_map(convert).collect()
    };
    for step in &saved.trace {
        let state = converted(&instance.system.variables, &step.state);
        let (same, changed): (Valuation, _) =
            state.clone().into_iter().partition(|(x, own)| before.get(x) == Some(own));
        let parameters =
            machine.event(&step.event).map(|event| converted(&event.parameters, &step.parameters));
        let name = if step.event == INITIALISATION { START } else { &step.event };
        transitions.push(transition(
            name,
            parameters.unwrap_or_default(),
            changed,
            same.into_keys().collect(),
        ));
        before = state;
    }
    let sizes = saved.sizes.iter().filter_map(|(set, size)| Some(format!("{set} = {}", (*size)?)));
    let file = json!({
        "description": format!("{SIZES}{}", Vec::from_iter(sizes).join(", ")),
        "transitionList": transitions,
        "variableNames": Vec::from_iter(machine.variables.iter().map(|own| &own.name)),
        "constantNames": Vec::from_iter(constants.keys()),
        "setNames": Vec::from_iter(saved.sizes.keys()),
        "machineOperationInfos": BTreeMap::<String, String>::new(),
        "globalIdentifierTypes": BTreeMap::<String, String>::new(),
        "metadata": {"fileType": "Trace", "formatVersion": VERSION, "creator": "ebrust", "modelName": machine.name},
    });
    format!("{file:#}\n")
}

/// A value in classical B, unless it has a set that is not listed.
fn classical(value: &Value, instance: &Instance) -> Option<String> {
    let of = |part: &Value| classical(part, instance);
    Some(match value {
        Value::Int(number) => number.to_string(),
        Value::Pair(pair) => format!("({}|->{})", of(&pair.0)?, of(&pair.1)?),
        Value::Set(set) => {
            format!("{{{}}}", set.members()?.iter().map(of).collect::<Option<Vec<_>>>()?.join(","))
        }
        Value::Bool(_) | Value::Element(_) => instance.show(value),
    })
}
