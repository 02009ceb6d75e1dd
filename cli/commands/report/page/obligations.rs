//! Obligations: in a line under their label, and at length where they are open.

use ebrust_pog::Family;
use ebrust_project::prove::Entry;
use ebrust_project::review::graded;
use ebrust_project::words::count;
use ebrust_project::{Grade, full_name};
use ebrust_prover::Verdict;
use maud::{Markup, html};

use super::{Page, badge, fact};
use crate::proof;

/// An obligation by the number of its component and its own.
pub type Numbered<'a> = ((usize, usize), &'a Entry<'a>);

impl Page<'_> {
    pub(super) fn findings(&self) -> Markup {
        let all = self.assessment;
        let parts = all.parts.iter().enumerate();
        let numbered =
            parts.flat_map(|(part, own)| (0..).map(move |at| (part, at)).zip(&own.entries));
        let mut open: Vec<Numbered> = numbered.filter(|(_, entry)| is_finding(entry)).collect();
        open.sort_by_key(|(_, entry)| entry.grade);
        let untried =
            graded(all.entries(), Grade::LeftOut) + graded(all.entries(), Grade::NotReached);
        html! {
            @if open.is_empty() { p { "No obligation that was tried is refuted or unknown." } }
            @if untried > 0 {
                p.notice.open {
                    "Not tried: " (count(untried, "obligation"))
                    ", each marked in the model's text."
                }
            }
            @if all.parts.iter().any(|part| part.grade == Grade::Error) {
                p.notice.error {
                    "The obligations of the components with errors could not be generated."
                }
            }
            @for finding in open { (self.finding(finding)) }
        }
    }

    fn finding(&self, ((part, at), entry): Numbered) -> Markup {
        let (obligation, grade) = (entry.obligation, entry.grade);
        let (project, sources) = (self.assessment.proofs.project.model(), &self.report.sources);
        let details = entry.attempt.map(|own| proof::details(project, own));
        html! {
            article.card.item.(grade.tone()) id={ "f" (part) "-" (at) } data-status=(grade.tone()) {
                h3 {
                    (badge(grade)) " " a href={ "#o" (part) "-" (at) } {
                        code { (full_name(obligation)) }
                    }
                }
                p.faint {
                    "To show: " (claim(obligation.kind)) ". "
                    (sources.locate(obligation.span).to_string())
                }
                pre { (sources.excerpt(obligation.span).trim()) }
                dl.code {
                    (fact("goal", [obligation.sequent.goal.to_string()]))
                    @for (title, lines) in details.unwrap_or_default() { (fact(title, lines)) }
                }
                (self.hints(entry))
                @if grade == Grade::Refuted && obligation.event.is_some() {
                    p.faint {
                        "The values satisfy the hypotheses. A run need not reach them."
                    }
                }
            }
        }
    }

    /// A row of the table under a label.
    pub(super) fn obligation(&self, ((part, at), entry): Numbered) -> Markup {
        let (obligation, grade) = (entry.obligation, entry.grade);
        html! {
            tr.obligation id={ "o" (part) "-" (at) } data-status=(grade.tone()) {
                td { (badge(grade)) }
                td { code title=(claim(obligation.kind)) { (full_name(obligation)) } }
                td { code { "⊢ " (obligation.sequent.goal.to_string()) } (self.hints(entry)) }
                td.how {
                    @match entry.outcome.map(|outcome| &outcome.verdict) {
                        Some(Verdict::Proved(evidence)) => { "by " (evidence.method) }
                        Some(Verdict::Refuted(_)) => {
                            a href={ "#f" (part) "-" (at) } { "counterexample" }
                        }
                        Some(Verdict::Unknown(why)) => {
                            a href={ "#f" (part) "-" (at) } { (why.reason) }
                        }
                        None if grade == Grade::LeftOut => { "by --only" }
                        None => { "interrupted" }
                    }
                    @if let Some(evidence) = entry.evidence {
                        ", " span.evidence title=[evidence.reason()] { (evidence) }
                    }
                    @if entry.outcome.is_some_and(|outcome| outcome.cached) { ", cached" }
                }
            }
        }
    }

    fn hints(&self, entry: &Entry) -> Markup {
        let (sources, is_proved) = (&self.report.sources, entry.grade == Grade::Proved);
        let failed = if is_proved { entry.hints.len().saturating_sub(1) } else { 0 };
        html! {
            @for &hint in &entry.hints[failed..] {
                p.faint {
                    (if is_proved { "Hint used: " } else { "Hint tried: " })
                    (sources.locate(hint).to_string())
                }
                pre { (sources.excerpt(hint)) }
            }
        }
    }
}

fn is_finding(entry: &Entry) -> bool {
    matches!(entry.grade, Grade::Refuted | Grade::Unknown)
}

pub fn claim(family: Family) -> &'static str {
    match family {
        Family::Wd => "the formula is well defined",
        Family::Thm => "the theorem follows from what precedes it",
        Family::Inv => "the event establishes or preserves the invariant",
        Family::Grd => "the abstract guard follows from the concrete ones",
        Family::Mrg => "the guards imply those of one of the merged events",
        Family::Sim => "the event does what the abstract action allows",
        Family::Fis => "the action has an outcome",
        Family::Eql => "the event keeps a variable that its abstraction leaves alone",
        Family::Wwd => "the witness is well defined",
        Family::Wfis => "the witness can be satisfied",
        Family::Vwd => "the variant is well defined",
        Family::Fin => "the variant is a finite set",
        Family::Nat => "the variant is a natural number",
        Family::Var => "the event decreases the variant, or if anticipated does not increase it",
        Family::Dlf => "some event is enabled",
        Family::Pnd => "what is pending holds from the trigger until the goal",
        Family::Rnk => "the event does not raise the rank",
        Family::Hlp => "some helper is due",
        Family::Per => "the helper stays due unless the ranking falls",
        Family::Prg => "the helper's step lowers the ranking",
        Family::Enb => "the fair event is enabled where it is relied on",
        _ => "the goal follows from the hypotheses",
    }
}
