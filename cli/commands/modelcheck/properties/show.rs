//! The findings as a table, and as JSON.

use ebrust_machine::trace::Saved;
use ebrust_machine::{Instance, Verdict};
use ebrust_modelcheck::temporal::parse::Logic;
use serde_json::{Map, Value, json};

use super::findings::{Finding, for_values};
use crate::commands::modelcheck::json::word;
use crate::report::Report;
use crate::settings::Placed;
use crate::terminal::Style;

/// The name of its flag and of its key in the settings.
pub(super) fn key(logic: Logic) -> &'static str {
    match logic {
        Logic::Ltl => "ltl",
        Logic::Ctl => "ctl",
        _ => "progress",
    }
}

pub fn text(findings: &[Finding], report: &mut Report) {
    if findings.is_empty() {
        return;
    }
    report.styled_line(Style::Bold, "properties");
    for Finding { property, verdict, values, .. } in findings {
        let (style, detail) = match verdict {
            Verdict::Holds => (Style::Green, None),
            Verdict::Incomplete(why) => (Style::Yellow, Some(why.clone() + &for_values(values))),
            Verdict::Violated(violation) => (Style::Red, Some(violation.message.clone())),
        };
        let description = property.description.iter().map(|text| format!(": {}", one_line(text)));
        let title = format!("{}{}", property.name, description.collect::<String>());
        report.styled_line(style, format_args!("  {:11}  {title}", word(verdict)));
        let mut lines = vec![joined(&property.texts, ", ")];
        if !property.fairness.is_empty() {
            lines.push(format!("under {}", fairness(&property.fairness)));
        }
        let ranges = property.each.iter();
        lines.extend(ranges.map(|(x, set)| format!("for each {} ∈ {}", x.text, set.text)));
        for line in lines.into_iter().chain(detail) {
            report.line(format_args!("  {:11}    {line}", ""));
        }
    }
    report.line("");
}

pub fn json(findings: &[Finding], instance: Option<&Instance>) -> Value {
    let object = |Finding { property, verdict, values, cases }: &Finding| {
        let values = values.iter().map(|(x, value)| (x.to_string(), json!(value.to_string())));
        let mut object = json!({
            "name": property.name,
            "description": property.description,
            "logic": key(property.logic),
            "formula": joined(&property.texts, ", "),
            "fairness": (!property.fairness.is_empty()).then(|| fairness(&property.fairness)),
            "cases": cases,
            "values": values.collect::<Map<_, _>>(),
            "verdict": word(verdict),
        });
        match (verdict, instance) {
            (Verdict::Incomplete(reason), _) => object["reason"] = json!(reason),
            (Verdict::Violated(violation), Some(instance)) => {
                let saved = Saved::new(instance, &violation.trace, Some(violation));
                object["violation"] = json!(saved.violation);
                object["trace"] = json!(saved.trace);
            }
            _ => {}
        }
        object
    };
    findings.iter().map(object).collect()
}

fn fairness(texts: &[Placed]) -> String {
    // An `or` within one text must not reach into its neighbours.
    let has_choice = |text: &str| [" or ", ")or", "∨", "||"].iter().any(|or| text.contains(or));
    match texts.len() > 1 && texts.iter().any(|own| has_choice(&one_line(&own.text))) {
        true => format!("({})", joined(texts, ") & (")),
        false => joined(texts, " & "),
    }
}

fn joined(texts: &[Placed], by: &str) -> String {
    texts.iter().map(|own| one_line(&own.text)).collect::<Vec<_>>().join(by)
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
