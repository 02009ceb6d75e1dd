//! All that a run has found, and which proofs rest on open obligations.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use ebrust_kernel::Span;
use ebrust_kernel::syntax::Component;
use ebrust_pog::{Family, Obligation};
use ebrust_prover::{Outcome, Verdict};

use super::{Evidence, Subgoal};
use crate::{Grade, Project, foundations};

/// What has become of a project's obligations.
#[derive(Debug)]
#[non_exhaustive]
pub struct Proofs<'a> {
    /// The project that they are of.
    pub project: &'a Project,
    /// The probes that have shown axioms, invariants or guards to contradict each other.
    pub contradictions: Vec<Obligation>,
    /// Whether the run was stopped before its end.
    pub interrupted: bool,
    /// How long the proofs took.
    pub time: Duration,
    #[doc(hidden)]
    pub attempts: Vec<Attempt>,
    /// The obligations that were not asked for.
    #[doc(hidden)]
    pub skipped: Vec<Obligation>,
    /// The indices of the skipped lemmas whose proofs the cache has.
    pub(super) recalled: HashSet<usize>,
    /// Whether globs have selected the obligations.
    pub(crate) is_partial: bool,
}

/// The figures of one component.
#[derive(Debug)]
#[non_exhaustive]
pub struct Summary<'a> {
    pub name: &'a str,
    pub proved: usize,
    pub refuted: usize,
    /// With those that an interruption has kept from the prover.
    pub unknown: usize,
    /// Well-definedness obligations and theorems that its proofs may assume, and that are
    /// proved neither in this run nor in the cache.
    pub rests_on: Vec<&'a Obligation>,
}

#[derive(Debug)]
pub struct Attempt {
    pub obligation: Obligation,
    pub outcome: Outcome,
    /// Whether the prover got to it before the run was interrupted.
    pub finished: bool,
    /// The hints that were tried on it. If it is proved, then by the last of them.
    pub hints: Vec<Span>,
    /// The parts that its hints have left, or with `Options::subgoals` all that is left.
    pub open: Vec<Subgoal>,
    /// Why it may stay unknown, if it is and a list [accepts](Proofs::accept) that.
    pub accepted: Option<String>,
    /// Its text, and what verifying it has shown.
    pub certificate: Option<(String, Evidence)>,
}

impl Attempt {
    pub fn is_proved(&self) -> bool {
        matches!(self.outcome.verdict, Verdict::Proved(_))
    }

    /// Whether it was tried to the end in vain.
    pub fn is_unknown(&self) -> bool {
        self.finished && matches!(self.outcome.verdict, Verdict::Unknown(_))
    }

    pub fn is_refuted(&self) -> bool {
        matches!(self.outcome.verdict, Verdict::Refuted(_))
    }
}

/// An obligation, whether or not it was tried.
#[derive(Debug)]
#[non_exhaustive]
pub struct Entry<'a> {
    pub obligation: &'a Obligation,
    /// `Proved`, `Refuted`, `Unknown`, `NotReached` or `LeftOut`.
    pub grade: Grade,
    /// `None` if it was not tried to the end.
    #[doc(hidden)]
    pub outcome: Option<&'a Outcome>,
    /// The hints that were tried on it. If it is proved, then by the last of them.
    pub hints: &'a [Span],
    /// What stands behind its proof, if [certificates](super::Options::certify) were asked for.
    pub evidence: Option<&'a Evidence>,
    /// `None` if it was not tried to the end.
    #[doc(hidden)]
    pub attempt: Option<&'a Attempt>,
}

impl Proofs<'_> {
    /// Every obligation of the components without errors: those that were asked for, then the rest.
    pub fn obligations(&self) -> impl Iterator<Item = Entry<'_>> {
        let left_out = |obligation| Entry {
            obligation,
            grade: Grade::LeftOut,
            outcome: None,
            hints: &[],
            evidence: None,
            attempt: None,
        };
        self.attempts.iter().map(Entry::of).chain(self.skipped.iter().map(left_out))
    }

    /// The name of the file for each certificate, and its text.
    pub fn certificates(&self) -> impl Iterator<Item = (String, &str)> {
        let names = ebrust_verifier::file_names(self.attempts.iter().map(|own| &own.obligation));
        let texts = self.attempts.iter().map(|own| Some(&*own.certificate.as_ref()?.0));
        names.into_iter().zip(texts).filter_map(|(name, text)| Some((name, text?)))
    }

    /// The figures of each component that has obligations, and what its proofs rest on.
    pub fn components<'s>(&'s self) -> Vec<Summary<'s>> {
        let (project, Proofs { attempts, recalled, skipped, .. }) = (&self.project.model, self);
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
        let row = |name: &'s str| {
            let own = by_component.get(name)?.iter();
            let proved = own.clone().filter(|attempt| attempt.is_proved()).count();
            let refuted = own.clone().filter(|attempt| attempt.is_refuted()).count();
            let may_rest = proved > 0 && !open.is_empty();
            let scope = if may_rest { foundations(project, name) } else { Vec::new() };
            let mut places: Vec<usize> =
                scope.iter().filter_map(|name| lemmas_of.get(name)).flatten().copied().collect();
            places.sort_unstable();
            let rests_on = places.into_iter().map(|place| open[place]).collect();
            Some(Summary {
                name,
                proved,
                refuted,
                unknown: own.count() - proved - refuted,
                rests_on,
            })
        };
        crate::components(project).into_iter().filter_map(row).collect()
    }
}

/// For the pages and tables that list obligations by component.
#[doc(hidden)]
impl Proofs<'_> {
    /// By the component's name.
    pub fn entries(&self) -> HashMap<&str, Vec<Entry<'_>>> {
        let mut all: HashMap<&str, Vec<Entry>> = HashMap::new();
        self.obligations()
            .for_each(|own| all.entry(&own.obligation.component).or_default().push(own));
        all
    }

    /// Whether it has no error, in itself or in what it depends on. Names may be declared twice.
    pub fn is_sound(&self, component: &Component) -> bool {
        let name = component.name();
        let span = match component {
            Component::Context(_) => self.project.model.context(&name.name).map(|own| own.span),
            Component::Machine(_) => self.project.model.machine(&name.name).map(|own| own.span),
        };
        span == Some(name.span)
    }

    /// The sound components, each after those that it depends on, and then the others.
    pub fn written(&self) -> Vec<&Component> {
        let names = crate::components(&self.project.model);
        let order: HashMap<&str, usize> = names.into_iter().zip(0..).collect();
        let mut all: Vec<&Component> = self.project.written.iter().collect();
        all.sort_by_key(|own| order.get(&*own.name().name).copied().unwrap_or(usize::MAX));
        all
    }
}

impl<'a> Entry<'a> {
    /// The proof, the counterexample or the reason. `None` if it was not tried to the end.
    pub fn verdict(&self) -> Option<&'a Verdict> {
        self.outcome.map(|outcome| &outcome.verdict)
    }

    fn of(attempt: &Attempt) -> Entry<'_> {
        let Attempt { obligation, outcome, finished, hints, certificate, .. } = attempt;
        let grade = match outcome.verdict {
            _ if !finished => Grade::NotReached,
            Verdict::Proved(_) => Grade::Proved,
            Verdict::Refuted(_) => Grade::Refuted,
            Verdict::Unknown(_) => Grade::Unknown,
        };
        let evidence = certificate.as_ref().map(|(_, evidence)| evidence);
        let (outcome, attempt) = finished.then_some((outcome, attempt)).unzip();
        Entry { obligation, grade, outcome, hints, evidence, attempt }
    }
}

/// Whether other obligations take what this one claims for granted.
pub fn is_assumed(obligation: &Obligation) -> bool {
    matches!(obligation.kind, Family::Wd | Family::Wwd | Family::Vwd | Family::Thm)
}
