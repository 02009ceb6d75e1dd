//! The search of several instances, where flags and scenario leave sizes or constants open.
//!
//! The first instance is searched in full, and its answer stands unless another is violated. The
//! others come first only where it is large, so that it cannot use up the time for them.

use std::num::NonZero;
use std::time::{Duration, Instant};

use ebrust_kernel::{Budget, Decl};
use ebrust_machine::instance::{self, Theory};
use ebrust_machine::trace::Saved;
use ebrust_machine::{Instance, Limits, Progress, Verdict, updated};
use serde::{Deserialize, Serialize};

use super::{Answered, Options, Request};
use crate::settings::Placed;
use crate::{Log, Project, Setup};

/// The work for all the other instances by default, which takes about a second.
const WORK: u64 = 200_000_000;
/// The share of what is left that one of them may take, and the most that are searched.
const SHARE: u64 = 4;
const MOST: u64 = 1000;
/// A backstop for what the budget does not count, such as Z3. Unoptimised code needs longer.
const TIME: Duration = Duration::from_secs(if cfg!(debug_assertions) { 40 } else { 2 });
/// So many are sent to a cluster at a time.
const ROUND: usize = 256;

/// How many instances are searched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Setups {
    /// The first, and as many small ones as about a second of work allows.
    #[default]
    Budgeted,
    /// So many, each in full.
    AtMost(NonZero<u64>),
    /// All, which may be endless.
    All,
}

/// The instances that were searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Covered {
    /// How many got a verdict.
    pub checked: u64,
    /// Whether every other instance is one of those but for the names of its elements, or for
    /// constants that nothing checked depends on.
    pub complete: bool,
}

/// Other machines that search instances.
pub trait Farm {
    /// A result for each, as [`Project::search_setups`] gives them, unless it has none.
    fn search(&mut self, setups: &[Saved], limits: &Limits) -> Vec<Option<Searched>>;
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Searched {
    /// With the ranges that left values out.
    Holds(Vec<String>),
    Violated,
    Incomplete(String),
}

pub(super) struct Task<'a> {
    pub options: &'a Options,
    pub setup: &'a Setup,
    pub limits: &'a Limits,
    pub progress: &'a (dyn Fn(Progress) + Sync),
}

/// What has become of the instances after the first.
#[derive(Default)]
struct Others {
    held: u64,
    within: Vec<String>,
    violated: Option<Answered>,
    /// Why the first that has no verdict has none.
    doubt: Option<String>,
    are_all: bool,
}

fn is_violated(((answer, _), _): &Answered) -> bool {
    matches!(answer.verdict, Verdict::Violated(_))
}

impl Task<'_> {
    /// `None` if there is no instance, or if a property has errors.
    pub fn run(
        &self,
        request: &mut Request,
        mut farm: Option<&mut dyn Farm>,
        log: &mut Log,
    ) -> Option<(Answered, Covered)> {
        let first = self.setup.instance(log)?;
        let budget = Budget::new(WORK);
        let mut choices = self.setup.choices.clone();
        choices.deadline = self.limits.until().with_budget(Some(budget.clone()));
        choices.wanted.extend(self.named(request));
        let mut setups = instance::Setups::new(&first, &choices);
        let glance = &updated!(self.limits.clone(), budget = Some(Budget::new(WORK / 20)));
        let is_large = self.options.setups == Setups::Budgeted
            && setups.is_open()
            && self.check(&first, request, glance).is_some_and(|own| !is_violated(&own))
            && glance.budget.as_ref().is_some_and(|own| own.left() == 0);
        let mut early =
            is_large.then(|| self.others(&mut setups, request, &budget, farm.take(), true));
        if let Some(Others { violated: Some(found), held, .. }) =
            early.take_if(|own| own.violated.is_some())
        {
            return Some((found, Covered { checked: held + 1, complete: false }));
        }
        let mut found = self.first(&first, request, log)?;
        if is_violated(&found) {
            return Some((found, Covered { checked: 1, complete: setups.is_complete() }));
        }
        let others =
            early.unwrap_or_else(|| self.others(&mut setups, request, &budget, farm, false));
        let answer = &mut found.0.0;
        let holds = matches!(answer.verdict, Verdict::Holds);
        let checked = u64::from(holds) + others.held;
        if let Some(violated) = others.violated {
            return Some((violated, Covered { checked: checked + 1, complete: false }));
        }
        let complete = holds && others.are_all && others.doubt.is_none();
        match others.doubt.filter(|_| holds && self.options.setups != Setups::Budgeted) {
            Some(reason) => {
                answer.verdict = Verdict::Incomplete(format!("in another set-up, {reason}"))
            }
            None if holds => add(&mut answer.within, others.within),
            None => {}
        }
        Some((found, Covered { checked, complete }))
    }

    /// The constants and elements that the properties name.
    fn named(&self, request: &Request) -> Vec<Decl> {
        let theory = Theory::of(&self.setup.system);
        let texts = request.properties.iter().flat_map(|own| {
            own.texts.iter().chain(&own.fairness).chain(own.each.iter().map(|(_, set)| set))
        });
        let named = |text: &Placed| {
            Vec::from_iter(
                theory.scope(&text.text).into_iter().filter(|own| text.has_word(&own.name)),
            )
        };
        texts.flat_map(named).collect()
    }

    /// A violation that rests on an assumed axiom is sought again where all are confirmed.
    fn first(&self, first: &Instance, request: &mut Request, log: &mut Log) -> Option<Answered> {
        let Task { options, setup, limits, progress } = *self;
        let mut check = |own: Instance| options.check(setup, own, request, limits, progress, log);
        let found = check(first.clone())?;
        let others = found.0.0.unconfirmed.is_some().then(|| first.alternatives(&setup.choices));
        Some(others.into_iter().flatten().filter_map(check).find(is_violated).unwrap_or(found))
    }

    /// What is wrong with the properties was said of the first instance.
    fn check(&self, instance: &Instance, request: &Request, limits: &Limits) -> Option<Answered> {
        let (mut own, log) = (request.clone(), &mut Log::default());
        let progress = if limits.budget.is_some() { &|_| {} } else { self.progress };
        let found =
            self.options.check(self.setup, instance.clone(), &mut own, limits, progress, log);
        found.filter(|_| own.properties.len() == request.properties.len())
    }

    /// `is_early` if the first instance has yet to be searched, and needs most of the time.
    fn others(
        &self,
        setups: &mut instance::Setups,
        request: &Request,
        budget: &Budget,
        mut farm: Option<&mut dyn Farm>,
        is_early: bool,
    ) -> Others {
        let (mut others, mut limits) = (Others::default(), self.limits.clone());
        let mut left = match self.options.setups {
            Setups::Budgeted => MOST - 1,
            Setups::AtMost(count) => count.get() - 1,
            Setups::All => u64::MAX,
        };
        let is_budgeted = self.options.setups == Setups::Budgeted;
        if is_budgeted && farm.is_none() {
            let time = limits.until().left() / if is_early { 5 } else { 1 };
            limits.deadline = Some(Instant::now() + time.min(TIME));
        }
        while left > 0 && others.violated.is_none() {
            // A search for so many must end even if it cannot tell that there are no more.
            let own = match self.options.setups {
                Setups::Budgeted => Some(budget.clone()),
                Setups::AtMost(_) => Some(Budget::new(WORK)),
                Setups::All => None,
            };
            setups.set_deadline(limits.until().with_budget(own));
            let count = if farm.is_some() { ROUND.min(left as usize) } else { 1 };
            let round: Vec<Instance> = setups.by_ref().take(count).collect();
            if round.is_empty() {
                others.doubt = others
                    .doubt
                    .or(limits.interruption().filter(|_| setups.is_open()).map(String::from));
                break;
            }
            left -= round.len() as u64;
            match &mut farm {
                Some(farm) => self.share(&round, request, *farm, &mut others),
                None => {
                    let budget =
                        is_budgeted.then(|| budget.part((budget.left() / SHARE).max(WORK / 100)));
                    others.take(self.check(&round[0], request, &updated!(limits.clone(), budget)));
                }
            }
        }
        // The last may have left decisions that lead nowhere.
        setups.set_deadline(limits.until().with_budget(Some(Budget::new(WORK / 20))));
        others.are_all = others.violated.is_none()
            && (left > 0 || setups.next().is_none())
            && setups.is_complete();
        others
    }

    fn share(
        &self,
        round: &[Instance],
        request: &Request,
        farm: &mut dyn Farm,
        others: &mut Others,
    ) {
        let saved: Vec<Saved> = round.iter().map(|own| Saved::new(own, &[], None)).collect();
        for (instance, result) in round.iter().zip(farm.search(&saved, self.limits)) {
            match result {
                _ if others.violated.is_some() => {}
                // It is met again here, for its trace.
                Some(Searched::Violated) => {
                    others.take(self.check(instance, request, &self.limits.without_deadline()))
                }
                Some(searched) => others.note(searched),
                None => others.note(Searched::Incomplete("the cluster gave no answer".into())),
            }
        }
    }
}

impl Others {
    fn take(&mut self, found: Option<Answered>) {
        match Searched::of(found.as_ref()) {
            Searched::Violated => self.violated = found,
            searched => self.note(searched),
        }
    }

    fn note(&mut self, searched: Searched) {
        match searched {
            Searched::Holds(within) => {
                self.held += 1;
                add(&mut self.within, within);
            }
            Searched::Incomplete(reason) => _ = self.doubt.get_or_insert(reason),
            Searched::Violated => {}
        }
    }
}

fn add(all: &mut Vec<String>, more: Vec<String>) {
    for text in more {
        all.extend((!all.contains(&text)).then_some(text));
    }
}

impl Searched {
    fn of(found: Option<&Answered>) -> Searched {
        match found.map(|((answer, _), _)| (&answer.verdict, &answer.within)) {
            Some((Verdict::Holds, within)) => Searched::Holds(within.clone()),
            Some((Verdict::Violated(_), _)) => Searched::Violated,
            Some((Verdict::Incomplete(reason), _)) => Searched::Incomplete(reason.clone()),
            None => Searched::Incomplete("a property does not fit the instance".into()),
        }
    }
}

impl Project {
    /// The work of a [`Farm`]. `None` if the call has errors.
    #[doc(hidden)]
    pub fn search_setups(
        &self,
        options: &Options,
        setups: &[Saved],
        log: &mut Log,
    ) -> Option<Vec<Searched>> {
        let setup = &options.config.setup(self, options.limits.until(), log)?;
        let (limits, request) = options.request(setup, log)?;
        let task = Task { options, setup, limits: &limits, progress: &|_| {} };
        let search = |saved: &Saved| match saved
            .instance_with(setup.system.clone(), setup.choices.clone())
        {
            Ok(instance) => {
                let budget =
                    (options.setups == Setups::Budgeted).then(|| Budget::new(WORK / SHARE));
                Searched::of(
                    task.check(&instance, &request, &updated!(limits.clone(), budget)).as_ref(),
                )
            }
            Err(reason) => Searched::Incomplete(reason),
        };
        Some(setups.iter().map(search).collect())
    }
}
