//! A counterexample on the evaluator, where the formula and the fairness are evaluated directly.

use std::ops::ControlFlow::Continue;

use ebrust_kernel::{Name, Term};
use ebrust_machine::step::{self, Coverage};
use ebrust_machine::{Instance, Limits, Occurrence, Step};

use super::table::{Part, Pattern, Table, Truth, and, not, or};
use super::{Fairness, Group};

/// How many positions may be evaluated in the attempts to shorten a run.
const EFFORT: usize = 200_000;

/// A step, and what the evaluator says of the state after it.
pub(super) struct Position {
    pub step: Step,
    occurrence: Occurrence,
    predicates: Vec<Truth>,
    /// `None` if they are not all known.
    enabled: Option<Vec<Occurrence>>,
    /// The events that may be enabled with other values too, which a range leaves out.
    pub cut: Vec<Name>,
}

/// As in [`Violation`](ebrust_machine::Violation). Without a lasso or a deadlock, anything may follow.
pub(super) struct Run<'a> {
    pub positions: Vec<&'a Position>,
    pub lasso: Option<usize>,
}

/// Confirms and shortens a counterexample on the evaluator, without the graph.
pub(super) struct Validator<'a> {
    pub instance: &'a Instance,
    pub table: &'a Table,
    pub fairness: &'a Fairness,
}

impl Position {
    pub fn new(instance: &Instance, predicates: &[Term], step: Step, is_open: bool) -> Position {
        let (rules, mut enabled) = (&instance.system.rules, Vec::new());
        let occurrence = |step: &Step| rules[step.rule].occurrence(&step.parameters[0]);
        let is_known = !is_open
            && (0..rules.len()).all(|rule| {
                let coverage = step::successors(instance, Some(&step.state), rule, |next| {
                    enabled.push(occurrence(&next));
                    Continue(())
                });
                matches!(coverage, Ok(Coverage::Complete))
            });
        let truths = predicates.iter().map(|own| step::truth(instance, &step.state, own).ok());
        let (predicates, enabled) = (truths.collect(), is_known.then_some(enabled));
        let cut = instance.cut_events(&step.state);
        Position { occurrence: occurrence(&step), predicates, enabled, cut, step }
    }

    pub fn is_deadlock(&self) -> Truth {
        self.enabled
            .as_ref()
            .map(Vec::is_empty)
            .filter(|&is_empty| !is_empty || self.cut.is_empty())
    }
}

impl<'a> Run<'a> {
    /// Begins the cycle as early as it can, which leaves the endless run as it is.
    pub fn roll_back(&mut self) {
        while let (Some(start @ 1..), [.., before, last]) = (self.lasso, &self.positions[..])
            && self.positions[start].occurrence == last.occurrence
            && self.positions[start - 1].step.state == before.step.state
        {
            self.positions.pop();
            self.lasso = Some(start - 1);
        }
    }

    /// The shorter lassos that come of a state being visited twice, at `i` and at `j`.
    fn cuts(&self, i: usize, j: usize) -> Vec<Run<'a>> {
        let (positions, mut cuts) = (&self.positions, Vec::new());
        let Some(start) = self.lasso else { return cuts };
        if j + 1 < positions.len() {
            cuts.push(Run { positions: positions[..=j].to_vec(), lasso: Some(i) });
        }
        let without = || [&positions[..=i], &positions[j + 1..]].concat();
        if j <= start {
            cuts.push(Run { positions: without(), lasso: Some(start - (j - i)) });
        } else if i >= start && j - i < positions.len() - 1 - start {
            cuts.push(Run { positions: without(), lasso: Some(start) });
        }
        cuts
    }
}

impl Validator<'_> {
    /// Cuts out detours for as long as the run stays a counterexample.
    pub fn shorten<'a>(&self, mut run: Run<'a>, limits: &Limits) -> Run<'a> {
        let mut effort = 0;
        'again: while run.lasso.is_some() {
            run.roll_back();
            for j in 1..run.positions.len() {
                effort += j / 16;
                for i in
                    (0..j).filter(|&i| run.positions[i].step.state == run.positions[j].step.state)
                {
                    effort += run.positions.len();
                    if effort > EFFORT || limits.interruption().is_some() {
                        break 'again;
                    }
                    let refutes = |cut: &Run| self.is_fair(cut) && self.truth(cut) == Some(false);
                    if let Some(cut) = run.cuts(i, j).into_iter().find(refutes) {
                        run = cut;
                        continue 'again;
                    }
                }
                if effort > EFFORT {
                    break;
                }
            }
            break;
        }
        run
    }

    pub fn is_fair(&self, run: &Run) -> bool {
        run.lasso.is_none_or(|start| {
            let cycle = &run.positions[start + 1..];
            cycle.last().is_some_and(|last| last.step.state == run.positions[start].step.state)
                && cycle.iter().all(|position| position.enabled.is_some())
                && self.meets(self.fairness, cycle)
        })
    }

    fn meets(&self, fairness: &Fairness, cycle: &[&Position]) -> bool {
        let (Group { events, each }, enough) = match fairness {
            Fairness::And(parts) => return parts.iter().all(|part| self.meets(part, cycle)),
            Fairness::Or(parts) => return parts.iter().any(|part| self.meets(part, cycle)),
            Fairness::Weak(group) => (group, cycle.len()),
            Fairness::Strong(group) => (group, 1),
        };
        let Ok(pattern) = Pattern::new(self.instance, events) else { return false };
        if cycle.iter().any(|position| position.cut.contains(&events.event)) {
            return each.is_empty() && cycle.iter().any(|own| pattern.matches(&own.occurrence));
        }
        let mut offers: Vec<_> = cycle.iter().flat_map(|m| m.enabled.iter().flatten()).collect();
        offers.retain(|offer| pattern.matches(offer));
        offers.sort_unstable();
        offers.dedup();
        offers.into_iter().all(|offer| {
            let is_like = |other: &Occurrence| {
                pattern.matches(other)
                    && each.iter().all(|&at| other.parameters.get(at) == offer.parameters.get(at))
            };
            let enabling = cycle.iter().filter(|m| m.enabled.iter().flatten().any(is_like));
            cycle.iter().any(|position| is_like(&position.occurrence)) || enabling.count() < enough
        })
    }

    /// The truth of the formula at the start. One run can show `E` true, but never false.
    pub fn truth(&self, run: &Run) -> Truth {
        let (mut positions, mut back) = (run.positions.clone(), None);
        if let Some(start) = run.lasso {
            // Each past operator may need one more round before its truth repeats.
            let cycle = &run.positions[start + 1..];
            (0..self.past_depth()).for_each(|_| positions.extend(cycle));
            back = Some(positions.len() - cycle.len());
        }
        let mut truths = Vec::new();
        for &part in &self.table.parts {
            truths.push(self.column(part, &positions, back, &truths));
        }
        truths[self.table.root][0]
    }

    fn past_depth(&self) -> usize {
        let mut depths: Vec<usize> = Vec::new();
        for part in &self.table.parts {
            let below = part.operands().iter().map(|&p| depths[p]).max().unwrap_or(0);
            depths.push(below + usize::from(matches!(part, Part::Yesterday(_) | Part::Since(..))));
        }
        depths[self.table.root]
    }

    /// The truth of a part at each position. `back` is the position that follows the last.
    fn column(
        &self,
        part: Part,
        positions: &[&Position],
        back: Option<usize>,
        truths: &[Vec<Truth>],
    ) -> Vec<Truth> {
        let (length, patterns) = (positions.len(), &self.table.patterns);
        let beyond = positions[length - 1].is_deadlock().filter(|&is| is).map(|_| false);
        let after = |at: usize, truth: &dyn Fn(usize) -> Truth| {
            if at + 1 < length { truth(at + 1) } else { back.map_or(beyond, truth) }
        };
        let mut own = vec![Some(false); length];
        let mut order: Vec<usize> = (0..length).collect();
        if let Part::Until(..) = part {
            // Two passes backwards reach the least fixed point.
            order = (0..length).rev().chain((0..length).rev()).collect();
        }
        for at in order {
            let before = |row: &[Truth]| at.checked_sub(1).map_or(Some(false), |at| row[at]);
            let enabled = positions[at].enabled.as_ref();
            own[at] = match part {
                Part::Constant(truth) => Some(truth),
                Part::Holds(predicate) => positions[at].predicates[predicate],
                Part::Enabled(p) => (enabled.map(|all| all.iter().any(|o| patterns[p].matches(o))))
                    .filter(|&is| is || !positions[at].cut.contains(&patterns[p].event)),
                Part::Occurs(p) => {
                    after(at, &|n| Some(patterns[p].matches(&positions[n].occurrence)))
                }
                Part::Deadlock => positions[at].is_deadlock(),
                Part::Not(p) => not(truths[p][at]),
                Part::And(p, q) => and(truths[p][at], truths[q][at]),
                Part::Or(p, q) => or(truths[p][at], truths[q][at]),
                Part::Next(p) => after(at, &|next| truths[p][next]),
                Part::Until(p, q) => or(truths[q][at], and(truths[p][at], after(at, &|n| own[n]))),
                Part::Yesterday(p) => before(&truths[p]),
                Part::Since(p, q) => or(truths[q][at], and(truths[p][at], before(&own))),
                Part::Exists(p) => or(truths[p][at], None),
            };
        }
        own
    }
}
