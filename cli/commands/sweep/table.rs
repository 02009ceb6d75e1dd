//! The points of a sweep as CSV and as JSON.

use ebrust_project::Status;
use ebrust_project::sweep::Point;
use serde_json::{Map, json};

use super::Args;
use crate::chance::number;
use crate::report::Report;
use crate::terminal;

pub fn csv(args: &Args, points: &[Point]) -> String {
    let name = args.measure.name();
    let mut heading: Vec<String> = args.vary.iter().map(|axis| text(&axis.name)).collect();
    heading.extend([name, "low", "high", "status", "reason"].map(String::from));
    let row = |point: &Point| {
        let figure = args.measure.of(point);
        let numbers =
            [args.measure.value(point), figure.map(|own| own.low), figure.map(|own| own.high)];
        let numbers = numbers.map(|number| number.map(|n| format!("{n:?}")).unwrap_or_default());
        let values = point.values.iter().map(|value| text(value));
        values
            .chain(numbers)
            .chain([super::word(point.status).into(), text(&point.reason)])
            .collect()
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    for record in [heading].into_iter().chain(points.iter().map(row)) {
        writer.write_record(record).expect("the rows are equally long, and go to memory");
    }
    String::from_utf8_lossy(&writer.into_inner().expect("they go to memory")).into()
}

/// A cell that no spreadsheet takes for a formula, not even one that splits lines at semicolons.
fn text(cell: &str) -> String {
    let guarded = |part: &str| {
        let is_formula = part
            .trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .starts_with(['=', '+', '-', '@']);
        if is_formula && part.parse::<i64>().is_err() { format!("'{part}") } else { part.into() }
    };
    terminal::plain(cell).split(';').map(guarded).collect::<Vec<_>>().join(";")
}

pub fn json(args: &Args, points: &[Point], report: &mut Report) {
    let name = args.measure.name();
    let object = |point: &Point| {
        let values = args.vary.iter().zip(&point.values);
        let values: Map<_, _> = values.map(|(axis, own)| (axis.name.clone(), json!(own))).collect();
        json!({
            "values": values,
            "status": super::word(point.status),
            "reason": (point.status != Status::Holds).then_some(&point.reason),
            "value": args.measure.value(point).map(number),
            "interval": args.measure.of(point).map(|own| [own.low, own.high].map(number)),
        })
    };
    report.field("vary", args.vary.iter().map(|axis| &*axis.name).collect::<Vec<_>>());
    report.field("measure", name);
    report.field("method", if args.simulate { "simulation" } else { "exact" });
    report.field("points", points.iter().map(object).collect::<Vec<_>>());
}
