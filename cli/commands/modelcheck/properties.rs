//! The flags for temporal properties, and the findings as a table and as JSON.

use ebrust_machine::trace::Saved;
use ebrust_machine::{Instance, Verdict};
use ebrust_project::modelcheck::{Finding, Properties, for_values, key};
use ebrust_project::settings::Placed;
use serde_json::{Map, Value, json};

use crate::commands::modelcheck::json::word;
use crate::report::Report;
use crate::terminal::Style;

#[derive(Clone, clap::Args, serde::Serialize, serde::Deserialize)]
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

impl Args {
    pub fn properties(&self) -> Properties {
        let mut all = Properties::default();
        (all.ltl, all.ctl, all.progress) =
            (self.ltl.clone(), self.ctl.clone(), self.progress.clone());
        (all.named, all.fair) = (self.property.clone(), self.fair.clone());
        all.no_properties = self.no_properties;
        all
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
    let object = |Finding { property, verdict, values, cases, .. }: &Finding| {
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
