//! Asking an unrolling for a violation, one length of run after another.

use std::ops::ControlFlow::Break;

use ebrust_finder::Obstacle;
use ebrust_finder::incremental::{Extent, Flag, Proposal, Reply};
use ebrust_machine::step::{self, Request};
use ebrust_machine::{Instance, Step, Verdict, Violation, updated};

use super::Task;
use super::unroll::{Fault, Unrolling};

/// How many proposals the evaluator may refuse for one claim, before that is left undecided.
const REFUSALS: usize = 4;

pub(super) struct Search<'a> {
    task: &'a Task<'a>,
    unrolling: Unrolling<'a>,
    pub extent: Extent,
    /// Runs of fewer steps than this have been searched. The initialisation is a step.
    pub searched: usize,
    /// Runs of fewer steps than this are proved to have no violation.
    pub covered: usize,
    /// The first thing that kept a length from being covered, other than the extent.
    pub obstacle: Option<String>,
    /// Whether it can go no further.
    pub ended: bool,
}

pub(super) enum Finding {
    Violation(Box<Instance>, Box<Violation>),
    Nothing,
    /// More fuel may tell.
    Unfinished,
}

impl<'a> Search<'a> {
    pub fn new(task: &'a Task<'a>, extent: Extent) -> Result<Search<'a>, Obstacle> {
        let unrolling = Unrolling::from_start(task.setting.session(extent)?, task.claims)?;
        Ok(Search {
            task,
            unrolling,
            extent,
            searched: 0,
            covered: 0,
            obstacle: None,
            ended: false,
        })
    }

    pub fn is_exhaustive(&self) -> bool {
        self.unrolling.session.is_exhaustive()
    }

    pub fn is_limited(&self) -> bool {
        self.unrolling.session.is_limited()
    }

    /// Whether the evaluator confirms that the axioms have a model.
    pub fn has_instance(&mut self, mut fuel: u32) -> bool {
        let session = &mut self.unrolling.session;
        match session.check(&[], &mut fuel) {
            Reply::Proposal(proposal) => session.instance(&proposal).is_some(),
            _ => false,
        }
    }

    /// Goes on until runs of `steps` steps have been searched.
    pub fn advance(&mut self, steps: usize, fuel: &mut u32) -> Finding {
        while self.searched <= steps && !self.ended {
            if self.unrolling.steps() < self.searched
                && let Err(obstacle) = self.unrolling.extend()
            {
                self.obstacle.get_or_insert(obstacle.reason);
                self.ended = true;
                break;
            }
            match self.search(fuel) {
                Finding::Nothing => self.searched += 1,
                finding => return finding,
            }
        }
        Finding::Nothing
    }

    fn search(&mut self, fuel: &mut u32) -> Finding {
        let mut open: Vec<(Fault, Flag, usize)> =
            self.unrolling.faults().iter().map(|&fault| (fault, fault.flag, 0)).collect();
        let mut refused = None;
        loop {
            let wanted = self.unrolling.session.any(open.iter().map(|entry| entry.1));
            let proposal = match self.unrolling.session.check(&[wanted], fuel) {
                Reply::Proposal(proposal) => proposal,
                Reply::Impossible => break,
                Reply::Unknown if *fuel == 0 || self.task.limits.interruption().is_some() => {
                    return Finding::Unfinished;
                }
                Reply::Unknown => {
                    let fault = self.unrolling.session.fault();
                    self.obstacle.get_or_insert(
                        fault.unwrap_or("Z3 could not decide the arithmetic").into(),
                    );
                    return Finding::Nothing;
                }
            };
            let same = self.unrolling.same_events(&proposal);
            let raised = open.iter().position(|entry| proposal.raises(entry.0.flag));
            let Some(at) = raised else { return Finding::Unfinished };
            let (fault, flag, refusals) = &mut open[at];
            if let Some(finding) = self.confirm(&proposal, fault) {
                return finding;
            }
            refused.get_or_insert(fault.claim);
            (*flag, *refusals) = (self.unrolling.session.all([*flag, !same]), *refusals + 1);
            if *refusals == REFUSALS {
                open.remove(at);
            }
        }
        if let Some(claim) = refused {
            let reason =
                format!("Z3 doubts {}, but the evaluator did not confirm it", claim.subject);
            self.obstacle.get_or_insert(reason);
        } else if self.covered == self.searched && self.is_exhaustive() {
            self.covered += 1;
        }
        Finding::Nothing
    }

    /// Whether it is proved that every run of the length last covered repeats a state.
    ///
    /// A shortest trace repeats none, so then there is no violation at any depth.
    pub fn has_seen_all(&mut self, loopless: &mut Vec<Flag>, mut fuel: u32) -> bool {
        if self.covered != self.unrolling.steps() + 1 {
            return false;
        }
        let Ok(new) = self.unrolling.is_new() else { return false };
        loopless.push(new);
        let reply = self.unrolling.session.check(loopless, &mut fuel);
        matches!(reply, Reply::Impossible) && self.is_exhaustive()
    }

    fn confirm(&self, proposal: &Proposal, fault: &Fault) -> Option<Finding> {
        let (instance, trace, chosen) = self.read(proposal, fault.place)?;
        let timed = &instance.until(self.task.choices.deadline.clone());
        let violation = match step::confirm(timed, trace.clone(), self.task.limits) {
            Verdict::Violated(violation) => violation,
            _ => attempt(timed, trace, fault.place?.0, &chosen)?,
        };
        Some(Finding::Violation(Box::new(instance), violation))
    }

    fn read(
        &self,
        proposal: &Proposal,
        place: Option<(usize, usize)>,
    ) -> Option<(Instance, Vec<Step>, Request)> {
        let Task { system, choices, instances, .. } = *self.task;
        let env = self.unrolling.session.instance(proposal)?;
        let (trace, chosen) = self.unrolling.run(system, proposal, env.clone(), place)?;
        Some((
            Instance::with_values(system.clone(), env, &instances.axioms, choices),
            trace,
            chosen,
        ))
    }

    /// Whether some initial state is within the bound, if this new search can tell.
    pub fn enters_bound(mut self, mut fuel: u32) -> Option<bool> {
        self.unrolling.extend().ok()?;
        let within = self.unrolling.is_within();
        match self.unrolling.session.check(&[within], &mut fuel) {
            Reply::Proposal(proposal) => {
                let (instance, trace, _) = self.read(&proposal, None)?;
                step::replay(&instance, &trace).ok()?;
                step::within_bound(&instance, &trace.last()?.state).ok().filter(|&within| within)
            }
            Reply::Impossible if self.is_exhaustive() => Some(false),
            _ => None,
        }
    }
}

/// Tries a rule at the end of a trace with values that the evaluator would not find by itself.
fn attempt(
    instance: &Instance,
    trace: Vec<Step>,
    rule: usize,
    chosen: &Request,
) -> Option<Box<Violation>> {
    step::replay(instance, &trace).ok()?;
    let state = trace.last().map(|step| &step.state);
    if state.is_some_and(|state| step::within_bound(instance, state) != Ok(true)) {
        return None;
    }
    let violation = step::matching(instance, state, rule, chosen, |_| Break(())).err()?;
    Some(Box::new(updated!(*violation, trace)))
}
