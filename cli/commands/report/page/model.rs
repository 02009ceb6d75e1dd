//! The model's text, with the status of each label beside it and its obligations below.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use ebrust_kernel::{Diagnostic, Span};
use ebrust_project::Grade;
use ebrust_project::prove::Entry;
use ebrust_project::review::{Part, grade_of, graded};
use ebrust_project::words::count;
use maud::{Markup, html};

use super::super::listing::{self, Kind, Mark, Row};
use super::{Page, badge, worded};

const ENTANGLED: &str = "Proofs assume the other invariants and theorems. While some obligations \
                         are open, even a label that is proved may be false of the model.";

/// A component's obligations, sorted by where they are shown.
struct Placement<'a> {
    part: &'a Part<'a>,
    /// The numbers of the obligations that are listed under each row.
    listed: Vec<Vec<usize>>,
    /// By the start of a clause.
    of_clause: HashMap<usize, Vec<&'a Entry<'a>>>,
    of_event: HashMap<&'a str, Vec<&'a Entry<'a>>>,
}

impl Page<'_> {
    pub(super) fn model(&self) -> Markup {
        html! {
            p.faint {
                "A label's status is the worst of its obligations. An event's also counts those \
                 that are listed under the invariants and the variant."
            }
            @for (at, part) in self.assessment.parts.iter().enumerate() {
                (self.component(at, part))
            }
        }
    }

    fn component(&self, number: usize, part: &Part) -> Markup {
        let (sources, span) = (&self.report.sources, part.written.name().span);
        let rows = listing::rows(part.written, self.assessment.proofs.project.written(), sources);
        let placement = Placement::new(part, &rows);
        let diagnostics = self.report.diagnostics().iter();
        let own: Vec<_> =
            diagnostics.filter(|d| d.span.is_some_and(|at| at.source == span.source)).collect();
        let proved = graded(&part.entries, Grade::Proved);
        let is_mixed = 0 < proved && proved < part.entries.len();
        html! {
            article.component id={ "c" (number) } {
                h3 {
                    (part.kind()) " " (part.name()) " " (badge(part.grade)) small {
                        (sources.locate(span).file)
                    }
                }
                @if part.grade == Grade::Error { p.notice.error { (Grade::Error.meaning()) } }
                @if part.is_vacuous { p.notice.open { (Grade::Vacuous.meaning()) } }
                @if is_mixed {
                    p.notice.open { (ENTANGLED) }
                }
                @if !part.rests_on.is_empty() {
                    p.notice.open {
                        "Its proofs assume what is not wholly proved in "
                        (part.rests_on.join(", ")) "."
                    }
                }
                div.listing { @for (row, listed) in rows.iter().zip(&placement.listed) {
                    @let is_here = |span: Span| row.range.contains(&span.start);
                    @let here = own.iter().filter(|d| d.span.is_some_and(is_here));
                    (self.row(number, row, listed, &placement, &Vec::from_iter(here.copied())))
                } }
            }
        }
    }

    fn row(
        &self,
        part: usize,
        row: &Row,
        listed: &[usize],
        placement: &Placement,
        diagnostics: &[&Diagnostic],
    ) -> Markup {
        let statuses: Vec<_> = row.marks.iter().map(|mark| placement.status(mark)).collect();
        let entries = || listed.iter().map(|&at| &placement.part.entries[at]);
        let mut tones: BTreeSet<&str> = statuses.iter().map(|(grade, _)| grade.tone()).collect();
        tones.extend(entries().map(|entry| entry.grade.tone()));
        tones.extend(diagnostics.iter().map(|own| severity(own)));
        let tone = Grade::worst(statuses.iter().map(|(grade, _)| *grade)).tone();
        html! {
            div.row.item.(tone) data-status=(Vec::from_iter(tones).join(" ")) {
                span.line { @if let Some(line) = row.line { (line) } }
                code { (text(&row.text)) }
                span.marks { @for (mark, (grade, word)) in row.marks.iter().zip(&statuses) {
                    span.mark data-label=(mark.name) {
                        @if row.marks.len() > 1 { small { (mark.name) " " } }
                        (worded(*grade, word))
                    }
                } }
                @for own in diagnostics {
                    p.notice.(severity(own)) { (own.code) ": " (own.message) }
                }
                @if !listed.is_empty() {
                    details open[grade_of(entries()) < Grade::LeftOut] {
                        summary { (count(listed.len(), "obligation")) }
                        table {
                            @for (&at, entry) in listed.iter().zip(entries()) {
                                (self.obligation(((part, at), entry)))
                            }
                        }
                    }
                }
            }
        }
    }
}

impl<'a> Placement<'a> {
    /// An obligation stands at its clause. One about a clause of the abstraction stands at its
    /// event, and any other at the head of the component, so that none is lost.
    fn new(part: &'a Part<'a>, rows: &[Row]) -> Placement<'a> {
        let marks =
            || rows.iter().enumerate().flat_map(|(at, row)| row.marks.iter().map(move |m| (at, m)));
        let is_clause = |(_, mark): &(_, &Mark)| matches!(mark.kind, Kind::Axiom | Kind::Clause);
        let clauses: BTreeMap<_, _> =
            marks().filter(is_clause).map(|(at, m)| (m.span.start, (at, m.span))).collect();
        let events: HashMap<_, _> =
            marks().filter(|(_, m)| m.kind == Kind::Event).map(|(at, m)| (m.name, at)).collect();
        let head = marks().find(|(_, mark)| mark.kind == Kind::Component).map_or(0, |(at, _)| at);
        let listed = vec![Vec::new(); rows.len()];
        let mut own =
            Placement { part, listed, of_clause: HashMap::new(), of_event: HashMap::new() };
        for (number, entry) in part.entries.iter().enumerate() {
            let (span, event) = (entry.obligation.span, entry.obligation.event.as_deref());
            let clause = clauses.range(..=span.start).next_back().map(|(_, found)| *found);
            let clause =
                clause.filter(|(_, own)| own.source == span.source && span.start < own.end);
            if let Some((_, span)) = clause {
                own.of_clause.entry(span.start).or_default().push(entry);
            }
            if let Some(event) = event {
                own.of_event.entry(event).or_default().push(entry);
            }
            let row = clause.map(|(row, _)| row).or_else(|| events.get(event?).copied());
            own.listed[row.unwrap_or(head)].push(number);
        }
        own
    }

    fn status(&self, mark: &Mark) -> (Grade, String) {
        let entries = match mark.kind {
            _ if self.part.grade == Grade::Error => return (Grade::Error, "not checked".into()),
            Kind::Component => return (self.part.grade, self.part.grade.word().into()),
            Kind::Event => self.of_event.get(mark.name),
            Kind::Axiom | Kind::Clause => self.of_clause.get(&mark.span.start),
        };
        let entries = entries.into_iter().flatten().copied();
        let (grade, total) = (grade_of(entries.clone()), entries.clone().count());
        let is_dead =
            mark.kind == Kind::Event && self.part.dead.iter().any(|own| ***own == *mark.name);
        match grade {
            _ if is_dead && grade > Grade::Vacuous => (Grade::Vacuous, "never enabled".into()),
            Grade::Proved if self.part.is_vacuous => (Grade::Vacuous, "vacuous".into()),
            // Its obligation shows only that it is well defined.
            Grade::Proved | Grade::Nothing if mark.kind == Kind::Axiom => {
                (Grade::Nothing, "assumed".into())
            }
            Grade::Nothing => (grade, grade.word().into()),
            _ => (grade, format!("{} of {total} {}", graded(entries, grade), grade.word())),
        }
    }
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error() { "error" } else { "open" }
}

/// With comments in another type. After a quote `//` may be part of a name, so it is left as it is.
fn text(lines: &str) -> Markup {
    html! { @for line in lines.trim_end().split_inclusive('\n') {
        @let at = line.find("//").filter(|&at| !line[..at].contains(['"', '*']));
        @let at = at.unwrap_or(line.len());
        (&line[..at])
        @if at < line.len() { i { (&line[at..]) } }
    } }
}
