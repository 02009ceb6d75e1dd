//! The page for a scheme plan: its verdict, what that assumes, the plan, and the tables as they were read.

use std::fs;

use ebrust_project::Grade;
use ebrust_railway::scheme::{self, Accident, Plan, Safety};
use maud::{Markup, PreEscaped, html};
use sha2::{Digest, Sha256};

use super::{document, fact};
use crate::commands::railway::scheme::Findings;
use crate::commands::railway::suspects::{Diagnosis, recheck};
use crate::commands::railway::text;
use crate::report::Report;

/// A longer invariant is cut short, and `railway --emit` has the whole.
const CLAUSES: usize = 5000;

pub fn grade(findings: &Findings) -> Grade {
    match findings.outcome.verdict {
        Safety::Safe => Grade::Holds,
        Safety::Unsafe(_) => Grade::Violated,
        Safety::Undecided(_) => Grade::Incomplete,
    }
}

/// `call` is the command line.
pub fn html(findings: &Findings, call: &str, report: &Report) -> String {
    let (Findings { scheme, outcome, .. }, grade) = (findings, grade(findings));
    let warnings = report.diagnostics().iter().map(|own| format!("{}: {}", own.code, own.message));
    let verdict = html! {
        div #verdict .(grade.tone()) {
            strong { span aria-hidden="true" { (grade.sign()) " " } (text::verdict(findings)) }
            ul { @for note in outcome.notes.iter().cloned().chain(warnings) { li { (note) } } }
        }
    };
    let picture = scheme::draw(&scheme.plan, findings.accident());
    let tables = html! {
        p.faint { "These are written out again from what was read. An entry that is not here was not checked." }
        (table(&scheme.tables.control_csv(&scheme.plan)))
        (table(&scheme.tables.release_csv(&scheme.plan)))
    };
    let sections = [
        ("assumptions", "Assumptions", assumptions(findings)),
        ("findings", "Findings", evidence(findings, report)),
        ("plan", "Track plan", html! { figure.wide { (PreEscaped(picture)) } }),
        ("tables", "Tables", tables),
        ("basis", "Basis", basis(findings, call)),
    ];
    document("Interlocking", &scheme.plan.name, verdict, &sections)
}

fn assumptions(Findings { scheme, options, .. }: &Findings) -> Markup {
    let plan = &scheme.plan;
    let left_out = [
        (!plan.long_trains, "trains that are longer than a track"),
        (!plan.turning_back, "trains that turn back"),
        (!plan.hand_points, "points that are moved by hand"),
        (!plan.overruns, "overruns, and so overlaps"),
        (plan.overruns, "overruns of more than one track"),
        (true, "trains that split, join or run away"),
        (true, "time, speed, and any failure of points, signals or track circuits"),
        (true, "whether trains can block each other, or reach their destinations"),
        (
            true,
            "what lies beyond the entries and exits, and whether the plan is true to the ground",
        ),
    ];
    let hazards = [
        "collision",
        "running through points",
        "points that move under a train",
        "running off the line",
    ];
    html! { dl {
        (fact("Checked for", hazards.map(String::from)))
        (fact("Trains", text::behaviour(plan, options)))
        (fact("Interlocking", ["it does just what the tables say, with approach locking".into()]))
        (fact("Not covered", left_out.into_iter().filter(|own| own.0).map(|own| own.1.into())))
    } }
}

fn evidence(findings: &Findings, report: &Report) -> Markup {
    let (plan, outcome) = (&findings.scheme.plan, &findings.outcome);
    let first = findings.accident().zip(findings.diagnosis.as_ref());
    let all = first.into_iter().chain(findings.further.iter().map(|(own, why)| (own, why)));
    html! {
        @if let Some(covered) = text::coverage(outcome) { p { "Covered: " (covered) "." } }
        @if !findings.further.is_empty() { p { "Each later accident is of the tables with the first repair for each before it." } }
        @for (own, diagnosis) in all { (accident(plan, own, diagnosis, report)) }
        @if let Some(invariant) = &outcome.invariant {
            details {
                summary { "The invariant, of " (invariant.sentences.len()) " clauses" }
                ol { @for own in invariant.sentences.iter().take(CLAUSES) { li { (own) } } }
                @if invariant.sentences.len() > CLAUSES { p { code { "ebrust railway --emit" } " writes the rest." } }
            }
        }
    }
}

fn accident(plan: &Plan, accident: &Accident, diagnosis: &Diagnosis, report: &Report) -> Markup {
    html! { article.card.item.bad data-status="bad" {
        h3 { (accident.summary(plan)) }
        ol { @for sentence in accident.story(plan) { li { (sentence) } } }
        dl {
            (fact("No table can prevent this", diagnosis.plan_fault.clone()))
            @for own in &diagnosis.suspects {
                @let place = own.span.map(|span| report.sources.locate(span).to_string());
                @let lines = [own.message.clone(), own.repair.describe(plan), recheck(own.confirmation).1.into()];
                (fact("Suspect", lines.into_iter().chain(place)))
            }
        }
    } }
}

fn table(text: &str) -> Markup {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
    html! { div.wide { table { @for (at, row) in reader.records().flatten().enumerate() { tr {
        @for cell in &row { @if at == 0 { th { (cell) } } @else { td { (cell) } } }
    } } } } }
}

fn basis(Findings { scheme, outcome, .. }: &Findings, call: &str) -> Markup {
    let hashed = |name: &String| {
        // A sheet is `PATH[TITLE]`.
        let bytes = fs::read(name).ok().or_else(|| fs::read(name.rsplit_once('[')?.0).ok());
        let digest = bytes.map(|own| {
            String::from_iter(Sha256::digest(own).iter().map(|byte| format!("{byte:02x}")))
        });
        format!("{name}, SHA-256 {}", digest.as_deref().unwrap_or("unknown"))
    };
    html! { dl {
        (fact("Read", scheme.inputs.read.iter().map(hashed)))
        (fact("Not used", scheme.inputs.unread.clone()))
        (fact("Command", [call.into()]))
        (fact("Tool", [format!("ebrust {}, {} engine", env!("CARGO_PKG_VERSION"), outcome.options.engine.name())]))
    } }
}
