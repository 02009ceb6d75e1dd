//! The diagnostics, and what the report rests on: tools, options, inputs and the meaning of words.

use std::collections::BTreeSet;

use ebrust_project::Grade;
use maud::{Markup, html};
use serde_json::Value;

use super::obligations::claim;
use super::{Page, badge, fact};

impl Page<'_> {
    pub(super) fn diagnostics(&self) -> Markup {
        let mut all = Vec::from_iter(&self.assessment.diagnostics);
        all.sort_by_key(|own| own["severity"] != "error");
        html! {
            @if all.is_empty() { p { "There are no errors and no warnings." } }
            @for own in all { (diagnostic(own)) }
        }
    }

    pub(super) fn basis(&self) -> Markup {
        let all = self.assessment;
        let families: BTreeSet<_> = all.entries().map(|entry| entry.obligation.kind).collect();
        let mut grades = BTreeSet::from([Grade::Proved, Grade::Nothing]);
        grades.extend(all.entries().map(|entry| entry.grade));
        grades.extend(all.parts.iter().map(|part| part.grade));
        grades.extend(all.runs.iter().map(|run| run.grade));
        grades.extend(all.proofs.contradictions.first().map(|_| Grade::Vacuous));
        html! {
            h3 { "Tools and options" }
            dl #tools {
                (fact("ebrust", [env!("CARGO_PKG_VERSION").into()]))
                (fact("Z3", [ebrust_prover::z3_version().into()]))
                @for (title, value) in self.conditions { (fact(title, [value.clone()])) }
            }
            h3 { "Inputs" }
            table #inputs {
                thead { tr { th { "File" } th { "SHA-256" } } }
                tbody {
                    @for (file, hash) in &self.review.inputs.hashes {
                        tr { td { (file) } td { code { (hash) } } }
                    }
                }
            }
            h3 { "What each status means" }
            dl { @for grade in grades { dt { (badge(grade)) } dd { (grade.meaning()) } } }
            @if !families.is_empty() {
                h3 { "What each kind of obligation shows" }
                dl {
                    @for family in families {
                        dt { code { (family.to_string()) } } dd { (claim(family)) }
                    }
                }
            }
        }
    }
}

fn diagnostic(own: &Value) -> Markup {
    let text = |field: &str| own[field].as_str();
    let tone = if own["severity"] == "error" { "error" } else { "open" };
    let owners = Vec::from_iter(["component", "event", "label"].into_iter().filter_map(text));
    html! {
        div.notice.item.(tone) data-status=(tone) {
            strong {
                (text("severity").unwrap_or_default()) " " (text("code").unwrap_or_default()) ": "
            }
            (text("message").unwrap_or_default())
            @if let Some(file) = text("file") {
                div {
                    code {
                        (file) ":" (own["line"].to_string()) ":" (own["column"].to_string())
                        " " (owners.join("/"))
                    }
                }
            }
            @if let Some(help) = text("help") { div { (help) } }
        }
    }
}
