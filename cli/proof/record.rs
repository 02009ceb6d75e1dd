//! All that a run has found, for the files that are made of it.

use std::collections::HashMap;

use ebrust_kernel::Span;
use ebrust_kernel::model::Project;
use ebrust_kernel::syntax::Component;
use ebrust_pog::Obligation;
use ebrust_prover::{Outcome, Verdict};

use super::{Attempt, Results};

pub struct Record {
    pub project: Project,
    /// With the components that have errors.
    pub written: Vec<Component>,
    pub results: Results,
    /// The obligations that were not asked for.
    pub skipped: Vec<Obligation>,
}

/// An obligation, whether or not it was tried.
pub struct Entry<'a> {
    pub obligation: &'a Obligation,
    pub standing: Standing,
    /// `None` if it was not tried to the end.
    pub outcome: Option<&'a Outcome>,
    /// The hints that were tried on it. If it is proved, then by the last of them.
    pub hints: &'a [Span],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Proved,
    Refuted,
    Unknown,
    /// The run was interrupted first.
    NotReached,
    LeftOut,
}

impl Record {
    /// Every obligation of the sound components, by the component's name.
    pub fn entries(&self) -> HashMap<&str, Vec<Entry<'_>>> {
        let left_out = self.skipped.iter().map(|obligation| Entry {
            obligation,
            standing: Standing::LeftOut,
            outcome: None,
            hints: &[],
        });
        let mut all: HashMap<&str, Vec<Entry>> = HashMap::new();
        for entry in self.results.attempts.iter().map(Entry::of).chain(left_out) {
            all.entry(&entry.obligation.component).or_default().push(entry);
        }
        all
    }

    /// Whether it has no error, in itself or in what it depends on. Names may be declared twice.
    pub fn is_sound(&self, component: &Component) -> bool {
        let name = component.name();
        let span = match component {
            Component::Context(_) => self.project.context(&name.name).map(|own| own.span),
            Component::Machine(_) => self.project.machine(&name.name).map(|own| own.span),
        };
        span == Some(name.span)
    }

    /// The sound components, each after those that it depends on, and then the others.
    pub fn components(&self) -> Vec<&Component> {
        let names = crate::selection::components(&self.project);
        let order: HashMap<&str, usize> = names.into_iter().zip(0..).collect();
        let mut all: Vec<&Component> = self.written.iter().collect();
        all.sort_by_key(|own| order.get(&*own.name().name).copied().unwrap_or(usize::MAX));
        all
    }

    /// The probes that have shown hypotheses to contradict each other.
    pub fn contradictions(&self) -> &[Obligation] {
        &self.results.contradictions
    }

    pub fn is_interrupted(&self) -> bool {
        self.results.interrupted
    }
}

impl Entry<'_> {
    fn of(Attempt { obligation, outcome, finished, hints }: &Attempt) -> Entry<'_> {
        let standing = match outcome.verdict {
            _ if !finished => Standing::NotReached,
            Verdict::Proved(_) => Standing::Proved,
            Verdict::Refuted(_) => Standing::Refuted,
            Verdict::Unknown(_) => Standing::Unknown,
        };
        Entry { obligation, standing, outcome: finished.then_some(outcome), hints }
    }
}
