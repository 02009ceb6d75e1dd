//! The rows of the data that break a goal.

use ebrust_prover::Fault;
use serde_json::{Map, Value, json};

/// The rows that people are shown of each fault.
const SHOWN: usize = 20;

pub fn lines(faults: &[Fault]) -> Vec<String> {
    let mut lines = Vec::new();
    for Fault { condition, columns, rows, count, complete, .. } in faults {
        let (least, plural) =
            (if *complete { "" } else { "at least " }, if *count == 1 { "" } else { "s" });
        lines.push(format!("{least}{count} row{plural} where {condition}"));
        for row in rows.iter().take(SHOWN) {
            let cells = columns.iter().zip(row).map(|(name, value)| format!("{name} = {value}"));
            lines.push(format!("  {}", Vec::from_iter(cells).join(", ")));
        }
        lines.extend((*count > SHOWN).then(|| format!("  and {} more", count - SHOWN)));
    }
    lines
}

pub fn json(faults: &[Fault]) -> Value {
    let object = |Fault { condition, columns, rows, count, complete, .. }: &Fault| {
        let row = |row: &Vec<String>| -> Map<String, Value> {
            columns.iter().cloned().zip(row.iter().map(|value| json!(value))).collect()
        };
        let rows: Vec<_> = rows.iter().map(row).collect();
        json!({"condition": condition, "count": count, "complete": complete, "rows": rows})
    };
    faults.iter().map(object).collect()
}
