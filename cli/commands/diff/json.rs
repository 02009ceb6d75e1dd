//! The differences as JSON.

use serde_json::{Value, json};

use super::changes::Change;
use super::obligations::{self, Comparison, How};
use crate::report::Report;
use crate::selection::describe;

/// `versions` hold the sources of the old and of the new model.
pub fn write(changes: &[Change], proofs: &Comparison, versions: &[Report; 2], report: &mut Report) {
    let elements: Vec<Value> = changes.iter().map(|change| element(change, versions)).collect();
    report.field("changes", elements);
    let obligations = proofs.changes.iter().map(|change| obligation(change, versions));
    report.field("obligations", obligations.collect::<Vec<_>>());
    report.field("unchanged", proofs.unchanged);
}

fn element(change: &Change, [old, new]: &[Report; 2]) -> Value {
    let (latest, [before, after]) = (change.latest(), change.sides());
    let mut object = json!({
        "change": change.name(),
        "kind": latest.key.kind,
        "component": latest.key.component,
        "event": latest.key.event,
        "label": latest.key.label,
        "old": before.map(|element| element.text()),
        "new": after.map(|element| element.text()),
    });
    if let Change::Renamed(before, _) = change {
        object["old_label"] = json!(before.key.label);
    }
    after.map_or(old, |_| new).placed(object, Some(latest.span))
}

fn obligation(change: &obligations::Change, [old, new]: &[Report; 2]) -> Value {
    let version = if matches!(change.how, How::Gone) { old } else { new };
    let mut object = describe(&change.obligation, version);
    object["change"] = json!(change.how.name());
    if let How::Changed { old_goal, lost, gained } = &change.how {
        object["old_goal"] = json!(old_goal.as_ref().map(ToString::to_string));
        object["lost"] = json!(lost);
        object["gained"] = json!(gained);
    }
    object
}
