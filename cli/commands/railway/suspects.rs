//! What is to blame for an accident, for people and for scripts.

use ebrust_kernel::Span;
use ebrust_railway::scheme::{self, Accident, Confirmation, Plan, Scheme, Suspect};
use serde_json::{Value, json};

use crate::report::Report;
use crate::subject::section;
use crate::terminal::Style;

pub struct Diagnosis {
    /// What is wrong with the plan itself. No cell is then a suspect.
    pub plan_fault: Option<String>,
    pub suspects: Vec<Suspect>,
}

impl Diagnosis {
    pub fn new(scheme: &Scheme, accident: &Accident, suspects: Vec<Suspect>) -> Self {
        Diagnosis { plan_fault: scheme::plan_fault(scheme, accident), suspects }
    }

    pub fn text(&self, plan: &Plan, report: &mut Report) {
        if let Some(fault) = &self.plan_fault {
            report.styled_line(Style::Bold, format_args!("no table can prevent this: {fault}"));
            report.line("");
        } else if self.suspects.is_empty() {
            report.line("no change to a single cell was found that prevents this");
            report.line("");
        }
        for (at, suspect) in self.suspects.iter().enumerate() {
            let title = if at == 0 { "suspect" } else { "or" };
            report.styled_line(Style::Bold, format_args!("{title}: {}", suspect.message));
            suspect.span.inspect(|span| excerpt(*span, report));
            section("repair", [suspect.repair.describe(plan)], report);
            section("rechecked", [recheck(suspect.confirmation).1.into()], report);
            report.line("");
        }
    }

    pub fn json(&self, plan: &Plan, report: &Report) -> [(&'static str, Value); 2] {
        let object = |suspect: &Suspect| {
            let fields = json!({
                "route": plan.routes[suspect.route.0].name,
                "heading": suspect.column.title(plan),
                "message": suspect.message,
                "repair": suspect.repair.describe(plan),
                "confirmed": suspect.confirmation == Confirmation::Safe,
                "recheck": recheck(suspect.confirmation).0,
            });
            report.placed(fields, suspect.span)
        };
        [
            ("suspects", self.suspects.iter().map(object).collect()),
            ("plan_fault", json!(self.plan_fault)),
        ]
    }
}

/// As a word and as a sentence.
pub fn recheck(confirmation: Confirmation) -> (&'static str, &'static str) {
    match confirmation {
        Confirmation::Safe => ("safe", "with this repair there is no collision or derailment"),
        Confirmation::OtherAccident => {
            ("other-accident", "with this repair the tables still allow another accident")
        }
        Confirmation::Unsettable => {
            ("unsettable", "with this repair there is no accident, but a route can never be set")
        }
        _ => ("undecided", "not confirmed: the check of the repaired tables was cut short"),
    }
}

/// The row as it stands in the file, with a mark under the name.
fn excerpt(span: Span, report: &mut Report) {
    let place = report.sources.locate(span);
    let (row, text) = (report.sources.excerpt(span), report.sources.text(span.source));
    let row = row.lines().next().unwrap_or_default().replace(char::is_control, " ");
    let name = text.get(span.start..span.end).and_then(|name| name.lines().next());
    let mark = "^".repeat(name.map_or(1, |name| name.chars().count()));
    report.line(format_args!("  {place}"));
    report.line(format_args!("  │ {row}"));
    report.line(format_args!("  │ {}{mark}", " ".repeat(place.column.saturating_sub(1))));
}
