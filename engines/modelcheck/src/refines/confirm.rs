//! What is wrong with a run, found anew by the evaluator without the graph or the subsets.

use std::ops::ControlFlow::Continue;

use ebrust_machine::step::{self, Coverage};
use ebrust_machine::system::{Kind, Source};
use ebrust_machine::{Occurrence, State, Step, Violation, updated};
use rustc_hash::FxHashSet;

use super::abstraction::{Abstraction, Known};
use super::view::{Shown, View};
use super::{Semantics, normal};

/// So many of a run's last events are named in a sentence.
const NAMED: usize = 12;

/// Confirms a counterexample to refinement, and words it.
pub(super) struct Validator<'a> {
    pub view: &'a View<'a>,
    pub abstraction: &'a Abstraction<'a>,
    pub semantics: Semantics,
}

impl Validator<'_> {
    /// The violation at the end of a run. The error says why there is none.
    pub fn confirm(&self, trace: Vec<Step>, lasso: Option<usize>) -> Result<Violation, String> {
        step::replay(self.view.instance, &trace).map_err(|mismatch| mismatch.to_string())?;
        let violation = match lasso {
            Some(start) => self.divergence(&trace, start)?,
            None => self.mismatch(&trace)?,
        };
        Ok(updated!(*violation, trace, lasso))
    }

    fn divergence(&self, trace: &[Step], start: usize) -> Result<Box<Violation>, String> {
        let (stem, cycle) = trace.split_at(start + 1);
        let is_closed = cycle.last().is_some_and(|last| last.state == trace[start].state);
        if !is_closed || cycle.iter().any(|step| !self.view.shown_by(step).is_empty()) {
            return Err("the run ends in no cycle of new events".into());
        }
        let events =
            listed(cycle.iter().map(|step| self.view.spelt(&[self.view.occurrence(step)])));
        let message = format!(
            "divergence: after {}, the new events {events} can repeat for ever",
            self.shown(stem)
        );
        Ok(self.blame(&cycle[0], message))
    }

    fn mismatch(&self, trace: &[Step]) -> Result<Box<Violation>, String> {
        let (view, above) = (self.view, &self.view.above.name);
        let (mut states, mut doubt): (Vec<Option<State>>, _) = (vec![None], None);
        for (at, step) in trace.iter().enumerate() {
            let (shown, kept) = (view.shown_by(step), view.kept(&step.state));
            let old = at.checked_sub(1).map(|at| view.kept(&trace[at].state)).unwrap_or_default();
            let changes: Vec<_> = kept.iter().filter(|new| !old.contains(new)).cloned().collect();
            if shown.is_empty() && changes.is_empty() {
                continue;
            } else if shown.is_empty() {
                let (event, changes) = (view.occurrence(step).event, view.equations(&changes));
                let message = format!(
                    "after {}, the new event `{event}` changes what `{above}` can see: {changes}",
                    self.shown(&trace[..at])
                );
                return Ok(self.blame(step, message));
            }
            let mut next = FxHashSet::default();
            for state in &states {
                let after = self.abstraction.follow(state.as_ref(), &shown, &kept);
                next.extend(after.members.into_iter().map(Some));
                doubt = doubt.or(after.doubt);
            }
            if next.is_empty() {
                let values = view.equations(if changes.is_empty() { &kept } else { &changes });
                let message = self.unmatched(&trace[..at], &shown, &states, &values);
                return doubt.map_or_else(|| Ok(self.blame(step, message)), Err);
            }
            states = next.into_iter().collect();
        }
        let acceptances = states.iter().flatten().map(|state| self.abstraction.acceptance(state));
        self.failure(trace, acceptances.collect(), doubt)
    }

    /// Tells a false guard from a wrong outcome, where the evaluator can.
    fn unmatched(
        &self,
        before: &[Step],
        shown: &Shown,
        states: &[Option<State>],
        values: &str,
    ) -> String {
        let (above, event) = (&self.view.above.name, self.view.spelt(shown));
        if before.is_empty() {
            return format!("`{above}` cannot begin with {values}");
        }
        let is_disabled = !states.iter().flatten().any(|s| self.abstraction.may_enable(s, shown));
        let outcome = match is_disabled || values.is_empty() {
            true => String::new(),
            false => format!(" and reach {values}"),
        };
        format!("after {}, `{above}` cannot do {event}{outcome}", self.shown(before))
    }

    fn failure(
        &self,
        trace: &[Step],
        mut acceptances: Vec<Known<Occurrence>>,
        doubt: Option<String>,
    ) -> Result<Box<Violation>, String> {
        let (view, last) = (self.view, trace.last().map(|step| &step.state));
        let mut offers: Vec<Shown> = Vec::new();
        for rule in 0..view.instance.system.rules.len() {
            let coverage = step::successors(view.instance, last, rule, |step| {
                offers.push(view.shown_by(&step));
                Continue(())
            });
            if let Coverage::Incomplete(reason) = coverage.map_err(|fault| fault.message)? {
                return Err(reason);
            }
        }
        acceptances
            .sort_by(|a, b| (a.members.len(), &a.members).cmp(&(b.members.len(), &b.members)));
        let offered: Vec<&Occurrence> = offers.iter().flatten().collect();
        let refusal = normal::refusal(&acceptances, doubt.as_ref(), &offered)?;
        let is_stable = !offers.iter().any(Vec::is_empty);
        if refusal.is_empty() || !is_stable || self.semantics == Semantics::Traces {
            return Err("nothing is wrong with the run".into());
        }
        if let Some(event) = last.and_then(|state| view.instance.cut_events(state).pop()) {
            return Err(format!("a refusal may be due only to the range for `{event}`"));
        }
        let events: Vec<_> = refusal.chunks(1).map(|event| view.spelt(event)).collect();
        let message = format!(
            "after {}, `{}` can refuse {{{}}}, and `{}` cannot",
            self.shown(trace),
            view.instance.system.machine.name,
            events.join(", "),
            view.above.name,
        );
        let mut violation = Violation::new(Kind::Refinement, None, message);
        violation.refusal = refusal;
        Ok(violation)
    }

    /// The abstract events that a run shows after its initialisation.
    fn shown(&self, trace: &[Step]) -> String {
        let shown = trace.iter().skip(1).map(|step| self.view.shown_by(step));
        listed(shown.filter(|own| !own.is_empty()).map(|own| self.view.spelt(&own)))
    }

    fn blame(&self, step: &Step, message: String) -> Box<Violation> {
        let system = &self.view.instance.system;
        let event = system.machine.event(system.rules[step.rule].event());
        let source = event.map(|event| Source::new(&system.machine.name, &event.name, event.span));
        Violation::new(Kind::Refinement, source.as_ref(), message)
    }
}

pub(super) fn listed(events: impl Iterator<Item = String>) -> String {
    let mut events: Vec<String> = events.collect();
    if events.len() > NAMED {
        events.splice(..events.len() - NAMED, ["…".into()]);
    }
    format!("⟨{}⟩", events.join(", "))
}
