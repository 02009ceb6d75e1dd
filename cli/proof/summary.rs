//! The figures of a run: for each component, and in all.

use std::collections::HashMap;

use ebrust_kernel::model::{Context, Project};
use ebrust_pog::{Family, Obligation};

use super::{Attempt, Results};
use crate::report::{Report, Status};
use crate::selection::{components, full_name};
use crate::terminal::{Style, count, plain};

/// How many open lemmas a note names.
const NAMED: usize = 3;

pub struct Row<'a> {
    pub name: &'a str,
    pub proved: usize,
    pub refuted: usize,
    pub unknown: usize,
    /// Well-definedness obligations and theorems that its proofs may assume, and that are
    /// proved neither in this run nor in the cache.
    pub rests_on: Vec<&'a Obligation>,
}

/// A row for each component that has obligations.
pub fn rows<'a>(
    project: &'a Project,
    Results { attempts, recalled, .. }: &'a Results,
    skipped: &'a [Obligation],
) -> Vec<Row<'a>> {
    let failed = attempts.iter().filter(|each| !each.is_proved()).map(|each| &each.obligation);
    let left = skipped.iter().enumerate().filter(|(index, _)| !recalled.contains(index));
    let open: Vec<&Obligation> =
        failed.chain(left.map(|(_, each)| each)).filter(|each| is_assumed(each)).collect();
    let mut by_component: HashMap<&str, Vec<&Attempt>> = HashMap::new();
    for attempt in attempts {
        by_component.entry(&attempt.obligation.component).or_default().push(attempt);
    }
    let mut lemmas_of: HashMap<&str, Vec<usize>> = HashMap::new();
    for (place, lemma) in open.iter().enumerate() {
        lemmas_of.entry(&lemma.component).or_default().push(place);
    }
    let row = |name: &'a str| {
        let own = by_component.get(name)?.iter();
        let proved = own.clone().filter(|attempt| attempt.is_proved()).count();
        let refuted = own.clone().filter(|attempt| attempt.is_refuted()).count();
        let may_rest = proved > 0 && !open.is_empty();
        let scope = if may_rest { foundations(project, name) } else { Vec::new() };
        let mut places: Vec<usize> =
            scope.iter().filter_map(|name| lemmas_of.get(name)).flatten().copied().collect();
        places.sort_unstable();
        let rests_on = places.into_iter().map(|place| open[place]).collect();
        Some(Row { name, proved, refuted, unknown: own.count() - proved - refuted, rests_on })
    };
    components(project).into_iter().filter_map(row).collect()
}

/// Whether other obligations take what this one claims for granted.
pub fn is_assumed(obligation: &Obligation) -> bool {
    matches!(obligation.kind, Family::Wd | Family::Wwd | Family::Vwd | Family::Thm)
}

/// The component itself, and those that it extends, sees or refines.
pub fn foundations<'a>(project: &'a Project, name: &'a str) -> Vec<&'a str> {
    let names = |contexts: &'a [std::sync::Arc<Context>]| contexts.iter().map(|c| &*c.name);
    let mut all = vec![name];
    if let Some(context) = project.context(name) {
        all.extend(names(&context.ancestors));
    }
    if let Some(machine) = project.machine(name) {
        all.extend(names(&machine.contexts));
        all.extend(machine.abstractions().map(|abstraction| &*abstraction.name));
    }
    all
}

impl Row<'_> {
    fn total(&self) -> usize {
        self.proved + self.refuted + self.unknown
    }
}

pub fn table(rows: &[Row], report: &mut Report) {
    if rows.is_empty() {
        return;
    }
    let names = rows.iter().map(|row| plain(report.qualified(row.name)));
    let width = names.map(|name| name.chars().count()).fold(9, usize::max);
    let head = format!("{:width$}  obligations  proved  refuted  unknown", "component");
    report.styled_line(Style::Bold, head);
    for row @ Row { proved, refuted, unknown, .. } in rows {
        let (name, total) = (plain(report.qualified(row.name)), row.total());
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
    for Row { name, rests_on, .. } in resting() {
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

/// `skipped` is the number of obligations that were not asked for.
pub fn last_line(results: &Results, skipped: usize, report: &mut Report) {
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
        Status::Holds if !is_vacuous => Style::Green,
        Status::Holds | Status::Undecided => Style::Yellow,
        _ => Style::Red,
    };
    report.totals(style, line);
    if report.project().is_some() {
        report.line("");
    }
}
