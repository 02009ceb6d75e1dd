//! The figures of a run: for each component, and in all.

use ebrust_pog::Obligation;
use ebrust_project::prove::{Attempt, Evidence, Proofs, Summary};
use ebrust_project::words::count;
use ebrust_project::{Status, full_name};

use crate::report::Report;
use crate::terminal::{Style, plain};

/// How many open lemmas a note names.
const NAMED: usize = 3;

pub fn table(rows: &[Summary], report: &mut Report) {
    if rows.is_empty() {
        return;
    }
    let names = rows.iter().map(|row| plain(report.qualified(row.name)));
    let width = names.map(|name| name.chars().count()).fold(9, usize::max);
    let head = format!("{:width$}  obligations  proved  refuted  unknown", "component");
    report.styled_line(Style::Bold, head);
    for row @ Summary { proved, refuted, unknown, .. } in rows {
        let (name, total) = (plain(report.qualified(row.name)), proved + refuted + unknown);
        let mark = if row.rests_on.is_empty() { "" } else { "  *" };
        let line = format!("{name:width$}  {total:11}  {proved:6}  {refuted:7}  {unknown:7}{mark}");
        match (refuted, unknown) {
            (0, 0) => report.line(line),
            (0, _) => report.styled_line(Style::Yellow, line),
            _ => report.styled_line(Style::Red, line),
        }
    }
    report.line("");
    let resting = || rows.iter().filter(|row| !row.rests_on.is_empty());
    for Summary { name, rests_on, .. } in resting() {
        let named: Vec<String> =
            rests_on.iter().take(NAMED).map(|each| report.qualified(full_name(each))).collect();
        let rest = match rests_on.len() - named.len() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        let (name, named) = (report.qualified(name), named.join(", "));
        report.line(format_args!("* {name}'s proofs rest on {named}{rest}, not proved here."));
    }
    if resting().next().is_some() {
        report.line("");
    }
}

/// What stands behind the proofs, if they have certificates.
pub fn evidence(results: &Proofs, report: &mut Report) {
    let all = Vec::from_iter(
        results.obligations().filter_map(|own| Some((own.obligation, own.evidence?))),
    );
    all.iter().for_each(|(obligation, evidence)| unaccepted(obligation, evidence, report));
    if !all.is_empty() {
        report.line(format_args!(
            "Evidence: {}",
            ebrust_verifier::tally(all.iter().map(|own| own.1))
        ));
    }
}

/// A line for an obligation whose evidence is not accepted.
pub fn unaccepted(obligation: &Obligation, evidence: &Evidence, report: &mut Report) {
    if let Some(reason) = evidence.reason() {
        let style =
            if matches!(evidence, Evidence::Rejected(_)) { Style::Red } else { Style::Yellow };
        let name = report.qualified(full_name(obligation));
        report.styled_line(style, format_args!("{evidence:8}  {name}: {reason}"));
    }
}

pub fn last_line(results: &Proofs, report: &mut Report) {
    let skipped = results.skipped.len();
    let number = |test: fn(&&Attempt) -> bool| results.attempts.iter().filter(test).count();
    let (total, proved) = (results.attempts.len(), number(|each| each.is_proved()));
    let (refuted, left) = (number(|each| each.is_refuted()), number(|each| !each.finished));
    let is_vacuous = !results.contradictions.is_empty();
    let mut line = format!("{proved} of {} proved", count(total, "obligation"));
    let unknown = total - proved - refuted - left;
    let others = [(refuted, "refuted"), (unknown, "unknown"), (left, "not reached")];
    for (number, what) in others.into_iter().filter(|(number, _)| *number > 0) {
        line += &format!(", {number} {what}");
    }
    let accepted = number(|each| each.accepted.is_some());
    if accepted > 0 {
        line += &format!(", {accepted} of the unknown accepted");
    }
    line += &match number(|each| each.outcome.cached) {
        0 => format!(" ({:.2} s)", results.time.as_secs_f64()),
        cached => format!(" ({:.2} s, {cached} from the cache)", results.time.as_secs_f64()),
    };
    if skipped > 0 {
        line += &format!("; {skipped} left out");
    }
    if is_vacuous {
        line += "; some hypotheses contradict each other";
    }
    if results.interrupted {
        line += "; interrupted";
    }
    if report.errors() > 0 {
        line += &format!("; {}", count(report.errors(), "error"));
    }
    let style = match report.status {
        _ if report.errors() > 0 => Style::Red,
        Status::Holds if !is_vacuous && accepted == 0 => Style::Green,
        Status::Holds | Status::Undecided => Style::Yellow,
        _ => Style::Red,
    };
    let new = results.attempts.iter().filter(|own| own.is_unknown() && own.accepted.is_none());
    for Attempt { obligation, .. } in new.filter(|_| accepted > 0) {
        let name = report.qualified(full_name(obligation));
        report.styled_line(Style::Yellow, format_args!("Not accepted: {name}"));
    }
    report.totals(style, line);
    if report.project().is_some() {
        report.line("");
    }
}
