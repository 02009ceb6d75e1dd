//! The differences as JSON.

use ebrust_project::Log;
use ebrust_project::diff::{Change, Diff, Difference, ObligationChange};
use serde_json::{Value, json};

use crate::report::Report;
use crate::selection::describe;

/// `versions` hold the sources of the old and of the new model.
pub fn write(diff: &Diff, versions: &[Log; 2], report: &mut Report) {
    report.field("same", diff.same);
    report.field("not_compared", Vec::from_iter(diff.not_compared.iter().map(|name| &**name)));
    let elements: Vec<Value> =
        diff.changes.iter().map(|change| element(change, versions)).collect();
    report.field("changes", elements);
    let obligations = diff.obligations.iter().map(|change| obligation(change, versions));
    report.field("obligations", obligations.collect::<Vec<_>>());
    report.field("unchanged", diff.unchanged);
}

fn element(change: &Change, [old, new]: &[Log; 2]) -> Value {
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

fn obligation(change: &ObligationChange, [old, new]: &[Log; 2]) -> Value {
    let version = if matches!(change.how, Difference::Gone) { old } else { new };
    let mut object = describe(&change.obligation, version);
    object["change"] = json!(change.how.name());
    if let Difference::Changed { old_goal, lost, gained, .. } = &change.how {
        object["old_goal"] = json!(old_goal.as_ref().map(ToString::to_string));
        object["lost"] = json!(lost);
        object["gained"] = json!(gained);
    }
    object
}
