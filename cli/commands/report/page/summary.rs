//! The top of the page: the verdict, what limits it, and the figures.

use ebrust_project::Grade;
use ebrust_project::paths::is_one_file;
use ebrust_project::prove::Entry;
use ebrust_project::review::graded;
use ebrust_project::words::count;
use maud::{Markup, html};

use super::{Page, badge, chain, runs};

impl Page<'_> {
    pub(super) fn verdict(&self) -> Markup {
        let all = self.assessment;
        let (total, proved) = (all.entries().count(), graded(all.entries(), Grade::Proved));
        html! {
            div #verdict .(all.grade.tone()) {
                strong { span aria-hidden="true" { (all.grade.sign()) " " } (all.grade.headline()) }
                p { (proved) " of " (count(total, "obligation")) " proved" }
                ul { @for reservation in &self.review.reservations { li { (reservation) } } }
                @if is_one_file(self.path) {
                    p { "Only the file that was named, and what it depends on, were read." }
                }
            }
        }
    }

    pub(super) fn summary(&self) -> Markup {
        let (all, liveness) = (self.assessment, self.assessment.proofs.liveness());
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
            @if !liveness.is_empty() {
                table #liveness {
                    thead { tr {
                        @for title in ["Property", "Machine", "Claim", "Assuming", "Status"] {
                            th { (title) }
                        }
                    } }
                    tbody { @for own in &liveness { tr {
                        td { (own.property.name) }
                        td { (own.property.machine) }
                        td { code { (own.statement()) } }
                        td { (own.assumptions()) }
                        td { (badge(if own.open.is_empty() { Grade::Proved } else { Grade::Unknown })) }
                    } } }
                }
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
                    tbody { @for ((at, run), fields) in (0..).zip(all.runs).zip(self.fields) { tr {
                        td { a href={ "#r" (at) } { (run.title) } }
                        td { (fields["machine"].as_str().unwrap_or_default()) }
                        td { code { (runs::bound(fields).unwrap_or_default()) } }
                        td { (badge(run.grade)) }
                        td { (runs::coverage(fields).unwrap_or_default()) }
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
