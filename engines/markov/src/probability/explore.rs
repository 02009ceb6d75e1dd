//! A breadth-first search that fills a matrix, whatever holds its states.

use std::ops::Range;
use std::time::{Duration, Instant};

use ebrust_machine::scc::Node;
use ebrust_machine::{Limits, Progress, State};

use super::Question;
use super::components::STATE_BYTES;
use super::matrix::{Absorbing, EdgeWeight, Matrix};
use crate::chain::{Behaviour, Branch};
use crate::{Chain, Halt};

const REPORT_EVERY: Duration = Duration::from_millis(100);
/// These leave room below 2^32 for the successors of the states that are being expanded.
const MAX_STATES: u64 = 1 << 30;
const MAX_EDGES: u64 = 15 << 28;

pub(super) struct Task<'a> {
    pub chain: &'a Chain,
    pub question: Question,
    pub limits: &'a Limits,
    pub progress: &'a dyn Fn(Progress),
    pub start: Vec<State>,
}

pub(super) struct Explored {
    pub matrix: Matrix,
    /// Why some state is [`Absorbing::Open`] or [`Absorbing::Unseen`].
    pub shortfall: Option<String>,
    pub covered: Progress,
    pub notes: Vec<String>,
}

/// States are finished in the order of their numbers.
pub(super) struct Search<'a> {
    task: &'a Task<'a>,
    pub matrix: Matrix,
    shortfall: Option<String>,
    covered: Progress,
    reported: Instant,
}

impl<'a> Search<'a> {
    pub fn new(task: &'a Task) -> Search<'a> {
        let mut matrix = Matrix::default();
        matrix.levels.push(task.start.len());
        let (covered, reported) = (Progress::default(), Instant::now());
        Search { task, matrix, shortfall: None, covered, reported }
    }

    /// The states of one depth that come next, given how many have been found and their bytes.
    pub fn next(&mut self, found: usize, bytes: usize) -> Option<Range<usize>> {
        let (done, covered) = (self.matrix.len(), &mut self.covered);
        covered.states = found as u64;
        covered.transitions = self.matrix.edges() as u64;
        // The states themselves are dropped before the matrix is solved.
        covered.memory = self.matrix.bytes() + bytes.max(found * STATE_BYTES);
        if done == found {
            return None;
        } else if done == self.matrix.levels[covered.depth] {
            self.matrix.levels.push(found);
            covered.depth += 1;
        }
        if self.reported.elapsed() >= REPORT_EVERY {
            self.reported = Instant::now();
            (self.task.progress)(*covered);
        }
        if let Some(reason) = self.limit() {
            self.shortfall = Some(reason);
            (done..found).for_each(|_| self.matrix.end(Absorbing::Unseen));
            return None;
        }
        Some(done..self.matrix.levels[self.covered.depth])
    }

    fn limit(&self) -> Option<String> {
        let (limits, covered) = (self.task.limits, self.covered);
        let most = limits.states.unwrap_or(u64::MAX).min(MAX_STATES);
        if covered.states > most {
            Some(format!("there are more than {most} states"))
        } else if covered.transitions > MAX_EDGES {
            Some(format!("there are more than {MAX_EDGES} transitions"))
        } else if limits.memory.is_some_and(|limit| covered.memory > limit) {
            Some("the memory limit was reached".into())
        } else {
            limits.interruption().map(String::from)
        }
    }

    /// Whether the next states are to be looked at, but not left.
    pub fn is_at_horizon(&self) -> bool {
        self.is_out_of_steps() || self.task.limits.depth == Some(self.covered.depth)
    }

    fn is_out_of_steps(&self) -> bool {
        self.task.question == Question::Within(self.covered.depth)
    }

    /// Finishes a state at the horizon from which a run could go on.
    pub fn stop_at_horizon(&mut self) {
        let depth = self.covered.depth;
        self.leave_open(|| format!("there may be states beyond depth {depth}"));
    }

    pub fn stop_at_bound(&mut self) {
        self.leave_open(|| "some runs leave the bound".into());
    }

    fn leave_open(&mut self, reason: impl FnOnce() -> String) {
        if self.is_out_of_steps() {
            return self.matrix.end(Absorbing::Lost);
        }
        self.shortfall.get_or_insert_with(reason);
        self.matrix.end(Absorbing::Open);
    }

    /// Finishes the next state on the evaluator, unless it has branches to [`Search::follow`].
    pub fn evaluate(&mut self, state: impl Fn(Node) -> State) -> Result<Option<Vec<Branch>>, Halt> {
        let node = self.matrix.len() as Node;
        match self.task.chain.behaviour(&state(node), self.task.limits) {
            Ok(Behaviour::Reached) => self.matrix.end(Absorbing::Reached),
            Ok(Behaviour::Avoided | Behaviour::Deadlock) => self.matrix.end(Absorbing::Lost),
            Ok(Behaviour::BeyondBound) => self.stop_at_bound(),
            Ok(Behaviour::Branches(_)) if self.is_at_horizon() => self.stop_at_horizon(),
            Ok(Behaviour::Branches(branches)) => return Ok(Some(branches)),
            Err(Halt::Undecided(reason)) => {
                self.shortfall.get_or_insert(reason);
                self.matrix.end(Absorbing::Unseen);
            }
            Err(halt) => {
                let path: Vec<State> = self.matrix.path(node).into_iter().map(state).collect();
                let astray = "the evaluator cannot follow the path that was found";
                let trace = self.task.chain.trace(&path, &Limits::default());
                return Err(trace.map_or(Halt::Undecided(astray.into()), |run| halt.after(run)));
            }
        }
        Ok(None)
    }

    /// Finishes the next state, given the number of the state after each step of its branches.
    pub fn follow(&mut self, branches: &[Branch], targets: &[Node]) {
        let odds = branches.iter().flat_map(|&Branch { weight, cost, ref steps }| {
            std::iter::repeat_n(EdgeWeight { weight, among: steps.len() as u64, cost }, steps.len())
        });
        let distribution = self.matrix.number(&odds.collect::<Vec<_>>());
        self.matrix.push(targets, distribution);
    }

    pub fn finish(self) -> Explored {
        let Search { matrix, shortfall, covered, .. } = self;
        Explored { matrix, shortfall, covered, notes: Vec::new() }
    }
}

/// The states after the steps of these branches.
pub(super) fn successors(branches: &[Branch]) -> impl Iterator<Item = &State> {
    branches.iter().flat_map(|branch| &branch.steps).map(|step| &step.state)
}
