//! The top of the page: the verdict, what limits it, and the figures.

use maud::{Markup, html};

use super::super::assessment::graded;
use super::super::grade::Grade;
use super::{Page, badge, chain, runs};
use crate::proof::Entry;
use crate::running::is_one_file;
use crate::terminal::count;

impl Page<'_> {
    pub(super) fn verdict(&self) -> Markup {
        let all = self.assessment;
        let (total, proved) = (all.entries().count(), graded(all.entries(), Grade::Proved));
        html! {
            div #verdict .(all.grade.tone()) {
                strong { span aria-hidden="true" { (all.grade.sign()) " " } (all.grade.headline()) }
                p { (proved) " of " (count(total, "obligation")) " proved" }
                ul { @for reservation in all.reservations() { li { (reservation) } } }
                @if is_one_file(self.path) {
                    p { "Only the file that was named, and what it depends on, were read." }
                }
            }
        }
    }

    pub(super) fn summary(&self) -> Markup {
        let all = self.assessment;
        html! {
            div.beside {
                table #components {
                    thead { tr {
                        th { "Component" } th { "Status" }
                        @for title in ["Total", "Proved", "Refuted", "Unknown", "Not tried"] {
                            th.number { (title) }
                        }
                    } }
                    tbody { @for (at, part) in all.parts.iter().enumerate() { tr {
                        td {
                            span.faint { (part.kind()) " " } a href={ "#c" (at) } { (part.name()) }
                        }
                        td { (badge(part.grade)) }
                        @if part.grade == Grade::Error {
                            td.number colspan="5" { "not checked" }
                        } @else {
                            (figures(part.entries.iter()))
                        }
                    } } }
                    tfoot { tr { td { "All" } td {} (figures(all.entries())) } }
                }
                figure { (chain::picture(&all.parts)) figcaption { (chain::LEGEND) } }
            }
            @if !all.runs.is_empty() {
                table #instances {
                    thead {
                        tr {
                            th { "Instance" } th { "Machine" } th { "Bound" } th { "Verdict" } th {
                                "Covered"
                            }
                        }
                    }
                    tbody { @for (at, run) in all.runs.iter().enumerate() { tr {
                        td { a href={ "#r" (at) } { (run.title) } }
                        td { (run.fields["machine"].as_str().unwrap_or_default()) }
                        td { code { (runs::bound(&run.fields).unwrap_or_default()) } }
                        td { (badge(run.grade)) }
                        td { (runs::coverage(&run.fields).unwrap_or_default()) }
                    } } }
                }
            }
        }
    }
}

fn figures<'a>(entries: impl Iterator<Item = &'a Entry<'a>> + Clone) -> Markup {
    let of = |grade| graded(entries.clone(), grade);
    let untried = of(Grade::LeftOut) + of(Grade::NotReached);
    let all = [
        entries.clone().count(),
        of(Grade::Proved),
        of(Grade::Refuted),
        of(Grade::Unknown),
        untried,
    ];
    html! { @for number in all { td.number.faint[number == 0] { (number) } } }
}
