//! What the proofs have shown of each liveness property.

use std::time::Duration;

use ebrust_kernel::Deadline;
use ebrust_notation::liveness::{Claim, Demand, Property};
use ebrust_pog::{Family, Obligation};

use super::Proofs;
use crate::{Grade, foundations};

/// The time to look for the ranking of one property.
const PROPOSING: Duration = Duration::from_secs(if cfg!(debug_assertions) { 60 } else { 5 });

/// A property that is no lemma, or a lemma that is not proved.
pub struct Liveness<'a> {
    pub property: &'a Property,
    /// The obligations that it rests on and that are not proved. It holds if there is none.
    pub open: Vec<&'a Obligation>,
}

impl Proofs<'_> {
    /// With globs, only the properties that one of the selected obligations is a premise of.
    #[doc(hidden)]
    pub fn liveness(&self) -> Vec<Liveness<'_>> {
        let open = self.obligations().filter(|own| own.grade != Grade::Proved);
        let open = Vec::from_iter(open.map(|own| own.obligation));
        let mut all: Vec<Liveness> = Vec::new();
        for property in &self.project.liveness.all {
            let scope = foundations(&self.project.model, &property.machine);
            let premises = property.premises();
            let used = all
                .iter()
                .filter(|own| premises.iter().any(|other| std::ptr::eq(own.property, &***other)));
            let used = Vec::from_iter(used.flat_map(|own| &own.open));
            let is_needed = |own: &&&Obligation| match own.property {
                None => own.kind != Family::Dlf && scope.contains(&&*own.component),
                Some(_) => {
                    is_premise(own, property)
                        || used.iter().any(|other| std::ptr::eq(**own, **other))
                }
            };
            let open = open.iter().filter(is_needed).copied().collect();
            all.push(Liveness { property, open });
        }
        all.retain(|Liveness { property, open }| {
            let is_asked = !self.is_partial
                || self.attempts.iter().any(|own| is_premise(&own.obligation, property));
            is_asked && (!property.is_lemma || open.iter().any(|own| is_premise(own, property)))
        });
        all
    }

    /// The lines `rank` and `help` that prove a property which has no ranking yet and fails, if
    /// simple ones do.
    #[doc(hidden)]
    pub fn proposal(&self, property: &Property, deadline: &Deadline) -> Option<Vec<String>> {
        let mut failed = self.attempts.iter().filter(|own| own.finished && !own.is_proved());
        failed.any(|own| is_premise(&own.obligation, property)).then_some(())?;
        ebrust_infer::ranking(&self.project.model, property, &deadline.within(PROPOSING))
    }
}

impl Liveness<'_> {
    /// What it claims, in words.
    pub fn statement(&self) -> String {
        let Claim::Response([trigger, goal], _) = &self.property.claim else {
            return "no run ends".into();
        };
        let each = self
            .property
            .parameters
            .iter()
            .map(|(own, set)| format!("for any {} ∈ {set}, ", own.name));
        format!("{}whenever {trigger}, eventually {goal}", String::from_iter(each))
    }

    /// What it assumes, in words.
    pub fn assumptions(&self) -> String {
        let kind = |(word, is_strong): (&str, bool)| {
            let own = self.property.fairness.iter().filter(|own| own.is_strong == is_strong);
            let own = Vec::from_iter(own.map(Demand::to_string));
            (!own.is_empty()).then(|| format!("{word} fairness of {}", own.join(", ")))
        };
        let kinds =
            Vec::from_iter([("weak", false), ("strong", true)].into_iter().filter_map(kind));
        if kinds.is_empty() { "no fairness".into() } else { kinds.join(", and ") }
    }
}

fn is_premise(obligation: &Obligation, property: &Property) -> bool {
    obligation.component == property.machine && obligation.property.as_ref() == Some(&property.name)
}
