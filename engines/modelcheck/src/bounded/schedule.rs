//! The order in which searches and proofs are tried, and the answer that they add up to.
//!
//! Lengths count steps, the initialisation among them: a state at depth `d` ends a run of `d + 1`.

use std::ops::ControlFlow;

use ebrust_finder::incremental::{Extent, Flag};
use ebrust_machine::{Answer, EMPTY_BOUND, Instance, Progress, Verdict, Violation, step, updated};

use super::induction::{Induction, StepCase};
use super::proof::Proofs;
use super::search::{Finding, Search};
use super::{DEFAULT_DEPTH, Task};

/// The sizes that are tried where not all values can be.
const SIZES: [usize; 3] = [2, 3, 6];
/// In Z3's units of work: what the first search gets at one length, which lasts for minutes,
const MAIN_EFFORT: u32 = 1_000_000_000;
/// what each side question gets,
const SLICE: u32 = 400_000;
/// what a larger size gets to shorten a trace that has been found,
const SHORT_EFFORT: u32 = 1_500_000;
/// and what it gets in the end if none has.
const LAST_EFFORT: u32 = 20_000_000;
/// The prover is not asked for an induction over more states than this.
const LONGEST_PROOF: usize = 3;

struct Schedule<'a> {
    task: &'a Task<'a>,
    /// The first gets most of the fuel. The others, for larger sizes, may lag behind it.
    searches: Vec<Search<'a>>,
    induction: Option<Induction<'a>>,
    proofs: Proofs<'a>,
    /// The conditions on which a run of the first search repeats no state.
    loopless: Vec<Flag>,
    /// Whether the axioms are known to have a model, without which anything would hold.
    inhabited: bool,
    /// The longest run that is still of interest.
    steps: usize,
    found: Option<(Box<Instance>, Box<Violation>)>,
    /// What the grounding and the prover have been stopped by.
    obstacle: Option<String>,
    unproved: Option<String>,
}

/// A break says how it was proved that there is no violation at any depth.
type Flow = ControlFlow<String>;

pub(super) fn run<'a>(
    task: &'a Task<'a>,
    progress: &dyn Fn(Progress),
) -> (Answer, Option<Instance>) {
    let mut schedule = Schedule {
        task,
        searches: Vec::new(),
        induction: None,
        proofs: Proofs::new(task),
        loopless: Vec::new(),
        inhabited: false,
        steps: task.limits.depth.unwrap_or(DEFAULT_DEPTH).saturating_add(1),
        found: None,
        obstacle: None,
        unproved: None,
    };
    let proof = schedule.work(progress).break_value();
    schedule.answer(proof)
}

impl Schedule<'_> {
    fn work(&mut self, progress: &dyn Fn(Progress)) -> Flow {
        self.begin();
        for steps in 0..=self.steps {
            self.search(steps);
            progress(updated!(Progress::default(), depth = steps.saturating_sub(1)));
            if self.found.is_some() || self.task.limits.interruption().is_some() {
                break;
            }
            if steps > 0 && self.inhabited {
                self.induct(steps)?;
            }
            if steps > LONGEST_PROOF && self.searches.iter().all(|search| search.ended) {
                break;
            }
        }
        for at in 1..self.searches.len() {
            let mut fuel = if self.found.is_some() { SHORT_EFFORT } else { LAST_EFFORT };
            self.advance(at, usize::MAX, &mut fuel);
        }
        let open = self.found.as_ref().map_or(self.steps.saturating_add(1), |f| f.1.trace.len());
        self.cover(open);
        Flow::Continue(())
    }

    fn begin(&mut self) {
        match Search::new(self.task, Extent::All) {
            Ok(search) if search.is_exhaustive() => self.searches.push(search),
            _ => self.add_small_searches(),
        }
        self.inhabited = self.task.example.is_ok()
            || self.searches.iter_mut().any(|search| search.has_instance(SHORT_EFFORT));
        let exhaustive = Induction::new(self.task, Extent::All).filter(Induction::is_exhaustive);
        self.induction = exhaustive.or_else(|| Induction::new(self.task, Extent::Small(SIZES[1])));
    }

    fn add_small_searches(&mut self) {
        for size in SIZES {
            match Search::new(self.task, Extent::Small(size)) {
                Ok(search) => self.searches.push(search),
                Err(obstacle) => _ = self.obstacle.get_or_insert(obstacle.reason),
            }
        }
    }

    fn search(&mut self, steps: usize) {
        let mut fuel = MAIN_EFFORT;
        self.advance(0, steps, &mut fuel);
        if let [only] = &self.searches[..]
            && only.extent == Extent::All
            && self.found.is_none()
            && (only.ended || !only.is_exhaustive())
        {
            self.obstacle = only.obstacle.clone();
            self.searches.clear();
            self.add_small_searches();
            self.advance(0, steps, &mut fuel);
        }
        if let (0, Some(first)) = (fuel, self.searches.first_mut()) {
            first.obstacle.get_or_insert("Z3 used up its budget of work".into());
            first.ended = true;
        }
        for at in 1..self.searches.len() {
            if self.found.is_none() {
                let mut slice = (SLICE / 4).max((MAIN_EFFORT - fuel) / 8);
                self.advance(at, steps, &mut slice);
            }
        }
    }

    fn advance(&mut self, at: usize, steps: usize, fuel: &mut u32) {
        let shorter = self.found.as_ref().map(|found| found.1.trace.len().checked_sub(1));
        let Some(longest) = shorter.unwrap_or(Some(self.steps)) else { return };
        let (smaller, rest) = self.searches.split_at_mut(at);
        let Some(search) = rest.first_mut() else { return };
        let pointless = smaller.last().is_some_and(|smaller| !smaller.is_limited());
        if pointless || self.proofs.covered > longest {
            return;
        }
        if let Finding::Violation(instance, violation) = search.advance(steps.min(longest), fuel) {
            self.found = Some((instance, violation));
        }
        self.proofs.covered = self.proofs.covered.max(search.covered);
    }

    /// Tries to conclude from the runs of at most `k` steps, which have `k` states.
    fn induct(&mut self, k: usize) -> Flow {
        let more = if k == 1 { 3 * SHORT_EFFORT } else { 0 };
        // One that leaves values out can only tell whether the prover is worth asking.
        self.induction.take_if(|induction| k > LONGEST_PROOF && !induction.is_exhaustive());
        let outcome = self.induction.as_mut().and_then(|induction| induction.deepen(SLICE, more));
        self.induction.take_if(|_| outcome.is_none());
        let stepped = match outcome {
            Some(StepCase::Proved) => true,
            Some(StepCase::Fails) => false,
            _ => k <= LONGEST_PROOF && self.proofs.induction_step(k).is_ok(),
        };
        if stepped && self.cover(k + 1) {
            return Flow::Break(format!("proved by {k}-induction"));
        }
        if let Some(first) = self.searches.first_mut()
            && first.has_seen_all(&mut self.loopless, SLICE)
        {
            return Flow::Break(format!(
                "no run reaches depth {} without repeating a state",
                k - 1
            ));
        }
        Flow::Continue(())
    }

    /// Has the prover cover what the grounding has not, of the runs of fewer steps than this.
    fn cover(&mut self, steps: usize) -> bool {
        while self.proofs.covered < steps && self.unproved.is_none() {
            self.unproved = self.proofs.advance().err();
        }
        self.proofs.covered >= steps
    }

    fn answer(mut self, proof: Option<String>) -> (Answer, Option<Instance>) {
        let (mut notes, mut instance) = (Vec::new(), None);
        let mut depth = self.proofs.covered.saturating_sub(2);
        let verdict = if let Some((own, violation)) = self.found.take() {
            if self.proofs.covered < violation.trace.len() {
                let coverage = self.coverage();
                notes.push(format!("a shorter trace has not been ruled out: {coverage}"));
            }
            (instance, depth) = (Some(*own), violation.trace.len().saturating_sub(1));
            Verdict::Violated(violation)
        } else if let Some(reason) = proof.as_ref().and_then(|_| self.vacuity()) {
            Verdict::Incomplete(reason.into())
        } else if let Some(proof) = proof {
            notes.push(format!("{proof}, so this holds at every depth"));
            let free: Vec<&str> = self.task.instances.free.iter().map(|name| &**name).collect();
            if !free.is_empty() {
                let free = free.join(", ");
                notes.push(format!(
                    "it holds for all sizes and values that the axioms allow: {free}"
                ));
            }
            Verdict::Holds
        } else {
            Verdict::Incomplete(self.reason())
        };
        if !matches!(verdict, Verdict::Holds) && self.proofs.covered <= self.steps {
            notes.extend(self.samples().filter(|_| instance.is_none() || !notes.is_empty()));
        }
        let covered = updated!(Progress::default(), depth);
        (updated!(Answer::new(verdict), covered, notes), instance)
    }

    /// A bound that lets no event be tried is a mistake, and must not pass for a check.
    fn vacuity(&self) -> Option<&'static str> {
        let task = self.task;
        task.choices.bound.as_ref()?;
        let is_within = |instance: &Instance| {
            let instance = &instance.until(task.choices.deadline.clone());
            let drawn = step::random(instance, None, &mut fastrand::Rng::with_seed(0)).step;
            drawn.is_some_and(|start| step::within_bound(instance, &start.state) == Ok(true))
        };
        if task.example.as_ref().is_ok_and(is_within) {
            return None;
        }
        let mut extents = [Extent::All].into_iter().chain(SIZES.map(Extent::Small));
        match extents.find_map(|own| Search::new(task, own).ok()?.enters_bound(LAST_EFFORT)) {
            Some(true) => None,
            Some(false) => Some(EMPTY_BOUND),
            None => {
                task.limits.interruption().or(Some("no initial state within the bound was found"))
            }
        }
    }

    fn reason(&self) -> String {
        let coverage = self.coverage();
        if let Some(interruption) = self.task.limits.interruption() {
            return format!("{interruption}; {coverage}");
        }
        if let (false, Err(reason)) = (self.inhabited, self.task.example) {
            return reason.clone();
        }
        if self.proofs.covered > self.steps {
            return format!("{coverage}, and induction did not show that none lies deeper");
        }
        let obstacle = self.searches.iter().find_map(|search| search.obstacle.as_ref());
        let unproved = self.unproved.as_ref().map(|claim| format!("{claim} was not proved next"));
        let causes = unproved.iter().chain(obstacle.or(self.obstacle.as_ref()));
        causes.fold(coverage, |reason, cause| format!("{reason}; {cause}"))
    }

    fn coverage(&self) -> String {
        match self.proofs.covered.checked_sub(2) {
            Some(depth) => format!("there is no violation up to depth {depth}"),
            None => "no depth is proved free of violations".into(),
        }
    }

    /// How far the searches that prove nothing have got.
    fn samples(&self) -> Option<String> {
        let reach = |search: &Search| match search.extent {
            Extent::Small(size) if search.searched > self.proofs.covered.max(1) => {
                Some(format!("to depth {} with about {size} members", search.searched - 2))
            }
            _ => None,
        };
        let reaches: Vec<String> = self.searches.iter().filter_map(reach).collect();
        (!reaches.is_empty())
            .then(|| format!("no violation was found on small sets: {}", reaches.join(", ")))
    }
}
