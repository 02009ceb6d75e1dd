//! Whether the user's ranges have really left something out.

use std::ops::ControlFlow::{Break, Continue};

use ebrust_kernel::eval;
use ebrust_kernel::{Budget, Name};

use super::Instance;
use crate::interpreter::Search;
use crate::system::Cut;
use crate::{Limits, Start, State};

/// The evaluator's steps for finding a value outside a range.
const GLANCE: u64 = 50_000;
/// The work that is spent on looking for a state in which a range matters.
const WORK: u64 = 60_000_000;

impl Instance {
    /// The events that may have steps from this state which the ranges leave out.
    #[doc(hidden)]
    pub fn cut_events(&self, state: &State) -> Vec<Name> {
        let cuts = self.system.cuts.iter().filter(|cut| self.may_escape(cut, Some(state)));
        cuts.map(|cut| self.system.rules[cut.rule].event().clone()).collect()
    }

    /// A state of `None` is the one before the initialisation.
    fn may_escape(&self, cut: &Cut, state: Option<&State>) -> bool {
        let mut env = state.map_or_else(|| self.env.clone(), |state| self.env_in(state));
        env.set_budget(GLANCE);
        self.system.rules[cut.rule].is_initialisation() == state.is_none()
            && eval::holds(&cut.escapes, &env) != Ok(false)
    }

    /// The ranges that are not known to leave nothing out in any reachable state.
    #[doc(hidden)]
    pub fn within(&self) -> Vec<String> {
        let within = self.within.get_or_init(|| {
            let idle = self.idle_cuts();
            let mut texts: Vec<String> = Vec::new();
            for (_, cut) in self.system.cuts.iter().enumerate().filter(|(at, _)| !idle.contains(at))
            {
                texts.extend((!texts.contains(&cut.text)).then(|| cut.text.clone()));
            }
            texts
        });
        within.clone()
    }

    fn idle_cuts(&self) -> Vec<usize> {
        let cuts = &self.system.cuts;
        let mut idle: Vec<usize> =
            (0..cuts.len()).filter(|&at| !self.may_escape(&cuts[at], None)).collect();
        let is_early = |at: &usize| self.system.rules[cuts[*at].rule].is_initialisation();
        if idle.iter().all(is_early) {
            return idle;
        }
        let budget =
            Some(self.env.deadline().budget().map_or(Budget::new(WORK), |own| own.part(WORK)));
        let instance = &self.until(self.env.deadline().clone().with_budget(budget.clone()));
        let limits = &Limits { budget, deadlock: false, ..Limits::default() };
        let is_whole = Start::of(instance, limits).is_some_and(|start| {
            Search::new(instance, &start, limits).visit(|state| {
                if crate::step::within_bound(self, state) != Ok(false) {
                    idle.retain(|&at| !instance.may_escape(&cuts[at], Some(state)));
                }
                if idle.iter().all(is_early) { Break(()) } else { Continue(()) }
            })
        });
        idle.retain(|at| is_whole || is_early(at) || self.is_implied(&!&cuts[*at].escapes));
        idle
    }
}
