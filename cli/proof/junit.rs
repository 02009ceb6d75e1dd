//! The obligations of a run as JUnit's tests.

use ebrust_project::Grade;
use ebrust_project::prove::{Entry, Proofs};
use ebrust_prover::Verdict;

use super::failure;
use crate::junit::{self, Case, Fault, Suite, error};
use crate::report::Report;

const UNSOUND: &str = "it has errors, or depends on a component that has: nothing is proved";

#[derive(Default)]
pub struct Suites {
    all: Vec<Suite>,
    interrupted: bool,
}

impl Suites {
    /// Adds the components of one project.
    pub fn add(&mut self, proofs: &Proofs, report: &Report) {
        let entries = proofs.entries();
        for component in proofs.written() {
            let name = &*component.name().name;
            let own = entries.get(name).into_iter().flatten();
            let cases = match proofs.is_sound(component) {
                true => own.map(|entry| obligation(entry, proofs, report)).collect(),
                false => vec![error("(static checks)".into(), "model", UNSOUND.into(), Vec::new())],
            };
            self.all.push(Suite { name: report.qualified(name), cases });
        }
        self.interrupted |= proofs.interrupted;
    }

    /// `report` is that of the whole run.
    pub fn xml(self, report: &Report) -> String {
        let interrupted = || {
            error("(whole run)".into(), "interrupted", "the run was interrupted".into(), Vec::new())
        };
        junit::xml("ebrust prove", self.all, self.interrupted.then(interrupted), report)
    }
}

fn obligation(entry: &Entry, proofs: &Proofs, report: &Report) -> Case {
    let Entry { obligation, outcome, .. } = entry;
    let place = report.sources.locate(obligation.span);
    let (verdict, accepted) = (entry.verdict(), entry.attempt.and_then(|a| a.accepted.as_ref()));
    let (element, kind, message) = match (verdict, entry.grade) {
        (Some(Verdict::Proved(_)), _) => ("", "", None),
        (Some(Verdict::Refuted(example)), _) => {
            ("failure", "refuted", Some(format!("refuted: {} is false", example.failing)))
        }
        (Some(Verdict::Unknown(_)), _) if let Some(reason) = accepted => {
            ("skipped", "accepted", Some(format!("unknown, and accepted: {reason}")))
        }
        (Some(Verdict::Unknown(why)), _) => {
            ("error", "unknown", Some(format!("unknown: {}", why.reason)))
        }
        (None, Grade::LeftOut) => ("skipped", "left out", Some("left out by `--only`".into())),
        (None, _) => ("error", "not reached", Some("the run was interrupted first".into())),
    };
    let fault = message.map(|message| {
        let details = entry.attempt.map(|own| failure::details(proofs.project.model(), own));
        let mut lines = vec![place.to_string()];
        lines.extend(failure::lines(&details.unwrap_or_default()));
        Fault { element, kind, message, lines }
    });
    let seconds = outcome.map_or(0.0, |outcome| outcome.time.as_secs_f64());
    let (place, evidence) =
        (Some((place.file, place.line)), entry.evidence.map(ToString::to_string));
    Case { name: obligation.name.clone(), seconds, place, fault, evidence }
}
