//! Where a search starts.

use std::ops::ControlFlow::{Break, Continue};

use rustc_hash::FxHashSet;

use crate::interpreter::Interpreter;
use crate::step::{self, Coverage, Problem};
use crate::{Instance, Limits, State};

/// The initial states.
pub struct Start {
    pub states: Vec<State>,
    /// Why there may be more.
    pub doubt: Option<String>,
}

impl Start {
    /// `None` if there is no initial state, or if a context or the initialisation is at fault.
    pub fn of(instance: &Instance, limits: &Limits) -> Option<Start> {
        if let Err(Problem::Violated(_)) = instance.check_contexts() {
            return None;
        }
        let (mut states, mut seen, mut doubt) = (Vec::new(), FxHashSet::default(), None);
        let most = limits.states.unwrap_or(u64::MAX);
        for rule in 0..instance.system.rules.len() {
            let coverage = step::successors(instance, None, rule, |step| {
                if let Some(reason) = limits.interruption() {
                    doubt = Some(reason.to_string());
                    return Break(());
                }
                if seen.insert(step.state.clone()) {
                    if states.len() as u64 == most {
                        doubt = Some(format!("there are more than {most} states"));
                        return Break(());
                    }
                    states.push(step.state);
                }
                Continue(())
            });
            if let Coverage::Incomplete(reason) = coverage.ok()? {
                doubt.get_or_insert(reason);
            }
        }
        // The interpreter lists far more, but gives nothing unless it gives all.
        let all = (doubt.is_some() && (states.len() as u64) < most)
            .then(|| Interpreter::initial_states(instance));
        if let Some(all) = all.flatten().filter(|all| all.len() as u64 <= most) {
            (states, doubt) = (all, None);
        }
        (!states.is_empty()).then_some(Start { states, doubt })
    }
}
