//! From obligations and runs to the grades of the components and of the whole.

use std::collections::HashMap;

use ebrust_kernel::Name;
use ebrust_kernel::syntax::Component;
use ebrust_pog::{Family, Obligation};
use serde_json::Value;

use super::Run;
use crate::prove::{Entry, Proofs};
use crate::words::count;
use crate::{Grade, Log, foundations};

pub struct Assessment<'a> {
    pub proofs: &'a Proofs<'a>,
    pub parts: Vec<Part<'a>>,
    pub runs: &'a [Run],
    /// As `--json` has them.
    pub diagnostics: Vec<Value>,
    pub grade: Grade,
}

/// A component, with or without errors.
pub struct Part<'a> {
    pub written: &'a Component,
    pub entries: Vec<Entry<'a>>,
    pub grade: Grade,
    /// The components that its proofs assume, and that are not wholly proved.
    pub rests_on: Vec<&'a str>,
    /// Whether the axioms or the invariants in its scope contradict each other.
    pub is_vacuous: bool,
    /// The events that can never happen.
    pub dead: Vec<&'a Name>,
}

impl<'a> Assessment<'a> {
    pub fn new(proofs: &'a Proofs<'a>, runs: &'a [Run], log: &Log) -> Self {
        let mut entries = proofs.entries();
        let own: HashMap<&str, Grade> =
            entries.iter().map(|(name, entries)| (*name, grade_of(entries))).collect();
        let part = |written: &'a Component| match proofs.is_sound(written) {
            true => Part::sound(written, entries.remove(&*written.name().name), &own, proofs),
            false => Part::blank(written, Grade::Error),
        };
        let parts: Vec<Part> = proofs.written().into_iter().map(part).collect();
        let diagnostics = log.diagnostics_json();
        let overall = [
            diagnostics.iter().any(|each| each["severity"] == "error").then_some(Grade::Error),
            proofs.interrupted.then_some(Grade::NotReached),
            proofs.is_partial.then_some(Grade::LeftOut),
            (!proofs.contradictions.is_empty()).then_some(Grade::Vacuous),
        ];
        let grades = parts.iter().map(|part| part.grade).chain(runs.iter().map(|run| run.grade));
        let grade = Grade::worst(grades.chain(overall.into_iter().flatten()));
        // A search that holds proves nothing of other instances.
        let grade = if grade > Grade::Proved { Grade::Nothing } else { grade };
        Assessment { proofs, parts, runs, diagnostics, grade }
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry<'a>> + Clone {
        self.parts.iter().flat_map(|part| &part.entries)
    }

    /// All that stands between the model and "every obligation is proved", and what is not covered.
    pub(super) fn reservations(&self) -> Vec<String> {
        let mut all = Vec::new();
        let mut note = |number: usize, noun: &str, what: &str| {
            all.extend((number > 0).then(|| format!("{} {what}", count(number, noun))));
        };
        let diagnosed = |kind| self.diagnostics.iter().filter(|d| d["severity"] == kind).count();
        note(diagnosed("error"), "error", "in the model or the call");
        let faulty = self.parts.iter().filter(|part| part.grade == Grade::Error).count();
        note(faulty, "component", "not checked because of errors, and not counted above");
        for grade in [Grade::Refuted, Grade::Unknown, Grade::NotReached, Grade::LeftOut] {
            note(graded(self.entries(), grade), "obligation", grade.word());
        }
        let contradictions = self.proofs.contradictions.len();
        note(contradictions, "set", "of axioms, invariants or guards that nothing can satisfy");
        let ran = |grade| self.runs.iter().filter(|run| run.grade == grade).count();
        note(ran(Grade::Violated), "instance", "with a run that goes wrong");
        note(ran(Grade::Incomplete), "instance", "not covered in full");
        note(
            ran(Grade::Error) + ran(Grade::NotReached) + ran(Grade::LeftOut),
            "instance",
            "unchecked",
        );
        note(diagnosed("warning"), "warning", "under Diagnostics");
        if self.proofs.interrupted {
            all.push("The run was interrupted".into());
        }
        if self.proofs.is_partial {
            all.push("With --only, the hypotheses are not probed for contradictions".into());
        }
        let is_machine = |part: &Part| matches!(part.written, Component::Machine(_));
        let has_dlf = self.entries().any(|entry| entry.obligation.kind == Family::Dlf);
        if self.parts.iter().any(is_machine) && !has_dlf {
            all.push("Freedom from deadlock is not among the obligations".into());
        }
        all
    }
}

impl<'a> Part<'a> {
    fn blank(written: &'a Component, grade: Grade) -> Part<'a> {
        let (entries, rests_on, dead) = Default::default();
        Part { written, entries, grade, rests_on, is_vacuous: false, dead }
    }

    fn sound(
        written: &'a Component,
        entries: Option<Vec<Entry<'a>>>,
        own: &HashMap<&str, Grade>,
        proofs: &'a Proofs<'a>,
    ) -> Part<'a> {
        let (name, entries) = (&written.name().name, entries.unwrap_or_default());
        let scope = foundations(&proofs.project.model, name);
        let is_open = |other: &&str| own.get(other).is_some_and(|grade| *grade < Grade::Proved);
        let below = scope[1..].iter().copied().filter(|_| !entries.is_empty());
        let rests_on: Vec<&str> = below.filter(is_open).collect();
        let probes = proofs.contradictions.iter();
        let voids =
            |probe: &Obligation| probe.event.is_none() && scope.contains(&&*probe.component);
        let is_vacuous = probes.clone().any(voids);
        let dead = probes.filter(|p| p.component == *name).filter_map(|p| p.event.as_ref());
        let doubts = [
            is_vacuous.then_some(Grade::Vacuous),
            (!rests_on.is_empty()).then_some(Grade::Conditional),
        ];
        let grade = Grade::worst(doubts.into_iter().flatten().chain([grade_of(&entries)]));
        Part { written, entries, grade, rests_on, is_vacuous, dead: dead.collect() }
    }

    pub fn name(&self) -> &'a str {
        &self.written.name().name
    }

    pub fn kind(&self) -> &'static str {
        match self.written {
            own if own.is_theory() => "theory",
            Component::Context(_) => "context",
            Component::Machine(_) => "machine",
        }
    }
}

pub fn grade_of<'a>(entries: impl IntoIterator<Item = &'a Entry<'a>>) -> Grade {
    Grade::worst(entries.into_iter().map(|entry| entry.grade))
}

/// How many have this grade.
pub fn graded<'a>(entries: impl IntoIterator<Item = &'a Entry<'a>>, grade: Grade) -> usize {
    entries.into_iter().filter(|entry| entry.grade == grade).count()
}
