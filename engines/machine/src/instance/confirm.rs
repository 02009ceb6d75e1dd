//! How far an instance's contexts bear out a verdict.

use std::time::Duration;

use ebrust_kernel::Decl;

use super::{Choices, Instance, derive};
use crate::step::{self, Problem};
use crate::{Answer, Verdict};

/// How many members each carrier set of an assumed axiom gains, in each other instance.
const GROWTH: [usize; 6] = [0, 0, 1, 2, 5, 13];
/// For finding each of those instances.
const TIME: Duration = Duration::from_secs(1);

impl Instance {
    /// Other instances for the same `choices`, in which every axiom is confirmed. They are where
    /// to look for a violation that is [unconfirmed](Answer::unconfirmed) in this one.
    pub fn alternatives<'a>(&'a self, choices: &'a Choices) -> impl Iterator<Item = Instance> {
        let contexts = self.system.machine.contexts.iter();
        let axioms = contexts.flat_map(|c| c.axioms.iter().map(move |axiom| (&c.name, axiom)));
        let assumed = axioms.filter(|(context, axiom)| {
            let mut sources = self.assumed.iter().map(|own| &own.source);
            sources.any(|own| own.component == **context && own.label == axiom.label)
        });
        let mut sets: Vec<Decl> =
            assumed.flat_map(|(_, axiom)| crate::solve::reads(&axiom.formula)).collect();
        sets.retain(|set| set.is_carrier() && choices.sizes.iter().all(|own| own.0 != set.name));
        sets.sort();
        sets.dedup();
        let can_grow = !sets.is_empty();
        GROWTH.into_iter().filter(move |&growth| growth == 0 || can_grow).zip(1..).filter_map(
            move |(growth, round)| {
                let mut other = choices.clone();
                other.seed = choices.seed.wrapping_add(round);
                other.deadline = choices.deadline.within(TIME);
                other.sizes.extend(sets.iter().filter(|_| growth > 0).filter_map(
                    |Decl { name, .. }| {
                        Some((
                            name.clone(),
                            derive::size(name, self.env.get(name)?, &self.env)? + growth,
                        ))
                    },
                ));
                Instance::new(self.system.clone(), &other).ok().filter(|own| own.assumed.is_empty())
            },
        )
    }

    /// What is wrong or in doubt in every state: a context's theorem, or an assumed axiom.
    #[doc(hidden)]
    pub fn check_contexts(&self) -> Result<(), Problem> {
        if !self.assumed.iter().any(|axiom| axiom.approximate) {
            let theorems = self.theorems.get().cloned();
            let theorems = theorems.unwrap_or_else(|| self.check_theorems());
            // A later search may have more time.
            if self.env.deadline().passed().is_none() {
                self.theorems.get_or_init(|| theorems.clone());
            }
            theorems?;
        }
        self.assumed.first().map_or(Ok(()), |axiom| Err(Problem::Undecided(axiom.to_string())))
    }

    /// Leaves undecided for good the contexts' theorems that take longer than this.
    #[doc(hidden)] // For the animator, where a user is waiting.
    pub fn check_contexts_within(&self, time: Duration) -> Result<(), Problem> {
        if !self.assumed.iter().any(|axiom| axiom.approximate) {
            self.theorems
                .get_or_init(|| self.until(self.env.deadline().within(time)).check_theorems());
        }
        self.check_contexts()
    }

    /// The verdict, as far as the contexts bear it out.
    #[doc(hidden)]
    pub fn qualify(&self, verdict: Verdict) -> Answer {
        let verdict = match (&verdict, self.check_contexts()) {
            (Verdict::Holds, Err(Problem::Undecided(reason))) => Verdict::Incomplete(reason),
            (Verdict::Holds, Err(Problem::Violated(mut violation))) => {
                let start = step::random(self, None, &mut fastrand::Rng::with_seed(0));
                violation.trace.extend(start.step);
                Verdict::Violated(violation)
            }
            _ => verdict,
        };
        let table = self.assumed.iter().find(|axiom| axiom.approximate);
        match (verdict, table.or(self.assumed.first())) {
            (Verdict::Violated(violation), Some(axiom)) => {
                let verdict = Verdict::Incomplete(format!("{}, but {axiom}", violation.message));
                Answer { unconfirmed: Some(violation), ..Answer::new(verdict) }
            }
            (_, Some(axiom)) if axiom.approximate => {
                Answer::new(Verdict::Incomplete(axiom.to_string()))
            }
            (Verdict::Holds, _) => Answer { within: self.within(), ..Answer::new(Verdict::Holds) },
            (verdict, _) => Answer::new(verdict),
        }
    }
}
